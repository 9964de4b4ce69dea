//! How the modelled load and source change with time.

use std::path::Path;

use num_complex::Complex64;
use serde::Deserialize;

use crate::error::{Error, Result};
use crate::files;
use crate::measure::parse_gamma;

const VERSION: u32 = 1;
/// Far into clipping, and far from overflow.
const MAX_LEVEL_DBFS: f64 = 60.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stored {
    version: u32,
    repeat_s: Option<f64>,
    #[serde(default)]
    step: Vec<StoredStep>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct StoredStep {
    at_s: f64,
    load: Option<String>,
    level_dbfs: Option<f64>,
    #[serde(default)]
    ramp: bool,
}

/// The line at one moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct State {
    pub gamma: Complex64,
    /// The incident wave's amplitude, 1 being 0 dBFS.
    pub amplitude: f64,
}

impl State {
    pub(crate) fn new(gamma: Complex64, level_dbfs: f64) -> Result<Self> {
        if level_dbfs.is_nan() || level_dbfs > MAX_LEVEL_DBFS {
            let cause =
                format!("the level must be at most {MAX_LEVEL_DBFS} dBFS, not {level_dbfs}");
            return Err(Error::input(cause));
        }
        Ok(Self {
            gamma,
            amplitude: 10f64.powf(level_dbfs / 20.0),
        })
    }
}

struct Step {
    at_s: f64,
    state: State,
    /// The state is reached along a straight line from the step before.
    ramp: bool,
}

pub(crate) struct Scenario {
    /// In order of time, the first at 0.
    steps: Vec<Step>,
    repeat_s: f64,
}

impl Scenario {
    pub(crate) fn fixed(state: State) -> Self {
        Self {
            steps: vec![Step {
                at_s: 0.0,
                state,
                ramp: false,
            }],
            repeat_s: f64::INFINITY,
        }
    }

    /// `level_dbfs` holds until a step gives another.
    pub(crate) fn read(path: &Path, level_dbfs: f64) -> Result<Self> {
        let stored = files::read_toml(path)?;
        Self::from_stored(stored, level_dbfs).map_err(|cause| Error::file(path.display(), cause))
    }

    fn from_stored(stored: Stored, mut level_dbfs: f64) -> Result<Self> {
        if stored.version != VERSION {
            let version = stored.version;
            return Err(Error::input(format!(
                "version is {version}; this quadprobe reads {VERSION}"
            )));
        }
        let mut steps: Vec<Step> = Vec::new();
        for (step, number) in stored.step.iter().zip(1..) {
            level_dbfs = step.level_dbfs.unwrap_or(level_dbfs);
            let step = step.after(steps.last(), level_dbfs);
            steps.push(step.map_err(|cause| Error::input(format!("step {number}: {cause}")))?);
        }
        let last = steps
            .last()
            .ok_or_else(|| Error::input("it has no [[step]]"))?;
        let repeat_s = stored.repeat_s.unwrap_or(f64::INFINITY);
        if repeat_s > 0.0 && repeat_s >= last.at_s {
            return Ok(Self { steps, repeat_s });
        }
        Err(Error::input(
            "repeat_s must be above 0, and not before the last step",
        ))
    }

    /// The time from which the line stays as it is; infinite if the scenario repeats.
    pub(super) fn steady_from_s(&self) -> f64 {
        match self.steps.last() {
            Some(last) if self.repeat_s.is_infinite() => last.at_s,
            _ => f64::INFINITY,
        }
    }

    pub(super) fn at(&self, seconds: f64) -> State {
        let seconds = seconds % self.repeat_s;
        let next = self.steps.partition_point(|step| step.at_s <= seconds);
        let from = &self.steps[next - 1];
        let Some(to) = self.steps.get(next).filter(|to| to.ramp) else {
            return from.state;
        };
        let share = (seconds - from.at_s) / (to.at_s - from.at_s);
        let (from, to) = (from.state, to.state);
        State {
            gamma: from.gamma + (to.gamma - from.gamma) * share,
            amplitude: from.amplitude + (to.amplitude - from.amplitude) * share,
        }
    }
}

impl StoredStep {
    fn after(&self, before: Option<&Step>, level_dbfs: f64) -> Result<Step> {
        let gamma = match (&self.load, before) {
            (Some(load), _) => parse_gamma(load)?,
            (None, Some(before)) => before.state.gamma,
            (None, None) => return Err(Error::input("the first step needs a load")),
        };
        let fault = match before {
            None if self.at_s != 0.0 => "the first step must have at_s = 0",
            None if self.ramp => "the first step has nothing to ramp from",
            Some(before) if !(self.at_s.is_finite() && self.at_s > before.at_s) => {
                "at_s must be later than that of the step before"
            }
            _ => {
                let state = State::new(gamma, level_dbfs)?;
                return Ok(Step {
                    at_s: self.at_s,
                    state,
                    ramp: self.ramp,
                });
            }
        };
        Err(Error::input(fault))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Pins version 1 of the format.
    #[test]
    fn steps_hold_ramp_and_repeat() {
        let text = r#"
            version = 1
            repeat_s = 8
            step = [
                { at_s = 0, load = "0.2@0" },
                { at_s = 2, load = "0.4@90", level_dbfs = 0, ramp = true },
                { at_s = 4.5, level_dbfs = -inf },
            ]"#;
        let scenario = Scenario::from_stored(toml::from_str(text).unwrap(), -20.0).unwrap();
        for (seconds, re, im, amplitude) in [
            (0.0, 0.2, 0.0, 0.1),
            (1.0, 0.1, 0.2, 0.55),
            (4.4, 0.0, 0.4, 1.0),
            (7.9, 0.0, 0.4, 0.0),
            (17.0, 0.1, 0.2, 0.55),
        ] {
            let state = scenario.at(seconds);
            assert!(
                (state.gamma - Complex64::new(re, im)).norm() < 1e-12,
                "{seconds}"
            );
            assert!((state.amplitude - amplitude).abs() < 1e-12, "{seconds}");
        }
    }
}
