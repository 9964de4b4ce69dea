//! The bounds against the targets, and against the `fixed` engine on many loads.

use quadprobe_engines::meter::{self, Engine};
use quadprobe_golden::{Estimate, Flaws, Geometry, Head, Meter, Simulator, Topology};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

/// Frames from each reading to the next: through the resonators' settling, and past it.
const WINDOWS: [usize; 9] = [1, 1, 2, 4, 4, 4, 16, 32, 64];

fn counts(dbfs: f64) -> f64 {
    32_768.0 * 10_f64.powf(dbfs / 20.0)
}

/// The first table of `docs/error-budget.md`.
#[test]
fn the_worst_cases_are_within_the_targets_and_as_documented() {
    // In their first frame the resonators give a twentieth of the power.
    let (weak, usual, first_frame) = (counts(-50.0), counts(-20.0), counts(-20.0) / 20_f64.sqrt());
    let rows = [
        (Method::Coherent, 1.0, weak, 1e-4, "7.4e-5"),
        (Method::Power, 1.0, weak, 1e-4, "9.0e-5"),
        (Method::Fit, 1.0, weak, 1e-4, "4.0e-6"),
        (Method::Analytic, 0.95, weak, 1e-4, "2.8e-5"),
        (Method::Spectrometric, 0.7, usual, 5e-4, "8.3e-5"),
        (Method::Spectrometric, 0.7, first_frame, 5e-4, "4.0e-4"),
        (Method::Phase, 0.7, usual, 5e-4, "4.1e-4"),
    ];
    let bounds = rows.map(|(method, rho, incident, target, _)| {
        let bound = gamma_error(method, rho, incident);
        assert!(bound <= target, "{method}: {bound}");
        format!("{bound:.1e}")
    });
    assert_eq!(bounds, rows.map(|(.., documented)| documented));
    assert!(angle_error_rad(counts(-6.0)).to_degrees() <= 0.02);
}

/// The golden model and the `fixed` engine on one random head.
struct Meters {
    head: Head,
    golden: Meter,
    fixed: meter::Meter,
}

impl Meters {
    fn new(rng: &mut ChaCha8Rng, method: Method) -> Self {
        let topology = match method {
            Method::Fit | Method::Analytic => Topology::Dual,
            _ => Topology::Switched,
        };
        let geometry = Geometry::eighth_wave(rng.random_range(0.0..200.0), 200.0).unwrap();
        let head = Head::new(topology, geometry).unwrap();
        Self {
            golden: Meter::new(&head, method).unwrap(),
            fixed: meter::Meter::new(Engine::Fixed, &meter::settings(&head, method).unwrap()),
            head,
        }
    }

    /// The golden model's reading of each of [`WINDOWS`], with the error of the `fixed` engine.
    /// There is no noise to average the rounding away.
    fn read(&mut self, rng: &mut ChaCha8Rng, gamma: Complex64, dbfs: f64) -> [(Estimate, f64); 9] {
        let incident = match self.head.topology() {
            Topology::Dual => counts(dbfs).sqrt(),
            _ => counts(dbfs),
        };
        let mut flaws = Flaws::default();
        flaws.adc_bits = Some(16);
        let frame = Simulator::new(flaws, 0).frames(&self.head, turned(rng, incident), gamma, 1);
        let values: Vec<_> = frame.iter().flat_map(|z| [z.re, z.im]).collect();
        WINDOWS.map(|frames| {
            self.golden.push(&frame.repeat(frames));
            self.fixed.push(&values.repeat(frames)).unwrap();
            let exact = self.golden.read().unwrap();
            (
                exact,
                (self.fixed.read().unwrap().gamma - exact.gamma).norm(),
            )
        })
    }
}

fn turned(rng: &mut ChaCha8Rng, size: f64) -> Complex64 {
    Complex64::from_polar(size, rng.random_range(0.0..TAU))
}

fn any_load(rng: &mut ChaCha8Rng, largest: f64) -> Complex64 {
    let size = rng.random_range(0.0..largest);
    turned(rng, size)
}

/// A bound that is never neared would let a loss of accuracy pass. The dual methods' is only the
/// solver's allowance.
#[test]
fn the_bounds_hold_from_the_first_frame_and_are_not_slack() {
    let rng = &mut ChaCha8Rng::seed_from_u64(1);
    for (method, least_share) in [
        (Method::Coherent, 0.2),
        (Method::Spectrometric, 0.2),
        (Method::Phase, 0.2),
        (Method::Average, 0.2),
        (Method::Fit, 0.0),
        (Method::Analytic, 0.0),
    ] {
        let mut worst_share: f64 = 0.0;
        for _ in 0..2000 {
            let (gamma, dbfs) = (any_load(rng, 0.94), rng.random_range(-50.0..-6.0));
            for (exact, error) in Meters::new(rng, method).read(rng, gamma, dbfs) {
                let bound = gamma_error(
                    method,
                    magnitude(method, exact.gamma, gamma),
                    exact.incident,
                );
                worst_share = worst_share.max(error / bound);
            }
        }
        assert!(
            (least_share..=1.0).contains(&worst_share),
            "{method}: {worst_share}"
        );
    }
}

#[test]
fn the_bound_and_the_target_hold_through_a_step_of_load_and_power() {
    let (rng, method) = (&mut ChaCha8Rng::seed_from_u64(1), Method::Spectrometric);
    let (mut worst_share, mut worst_error): (f64, f64) = (0.0, 0.0);
    for _ in 0..2000 {
        let loads = [(); 2].map(|()| any_load(rng, 0.7));
        let levels = [(); 2].map(|()| rng.random_range(-20.0..-6.0));
        let [old, new] = [0, 1].map(|n| counts(levels[n]).powi(2) * (1.0 + loads[n].norm_sqr()));
        let mut meters = Meters::new(rng, method);
        meters.read(rng, loads[0], levels[0]);
        for (exact, error) in meters.read(rng, loads[1], levels[1]) {
            let magnitude = exact.gamma.norm();
            let bound = gamma_error(method, magnitude, exact.incident)
                + step_error(method, magnitude, loads, (old / new).max(new / old));
            (worst_share, worst_error) = (worst_share.max(error / bound), worst_error.max(error));
        }
    }
    assert!((0.2..=1.0).contains(&worst_share), "{worst_share}");
    assert!(worst_error <= 5e-4, "{worst_error}");
}
