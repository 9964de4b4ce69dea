//! Declaring a bench of the whole core, and the cores that it runs on.

use quadprobe_hdl::CoreParameters;
use quadprobe_registers::Path;

use crate::harness::{Bench, Checked, Rig};

pub(super) const fn bench(case: &'static str, run: fn(&mut Rig) -> Checked) -> Bench {
    Bench::new("core", case, run)
}

fn has<const PATH: usize>(parameters: CoreParameters) -> bool {
    parameters.has(Path::ALL[PATH])
}

pub(super) const COHERENT: fn(CoreParameters) -> bool = has::<0>;
pub(super) const SPECTROMETRIC: fn(CoreParameters) -> bool = has::<1>;
pub(super) const PHASE: fn(CoreParameters) -> bool = has::<2>;
pub(super) const DUAL: fn(CoreParameters) -> bool = has::<3>;
