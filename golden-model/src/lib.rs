//! The physics and the measurement methods of quadprobe, in f64.
