//! Benches of the whole core, at its ports.

pub(crate) mod accuracy;
mod atomicity;
mod cores;
mod interlock;
mod lockstep;
mod paths;
mod registers;
mod results;
mod site;
mod soak;
mod stimulus;
mod trace;
mod transmitters;
mod watchdog;

use crate::harness::Bench;

/// The benches that find the most in the least time come first, for mutation's sake.
pub(crate) fn benches() -> Vec<Bench> {
    [
        registers::BENCHES,
        soak::BENCHES,
        interlock::BENCHES,
        transmitters::BENCHES,
        watchdog::BENCHES,
        site::BENCHES,
        trace::BENCHES,
        results::BENCHES,
        atomicity::BENCHES,
        paths::BENCHES,
        accuracy::BENCHES,
    ]
    .concat()
}
