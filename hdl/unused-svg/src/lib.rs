//! rust-hdl 0.46 depends on `svg` 0.10 but never uses it, and a future Rust will refuse that crate.
