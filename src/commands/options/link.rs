//! The options that reach an instrument.
