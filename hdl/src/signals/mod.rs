//! The bundles that travel between the core's blocks. rust-hdl allows no `Signed` in a bundle, so
//! a reader applies `signed_cast`.

mod interlock;
mod stream;

pub use interlock::*;
pub use stream::*;
