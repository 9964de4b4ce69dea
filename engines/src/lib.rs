//! The engines of quadprobe, from the bit-accurate models to the simulated board.
