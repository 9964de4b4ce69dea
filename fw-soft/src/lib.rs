//! The no_std fixed-point solver and SCPI instrument of quadprobe.
