//! A bench for each block of the core, under the block's name: RTL against the model, bit for bit.
//!
//! Blocks that only steer, such as the framer and the bus port, have no model of their own. They
//! are checked at the core's ports, by [`system`](crate::system).

mod accumulator;
mod clip;
mod comparator;
mod counter;
mod downconverter;
mod fifo;
mod latch;
mod matrix;
mod packer;
mod phase;
mod power;
#[cfg(test)]
mod primitives;
mod products;
mod slots;
mod smoother;
mod spectrometric;
mod squarer;
mod tally;
mod timer;
mod waves;
mod windows;

use crate::harness::Bench;

const BENCHES: &[Bench] = &[
    Bench::new("counter", "events", counter::events).loading(counter::TOTAL),
    Bench::new("fifo*", "order", fifo::order),
    Bench::new("clip", "levels", clip::levels),
    Bench::new("windows", "lengths", windows::lengths),
    Bench::new("matrix", "corners", matrix::corners),
    Bench::new("power", "corners", power::corners),
    Bench::new("accumulator*", "corners", accumulator::corners),
    Bench::new("packer", "fields", packer::fields),
    Bench::new("squarer", "corners", squarer::corners),
    Bench::new("products", "corners", products::corners),
    Bench::new("smoother", "shifts", smoother::shifts),
    Bench::new("tally", "counts", tally::counts),
    Bench::new("timer", "periods", timer::periods).loading(timer::ELAPSED),
    Bench::new("comparator", "boundaries", comparator::boundaries),
    Bench::new("latch", "coincidences", latch::coincidences),
];

pub(crate) fn benches() -> Vec<Bench> {
    [
        BENCHES,
        phase::BENCHES,
        spectrometric::BENCHES,
        downconverter::BENCHES,
    ]
    .concat()
}
