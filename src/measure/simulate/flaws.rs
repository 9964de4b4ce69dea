//! Which flaws a topology can have.

use quadprobe_golden::{Demodulator, Flaws, Topology};

use crate::error::{Error, Result};

/// Refuses flaws that a head cannot have. `positions_mm` are its fixed probes, if it has any.
pub(crate) fn check_flaws(
    flaws: &Flaws,
    topology: Topology,
    positions_mm: &[f64],
    scalar: bool,
) -> Result<()> {
    let probes = match topology {
        Topology::Slide => 1,
        Topology::SlidePair => 2,
        _ => positions_mm.len(),
    };
    if flaws.misplacement_mm.len() > probes {
        return Err(Error::input(format_args!(
            "--misplacement-mm has {} values, and this head has {probes} probes",
            flaws.misplacement_mm.len()
        )));
    }
    if scalar && flaws.demodulator != Demodulator::default() {
        return Err(Error::input(format_args!(
            "topology {topology} with scalar detectors has no demodulator to be imbalanced"
        )));
    }
    Ok(())
}
