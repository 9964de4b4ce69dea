//! `instrument calibrate`: one standard after another, then the calibration.

use std::path::{Path, PathBuf};

use quadprobe_golden::Flags;

use crate::commands::options::link::Target;
use crate::error::{Error, Result};
use crate::files::{Output, Setup};
use crate::instrument::{CaptureFile, Recorder};
use crate::measure::{self, Measurement};

#[derive(clap::Args)]
pub(super) struct Args {
    /// The head's description
    #[arg(long, value_name = "FILE")]
    setup: PathBuf,
    /// short, open, load, MAG@DEG or a Touchstone file; once for each standard, in turn
    #[arg(long = "standard", value_name = "WHAT", default_values = ["short", "open", "load"])]
    standards: Vec<String>,
    /// Leave out the last step, a capture with the source off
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

/// One thing to connect or switch, and its capture.
struct Step {
    prompt: String,
    capture: PathBuf,
    is_dark: bool,
}

impl Args {
    pub(super) fn run(self, target: &Target) -> Result<()> {
        let setup = Setup::read(&self.setup)?;
        let inputs = self.check()?;
        let linear = setup.topology.spec().is_linear();
        let steps = self.steps(!self.no_dark);
        let mut recorder = Recorder::new(target.connect()?, &setup)?;
        let mut take = |step: &Step| loop {
            ask(&step.prompt)?;
            let folder = self.folder();
            std::fs::create_dir_all(&folder)
                .map_err(|error| Error::file(folder.display(), error))?;
            let capture = CaptureFile::create(&step.capture, &setup, &inputs)?;
            recorder.record(self.frames, capture)?;
            match self.flaw_of(step)? {
                Some(flaw) => eprintln!("That capture is of no use: {flaw}."),
                None => return Ok::<_, Error>(()),
            }
        };
        steps.iter().try_for_each(&mut take)?;
        // A standard left on for the next step shows only now, and need not cost the other steps.
        while let Err(error) = self.calibrate(&steps) {
            eprintln!("{error}");
            take(step_to_repeat(&steps)?)?;
        }
        let advice = match linear {
            true => "Load it with `instrument … push --cal`, or build it in with `synth --cal`.",
            false => "Use it with `measure --cal`; a board cannot apply it.",
        };
        eprintln!("{advice}");
        Ok(())
    }

    fn folder(&self) -> PathBuf {
        let mut folder = self.output.clone().into_os_string();
        folder.push(".captures");
        folder.into()
    }

    fn steps(&self, with_dark: bool) -> Vec<Step> {
        let count = self.standards.len() + usize::from(with_dark);
        let step = |number: usize| {
            let standard = self.standards.get(number - 1);
            let (task, file) = match standard {
                Some(what) => (
                    format!("connect the standard {what:?}, with the source on"),
                    format!("standard-{number}.csv"),
                ),
                None => ("turn the source off".into(), "dark.csv".into()),
            };
            Step {
                prompt: format!("Step {number} of {count}: {task}"),
                capture: self.folder().join(file),
                is_dark: standard.is_none(),
            }
        };
        (1..=count).map(step).collect()
    }

    fn calibrate(&self, steps: &[Step]) -> Result<()> {
        let captures = steps.iter().map(|step| step.capture.clone());
        let standards: Vec<_> = self.standards.iter().cloned().zip(captures).collect();
        let dark = steps.get(standards.len()).map(|step| &*step.capture);
        measure::calibrate(Some(&self.setup), &standards, dark, &self.output)
    }

    /// Looks at a standard's capture while the standard is still connected.
    fn flaw_of(&self, step: &Step) -> Result<Option<&'static str>> {
        if step.is_dark {
            return Ok(None);
        }
        let mut readings = Measurement::new(&step.capture)
            .setup(&self.setup)
            .readings()?;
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

fn step_to_repeat(steps: &[Step]) -> Result<&Step> {
    let task = format!("Type the step to repeat, 1 to {}", steps.len());
    loop {
        let number = ask(&task)?.trim().parse::<usize>();
        if let Some(step) = number.ok().and_then(|n| steps.get(n.checked_sub(1)?)) {
            return Ok(step);
        }
    }
}

/// Waits for Enter, and returns what was typed.
fn ask(task: &str) -> Result<String> {
    eprintln!("{task}, then press Enter.");
    let mut typed = String::new();
    match std::io::stdin().read_line(&mut typed) {
        Ok(0) => Err(Error::input(
            "standard input has ended; no calibration was written",
        )),
        Ok(_) => Ok(typed),
        Err(error) => Err(Error::file("standard input", error)),
    }
}
