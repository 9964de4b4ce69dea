//! The boards. Each is a folder with one [`Description`], and a line in the list below.

mod description;
mod part;

pub use description::{Description, Loader};
pub use part::Part;

pub use crate::peripherals::clock::CLOCK_MODULE;
pub use crate::peripherals::timing::Timing;

macro_rules! boards {
    ($(mod $folder:ident;)*) => {
        $(mod $folder;)*
        /// Every board.
        pub const ALL: &[Description] = &[$($folder::BOARD),*];
    };
}

boards! {
    mod ulx3s_85f;
}

/// The board that a command takes when none is named.
pub const DEFAULT: &Description = &ALL[0];
