//! How far to trust a reading: its standard uncertainty, and whether the frames fit the line.

use std::array::from_fn;
use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::error::Result;
use crate::estimate::Estimate;
use crate::flags::Flags;
use crate::head::Head;
use crate::method::Method;
use crate::moments::Moments;
use crate::noise::{change, dual_solver, energy, incoherent_error, propagate, steady};
use crate::solve;
use crate::topology::Topology;

/// The standard uncertainty of Γ above which a reading is flagged as weak.
pub(crate) const WEAK_UNCERTAINTY: f64 = 0.05;
/// Unequal and misplaced probes leave a residual of a few percent until they are calibrated. A dead
/// probe leaves 0.41 at a match, and 0.14 or more up to a VSWR of 3.5.
pub(crate) const RAW_RESIDUAL_LIMIT: f64 = 0.1;
const CALIBRATED_RESIDUAL_LIMIT: f64 = 0.02;
/// A probe with less than this share of the signal is dead, or else sits at a short's null.
const SILENT_PROBE: f64 = 0.01;
/// A departure from the typical frame's Γ that is under this is not worth counting.
const LEAST_DEPARTURE: f64 = 1e-3;
/// A 6 dB step of power moves the default resonators' Γ by less than this at a VSWR of 2.
const LAG_LIMIT: f64 = 0.025;
/// Standard deviations of the residual's own noise that are allowed on top of the limit.
pub(crate) const NOISE_MARGIN: f64 = 6.0;
/// Within this many standard deviations of a full reflection, a method that is singular there says so.
pub(crate) const SINGULAR_MARGIN: f64 = 4.0;
/// What rounding alone can leave in the residual, however many frames are averaged.
const ROUNDING_COUNTS: f64 = 1.0;
/// A source phase that wanders by this variance, in rad², makes the incident level read 5 % low.
const DRIFT_LIMIT: f64 = 0.1;

/// The verdict on one window of frames.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The RMS of |Γ̂ − Γ| that the frames' scatter and their rounding to counts imply, at most 1.
    /// It leaves out the head's systematic errors.
    pub uncertainty: f64,
    /// The share of the signal's amplitude that no standing wave explains, from 0 to 1.
    pub residual: f64,
    /// The source's phase moved, so the coherent method's means have partly cancelled.
    pub phase_drift: bool,
    /// The reflected wave is much the stronger, as when Q has the wrong sign.
    pub reversed: bool,
    /// Flags to be added to the reading's own.
    pub flags: Flags,
    typical: Option<Typical>,
}

/// What a method that ignores the source's phase would read if every frame were the typical one.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Typical {
    method: Method,
    gamma: Complex64,
    incident: f64,
    /// The departure from `gamma` that shows the resonators lagging. Over a long window the load may
    /// have changed long ago, so there is none.
    lag_limit: Option<f64>,
}

impl Diagnosis {
    /// The verdict once the window's `estimate` is known, for faults that the scatter does not show.
    /// A source that was off for part of the window spoils the mean of the phases, one that is off
    /// at its end leaves the resonators only noise, and a change of load takes them time to follow.
    pub fn given(mut self, estimate: &Estimate) -> Self {
        let has_started = !estimate.flags.contains(Flags::SETTLING);
        let Some(typical) = self.typical.filter(|_| has_started) else {
            return self;
        };
        if typical.method != Method::Phase {
            self.uncertainty *= (typical.incident / estimate.incident).max(1.0);
        }
        let departure = (estimate.gamma - typical.gamma).norm();
        if typical.method == Method::Spectrometric {
            self.flags |=
                Flags::SETTLING.when(typical.lag_limit.is_some_and(|most| departure > most));
        } else if departure > 3.0 * self.uncertainty + LEAST_DEPARTURE {
            self.uncertainty = self.uncertainty.hypot(departure);
        }
        self.uncertainty = self.uncertainty.min(1.0);
        self.flags |= Flags::WEAK_SIGNAL.when(self.uncertainty > WEAK_UNCERTAINTY);
        self
    }
}

