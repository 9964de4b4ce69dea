//! Setups, captures and Touchstone files for quadprobe.
