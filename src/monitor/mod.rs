//! Instruments' readings on a page, in a log, in a store and as metrics.
//!
//! One thread follows each instrument and updates its `Station`. The page and the metrics are
//! drawn from the stations on request. The log and the store are written by threads of their own,
//! so that neither a browser nor a disk can hold up a reading.

mod evidence;
mod extremes;
mod fleet;
mod history;
mod http;
mod import;
mod log;
mod metrics;
mod replay;
mod roster;
mod running;
mod site;
mod state;
mod station;
mod store;
mod stream;
mod threads;
mod trip;
mod watch;
mod waves;
mod workers;

pub(crate) use import::import;
pub(crate) use log::Log;
pub(crate) use replay::Replay;
pub use roster::Roster;
pub use running::Monitor;
pub use station::Timing;
pub(crate) use store::Store;
