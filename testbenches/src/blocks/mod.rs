//! A bench for each block of the core, under the block's name: RTL against the model, bit for bit.

mod phase;
mod spectrometric;

use crate::suite::Bench;

pub(crate) fn benches() -> Vec<Bench> {
    [phase::BENCHES, spectrometric::BENCHES].concat()
}
