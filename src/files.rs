//! Users' files, which the crate `quadprobe-files` reads and writes.

pub use quadprobe_files::*;
