//! Checks what is asked for, and writes the capture.

use std::io::{self, Write};
use std::path::Path;

use quadprobe_golden::traffic::{Feeder, Source, Traffic};
use quadprobe_golden::{Complex64, Detector, Flaws};

use super::flaws::{Receiver, check_flaws};
use super::grid;
use super::level::Level;
use super::line::{Line, Probes, Scene};
use super::table::Table;
use crate::error::{Error, Result};
use crate::files::{Output, Setup};
use crate::measure::load::Load;
use crate::measure::reading::Key;
use crate::measure::rig::{Rig, is_scalar, wavelength_mm};
use crate::measure::rows::{MAX_SERIES, progress_bar, too_many_series};
use crate::measure::warnings::{self, Warnings};

const DEFAULT_POSITIONS: usize = 201;
/// Enough for the resonators to settle.
const DEFAULT_FRAMES: u64 = 256;

/// What to simulate. The messages name the options of `quadprobe simulate`.
pub(crate) struct Simulation {
    pub(crate) setup: Setup,
    pub(crate) loads: Vec<Load>,
    pub(crate) source: Source,
    pub(crate) feeder: Feeder,
    /// The first frame that shows an arc, and its Γ.
    pub(crate) arc: Option<(u64, Complex64)>,
    pub(crate) level: Level,
    pub(crate) source_phase_deg: f64,
    pub(crate) frames: Option<u64>,
    pub(crate) channels: Option<u32>,
    pub(crate) frequencies_hz: Option<Vec<f64>>,
    pub(crate) positions_mm: Option<Vec<f64>>,
    pub(crate) seed: u64,
    pub(crate) flaws: Flaws,
}

impl Simulation {
    /// Writes the capture to `path`, unless that is the setup's file or a load's.
    pub(crate) fn write(&self, path: &Path, setup_path: &Path) -> Result<()> {
        let keys = self.keys()?;
        self.check()?;
        if path
            .extension()
            .is_some_and(|name| !is_text(&name.to_string_lossy()))
        {
            return Err(Error::file(
                path.display(),
                "simulate writes CSV; end the name in .csv",
            ));
        }
        let files = || self.loads.iter().filter_map(Load::file);
        let inputs: Vec<_> = files().map(|file| file.0).chain([setup_path]).collect();
        let mut output = Output::create(path, &inputs)?;

        let mut warnings = Warnings::default();
        warnings.extend(self.setup.warnings());
        files().for_each(|file| warnings.extend(&file.1.warnings));
        let scene = |&key: &Key| self.scene(key, &mut warnings);
        let scenes: Vec<_> = keys.iter().map(scene).collect::<Result<_>>()?;
        let clipped = match self.write_rows(&keys, &scenes, &mut output) {
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(()),
            written => written.map_err(|error| Error::file(path.display(), error))?,
        };
        if clipped {
            warnings.add("clipped", || "the ADC clips; lower --level".into());
        }
        warnings::print(warnings.take());
        output.finish()
    }

    /// Returns whether a sample clipped.
    fn write_rows(&self, keys: &[Key], scenes: &[Scene], out: &mut Output) -> io::Result<bool> {
        let mut table = Table::new(&mut *out, &self.setup, keys, self.flaws.adc_bits.is_some())?;
        let mut line = Line::new(&self.setup, self.frames(), &self.flaws, self.seed);
        let places = |scene: &Scene| match &scene.probes {
            Probes::Head(_) => 1,
            Probes::Bench { positions_mm, .. } => positions_mm.len() as u64,
        };
        let bar = progress_bar().with_message("simulating");
        bar.set_length(
            self.frames()
                .saturating_mul(scenes.iter().map(places).sum()),
        );
        scenes
            .iter()
            .try_for_each(|scene| line.write(scene, &mut table, &bar))?;
        let clipped = table.clipped;
        out.flush().map(|()| clipped)
    }

    fn frames(&self) -> u64 {
        let sliding = self.setup.topology.spec().is_sliding();
        self.frames
            .unwrap_or(if sliding { 1 } else { DEFAULT_FRAMES })
    }

