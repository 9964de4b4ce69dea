//! The CORDIC against its model, and the model against `atan2`.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;
use quadprobe_hdl::Iq;
use quadprobe_hdl::phase::cordic::{LATENCY, angles};
use rand::Rng;

use crate::budget::angle_error_rad;
use crate::harness::{Checked, Rig, signed};

pub(super) fn corners(rig: &mut Rig) -> Checked {
    let edges = [i16::MIN, i16::MIN + 1, -2, -1, 0, 1, 2, i16::MAX];
    let pairs = edges.iter().flat_map(|&i| edges.map(|q| (i, q)));
    let mut samples: Vec<_> = pairs.collect();
    for _ in 0..rig.cases(4000) {
        let [i, q] = [(); 2].map(|()| signed(&mut rig.rng, 16) as i16);
        samples.push((i, q));
    }
    check(rig, &samples)
}

pub(super) fn circles(rig: &mut Rig) -> Checked {
    let mut samples = Vec::new();
    for radius in [32_767.0, 3277.0, 100.0] {
        for _ in 0..rig.cases(2000) {
            let z = Complex64::from_polar(radius, rig.rng.random_range(-PI..PI));
            samples.push((z.re as i16, z.im as i16));
        }
    }
    check(rig, &samples)
}

fn check(rig: &mut Rig, samples: &[(i16, i16)]) -> Checked {
    let mut steps = Vec::new();
    for &(i, q) in samples {
        let [angle] = angles(&[Iq::new(i, q)]);
        let z = Complex64::new(i.into(), q.into());
        let error_rad = (z * Complex64::cis(-TAU * angle.to_num::<f64>())).arg();
        rig.expect(
            format_args!("the model's error of {error_rad:e} rad at {z} is within the budget"),
            true,
            error_rad.abs() <= angle_error_rad(z.norm()),
        )?;
        steps.push(([i.into(), q.into()], [Some(angle.to_bits().into())]));
    }
    rig.compare(["i", "q"], ["angle"], LATENCY, steps)
}