/// Runs beside a meter of any engine, on the same frames, in constant memory.
#[derive(Clone, Debug)]
pub struct Diagnostics {
    head: Head,
    method: Method,
    moments: Moments,
    total_frames: u64,
}

/// What the fit leaves over, all in counts.
struct Misfit {
    left_over: f64,
    signal: f64,
    /// The standard deviation that noise gives each real part of `left_over`.
    deviation: f64,
    has_silent_probe: bool,
}

impl Diagnostics {
    /// Refuses a method that the head cannot use.
    pub fn new(head: &Head, method: Method) -> Result<Self> {
        head.check(method)?;
        Ok(Self {
            head: head.clone(),
            method,
            moments: Moments::default(),
            total_frames: 0,
        })
    }

    /// Takes frames as [`Meter::push`](crate::Meter::push) does.
    ///
    /// # Panics
    ///
    /// If the last frame is not whole.
    pub fn push(&mut self, samples: &[Complex64]) {
        self.total_frames += self.head.whole_frames(samples);
        match self.head.frame_len() {
            2 => self.moments.push::<2>(samples),
            _ => self.moments.push::<4>(samples),
        }
    }

    /// The verdict on the frames since the last one, if there are any.
    pub fn read(&mut self) -> Option<Diagnosis> {
        if self.moments.frames() == 0.0 {
            return None;
        }
        let diagnosis = match (self.head.topology(), self.method) {
            (Topology::Dual, _) => self.dual(),
            (_, method) if method.is_linear() => self.coherent(),
            _ => self.incoherent(),
        };
        self.moments = Moments::default();
        Some(diagnosis)
    }

    fn coherent(&self) -> Diagnosis {
        let (head, frames) = (&self.head, self.moments.frames());
        let mean = head.response().correct(self.moments.mean());
        let [a, b] = head.waves(mean);
        let noise = self.noise_outside_the_fit();
        let misfit = self.misfit(mean, noise / frames.sqrt());

        // The scatter of b − Γ·a also shows a load that moved, but is a poor guide over few frames.
        let row = head.error_row(b / a);
        let variance_of = |deviation: f64| 2.0 * deviation * deviation * energy(&row);
        let frame_noise = self.noise_or_misfit(noise, &misfit);
        let scatter = self.spread(row).max(variance_of(frame_noise)) / frames;
        let uncertainty = (scatter + variance_of(self.undithered(frame_noise))).sqrt() / a.norm();

        // A change of power moves a along itself; a change of phase moves it across.
        let incident_row = head.pseudo_inverse()[0];
        let turned = incident_row.map(|w| w * Complex64::cis(-a.arg()));
        let across = self.moments.variance(&head.response().real_rows(turned)[1]);
        let from_noise = noise * noise * energy(&incident_row) * (1.0 + 30.0 / frames.sqrt());
        let drift = across > DRIFT_LIMIT * a.norm_sqr() + from_noise + ROUNDING_COUNTS;
        let verdict = self.verdict(uncertainty, &misfit);
        Diagnosis {
            phase_drift: drift,
            reversed: self.reflects_over(solve::REVERSED, mean, &misfit),
            flags: verdict.flags | Flags::SELF_CHECK.when(drift),
            ..verdict
        }
    }

