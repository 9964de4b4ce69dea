//! Counts the cycles of the firmware's solve on the simulated soft core, for each method.
//!
//! The instruction cache is cold at each solve, as it is in service.

use std::process::ExitCode;

use quadprobe_golden::{Complex64, Flaws, Geometry, Head, Simulator, Topology};
use quadprobe_hdl::Iq;
use quadprobe_testbenches::engines;

const TARGET_CYCLES: u32 = 2500;
const FRAMES: usize = 100;
/// |Γ|, its angle in radians, and the incident level as a part of the usual one.
const LOADS: [(f64, f64, f64); 5] = [
    (0.0, 0.0, 1.0),
    (0.33, 1.9, 1.0),
    (0.7, -2.6, 0.1),
    (0.97, -0.4, 1.0),
    (1.02, 3.1, 1.0),
];

fn main() -> Result<ExitCode, Box<dyn std::error::Error>> {
    let mut met = true;
    println!(
        "{:<14} {:>6} {:>6}  (target: at most {TARGET_CYCLES} cycles)",
        "method", "least", "most"
    );
    for (topology, counts) in [(Topology::Switched, 12_000.0), (Topology::Dual, 110.0)] {
        let head = Head::new(topology, Geometry::eighth_wave(30.0, 200.0)?)?;
        for &method in topology.methods() {
            let settings = engines::settings(&head, method)?;
            let mut cycles = Vec::new();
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
                cycles.push(engines::solve_cycles(&settings, &samples)?);
            }
            cycles.sort_unstable();
            let (least, most) = (cycles[0], cycles[LOADS.len() - 1]);
            println!("{method:<14} {least:>6} {most:>6}");
            met &= most <= TARGET_CYCLES;
        }
    }
    Ok(if met {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    })
}
