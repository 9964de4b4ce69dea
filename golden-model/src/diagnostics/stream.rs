//! Gathers frames, and gives the verdict on each window.

use num_complex::Complex64;

use super::motion::Extremes;
use super::roughness::Roughness;
use super::verdict::Diagnosis;
use super::window::Window;
use super::{dual, linear, phaseless};
use crate::error::Result;
use crate::head::Head;
use crate::method::Method;
use crate::moments::Moments;
use crate::waves::WaveMap;

/// Frames that between them differ from the window's first by under this share of it hold none that
/// stands out. A steady carrier's are so, which saves looking at them one by one.
const NEGLIGIBLE_CHANGE: f64 = 0.08;
/// Fewer frames than this are always looked at.
const FEW_FRAMES: usize = 64;

/// Runs beside a meter of any engine, on the same frames, in constant memory.
#[derive(Clone, Debug)]
pub struct Diagnostics {
    head: Head,
    method: Method,
    wave_map: WaveMap,
    moments: Moments,
    extremes: Extremes,
    roughness: Roughness,
    total_frames: u64,
}

impl Diagnostics {
    /// Refuses a method that the head cannot use.
    pub fn new(head: &Head, method: Method) -> Result<Self> {
        head.check(method)?;
        Ok(Self {
            head: head.clone(),
            method,
            wave_map: WaveMap::new(head),
            moments: Moments::default(),
            extremes: Extremes::default(),
            roughness: Roughness::default(),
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
        if self.head.probes().is_none() {
            self.roughness.push(&self.wave_map, samples);
        }
        match self.head.frame_len() {
            2 => self.push_frames::<2>(samples),
            _ => self.push_frames::<4>(samples),
        }
    }

    fn push_frames<const N: usize>(&mut self, samples: &[Complex64]) {
        let (index, before) = (self.moments.frames(), self.moments.change());
        self.moments.push::<N>(samples);
        let least = NEGLIGIBLE_CHANGE.powi(2) * self.moments.first_energy();
        let samples = match index {
            _ if samples.len() < N * FEW_FRAMES || self.moments.change() - before > least => {
                samples
            }
            0 => &samples[..N],
            _ => return,
        };
        if self.head.topology().spec().is_linear() {
            self.extremes
                .push_linear::<N>(&self.wave_map, samples, index);
        } else {
            self.extremes
                .push_dual(self.head.response().dark, samples, index);
        }
    }

    /// The verdict on the frames since the last one, if there are any.
    pub fn read(&mut self) -> Option<Diagnosis> {
        let window = Window {
            head: &self.head,
            method: self.method,
            summary: self.moments.take()?,
            roughness: std::mem::take(&mut self.roughness),
            total_frames: self.total_frames as f64,
        };
        let diagnose = match self.method {
            Method::Coherent => linear::coherent,
            Method::Power | Method::Correlation => linear::by_moments,
            Method::Fit | Method::Analytic => dual::diagnose,
            _ => phaseless::diagnose,
        };
        Some(diagnose(&window, &std::mem::take(&mut self.extremes)))
    }
}
