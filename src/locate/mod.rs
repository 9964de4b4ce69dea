//! Distance to a fault.