    /// Every channel at every frequency, one frequency after another.
    fn keys(&self) -> Result<Vec<Key>> {
        let (loads, setup) = (&self.loads, &self.setup);
        let frequencies_hz = match (&self.frequencies_hz, loads.iter().find_map(Load::file)) {
            (Some(grid), _) => grid.iter().copied().map(Some).collect(),
            (_, Some((_, sweep))) => sweep.points.iter().map(|point| Some(point.0)).collect(),
            _ => vec![setup.frequency_hz],
        };
        if frequencies_hz.iter().flatten().any(|&hz| hz <= 0.0) {
            return Err(Error::input(
                "frequencies must be above 0; choose some with --frequencies-hz",
            ));
        }
        let channels = self.channels.unwrap_or(loads.len() as u32);
        if (channels as usize) < loads.len() {
            return Err(Error::input(
                "--channels must be at least the number of loads",
            ));
        }
        if (channels as usize).saturating_mul(frequencies_hz.len()) > MAX_SERIES {
            return Err(Error::input(too_many_series()));
        }
        let at = |hz| (0..channels).map(move |channel| Key::new(channel, hz));
        Ok(frequencies_hz.into_iter().flat_map(at).collect())
    }

    fn check(&self) -> Result<()> {
        let (setup, topology) = (&self.setup, self.setup.topology);
        let receiver = match setup.sampling {
            Some(_) => Receiver::RealSamples,
            None if is_scalar(setup) => Receiver::ScalarDetectors,
            None => Receiver::Demodulator,
        };
        check_flaws(&self.flaws, topology, &setup.probe_positions_mm, receiver)?;
        if self.frames() == 0 || !self.source_phase_deg.is_finite() {
            return Err(Error::input(
                "--frames must be 1 or more, and --source-phase-deg a number",
            ));
        }
        if self.arc.is_some_and(|(frame, _)| frame >= self.frames()) {
            return Err(Error::input(
                "--arc-frame lies past the capture's end; raise --frames",
            ));
        }
        let (modulated, spec) = (!self.source.is_steady(), topology.spec());
        let varies = modulated || self.arc.is_some();
        let is_long = self.feeder.length_m > 0.0;
        let cause = if self.positions_mm.is_some() && !spec.is_sliding() {
            format!("topology {topology} has no sliding probe for --positions-mm")
        } else if varies && (!spec.in_logic() || setup.chopper_hz.is_some()) {
            "a bench method or a chopper needs a steady source and load; leave out --source, \
             --offset-hz and --arc-frame"
                .into()
        } else if modulated && is_long && setup.frame_rate_hz.is_none() {
            "a modulated source on a feeder needs frame_rate_hz".into()
        } else if is_long && setup.cutoff_hz.is_some() {
            "--feeder-m models a TEM line, and cutoff_hz describes a waveguide".into()
        } else {
            return Ok(());
        };
        Err(Error::file(setup.name(), cause))
    }

    /// Refuses a geometry that `measure` would refuse, and warns where it would.
    fn scene(&self, key: Key, warnings: &mut Warnings) -> Result<Scene> {
        let (setup, spec, hz) = (&self.setup, self.setup.topology.spec(), key.frequency_hz());
        let load =
            self.loads[key.channel as usize % self.loads.len()].at(hz, setup.reference_ohms)?;
        let rate_hz = setup.frame_rate_hz.unwrap_or(0.0);
        let echoes = |load| self.feeder.echoes(load, hz.unwrap_or(0.0), rate_hz);
        let squares =
            spec.multiplies() || (is_scalar(setup) && setup.detector == Detector::SquareLaw);
        let traffic = Traffic {
            source: self.source.clone(),
            incident: Complex64::from_polar(
                self.level.amplitude(squares),
                self.source_phase_deg.to_radians(),
            ),
            echoes: echoes(load),
            arc: self.arc.map(|(frame, gamma)| (frame, echoes(gamma))),
        };
        let probes = match spec.in_logic() {
            true => Probes::Head(
                Rig::new(setup.clone(), None, None)?
                    .head(key, warnings)?
                    .into(),
            ),
            false => self.bench(wavelength_mm(setup, hz)?),
        };
        Ok(Scene {
            key,
            traffic,
            probes,
        })
    }

    fn bench(&self, wavelength_mm: f64) -> Probes {
        let whole_wave = || grid::evenly(0.0, wavelength_mm, DEFAULT_POSITIONS);
        let positions_mm = match self.setup.topology.spec().is_sliding() {
            true => self
                .positions_mm
                .clone()
                .unwrap_or_else(whole_wave)
                .into_iter()
                .map(Some)
                .collect(),
            false => vec![None],
        };
        Probes::Bench {
            wavelength_mm,
            positions_mm,
        }
    }
}

/// Whether `measure` would read a file with this extension as text.
fn is_text(extension: &str) -> bool {
    let binary = "wav raw bin iq cf32 cfile cs16 cs8 cu8 npy mat xlsx s1p s2p ts sigmf sigmf-data sigmf-meta";
    !binary
        .split(' ')
        .any(|name| extension.eq_ignore_ascii_case(name))
}
