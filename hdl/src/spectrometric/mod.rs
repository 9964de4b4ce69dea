//! The spectrometric.
