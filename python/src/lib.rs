//! The native part of the Python package: the library's entries, with paths in and JSON out.
//!
//! Other Python threads run while a call works or waits.

mod analysis;
mod board;
mod convert;
mod fleet;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::analysis::{locate, measure, protect};
    #[pymodule_export]
    use crate::board::Board;
    #[pymodule_export]
    use crate::convert::Error;
    #[pymodule_export]
    use crate::fleet::Fleet;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
    #[pymodule_export]
    const BAUD: u32 = quadprobe::instrument::BAUD;
}
