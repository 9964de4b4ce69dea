//! One channel and frequency of a capture: its meter, whatever the topology, and its window.

use quadprobe_golden::bench::{Diodes, Solution, Sweep};
use quadprobe_golden::calibration::ThreeTerm;
use quadprobe_golden::{Complex64, Flags};

use super::bench;
use super::engine::Engine;
use super::frames::FrameMeter;
use super::reading::{Key, Reading};
use super::rig::{Rig, refusal, wavelength_mm};
use super::run::{Clip, Layout, Run};
use super::warnings::Warnings;
use crate::error::{Error, Result};

pub(super) struct Series {
    pub(super) key: Key,
    meter: Meter,
    correction: Option<ThreeTerm>,
    /// What the calibration puts on every reading.
    flags: Flags,
    /// The frames before the window, and in it.
    pub(super) first_frame: u64,
    pub(super) frames: u64,
    clipped: bool,
}

enum Meter {
    Frames(Box<FrameMeter>),
    Diodes(Box<Diodes>),
    /// A sliding probe's rows, which are solved all together.
    Positions(Vec<f64>),
}

/// What is common to the series of a capture.
pub(super) struct Context {
    pub(super) name: String,
    pub(super) rig: Rig,
    pub(super) engine: Engine,
    pub(super) layout: Layout,
    /// Scratch space for the rows in hand as I + jQ.
    pub(super) samples: Vec<Complex64>,
    /// The samples and the fit behind the latest reading of a bench topology.
    pub(super) standing_wave: Option<(Sweep, Solution)>,
}

impl Series {
    pub(super) fn new(context: &Context, key: Key, warnings: &mut Warnings) -> Result<Self> {
        let (rig, setup, hz) = (&context.rig, &context.rig.setup, key.frequency_hz());
        let spec = setup.topology.spec();
        let meter = if spec.in_logic() {
            let head = rig.head(key, warnings)?;
            Meter::Frames(Box::new(FrameMeter::new(rig, &head, context.engine)?))
        } else if let (false, Some(law)) = (spec.is_sliding(), context.layout.detector) {
            let diodes = Diodes::new(&setup.probe_positions_mm, wavelength_mm(setup, hz)?, law);
            Meter::Diodes(Box::new(diodes.map_err(|cause| refusal(setup, hz, cause))?))
        } else {
            Meter::Positions(Vec::new())
        };
        Ok(Self {
            key,
            meter,
            correction: rig.correction(key)?,
            flags: rig.flags(key)?,
            first_frame: 0,
            frames: 0,
            clipped: false,
        })
    }

    pub(super) fn push(&mut self, context: &mut Context, run: Run) -> Result<()> {
        let (width, clip) = (context.layout.width, Clip::of(&context.rig.setup));
        let clipped = |samples: &[f64]| samples.iter().any(|&value| clip.reaches(value));
        self.frames += (run.values.len() / width) as u64;
        self.clipped |= run.clipped;
        match &mut self.meter {
            Meter::Frames(meter) => meter.push(run, &mut context.samples)?,
            Meter::Diodes(diodes) => {
                self.clipped |= clipped(run.values);
                diodes.push(run.values);
            }
            Meter::Positions(rows) => {
                self.clipped |= run.values.chunks_exact(width).any(|row| clipped(&row[1..]));
                rows.extend_from_slice(run.values);
            }
        }
        Ok(())
    }

    /// Closes the window, which must have frames. `short` is a sliding probe's phase reference.
    pub(super) fn read(
        &mut self,
        context: &mut Context,
        short: Option<&Sweep>,
        warnings: &mut Warnings,
    ) -> Result<Reading> {
        let mut reading = match &mut self.meter {
            Meter::Frames(meter) => {
                meter.read(&context.rig, self.key, self.first_frame, warnings)?
            }
            Meter::Diodes(diodes) => {
                let (sweep, solution) = diodes.sweep().zip(diodes.read()).expect("it has frames");
                context.bench_reading(self.key, sweep, solution, warnings)
            }
            Meter::Positions(rows) => {
                let (rig, sweep) = (
                    &context.rig,
                    context.sweep(self.key, &std::mem::take(rows))?,
                );
                let wavelength_mm = rig.setup.wavelength_mm_at(self.key.frequency_hz())?;
                let solution = sweep.measure(rig.method, wavelength_mm, short);
                let mut solution = solution.map_err(|cause| context.error(self.key, cause))?;
                match wavelength_mm {
                    Some(_) => {
                        bench::check_given_wavelength(self.key, &sweep, &mut solution, warnings);
                    }
                    None => bench::check_steps(self.key, &sweep, &rig.setup, warnings),
                }
                context.bench_reading(self.key, sweep, solution, warnings)
            }
        };
        if let Some(terms) = &self.correction {
            correct(&mut reading, terms);
        }
        reading.method = Some(context.rig.method);
        reading.flags |= self.flags | Flags::CLIPPED.when(std::mem::take(&mut self.clipped));
        if let Some((_, solution)) = &mut context.standing_wave {
            solution.estimate = reading.estimate();
        }
        (reading.first_frame, reading.frames) = (self.first_frame, self.frames);
        self.first_frame += std::mem::take(&mut self.frames);
        Ok(reading)
    }
}

impl Context {
    /// A sliding probe's `rows` as a sweep.
    pub(super) fn sweep(&self, key: Key, rows: &[f64]) -> Result<Sweep> {
        let rows = rows.chunks_exact(self.layout.width);
        let complex = |row: &[f64]| (row[0], Complex64::new(row[1], row[2]));
        let sweep = match (
            self.layout.detector,
            self.rig.setup.topology.spec().multiplies(),
        ) {
            (Some(law), _) => Sweep::scalar(rows.map(|row| (row[0], row[1])).collect(), law),
            (None, true) => Sweep::pair(rows.map(complex).collect()),
            (None, false) => Sweep::slide(rows.map(complex).collect()),
        };
        sweep.map_err(|cause| self.error(key, cause))
    }

    fn bench_reading(
        &mut self,
        key: Key,
        sweep: Sweep,
        solution: Solution,
        warnings: &mut Warnings,
    ) -> Reading {
        let estimate = solution.estimate;
        bench::check_signal(key, &sweep, &solution, warnings);
        let reading = Reading {
            uncertainty: Some(solution.uncertainty),
            residual: Some(solution.residual),
            incident: Some(estimate.incident),
            wavelength_mm: Some(solution.wavelength_mm),
            flags: estimate.flags,
            ..Reading::new(key, estimate.gamma, self.rig.setup.reference_ohms)
        };
        self.standing_wave = Some((sweep, solution));
        reading
    }

    fn error(&self, key: Key, cause: quadprobe_golden::Error) -> Error {
        if key == Key::new(0, self.rig.setup.frequency_hz) {
            Error::file(&self.name, cause)
        } else {
            Error::file(&self.name, format_args!("{key}: {cause}"))
        }
    }
}

fn correct(reading: &mut Reading, terms: &ThreeTerm) {
    reading.map_gamma(|raw| terms.correct(raw), terms.magnification(reading.gamma));
    reading.reflected_w = reading
        .forward_w
        .map(|watts| watts * reading.gamma.norm_sqr());
}
