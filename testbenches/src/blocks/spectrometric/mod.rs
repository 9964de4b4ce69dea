//! The blocks of the spectrometric path.

use crate::suite::Bench;

pub(super) const BENCHES: &[Bench] = &[];