    fn incoherent(&self) -> Diagnosis {
        let frames = self.moments.frames();
        let (frame, noise) = typical_frame(&self.moments);
        // The frame's direction is found from products, in which noise also multiplies noise.
        let inflation = (1.0 + 2.0 * noise * noise / energy(&frame)).sqrt();
        let misfit = self.misfit(frame, inflation * noise / frames.sqrt());
        let noise = self.noise_or_misfit(noise, &misfit);
        let error = |noise, seen| incoherent_error(&self.head, self.method, frame, noise, seen);
        let scatter = error(noise, [self.total_frames as f64, frames]);
        let uncertainty = match self.undithered(noise) {
            _ if energy(&frame) == 0.0 => 1.0,
            0.0 => scatter,
            rounding => scatter.hypot(error(rounding, [1.0; 2])),
        };
        // These methods read a |Γ| above 1 as its reciprocal, and flag only those near 1 themselves.
        let folded = self.reflects_over(1.0 / solve::DEPTH_SINGULAR, frame, &misfit);
        let singular = !folded && self.may_reflect_fully(frame, noise / frames.sqrt());
        let verdict = self.verdict(uncertainty, &misfit);
        let (method, steady) = (self.method, steady(self.method, frame));
        let may_lag =
            method == Method::Spectrometric && frames <= self.head.settling_frames().into();
        Diagnosis {
            typical: Some(Typical {
                method,
                gamma: steady.gamma * self.head.rot(),
                incident: steady.incident,
                lag_limit: may_lag.then(|| LAG_LIMIT + NOISE_MARGIN * error(noise, [frames; 2])),
            }),
            reversed: self.reflects_over(solve::REVERSED, frame, &misfit),
            flags: verdict.flags | Flags::SELF_CHECK.when(folded) | Flags::SINGULAR.when(singular),
            ..verdict
        }
    }

