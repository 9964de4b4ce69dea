//! The board's design in simulation, driven at its pins.
