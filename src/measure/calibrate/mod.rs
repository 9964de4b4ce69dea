//! Makes a calibration from captures or raw sweeps of standards.

mod head;
mod kit;
mod make;
mod one_port;

pub(crate) use make::calibrate;
