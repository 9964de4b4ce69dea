//! A modelled instrument of any topology, which turns flaws and a load into one reading.

use num_complex::Complex64;
use quadprobe_golden::bench::{Diodes, Sweep};
use quadprobe_golden::{
    Detector, Downconverter, Estimate, Flaws, Geometry, Head, Meter, Method, Resonator, Sensor,
    Simulator, Topology, moments_bias,
};

use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::{Level, Receiver, check_flaws, is_scalar, wavelength_mm};

/// The head of the thesis's bench, at 1.5 GHz.
const TYPICAL_POSITIONS_MM: [f64; 4] = [30.0, 55.0, 80.0, 105.0];
const TYPICAL_WAVELENGTH_MM: f64 = 200.0;
/// Positions of a sliding probe, over one wavelength.
const SWEEP_POINTS: u32 = 64;
/// A steady state does not depend on Q, so it is found with resonators that reach it in a few frames.
const QUICK_QUALITY: [f64; 2] = [1.0, 4.0];
const QUICK_FRAMES: usize = 12;
const FULL_SCALE_COUNTS: f64 = 32_767.0;

type Modelled<T> = quadprobe_golden::Result<T>;

pub(crate) struct Instrument {
    topology: Topology,
    positions_mm: Vec<f64>,
    wavelength_mm: f64,
    /// The law of a scalar detector; `None` for a demodulator.
    detector: Option<Detector>,
    /// For real samples at an IF, the noise on each of I and Q over that on a sample.
    converted_noise: Option<f64>,
    quality: [f64; 2],
    level: Level,
}

/// One reading to be modelled.
pub(super) struct Trial<'a> {
    pub(super) method: Method,
    /// Its noise is that which, on each frame, would scatter the reading as much.
    pub(super) flaws: &'a Flaws,
    /// The noise that each frame really has, which biases the moments.
    pub(super) floor: f64,
    pub(super) frames: f64,
    pub(super) gamma: Complex64,
    pub(super) source_phase: f64,
    pub(super) seed: u64,
}

impl Instrument {
    pub(crate) fn typical(topology: Topology, scalar: bool, level: Level) -> Result<Self> {
        let spec = topology.spec();
        let has_diodes = spec.sensor == Sensor::Diodes;
        if scalar && !has_diodes && spec.scalar_columns.is_empty() {
            return Err(Error::input(format_args!(
                "--scalar does not apply to topology {topology}"
            )));
        }
        Ok(Self {
            topology,
            positions_mm: spec
                .fixed_probes()
                .map_or(Vec::new(), |_| TYPICAL_POSITIONS_MM.into()),
            wavelength_mm: TYPICAL_WAVELENGTH_MM,
            detector: (scalar || has_diodes).then(Detector::default),
            converted_noise: None,
            quality: Head::DEFAULT_QUALITY,
            level,
        })
    }

    pub(crate) fn of_setup(setup: &Setup, scalar: bool, level: Level) -> Result<Self> {
        let typical = Self::typical(setup.topology, scalar || is_scalar(setup), level)?;
        let converter = setup
            .sampling
            .as_ref()
            .map(|s| Downconverter::new(s.if_hz, s.sample_rate_hz, s.frame_samples));
        let converter = converter
            .transpose()
            .map_err(|cause| Error::file(setup.name(), cause))?;
        let noise = |c: Downconverter| c.noise_gain() * (2.0 / c.frame_samples() as f64).sqrt();
        Ok(Self {
            converted_noise: converter.map(noise),
            positions_mm: setup.probe_positions_mm.clone(),
            wavelength_mm: match setup.topology.spec().has_arms() {
                true => typical.wavelength_mm,
                false => wavelength_mm(setup, None)?,
            },
            detector: typical.detector.map(|_| setup.detector),
            quality: [setup.resonator_q1, setup.resonator_q4],
            ..typical
        })
    }

