//! The `no_std` half of quadprobe: the fixed-point solver and the SCPI instrument.
//!
//! The core does everything that happens once a sample, and leaves a [`Record`] for each averaging
//! window. A [`Solver`] does what happens once a reading: it turns records into a [`Reading`].
//! [`Settings`] describe a head to both. The same code runs on the soft core and on the host, and
//! shares no arithmetic with the golden model that it is checked against.
//!
//! ```
//! use quadprobe_fw::{Flags, Settings, Solver};
//! use quadprobe_registers::Record;
//!
//! // One frame with a = 12000 counts and b = 4000j, in the units of the default weights.
//! let record = Record { values: [12_000 << 9, 0, 0, 4_000 << 9], header: 0, frames: 1 };
//! let reading = Solver::new(&Settings::default())?.solve(&[record], 1);
//!
//! assert_eq!(format!("{:.4}", reading.vswr.unwrap()), "2.0000");
//! assert_eq!(format!("{:.2}", reading.angle_deg), "90.00");
//! assert_eq!(reading.flags, Flags::NONE);
//! # Ok::<(), quadprobe_fw::SettingsError>(())
//! ```
//!
//! Items that this documentation does not show connect the other quadprobe crates to the firmware,
//! and may change in any release.
//!
//! [`Record`]: quadprobe_registers::Record
#![no_std]

mod driver;
mod encoding;
mod head;
#[doc(hidden)]
pub mod image;
mod instrument;
mod limit_words;
mod limits;
mod loading;
mod method;
mod reading;
mod scpi;
mod settings;
mod solver;

pub use fixed;
pub use limits::{Limit, LimitError, Limits};
pub use method::{Method, Topology};
pub use reading::{Details, Flags, Reading};
pub use settings::{Filters, Settings, SettingsError};
pub use solver::Solver;
#[doc(hidden)]
pub use {
    driver::{Driver, Window},
    instrument::Instrument,
    limit_words::LimitWords,
    quadprobe_registers::soc,
};
