//! The bit-accurate model of `quadprobe_core`.

mod channel;
mod core;
mod registers;
mod stored;

pub use self::core::{Beat, CoreModel};