    /// Refuses flaws that this instrument cannot have, and a level that clips at a |Γ| of `rho`.
    pub(crate) fn check(&self, flaws: &Flaws, rho: f64) -> Result<()> {
        let topology = self.topology;
        let receiver = match (self.detector, self.converted_noise) {
            (Some(_), _) => Receiver::ScalarDetectors,
            (_, Some(_)) => Receiver::RealSamples,
            _ => Receiver::Demodulator,
        };
        check_flaws(flaws, topology, &self.positions_mm, receiver)?;
        let peak = match (topology.spec().sensor, self.detector) {
            _ if topology.spec().multiplies() => 1.0 + rho * rho,
            (
                Sensor::Arms {
                    incident,
                    reflected,
                },
                _,
            ) => {
                let arm = |n: usize| incident[n].abs() + rho * reflected[n].abs();
                arm(0).max(arm(1))
            }
            (_, Some(Detector::SquareLaw)) => (1.0 + rho).powi(2),
            _ => 1.0 + rho,
        };
        if flaws.adc_bits.is_some() && self.counts() * peak > FULL_SCALE_COUNTS {
            return Err(Error::input(format_args!(
                "the ADC clips at |Γ| = {rho}; lower --level to {} or less",
                (FULL_SCALE_COUNTS / peak).floor()
            )));
        }
        Ok(())
    }

    /// The method that was asked for, or else all that the instrument can use.
    pub(crate) fn methods(&self, asked: Option<Method>) -> Result<Vec<Method>> {
        let perfect = Flaws::default();
        let works = |method| {
            self.topology.check(method).map_err(Error::input)?;
            let gamma = Complex64::ZERO;
            self.read(&Trial {
                method,
                flaws: &perfect,
                floor: 0.0,
                frames: 1.0,
                gamma,
                source_phase: 0.0,
                seed: 0,
            })
        };
        works(asked.unwrap_or(self.topology.default_method()))?;
        let all = self.topology.methods().iter().copied();
        Ok(all
            .filter(|&m| asked.map_or_else(|| works(m).is_ok(), |asked| m == asked))
            .collect())
    }

    /// A phrase for a report's heading.
    pub(super) fn describe(&self) -> String {
        let detector = self
            .detector
            .map_or(String::new(), |law| format!(", {law} detector"));
        let sweep = if self.is_sweep() {
            format!(", {SWEEP_POINTS} positions")
        } else {
            String::new()
        };
        let line = match (self.topology.spec().has_arms(), self.converted_noise) {
            (false, _) => format!(", λ = {:.1} mm", self.wavelength_mm),
            (true, Some(_)) => ", real samples".into(),
            (true, None) => String::new(),
        };
        format!(
            "{}{detector}{sweep}{line}, level {:.0} counts",
            self.topology,
            self.counts()
        )
    }

    pub(super) fn is_sweep(&self) -> bool {
        self.topology.spec().is_sliding()
    }

    /// Whether `method` takes the probes to be λ/8 apart, and their stated positions are not quite.
    pub(super) fn is_off_spacing(&self, method: Method) -> bool {
        self.topology.spec().in_logic()
            && !method.is_linear()
            && self.geometry().is_ok_and(|g| g.spacing_error() > 1e-9)
    }

    /// Whether the samples turn with the source's phase.
    pub(super) fn has_reference(&self) -> bool {
        !self.topology.spec().multiplies() && self.detector.is_none()
    }

    pub(super) fn read(&self, trial: &Trial) -> Result<Complex64> {
        let estimate = match self.topology.spec().sensor {
            Sensor::Diodes => self.read_diodes(trial),
            Sensor::Sliding { .. } => self.read_sweep(trial).map(Some),
            _ => self.read_head(trial),
        };
        Ok(estimate
            .map_err(Error::input)?
            .expect("frames were pushed")
            .gamma)
    }

    /// Whether a detector's output follows the power, and not the amplitude.
    fn squares(&self) -> bool {
        !self.has_reference() && self.detector != Some(Detector::Linear)
    }

    /// What a detector gives at a match, in counts.
    fn counts(&self) -> f64 {
        let amplitude = self.level.amplitude(self.squares());
        amplitude.powi(if self.squares() { 2 } else { 1 })
    }

