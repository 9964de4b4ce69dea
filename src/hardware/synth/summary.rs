//! What `synth` prints.

use quadprobe_tools::synth::{Job, Report};
use serde::Serialize;

use crate::error::{Error, Result};

/// One chosen run, and the clocks of all runs.
#[derive(Serialize)]
pub(crate) struct Summary {
    top: String,
    part: &'static str,
    clocks_mhz: Vec<f64>,
    #[serde(flatten)]
    chosen: Report,
    #[serde(skip)]
    choice: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) bitstream: Option<String>,
}

impl Summary {
    pub(super) fn median(job: &Job, reports: &[Report]) -> Self {
        Self::new(job, reports, "median", Report::median(reports))
    }

    pub(super) fn fastest(job: &Job, reports: &[Report]) -> Self {
        Self::new(
            job,
            reports,
            "fastest",
            reports.iter().max_by(|a, b| a.by_clock(b)),
        )
    }

    fn new(job: &Job, reports: &[Report], choice: &'static str, chosen: Option<&Report>) -> Self {
        Self {
            top: job.top.clone(),
            part: job.part.name(),
            clocks_mhz: reports.iter().filter_map(|run| run.clock_mhz).collect(),
            chosen: chosen.expect("there is at least one seed").clone(),
            choice,
            bitstream: None,
        }
    }

    /// Fails unless the design runs at `required_mhz`.
    pub(crate) fn require(&self, required_mhz: f64) -> Result<()> {
        match self.chosen.clock_mhz {
            Some(mhz) if mhz >= required_mhz => Ok(()),
            _ => Err(Error::check(format!(
                "{} misses timing: it needs {required_mhz} MHz and has {}",
                self.top,
                self.clock()
            ))),
        }
    }

    fn clock(&self) -> String {
        let Some(mhz) = self.chosen.clock_mhz else {
            return "no path from register to register".into();
        };
        if self.clocks_mhz.len() == 1 {
            return format!("{mhz:.1} MHz");
        }
        let all: Vec<_> = self.clocks_mhz.iter().map(|c| format!("{c:.1}")).collect();
        format!("{mhz:.1} MHz, the {} of {}", self.choice, all.join(", "))
    }

    pub(crate) fn table(&self) -> String {
        let rows = [
            ("clock", self.clock()),
            ("placer", self.chosen.placer.name().into()),
            ("LUT4", self.chosen.luts.to_string()),
            ("flip-flops", self.chosen.flip_flops.to_string()),
            ("multipliers", self.chosen.multipliers.to_string()),
            ("block RAMs", self.chosen.block_rams.to_string()),
        ];
        let bitstream = self.bitstream.clone().map(|path| ("bitstream", path));
        let rows = rows.into_iter().chain(bitstream);
        let rows: String = rows
            .map(|(name, value)| format!("  {name:<13}{value}\n"))
            .collect();
        format!("{} on {}\n{}", self.top, self.part, rows)
    }

    pub(crate) fn critical_path(&self) -> String {
        let mut text = String::from("\n logic  routing  total (ns)  net\n");
        let mut total = 0.0;
        for step in &self.chosen.critical_path {
            let (logic, routing) = (step.logic_ns, step.routing_ns);
            total += logic + routing;
            text += &format!("{logic:6.2} {routing:8.2} {total:6.2}       {}\n", step.net);
        }
        text
    }
}
