//! `quadprobe calibrate`.

pub(crate) use crate::measure::calibration::Arguments;
