//! The blocks of the spectrometric path. The queue and the deinterleaver have no arithmetic, and
//! are checked clock by clock in the whole path.

mod dft16;
pub(super) mod harness;
mod path;
mod pulse_train;
mod resonator;
mod schedule;

use crate::harness::Bench;

pub(super) const BENCHES: &[Bench] = &[
    Bench::new("pulse_train", "lanes", pulse_train::lanes),
    Bench::new("resonator", "corners", resonator::corners),
    Bench::new("resonator", "worst-case", resonator::worst_case),
    Bench::new("resonator", "limits", resonator::limits),
    Bench::new("resonator", "decay", resonator::decay),
    Bench::new("dft16", "corners", dft16::all_bins),
    Bench::new("bin4", "corners", dft16::bin4),
    Bench::new("spectrometric_path", "full-rate", path::full_rate),
    Bench::new("spectrometric_path", "bursts", path::bursts),
    Bench::new("spectrometric_path", "overrun", path::overrun),
    Bench::new("spectrometric_path", "saturation", path::saturation),
    Bench::new("spectrometric_path", "largest-bins", path::largest_bins),
];
