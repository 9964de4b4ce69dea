//! The circuits of quadprobe in rust-hdl, each beside its bit-accurate model.
