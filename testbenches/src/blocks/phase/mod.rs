//! The blocks of the phase path.

use crate::suite::Bench;

pub(super) const BENCHES: &[Bench] = &[];
