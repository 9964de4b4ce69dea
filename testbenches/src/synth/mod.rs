//! Synthesis, placement and routing for the ECP5.
