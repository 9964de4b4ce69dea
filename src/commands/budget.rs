//! `quadprobe budget`.

use std::path::PathBuf;

use quadprobe_golden::{Method, Topology};

use super::options::flaws::{FlawArgs, within};
use super::options::measuring::method_parser;
use crate::analysis::budget::{Budget, Instrument, report};
use crate::analysis::table::print_json;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::Level;
use crate::{plot, stdout};

const MOST_MAGNITUDES: usize = 20;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The head to study [default: probes λ/8 apart from 30 mm, at λ = 200 mm]
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// The topology, when there is no setup [default: switched]
    #[arg(long, conflicts_with = "setup")]
    topology: Option<Topology>,
    /// The sliding probe has a scalar detector, not a demodulator
    #[arg(long)]
    scalar: bool,
    /// Only this method [default: all that apply]
    #[arg(long, value_name = "M", value_parser = method_parser(), ignore_case = true)]
    method: Option<Method>,
    /// The loads' |Γ|; each is tried at every angle
    #[arg(
        long,
        value_name = "MAG,..",
        value_delimiter = ',',
        allow_hyphen_values = true,
        default_value = "0.1,0.333,0.9"
    )]
    gamma: Vec<f64>,
    /// The incident wave, or what a detector gives at a match: counts, or a level such as -20dBFS
    #[arg(long, default_value = "8000", allow_hyphen_values = true)]
    level: String,
    /// Frames a reading, or samples at each position of a sweep
    #[arg(long, value_name = "N", default_value_t = 256)]
    frames: u32,
    /// Print JSON Lines, one for each method, source of error and |Γ|
    #[arg(long)]
    json: bool,
    /// Draw the total error against |Γ| and over the Smith chart, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
    #[command(flatten)]
    flaws: FlawArgs,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        self.check()?;
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let level = Level::parse(&self.level)?;
        if level.amplitude(false) == 0.0 {
            return Err(Error::input("--level must be above 0"));
        }
        let instrument = match &setup {
            Some(setup) => Instrument::of_setup(setup, self.scalar, level)?,
            None => Instrument::typical(
                self.topology.unwrap_or(Topology::Switched),
                self.scalar,
                level,
            )?,
        };
        let flaws = self.flaws.flaws(1.0, Some(16))?;
        instrument.check(&flaws, self.gamma.iter().copied().fold(0.0, f64::max))?;
        let methods = instrument
            .methods(self.method)
            .map_err(|cause| match &setup {
                Some(setup) => Error::file(setup.name(), cause),
                None => cause,
            })?;
        let budget = Budget::new(instrument, flaws, self.frames);
        if let Some(path) = &self.plot {
            let inputs: Vec<_> = self.setup.as_deref().into_iter().collect();
            plot::save(path, &inputs, &report::charts(&budget, &methods)?)?;
        }
        let lines = budget.lines(&methods, &self.gamma)?;
        if self.json {
            print_json(lines)
        } else {
            stdout::print(&report::table(&budget, &lines, &self.gamma))
        }
    }

    fn check(&self) -> Result<()> {
        if self.gamma.len() > MOST_MAGNITUDES {
            return Err(Error::input(format_args!(
                "--gamma takes at most {MOST_MAGNITUDES} values"
            )));
        }
        for &rho in &self.gamma {
            within("--gamma", rho, 0.0, 1.0)?;
        }
        within("--frames", self.frames.into(), 1.0, u32::MAX.into())?;
        self.plot.as_deref().map_or(Ok(()), plot::check_path)
    }
}
