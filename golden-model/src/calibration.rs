//! Calibration of a head from known standards.
