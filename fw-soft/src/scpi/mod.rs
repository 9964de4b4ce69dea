//! The syntax of SCPI and the status model of IEEE 488.2, with no knowledge of the instrument.

mod decimal;
mod error;
mod header;
mod line;
mod parameter;
mod status;

pub(crate) use error::{Error, Result};
pub(crate) use header::{Header, short_form};
pub(crate) use line::{Line, Unit, units};
pub(crate) use parameter::{Numeric, Parameter, Quantity};
pub(crate) use status::{EventRegister, Status};