    fn incident(&self, trial: &Trial) -> Complex64 {
        Complex64::from_polar(self.level.amplitude(self.squares()), trial.source_phase)
    }

    fn geometry(&self) -> Modelled<Geometry> {
        let positions_mm = self.positions_mm[..].try_into();
        Geometry::new(
            positions_mm.expect("a head has four probes"),
            self.wavelength_mm,
        )
    }

    fn read_head(&self, trial: &Trial) -> Modelled<Option<Estimate>> {
        let head = match self.topology.spec().has_arms() {
            true => Head::of_arms(self.topology)?,
            false => Head::new(self.topology, self.geometry()?)?,
        };
        let mean_of = |frames| {
            self.line(trial, frames)
                .frames(&head, self.incident(trial), trial.gamma, 1)
        };
        let mut samples = mean_of(trial.frames);
        if matches!(trial.method, Method::Spectrometric | Method::Average) {
            // Amplitudes go through the resonators, which remember fewer frames than the phases do.
            let remembered = Resonator::pair(self.quality)?.map(|r| r.equivalent_frames());
            let filtered = mean_of(remembered.into_iter().fold(trial.frames, f64::min));
            for (z, amplitude) in samples.iter_mut().zip(filtered) {
                *z = Complex64::from_polar(amplitude.norm(), z.arg());
            }
            samples = samples.repeat(QUICK_FRAMES);
        }
        let mut meter = Meter::new(&head.clone().with_quality(QUICK_QUALITY)?, trial.method)?;
        meter.push(&samples);
        let share = trial.floor * self.converted_noise.unwrap_or(1.0) / self.counts();
        Ok(meter.read().map(|mut estimate| {
            estimate.gamma += moments_bias(&head, trial.method, estimate.gamma, share);
            estimate
        }))
    }

    fn read_diodes(&self, trial: &Trial) -> Modelled<Option<Estimate>> {
        let (positions_mm, detector) = (&self.positions_mm, self.detector.unwrap_or_default());
        let mut diodes = Diodes::new(positions_mm, self.wavelength_mm, detector)?;
        let (mut line, incident) = (self.line(trial, trial.frames), self.incident(trial));
        diodes.push(&line.scalar(
            positions_mm,
            self.wavelength_mm,
            detector,
            incident,
            trial.gamma,
        ));
        Ok(diodes.read().map(|solution| solution.estimate))
    }

    fn read_sweep(&self, trial: &Trial) -> Modelled<Estimate> {
        let (wavelength_mm, incident, gamma) =
            (self.wavelength_mm, self.incident(trial), trial.gamma);
        let mut line = self.line(trial, trial.frames);
        let positions_mm =
            (0..SWEEP_POINTS).map(|n| wavelength_mm * f64::from(n) / f64::from(SWEEP_POINTS));
        let sweep = match (self.topology.spec().multiplies(), self.detector) {
            (_, Some(law)) => {
                let point = |l| (l, line.scalar(&[l], wavelength_mm, law, incident, gamma)[0]);
                Sweep::scalar(positions_mm.map(point).collect(), law)
            }
            (true, _) => {
                let point = |l| (l, line.slide_pair(l, wavelength_mm, incident, gamma));
                Sweep::pair(positions_mm.map(point).collect())
            }
            _ => {
                let point = |l| (l, line.slide(l, wavelength_mm, incident, gamma));
                Sweep::slide(positions_mm.map(point).collect())
            }
        };
        Ok(sweep?
            .measure(trial.method, Some(wavelength_mm), None)?
            .estimate)
    }

    /// A line whose one frame is as noisy as the mean of `frames`.
    fn line(&self, trial: &Trial, frames: f64) -> Simulator {
        let mut flaws = trial.flaws.clone();
        flaws.noise *= self.converted_noise.unwrap_or(1.0) / frames.sqrt();
        if self.converted_noise.is_some() {
            // The down-converter's taps null it.
            flaws.dc_offset = Complex64::ZERO;
        }
        Simulator::new(flaws, trial.seed)
    }
}
