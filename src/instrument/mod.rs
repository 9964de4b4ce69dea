//! Talking to a board, real or simulated, over a serial port or a socket.
//!
//! A [`Link`] is the conversation, and a [`Session`] what a command or a script does with one.

mod address;
mod interlock;
mod limits;
mod lines;
mod link;
mod measured;
mod push;
mod queries;
mod reading;
mod record;
mod session;
mod stream;

pub(crate) use address::Address;
pub use address::BAUD;
pub(crate) use interlock::Interlock;
pub(crate) use limits::Limits;
pub(crate) use lines::Line;
pub(crate) use link::{Fault, Link};
pub use measured::Measured;
pub use push::settings;
pub(crate) use queries::topology;
pub use queries::{Frames, TripRecord};
pub(crate) use reading::{Reading, Watts, quantity};
pub(crate) use record::{CaptureFile, Recorder};
pub(crate) use session::MAX_BLOCK_FRAMES;
pub use session::{Session, Status};
pub(crate) use stream::Report;