    fn dual(&self) -> Diagnosis {
        let (moments, frames) = (&self.moments, self.moments.frames());
        let [d1, d2, ..] = self.head.response().correct(moments.mean());
        let power = solve::dual_fit([d1, d2], Complex64::ONE).incident.powi(2);
        let difference = [1.0, 0.0, -1.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        let misfit = Misfit {
            left_over: (d1.re - d2.re).abs(),
            signal: power,
            deviation: (moments.variance(&difference) / frames).sqrt(),
            has_silent_probe: false,
        };

        let solve = |detectors| dual_solver(self.method)(detectors, Complex64::ONE);
        let step = 1e-6 * power;
        let slopes: [Complex64; 8] = from_fn(|k| match k {
            0..4 => change([d1, d2], k, step, &solve) / step,
            _ => Complex64::ZERO,
        });
        let variance =
            moments.variance(&slopes.map(|s| s.re)) + moments.variance(&slopes.map(|s| s.im));
        let (noise, scatter) = if frames > 1.0 {
            let noise = (moments.variance(&difference) / 2.0).sqrt();
            (noise, (variance / frames).sqrt())
        } else {
            let noise = misfit.left_over / 2f64.sqrt();
            (noise, propagate([d1, d2], noise, solve))
        };
        let uncertainty = scatter.hypot(propagate([d1, d2], self.undithered(noise), solve));
        let mut verdict = self.verdict(if power == 0.0 { 1.0 } else { uncertainty }, &misfit);
        // I1 + I2 is 2P·(1 − ρ²).
        let may_reflect_fully = d1.re + d2.re < SINGULAR_MARGIN * noise * (2.0 / frames).sqrt();
        verdict.flags |= Flags::SINGULAR.when(self.method == Method::Analytic && may_reflect_fully);
        verdict
    }

    /// The standard deviation of the rounding that is the same in every frame, which no average
    /// removes. Noise σ dithers away all but a share exp(−4π²σ²) of rounding's variance of 1/12.
    fn undithered(&self, noise: f64) -> f64 {
        if noise > ROUNDING_COUNTS || !self.moments.is_rounded() {
            return 0.0;
        }
        ((-(TAU * noise).powi(2)).exp() / 12.0).sqrt()
    }

    /// Whether the frame's |Γ| is over `limit` by more than noise can account for.
    fn reflects_over(&self, limit: f64, frame: [Complex64; 4], misfit: &Misfit) -> bool {
        let [a, b] = self.head.waves(frame);
        let gain = energy(&self.head.pseudo_inverse()[1]).sqrt();
        b.norm() > limit * a.norm() + gain * (NOISE_MARGIN * misfit.deviation + ROUNDING_COUNTS)
    }

    /// Whether the frame is near a full reflection, or within its noise of one. Its two waves tell that
    /// better than its powers do: a short's null that is 1 % full reads as |Γ| = 0.87.
    fn may_reflect_fully(&self, frame: [Complex64; 4], deviation: f64) -> bool {
        let [a, b] = self.head.waves(frame).map(Complex64::norm);
        let gain = energy(self.head.pseudo_inverse().as_flattened()).sqrt();
        b > (solve::NEAR_SINGULAR * a).min(a - SINGULAR_MARGIN * gain * deviation)
    }

    fn verdict(&self, uncertainty: f64, misfit: &Misfit) -> Diagnosis {
        let limit = if self.head.is_calibrated() || misfit.has_silent_probe {
            CALIBRATED_RESIDUAL_LIMIT
        } else {
            RAW_RESIDUAL_LIMIT
        };
        let allowed = limit * misfit.signal + NOISE_MARGIN * misfit.deviation + ROUNDING_COUNTS;
        // `min` also turns the NaN of 0/0 into 1.
        let uncertainty = uncertainty.min(1.0);
        Diagnosis {
            uncertainty,
            residual: (misfit.left_over / misfit.signal.max(f64::MIN_POSITIVE)).min(1.0),
            phase_drift: false,
            reversed: false,
            typical: None,
            flags: Flags::WEAK_SIGNAL.when(uncertainty > WEAK_UNCERTAINTY)
                | Flags::SELF_CHECK.when(misfit.left_over > allowed),
        }
    }

    fn misfit(&self, frame: [Complex64; 4], deviation: f64) -> Misfit {
        let fitted = self.head.response().frame(self.head.waves(frame));
        let left_over: [Complex64; 4] = from_fn(|n| frame[n] - fitted[n]);
        let signal = energy(&frame).sqrt();
        Misfit {
            left_over: energy(&left_over).sqrt(),
            signal,
            deviation,
            has_silent_probe: frame.iter().any(|z| z.norm() < SILENT_PROBE * signal),
        }
    }

    /// One frame has no scatter, so its four real residuals stand in for the noise.
    fn noise_or_misfit(&self, noise: f64, misfit: &Misfit) -> f64 {
        if self.moments.frames() > 1.0 {
            noise
        } else {
            misfit.left_over / 2.0
        }
    }

    /// The noise on each of I and Q, from the part of the scatter that no source or load can cause.
    fn noise_outside_the_fit(&self) -> f64 {
        let (response, [a, b]) = (self.head.response(), self.head.pseudo_inverse());
        let left_over_at = |m: usize| {
            let fitted = |n: usize| response.incident[m] * a[n] + response.reflected[m] * b[n];
            self.spread(from_fn(|n| f64::from(m == n) - fitted(n)))
        };
        ((0..4).map(left_over_at).sum::<f64>() / 4.0).sqrt()
    }

    /// The variance from frame to frame of Σ wₙ·yₙ.
    fn spread(&self, weights: [Complex64; 4]) -> f64 {
        let rows = self.head.response().real_rows(weights);
        rows.iter().map(|row| self.moments.variance(row)).sum()
    }
}

/// The frame that the window repeats, whatever its phase did, and the noise on each of I and Q.
/// They are the correlation matrix's largest eigenvector and the mean of its other eigenvalues.
fn typical_frame(moments: &Moments) -> ([Complex64; 4], f64) {
    let (matrix, frames) = (moments.correlation(), moments.frames());
    let powers: [f64; 4] = from_fn(|n| matrix[n][n].re);
    let strongest = (1..4).fold(0, |best, n| if powers[n] > powers[best] { n } else { best });
    let mut direction: [Complex64; 4] = from_fn(|n| f64::from(n == strongest).into());
    let mut eigenvalue = 0.0;
    for _ in 0..12 {
        let product = matrix.map(|row| row.iter().zip(direction).map(|(m, x)| m * x).sum());
        eigenvalue = energy(&product).sqrt();
        direction = product.map(|x: Complex64| x / eigenvalue.max(f64::MIN_POSITIVE));
    }
    let others = (powers.iter().sum::<f64>() - eigenvalue).max(0.0) / 3.0;
    let amplitude = (eigenvalue - others).max(0.0).sqrt();
    let noise = (others / 2.0 * frames / (frames - 1.0).max(1.0)).sqrt();
    (direction.map(|x| x * amplitude), noise)
}
