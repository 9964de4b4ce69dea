//! Each method's error against |Γ|, angle and level, for the report.

use quadprobe_golden::{Complex64, Method, Topology, cramer_rao_bound, noise_error};
use quadprobe_tools::verilator::Simulator;
use quadprobe_tools::{Error, Result};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::options::Options;
use crate::budget;
use crate::harness::{CORE, Checked, Failure, Rig, Rtl, parallel_map};
use crate::system::accuracy::{self, Case, Comparison, HIGHEST_DBFS, NOISE_COUNTS};

const POINTS: usize = 41;

/// What a sweep varies. The other two stay at [`HELD`](Self::HELD).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    /// |Γ|, from 0 to 1.
    Magnitude,
    /// The angle of Γ, in degrees.
    Angle,
    /// The incident level, in dBFS.
    Level,
}

impl Axis {
    /// Every axis.
    pub const ALL: [Self; 3] = [Self::Magnitude, Self::Angle, Self::Level];
    /// The value of each axis while another is swept.
    pub const HELD: [f64; 3] = [0.5, 50.0, -20.0];

    fn at(self, fraction: f64) -> f64 {
        let [first, last] = [[0.0, 1.0], [-180.0, 180.0], [-70.0, HIGHEST_DBFS]][self as usize];
        first + fraction * (last - first)
    }
}

/// One reading of a sweep. Each error is a distance in Γ.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Errors {
    /// The place on the axis.
    pub position: f64,
    /// From the golden model's reading of the same samples.
    pub from_golden: f64,
    /// The most that the error budget allows for that.
    pub budget: f64,
    /// From the true load.
    pub from_load: f64,
    /// The least RMS error that the samples' noise allows.
    pub noise_bound: f64,
}

/// One method along one axis.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Sweep {
    /// The method.
    pub method: Method,
    /// The axis.
    pub axis: Axis,
    /// Frames in each reading.
    pub frames: usize,
    /// The readings.
    pub errors: Vec<Errors>,
}

impl Sweep {
    /// The noise on each of I and Q, in counts, with that of the ADC's rounding.
    pub fn noise_counts() -> f64 {
        (NOISE_COUNTS.powi(2) + 1.0 / 12.0).sqrt()
    }
}

/// Sweeps each method that `core` has the paths for along each axis.
pub fn sweeps(core: &Rtl, options: &Options) -> Result<Vec<Sweep>> {
    let simulator = core.design().build()?;
    let methods = accuracy::methods(core.parameters).into_iter();
    let plan: Vec<_> = methods
        .flat_map(|method| Axis::ALL.map(|axis| (method, axis)))
        .collect();
    let sweeps = parallel_map(&plan, options.threads.get(), |&(method, axis)| {
        let mut rig = rig(core, &simulator, options);
        rig.rng.set_stream(axis as u64);
        let errors = (0..POINTS).map(|n| {
            read(
                &mut rig,
                method,
                axis,
                axis.at(n as f64 / (POINTS - 1) as f64),
            )
        });
        let errors = errors
            .collect::<Checked<_>>()
            .map_err(|failure| failed(&failure))?;
        Ok(Sweep {
            method,
            axis,
            frames: accuracy::window_frames(method),
            errors,
        })
    });
    sweeps.into_iter().collect()
}

/// A method's worst error over the range that it has a target for.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Worst {
    /// The method.
    pub method: Method,
    /// The greatest distance from the golden model's Γ.
    pub error: f64,
    /// The most that is promised.
    pub target: f64,
    /// The range reaches up to this |Γ|.
    pub largest_magnitude: f64,
    /// The range reaches down to this level.
    pub lowest_dbfs: f64,
}

/// Measures each method that `core` has the paths for, at its range's corners and at random within.
pub fn worst_errors(core: &Rtl, options: &Options) -> Result<Vec<Worst>> {
    let simulator = core.design().build()?;
    let methods = accuracy::methods(core.parameters);
    let worst = parallel_map(&methods, options.threads.get(), |&method| {
        let error = accuracy::chart(&mut rig(core, &simulator, options), method);
        let (target, largest_magnitude, lowest_dbfs) = accuracy::target(method);
        Ok(Worst {
            method,
            error: error.map_err(|failure| failed(&failure))?,
            target,
            largest_magnitude,
            lowest_dbfs,
        })
    });
    worst.into_iter().collect()
}

fn rig(core: &Rtl, simulator: &Simulator, options: &Options) -> Rig {
    Rig {
        dut: simulator.instance(),
        rng: ChaCha8Rng::seed_from_u64(options.seed),
        parameters: core.parameters,
        long: options.long,
    }
}

fn failed(failure: &Failure) -> Error {
    Error::check(format_args!("{CORE}, {failure}"))
}

fn read(rig: &mut Rig, method: Method, axis: Axis, position: f64) -> Checked<Errors> {
    let mut values = Axis::HELD;
    values[axis as usize] = position;
    let [magnitude, angle_deg, level_dbfs] = values;
    let gamma = Complex64::from_polar(magnitude, angle_deg.to_radians());
    let frames = accuracy::window_frames(method);
    let mut comparison = Comparison::new(rig, method, frames)?;
    let pair = comparison.measure(Case { gamma, level_dbfs })?;
    let (head, incident, noise) = (
        &comparison.head,
        comparison.incident(level_dbfs),
        Sweep::noise_counts(),
    );
    Ok(Errors {
        position,
        from_golden: (pair.rtl - pair.golden.gamma).norm(),
        budget: budget::gamma_error(
            method,
            budget::magnitude(method, pair.golden.gamma, gamma),
            pair.golden.incident,
        ),
        from_load: (pair.rtl - gamma).norm(),
        noise_bound: match head.topology() {
            Topology::Dual => noise_error(head, Method::Fit, gamma, incident, noise, frames as u64),
            _ => cramer_rao_bound(magnitude, incident, noise, frames as u64),
        },
    })
}
