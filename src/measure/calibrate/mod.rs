//! Makes a calibration from captures or raw sweeps of standards, and from a dark capture.

mod captures;
mod dark;
mod head;
mod kit;
mod make;
mod one_port;
mod summary;

pub(crate) use make::{Calibrating, calibrate};
