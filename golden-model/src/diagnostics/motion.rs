//! Whether Γ moved within a window, and the frame in which the most was reflected.

use multiversion::multiversion;
use num_complex::Complex64;

use super::signal::Signal;
use super::verdict::{Diagnosis, ROUNDING_COUNTS, WorstFrame};
use super::window::Window;
use crate::flags::Flags;
use crate::noise::energy;
use crate::waves::WaveMap;

/// The RMS movement of Γ that is flagged. Under a drifting phase, a demodulator that is 0.2 dB and
/// 1.5° out of balance moves it by 0.02.
const RMS_LIMIT: f64 = 0.03;
/// One frame is flagged if its Γ is this far from the window's, and larger by half as much.
const FRAME_LIMIT: f64 = 0.1;
/// A delay can move a modulated wave's peak onto a sample, and so seem to raise it this much.
const OVERSHOOT: f64 = 1.15;
/// No delay makes the reflection's peak this many times larger again.
const FAR_OVER: f64 = 1.3;
/// Noise passes (ln N + this) times its mean power in one window of 8000.
const PEAK_MARGIN: f64 = 9.0;

/// The largest waves of a window so far.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Extremes {
    /// The largest |a|² and |b|².
    powers: [f64; 2],
    /// The frame that had that |b|², and its place in the window.
    worst: [Complex64; 4],
    index: u64,
}

impl Extremes {
    /// Takes a linear head's frames, the first of which is at `index` in the window.
    pub(super) fn push_linear<const N: usize>(
        &mut self,
        map: &WaveMap,
        samples: &[Complex64],
        index: u64,
    ) {
        scan_linear::<N>(self, map, samples.as_chunks().0, index);
    }

    /// Takes the frames of a dual detector. With I = P·(1 − ρ²), the two powers are P and P − I.
    pub(super) fn push_dual(&mut self, dark: [Complex64; 4], samples: &[Complex64], index: u64) {
        self.scan(samples.as_chunks().0, index, |[first, second]| {
            let (d1, d2) = (first - dark[0], second - dark[1]);
            let level = (d1.re + d2.re) / 2.0;
            let total = (level * level + d1.im * d1.im + d2.im * d2.im).sqrt();
            [(total + level) / 2.0, (total - level) / 2.0]
        });
    }

    #[inline(always)]
    fn scan<const N: usize>(
        &mut self,
        frames: &[[Complex64; N]],
        first: u64,
        powers: impl Fn(&[Complex64; N]) -> [f64; 2],
    ) {
        for (frame, index) in frames.iter().zip(first..) {
            let [incident, reflected] = powers(frame);
            if incident > self.powers[0] {
                self.powers[0] = incident;
            }
            if reflected > self.powers[1] {
                (self.powers[1], self.index) = (reflected, index);
                self.worst[..N].copy_from_slice(frame);
            }
        }
    }

    /// The raw frame that reflected most.
    pub(super) fn worst(&self) -> [Complex64; 4] {
        self.worst
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn scan_linear<const N: usize>(
    extremes: &mut Extremes,
    map: &WaveMap,
    frames: &[[Complex64; N]],
    index: u64,
) {
    extremes.scan(frames, index, |frame| {
        map.apply(frame).map(|wave| wave.norm_sqr())
    });
}

/// How a window's Γ moved. Powers are means over the frames, in the waves' unit squared.
pub(super) struct Motion {
    pub(super) gamma: Complex64,
    /// The most that a steady load reflects of the largest incident amplitude, as a share of it.
    pub(super) magnitude: f64,
    pub(super) incident: f64,
    /// The power of b − Γ·a.
    pub(super) unexplained: f64,
    /// The most of it that a steady load can leave.
    pub(super) allowed: f64,
    /// The |b| that the worst frame may show for reasons other than the load.
    pub(super) floor: f64,
    /// The most power that noise can have in b.
    pub(super) noise: f64,
    /// The waves of the frame that reflected most.
    pub(super) worst: [Complex64; 2],
}

impl Motion {
    pub(super) fn of_waves(window: &Window, signal: &Signal, extremes: &Extremes) -> Self {
        let ([incident, reflected], moving) = (signal.powers(), signal.variances[0]);
        let noise = signal.incident_noise(window).unwrap_or(moving) * signal.noise_gain(window);
        // A late reflection is Γ·a(t − τ), and a differs from itself by at most twice its swing.
        let late = 4.0 * moving * reflected / incident;
        let overshoot = if signal.is_modulated(window) {
            OVERSHOOT
        } else {
            1.0
        };
        Self {
            gamma: signal.gamma(),
            magnitude: overshoot * signal.magnitude(),
            incident,
            unexplained: signal.unexplained(),
            allowed: window.margin() * noise + late + ROUNDING_COUNTS,
            floor: ROUNDING_COUNTS + stray_reflection(window, extremes.worst),
            noise: signal
                .noise
                .map_or(window.roughness.powers(window.frames())[1], |noise| {
                    2.0 * noise * noise * energy(&window.head.pseudo_inverse()[1])
                }),
            worst: window.head.frame_waves(&extremes.worst),
        }
    }

    /// Flags `diagnosis` if Γ moved throughout, or in a frame that stands out.
    pub(super) fn judge(&self, window: &Window, extremes: &Extremes, diagnosis: &mut Diagnosis) {
        let [a, b] = self.worst;
        let throughout = self.unexplained > self.allowed + RMS_LIMIT.powi(2) * self.incident;
        // After a pulse b outlasts a, so b is first held against the largest a, not the frame's own.
        let (peak, excess) = (extremes.powers[0].sqrt(), b.norm() - self.floor);
        let scatter = |power: f64| ((window.frames().ln() + PEAK_MARGIN) * power).sqrt();
        let stands_out = excess > (self.magnitude + FRAME_LIMIT / 2.0) * peak
            && (b - self.gamma * a).norm() > scatter(self.unexplained) + FRAME_LIMIT * a.norm();
        // A fault that lasts is itself most of the scatter, so it is held against the noise alone.
        let is_far_over =
            excess > (FAR_OVER * self.magnitude + FRAME_LIMIT) * peak + scatter(self.noise);
        if throughout || stands_out || is_far_over {
            diagnosis.flags |= Flags::UNSTEADY;
            diagnosis.worst = Some(WorstFrame {
                index: extremes.index,
                gamma: b / a,
            })
            .filter(|worst| worst.gamma.is_finite());
        }
    }
}

/// A pulse's edge that passes while the switch goes round looks like a reflection, but leaves as much
/// again that is no standing wave.
fn stray_reflection(window: &Window, raw: [Complex64; 4]) -> f64 {
    let head = window.head;
    let left_over = energy(&head.left_over(head.response().correct(raw)));
    (left_over * energy(&head.pseudo_inverse()[1])).sqrt()
}
