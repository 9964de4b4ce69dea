//! Declaring a bench of the whole core, and the cores that it runs on.

use quadprobe_hdl::{CoreParameters, Feature};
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
pub(super) const POWER: fn(CoreParameters) -> bool = has::<4>;
pub(super) const INTERLOCKED: fn(CoreParameters) -> bool = CoreParameters::interlocked;
pub(super) const FULL: fn(CoreParameters) -> bool = |core| core.offers(Feature::FullInterlock);
