//! The options that choose a board and what is built into it.
