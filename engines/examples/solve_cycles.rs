//! Counts the cycles of the firmware's solve on the simulated soft core, for each method.
//!
//! The target is a rate of readings, so it is checked on a solve that follows another. The first
//! solve after power-up, whose caches are empty, stands beside it, and so do the checks of a reading
//! that is reported. Each is the most over the loads.

use std::process::ExitCode;

use quadprobe_engines::meter;
use quadprobe_golden::{Complex64, Flaws, Geometry, Head, Simulator, Topology};
use quadprobe_hdl::Iq;

const TARGET_CYCLES: u32 = 2500;
const FRAMES: usize = 100;
/// |Γ|, its angle in radians, and the incident level as a part of the usual one.
const LOADS: [(f64, f64, f64); 7] = [
    (0.0, 0.0, 1.0),
    (0.33, 1.9, 1.0),
    (0.7, -2.6, 0.1),
    (0.001, 0.8, 0.02),
    (0.94, -1.2, 0.02),
    (0.97, -0.4, 1.0),
    (1.02, 3.1, 1.0),
];

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut met = true;
    println!(
        "{:<14} {:>6} {:>9} {:>7}  (target: at most {TARGET_CYCLES} cycles in a run)",
        "method", "first", "in a run", "checks"
    );
    for (topology, counts) in [(Topology::Switched, 12_000.0), (Topology::Dual, 110.0)] {
        let head = Head::new(topology, Geometry::eighth_wave(30.0, 200.0)?)?;
        for &method in topology.methods() {
            let settings = meter::settings(&head, method)?;
            let mut most = [0; 3];
            for (magnitude, angle, level) in LOADS {
                let load = Complex64::from_polar(magnitude, angle);
                let frames = Simulator::new(Flaws::default(), 0).frames(
                    &head,
                    (counts * level).into(),
                    load,
                    FRAMES,
                );
                let samples: Vec<_> = frames
                    .iter()
                    .map(|z| Iq::new(z.re as i16, z.im as i16))
                    .collect();
                let cycles = meter::solve_cycles(&settings, &samples)?;
                most = std::array::from_fn(|n| most[n].max(cycles[n]));
            }
            let [first, in_a_run, checks] = most;
            println!("{method:<14} {first:>6} {in_a_run:>9} {checks:>7}");
            met &= in_a_run <= TARGET_CYCLES;
        }
    }
    Ok(if met {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
