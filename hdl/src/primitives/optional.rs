//! Parts that a circuit may lack.

/// A `Vec` of one block or port if it is `present`, or else of none. A kernel wires it in a loop.
pub fn optional<T>(present: bool, build: impl FnOnce() -> T) -> Vec<T> {
    present.then(build).into_iter().collect()
}
