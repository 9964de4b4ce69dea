//! The options that choose an engine and a method.
