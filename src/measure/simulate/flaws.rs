//! Which flaws a topology can have.

use quadprobe_golden::{Flaws, Sensor, Topology};

use crate::error::{Error, Result};

/// What turns the carrier into a capture's numbers.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Receiver {
    Demodulator,
    ScalarDetectors,
    RealSamples,
}

/// Refuses flaws that a head cannot have. `positions_mm` are its fixed probes, if it has any.
pub(crate) fn check_flaws(
    flaws: &Flaws,
    topology: Topology,
    positions_mm: &[f64],
    receiver: Receiver,
) -> Result<()> {
    let (spec, perfect) = (topology.spec(), Flaws::default());
    let probes = match spec.sensor {
        Sensor::Sliding { probes } => probes,
        _ => positions_mm.len(),
    };
    let cause = if spec.has_arms()
        && (flaws.loading != perfect.loading || flaws.frequency_offset != 0.0)
    {
        format!(
            "topology {topology} has no probes, so --probe-depth-mm and --frequency-offset-percent do not apply"
        )
    } else if flaws.misplacement_mm.len() > probes {
        let values = flaws.misplacement_mm.len();
        format!("--misplacement-mm has {values} values, and this head has {probes} probes")
    } else if !spec.has_arms() && flaws.coupler != perfect.coupler {
        format!(
            "topology {topology} is no coupler, so --directivity-db, --tracking-db and --source-match-db do not apply"
        )
    } else if receiver != Receiver::Demodulator && flaws.demodulator != perfect.demodulator {
        let with = if receiver == Receiver::RealSamples {
            "if_hz"
        } else {
            "scalar detectors"
        };
        format!("topology {topology} with {with} has no demodulator to be imbalanced")
    } else if receiver != Receiver::RealSamples && !flaws.harmonics.is_empty() {
        "--harmonics-dbc needs real samples, from a setup with if_hz".into()
    } else {
        return Ok(());
    };
    Err(Error::input(cause))
}
