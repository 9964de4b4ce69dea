//! The blocks of the phase path.

mod cordic;
mod path;

use crate::harness::Bench;

pub(super) const BENCHES: &[Bench] = &[
    Bench::new("cordic", "corners", cordic::corners),
    Bench::new("cordic", "circles", cordic::circles),
    Bench::new("phase_path", "windows", path::windows),
];
