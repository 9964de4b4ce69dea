//! The streaming meter of every topology that has a head.

use num_complex::Complex64;

use crate::error::Result;
use crate::estimate::Estimate;
use crate::flags::Flags;
use crate::head::Head;
use crate::method::Method;
use crate::solve;
use crate::spectrometer::Spectrometer;
use crate::waves::{WaveMap, WaveSums};

/// The incident amplitude below which a reading is flagged.
const WEAK_COUNTS: f64 = 2.0;

/// Turns a stream of frames into readings, in constant memory.
#[derive(Clone, Debug)]
pub struct Meter {
    head: Head,
    method: Method,
    spectrometer: Spectrometer,
    wave_map: WaveMap,
    /// The magnitude of I or Q from which a sample rounds to the end of the ADC's range.
    clip_level: f64,
    window: Window,
}

/// What has been summed since the last reading.
#[derive(Clone, Debug, Default)]
struct Window {
    frames: u64,
    clipped: bool,
    samples: [Complex64; 4],
    angles: [f64; 2],
    power: f64,
    waves: WaveSums,
}

impl Meter {
    /// Refuses a method that the head cannot use.
    pub fn new(head: &Head, method: Method) -> Result<Self> {
        head.check(method)?;
        Ok(Self {
            head: head.clone(),
            method,
            spectrometer: Spectrometer::new(head.quality())?,
            wave_map: WaveMap::new(head),
            clip_level: f64::from(i16::MAX) - 0.5,
            window: Window::default(),
        })
    }

    /// This meter for an ADC that clips at `counts`, and not at 32767.
    pub fn clipping_at(mut self, counts: f64) -> Self {
        self.clip_level = counts - 0.5;
        self
    }

    /// Takes frames of [`Head::frame_len`] samples each, in counts.
    ///
    /// # Panics
    ///
    /// If the last frame is not whole.
    pub fn push(&mut self, samples: &[Complex64]) {
        let (window, level) = (&mut self.window, self.clip_level);
        window.frames += self.head.whole_frames(samples);
        let is_clipped = |z: &Complex64| (z.re.abs() >= level) | (z.im.abs() >= level);
        window.clipped |= samples.iter().fold(false, |any, z| any | is_clipped(z));
        match (self.method, self.head.frame_len()) {
            (Method::Spectrometric, _) => self.filter(samples),
            (Method::Phase, _) => window.add_angles(samples),
            (Method::Average, _) => {
                window.add_angles(samples);
                self.filter(samples);
            }
            (Method::Power | Method::Correlation, 2) => {
                window.waves.push::<2>(&self.wave_map, samples)
            }
            (Method::Power | Method::Correlation, _) => {
                window.waves.push::<4>(&self.wave_map, samples)
            }
            (_, 2) => window.add_samples::<2>(samples),
            _ => window.add_samples::<4>(samples),
        }
    }

    /// The reading over the frames since the last one, if there are any. The resonators run on, and
    /// the spectrometric method gives their value at the last frame.
    pub fn read(&mut self) -> Option<Estimate> {
        let window = std::mem::take(&mut self.window);
        if window.frames == 0 {
            return None;
        }
        let estimate = self.solve(&window);
        let weak = Flags::WEAK_SIGNAL.when(estimate.incident < WEAK_COUNTS);
        Some(estimate.flagged(weak | Flags::CLIPPED.when(window.clipped) | self.head.flags()))
    }

    fn filter(&mut self, samples: &[Complex64]) {
        for [z0, z1, z2, z3] in samples.as_chunks().0 {
            let powers = [z0.norm_sqr(), z1.norm_sqr(), z2.norm_sqr(), z3.norm_sqr()];
            self.spectrometer.push(powers);
        }
    }

    fn solve(&self, window: &Window) -> Estimate {
        let (head, rot, frames) = (&self.head, self.head.rot(), window.frames as f64);
        let mean = head
            .response()
            .correct(window.samples.map(|sum| sum / frames));
        let by_amplitude = || {
            let settling = Flags::SETTLING.when(self.spectrometer.is_settling());
            solve::spectrometric(self.spectrometer.harmonics(), rot).flagged(settling)
        };
        let by_phase = || {
            let angles = window.angles.map(|sum| sum / frames);
            solve::phase(angles, window.power / (4.0 * frames), rot)
        };
        match self.method {
            Method::Coherent => solve::waves(head.waves(mean)),
            Method::Power | Method::Correlation => window.waves.solve(self.method, frames),
            Method::Spectrometric => by_amplitude(),
            Method::Phase => by_phase(),
            Method::Average => solve::average(by_amplitude(), by_phase()),
            Method::Analytic => solve::dual_analytic([mean[0], mean[1]], rot),
            _ => solve::dual_fit([mean[0], mean[1]], rot),
        }
    }
}

impl Window {
    fn add_samples<const N: usize>(&mut self, samples: &[Complex64]) {
        for frame in samples.as_chunks::<N>().0 {
            for (sum, z) in self.samples.iter_mut().zip(frame) {
                *sum += z;
            }
        }
    }

    fn add_angles(&mut self, samples: &[Complex64]) {
        for frame in samples.as_chunks().0 {
            let [first, second] = solve::pair_products(frame);
            self.angles[0] += first.arg();
            self.angles[1] += second.arg();
            self.power += frame.iter().map(Complex64::norm_sqr).sum::<f64>();
        }
    }
}
