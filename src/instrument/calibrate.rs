//! `instrument calibrate`: one standard after another, then the calibration.

use std::path::{Path, PathBuf};

use quadprobe_golden::{Flags, Topology};

use super::Target;
use super::record::{CaptureFile, Recorder};
use crate::files::{Output, Setup};
use crate::measure::{self, Measurement};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// The head's description
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    /// short, open, load, MAG@DEG or a Touchstone file; once for each standard, in turn
    #[arg(long = "standard", value_name = "WHAT", default_values = ["short", "open", "load"])]
    standards: Vec<String>,
    /// Leave out the last step of a switched head, a capture with the source off
    #[arg(long)]
    no_dark: bool,
    /// Frames of each capture
    #[arg(long, value_name = "N", default_value_t = 1024)]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    frames: u64,
    /// The calibration to write. The captures are kept in the folder FILE.captures
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

impl Args {
    pub(super) fn run(self, target: &Target) -> Result<()> {
        let setup = Setup::read(&self.setup)?;
        let inputs = self.check()?;
        let mut recorder = Recorder::connect(target, &setup)?;
        let mut folder = self.output.clone().into_os_string();
        folder.push(".captures");
        let folder = PathBuf::from(folder);

        let switched = setup.topology == Topology::Switched;
        let with_dark = switched && !self.no_dark;
        let steps = self.standards.len() + usize::from(with_dark);
        let mut step = |number: usize, task: &str, file: &str| {
            wait_for_enter(&format!("Step {number} of {steps}: {task}"))?;
            std::fs::create_dir_all(&folder)
                .map_err(|error| Error::file(folder.display(), error))?;
            let path = folder.join(file);
            recorder.record(self.frames, CaptureFile::create(&path, &setup, &inputs)?)?;
            Ok::<_, Error>(path)
        };
        let mut standards = Vec::new();
        for (number, what) in (1..).zip(&self.standards) {
            let task = format!("connect the standard {what:?}, with the source on");
            let capture = loop {
                let capture = step(number, &task, &format!("standard-{number}.csv"))?;
                match self.flaw_of(&capture)? {
                    Some(flaw) => eprintln!("That capture is of no use: {flaw}."),
                    None => break capture,
                }
            };
            standards.push((what.clone(), capture));
        }
        let dark = with_dark
            .then(|| step(steps, "turn the source off", "dark.csv"))
            .transpose()?;

        measure::calibrate(Some(&self.setup), &standards, dark.as_deref(), &self.output)?;
        eprintln!(
            "{}",
            match switched {
                true =>
                    "Load it with `instrument … push --cal`, or build it in with `synth --cal`.",
                false => "Use it with `measure --cal`; a board takes that of a switched head only.",
            }
        );
        Ok(())
    }

    /// Looks at a standard's capture while the standard is still connected.
    fn flaw_of(&self, capture: &Path) -> Result<Option<&'static str>> {
        let mut readings = Measurement::new(capture).setup(&self.setup).readings()?;
        let reading = readings.next().transpose()?;
        let has = |flag| reading.as_ref().is_some_and(|one| one.flags.contains(flag));
        Ok(if has(Flags::CLIPPED) {
            Some("the ADC clips, so lower the source's level")
        } else {
            has(Flags::WEAK_SIGNAL).then_some("there is no signal")
        })
    }

    /// Finds what can be wrong before anyone has handled a connector, and lists the input files.
    fn check(&self) -> Result<Vec<&Path>> {
        if self.standards.len() < 3 {
            return Err(Error::input("a calibration needs three standards or more"));
        }
        let mut inputs = vec![self.setup.as_path()];
        for what in &self.standards {
            measure::Load::parse(what)?;
            inputs.push(Path::new(what));
        }
        Output::create(&self.output, &inputs)?;
        Ok(inputs)
    }
}

fn wait_for_enter(task: &str) -> Result<()> {
    eprintln!("{task}, then press Enter.");
    match std::io::stdin().read_line(&mut String::new()) {
        Ok(0) => Err(Error::input(
            "standard input ended before the last step; no calibration was written",
        )),
        Ok(_) => Ok(()),
        Err(error) => Err(Error::file("standard input", error)),
    }
}
