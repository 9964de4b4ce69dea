//! The options that describe a head's flaws.
