//! Benches of the whole core, at its ports.

pub(crate) mod accuracy;
mod atomicity;
mod interlock;
mod lockstep;
mod paths;
mod registers;
mod results;
mod soak;
mod stimulus;
mod trace;

use quadprobe_hdl::CoreParameters;
use quadprobe_registers::Path;

use crate::suite::{Bench, Checked, Rig};

/// The benches that find the most in the least time come first, for mutation's sake.
pub(crate) fn benches() -> Vec<Bench> {
    [
        registers::BENCHES,
        soak::BENCHES,
        interlock::BENCHES,
        trace::BENCHES,
        results::BENCHES,
        atomicity::BENCHES,
        paths::BENCHES,
        accuracy::BENCHES,
    ]
    .concat()
}

const fn bench(case: &'static str, run: fn(&mut Rig) -> Checked) -> Bench {
    Bench::new("core", case, run)
}

fn has<const PATH: usize>(parameters: CoreParameters) -> bool {
    parameters.has(Path::ALL[PATH])
}

const COHERENT: fn(CoreParameters) -> bool = has::<0>;
const SPECTROMETRIC: fn(CoreParameters) -> bool = has::<1>;
const PHASE: fn(CoreParameters) -> bool = has::<2>;
const DUAL: fn(CoreParameters) -> bool = has::<3>;
