//! Writes the rows that a modelled line and receiver give.

use std::io::{self, Write};

use indicatif::ProgressBar;
use quadprobe_golden::{Complex64, Detector, Flaws, Head, Simulator, Topology};

use super::grid;
use super::level::Level;
use crate::error::Result;
use crate::files::{Setup, column_names};
use crate::measure::chopper::PERIODS_A_FRAME;
use crate::measure::reading::Key;
use crate::measure::rig::{Rig, is_scalar, wavelength_mm};
use crate::measure::warnings::Warnings;

const DEFAULT_POSITIONS: usize = 201;
/// Samples in a chopper's period.
const SAMPLES_A_PERIOD: u64 = 20;

/// What is the same for every channel and frequency.
pub(super) struct Plan {
    pub(super) level: Level,
    pub(super) phase_rad: f64,
    pub(super) frames: u64,
    pub(super) positions_mm: Option<Vec<f64>>,
    pub(super) has_channels: bool,
    pub(super) has_frequencies: bool,
}

/// One channel at one frequency.
pub(super) struct Scene {
    key: Key,
    gamma: Complex64,
    wavelength_mm: f64,
    head: Option<Head>,
}

pub(super) struct Line<'a> {
    setup: &'a Setup,
    plan: Plan,
    /// The columns of the samples, and whether each is a scalar detector's.
    columns: Vec<String>,
    scalar: bool,
    /// The line and the demodulator, which are the same in every frame.
    analog: Simulator,
    /// The offset, the noise and the ADC, which follow the chopper.
    digital: Simulator,
    /// Rows written, which give a chopped capture its time.
    rows: u64,
    has_adc: bool,
    /// Whether a sample has reached the end of the ADC's range.
    pub(super) clipped: bool,
}

impl<'a> Line<'a> {
    pub(super) fn new(setup: &'a Setup, plan: Plan, flaws: Flaws, seed: u64) -> Self {
        let (mut steady, has_adc) = (flaws.clone(), flaws.adc_bits.is_some());
        (steady.dc_offset, steady.noise, steady.adc_bits) = (Complex64::ZERO, 0.0, None);
        let [analog, digital] = [steady, flaws].map(|flaws| Simulator::new(flaws, seed));
        let columns =
            column_names(setup).split_off(usize::from(setup.topology.spec().is_sliding()));
        Self {
            setup,
            plan,
            columns,
            scalar: is_scalar(setup),
            analog,
            digital,
            rows: 0,
            has_adc,
            clipped: false,
        }
    }

    /// Refuses a geometry that `measure` would refuse, and warns where it would.
    pub(super) fn scene(
        &self,
        key: Key,
        gamma: Complex64,
        warnings: &mut Warnings,
    ) -> Result<Scene> {
        let (setup, hz) = (self.setup, key.frequency_hz());
        let wavelength_mm = wavelength_mm(setup, hz)?;
        let head = match setup.topology.spec().in_logic() {
            true => Some(Rig::new(setup.clone(), None, None)?.head(key, warnings)?),
            false => None,
        };
        Ok(Scene {
            key,
            gamma,
            wavelength_mm,
            head,
        })
    }

    pub(super) fn write(
        &mut self,
        scenes: &[Scene],
        out: &mut impl Write,
        bar: ProgressBar,
    ) -> io::Result<()> {
        writeln!(out, "{}", self.header().join(","))?;
        bar.set_message("simulating");
        for scene in scenes {
            let positions_mm = self.positions_mm(scene);
            let frames = self.plan.frames.saturating_mul(positions_mm.len() as u64);
            bar.set_length(frames.saturating_mul(scenes.len() as u64));
            for position_mm in positions_mm {
                let (prefix, samples) = (
                    self.prefix(scene.key, position_mm),
                    self.samples(scene, position_mm),
                );
                for _ in 0..self.plan.frames {
                    self.write_frame(out, &prefix, &samples)?;
                    bar.inc(1);
                }
            }
        }
        Ok(())
    }

    fn header(&self) -> Vec<String> {
        let chopped = self.setup.chopper_hz.is_some();
        let named = |name: &str, present: bool| present.then(|| name.to_owned());
        let before = [
            named("channel", self.plan.has_channels),
            named("frequency_hz", self.plan.has_frequencies),
        ];
        let after = [named("chopper", chopped), named("time_s", chopped)];
        before
            .into_iter()
            .flatten()
            .chain(column_names(self.setup))
            .chain(after.into_iter().flatten())
            .collect()
    }

