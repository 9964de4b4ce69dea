//! The line between the sensor and the load.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::line::LIGHT_M_PER_S;

/// A reflection as the sensor sees it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Echo {
    /// The round trip, in frames.
    pub delay: f64,
    /// Its size and angle at the carrier's frequency.
    pub gamma: Complex64,
}

/// A TEM line whose loss is spread evenly, with faults along it. The default has no length.
#[derive(Clone, Debug, PartialEq)]
pub struct Feeder {
    /// From the sensor to the load.
    pub length_m: f64,
    /// One way, over the whole length.
    pub loss_db: f64,
    /// The speed of a wave, over that of light.
    pub velocity_factor: f64,
    /// Each fault's distance from the sensor, and its Γ.
    pub faults: Vec<(f64, Complex64)>,
}

impl Default for Feeder {
    fn default() -> Self {
        Self {
            length_m: 0.0,
            loss_db: 0.0,
            velocity_factor: 1.0,
            faults: Vec::new(),
        }
    }
}

impl Feeder {
    /// The echo of each fault and of `load`. A fault passes 1 − |Γ|² of what lies behind it, there
    /// and back. Waves that are reflected more than once are left out.
    pub fn echoes(&self, load: Complex64, frequency_hz: f64, frame_rate_hz: f64) -> Vec<Echo> {
        let mut faults = self.faults.clone();
        faults.sort_by(|near, far| near.0.total_cmp(&far.0));
        let share = |distance_m: f64| distance_m / self.length_m.max(f64::MIN_POSITIVE);
        let along = faults
            .into_iter()
            .map(|(at_m, gamma)| (at_m, share(at_m), gamma));
        let mut passed = 1.0;
        let echo = |(distance_m, share, gamma): (f64, f64, Complex64)| {
            let delay_s = 2.0 * distance_m / (self.velocity_factor * LIGHT_M_PER_S);
            let size = passed * 10f64.powf(-share * self.loss_db / 10.0);
            passed *= 1.0 - gamma.norm_sqr();
            Echo {
                delay: delay_s * frame_rate_hz,
                gamma: gamma * Complex64::from_polar(size, -TAU * frequency_hz * delay_s),
            }
        };
        along
            .chain([(self.length_m, 1.0, load)])
            .map(echo)
            .collect()
    }
}
