//! The samples that a modelled line and receiver give.

use std::io::{self, Write};

use indicatif::ProgressBar;
use quadprobe_golden::traffic::Traffic;
use quadprobe_golden::{Complex64, Flaws, Head, Simulator};

use super::table::Table;
use crate::files::Setup;
use crate::measure::chopper::PERIODS_A_FRAME;
use crate::measure::reading::Key;
use crate::measure::rig::is_scalar;

/// Samples in a chopper's period.
const SAMPLES_A_PERIOD: u64 = 20;
/// Rows that are made at a time.
const BATCH_ROWS: u64 = 4096;

/// One channel at one frequency.
pub(super) struct Scene {
    pub(super) key: Key,
    pub(super) traffic: Traffic,
    pub(super) probes: Probes,
}

pub(super) enum Probes {
    Head(Box<Head>),
    /// A sliding probe's positions, or the one position `None` of fixed detectors.
    Bench {
        wavelength_mm: f64,
        positions_mm: Vec<Option<f64>>,
    },
}

pub(super) struct Line<'a> {
    setup: &'a Setup,
    /// Of each scene and position.
    frames: u64,
    scalar: bool,
    /// The line and the demodulator alone, for samples that a chopper keys before the ADC.
    analog: Simulator,
    /// With the offset, the noise and the ADC.
    digital: Simulator,
    /// Rows written, which give a chopped capture its time.
    rows: u64,
}

impl<'a> Line<'a> {
    pub(super) fn new(setup: &'a Setup, frames: u64, flaws: &Flaws, seed: u64) -> Self {
        let mut steady = flaws.clone();
        (steady.dc_offset, steady.noise, steady.adc_bits) = (Complex64::ZERO, 0.0, None);
        let [analog, digital] = [steady, flaws.clone()].map(|flaws| Simulator::new(flaws, seed));
        Self {
            setup,
            frames,
            scalar: is_scalar(setup),
            analog,
            digital,
            rows: 0,
        }
    }

    pub(super) fn write(
        &mut self,
        scene: &Scene,
        table: &mut Table<impl Write>,
        bar: &ProgressBar,
    ) -> io::Result<()> {
        table.place(scene.key, None);
        let (incident, gamma) = (scene.traffic.incident, scene.traffic.gamma());
        match &scene.probes {
            Probes::Head(head) if self.setup.chopper_hz.is_none() => {
                self.play(head, &scene.traffic, table, bar)
            }
            Probes::Head(head) => {
                let frame = self.analog.frames(head, incident, gamma, 1);
                self.repeat(&frame, table, bar)
            }
            Probes::Bench {
                wavelength_mm,
                positions_mm,
            } => positions_mm.iter().try_for_each(|&position_mm| {
                table.place(scene.key, position_mm);
                let frame = self.bench_frame(position_mm, *wavelength_mm, incident, gamma);
                self.repeat(&frame, table, bar)
            }),
        }
    }

    fn play(
        &mut self,
        head: &Head,
        traffic: &Traffic,
        table: &mut Table<impl Write>,
        bar: &ProgressBar,
    ) -> io::Result<()> {
        // A carrier that turns backward is the conjugate of one that turns forward.
        let sign = if self.setup.invert_q { -1.0 } else { 1.0 };
        let real = self
            .setup
            .sampling
            .as_ref()
            .map(|s| (sign * s.if_hz / s.sample_rate_hz, s.frame_samples as u64));
        let batch = BATCH_ROWS.div_ceil(real.map_or(1, |real| real.1));
        for first in (0..self.frames).step_by(batch as usize) {
            let frames = first..self.frames.min(first.saturating_add(batch));
            bar.inc(frames.end - frames.start);
            let values = match real {
                Some(real) => self.digital.play_real(head, traffic, real, frames),
                None => cells(self.digital.play(head, traffic, frames), false),
            };
            table.rows(&values, "")?;
        }
        Ok(())
    }

    /// One frame ahead of the ADC. A scalar detector's sample is real.
    fn bench_frame(
        &mut self,
        position_mm: Option<f64>,
        wavelength_mm: f64,
        incident: Complex64,
        gamma: Complex64,
    ) -> Vec<Complex64> {
        match position_mm {
            Some(at) if self.setup.topology.spec().multiplies() => {
                vec![self.analog.slide_pair(at, wavelength_mm, incident, gamma)]
            }
            Some(at) if !self.scalar => vec![self.analog.slide(at, wavelength_mm, incident, gamma)],
            _ => {
                let probes =
                    position_mm.map_or(self.setup.probe_positions_mm.clone(), |at| vec![at]);
                let outputs = self.analog.scalar(
                    &probes,
                    wavelength_mm,
                    self.setup.detector,
                    incident,
                    gamma,
                );
                outputs.into_iter().map(Complex64::from).collect()
            }
        }
    }

    /// A steady frame again and again: as rows, or as a chopped source's waveforms.
    fn repeat(
        &mut self,
        frame: &[Complex64],
        table: &mut Table<impl Write>,
        bar: &ProgressBar,
    ) -> io::Result<()> {
        for _ in 0..self.frames {
            bar.inc(1);
            let Some(chopper_hz) = self.setup.chopper_hz else {
                table.rows(&self.keyed(frame, true), "")?;
                continue;
            };
            for n in 0..SAMPLES_A_PERIOD * PERIODS_A_FRAME as u64 {
                let on = n % SAMPLES_A_PERIOD < SAMPLES_A_PERIOD / 2;
                let time_s = self.rows as f64 / (SAMPLES_A_PERIOD as f64 * chopper_hz);
                table.rows(
                    &self.keyed(frame, on),
                    &format!(",{},{time_s}", u8::from(on)),
                )?;
                self.rows += 1;
            }
        }
        Ok(())
    }

    fn keyed(&mut self, frame: &[Complex64], on: bool) -> Vec<f64> {
        let samples = frame.iter().map(|&sample| self.digital.keyed(sample, on));
        cells(samples, self.scalar)
    }
}

/// I and Q in turn, or only the real parts if the samples are `scalar`.
fn cells(samples: impl IntoIterator<Item = Complex64>, scalar: bool) -> Vec<f64> {
    let parts = |z: Complex64| [z.re, z.im].into_iter().take(if scalar { 1 } else { 2 });
    samples.into_iter().flat_map(parts).collect()
}