    /// Fixed probes have the one position `None`.
    fn positions_mm(&self, scene: &Scene) -> Vec<Option<f64>> {
        if !self.setup.topology.spec().is_sliding() {
            return vec![None];
        }
        let whole_wave = || grid::evenly(0.0, scene.wavelength_mm, DEFAULT_POSITIONS);
        self.plan
            .positions_mm
            .clone()
            .unwrap_or_else(whole_wave)
            .into_iter()
            .map(Some)
            .collect()
    }

    /// The cells before a row's samples.
    fn prefix(&self, key: Key, position_mm: Option<f64>) -> String {
        let channel = self.plan.has_channels.then_some(f64::from(key.channel));
        let frequency_hz = key.frequency_hz().filter(|_| self.plan.has_frequencies);
        let cells = [
            ("channel", channel),
            ("frequency_hz", frequency_hz),
            ("position_mm", position_mm),
        ];
        let cell = |(column, value): (_, Option<f64>)| {
            Some(format!("{},", self.setup.file_value(column, value?)))
        };
        cells.into_iter().filter_map(cell).collect()
    }

    /// One frame ahead of the ADC. A scalar detector's sample is real.
    fn samples(&mut self, scene: &Scene, position_mm: Option<f64>) -> Vec<Complex64> {
        let (topology, law) = (self.setup.topology, self.setup.detector);
        let multiplies = matches!(topology, Topology::Dual | Topology::SlidePair);
        let squares = multiplies || (self.scalar && law == Detector::SquareLaw);
        let incident =
            Complex64::from_polar(self.plan.level.amplitude(squares), self.plan.phase_rad);
        let &Scene {
            gamma,
            wavelength_mm,
            ..
        } = scene;
        match (&scene.head, position_mm) {
            (Some(head), _) => self.analog.frames(head, incident, gamma, 1),
            (_, Some(at)) if multiplies => {
                vec![self.analog.slide_pair(at, wavelength_mm, incident, gamma)]
            }
            (_, Some(at)) if !self.scalar => {
                vec![self.analog.slide(at, wavelength_mm, incident, gamma)]
            }
            _ => {
                let probes =
                    position_mm.map_or(self.setup.probe_positions_mm.clone(), |at| vec![at]);
                let outputs = self
                    .analog
                    .scalar(&probes, wavelength_mm, law, incident, gamma);
                outputs.into_iter().map(Complex64::from).collect()
            }
        }
    }

    /// One row, or a chopped source's waveform.
    fn write_frame(
        &mut self,
        out: &mut impl Write,
        prefix: &str,
        samples: &[Complex64],
    ) -> io::Result<()> {
        let Some(chopper_hz) = self.setup.chopper_hz else {
            self.write_row(out, prefix, samples, true)?;
            return writeln!(out);
        };
        for n in 0..SAMPLES_A_PERIOD * PERIODS_A_FRAME as u64 {
            let on = n % SAMPLES_A_PERIOD < SAMPLES_A_PERIOD / 2;
            let time_s = self.rows as f64 / (SAMPLES_A_PERIOD as f64 * chopper_hz);
            self.write_row(out, prefix, samples, on)?;
            writeln!(out, ",{},{time_s}", u8::from(on))?;
        }
        Ok(())
    }

    fn write_row(
        &mut self,
        out: &mut impl Write,
        prefix: &str,
        samples: &[Complex64],
        on: bool,
    ) -> io::Result<()> {
        self.rows += 1;
        out.write_all(prefix.as_bytes())?;
        let parts = if self.scalar { 1 } else { 2 };
        for (n, (&sample, columns)) in samples.iter().zip(self.columns.chunks(parts)).enumerate() {
            let z = self.digital.keyed(sample, on);
            for (part, (column, counts)) in columns.iter().zip([z.re, z.im]).enumerate() {
                self.clipped |= self.has_adc && counts.abs() >= 32_766.5;
                let separator = if n + part == 0 { "" } else { "," };
                write!(
                    out,
                    "{separator}{}",
                    self.setup.file_value(column, counts) + 0.0
                )?;
            }
        }
        Ok(())
    }
}
