//! What nextpnr found, from its JSON report.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::placer::Placer;

/// The size and speed of a routed design.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Report {
    /// The placer that finished.
    pub placer: Placer,
    /// The placer's seed.
    pub seed: u32,
    /// The highest frequency of the slowest clock; none without a path from register to register.
    pub clock_mhz: Option<f64>,
    /// LUT4 sites, whether they hold logic, carry or RAM.
    pub luts: u32,
    /// Flip-flops.
    pub flip_flops: u32,
    /// 18 × 18 multipliers.
    pub multipliers: u32,
    /// Block RAMs of 18 kbit.
    pub block_rams: u32,
    /// The path that limits `clock_mhz`.
    pub critical_path: Vec<Step>,
}

/// One routed net of a path, and the logic that drives it: a cell, or a whole carry chain.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub struct Step {
    /// The net's name.
    pub net: String,
    /// The delay of the logic. The last step includes the set-up time.
    pub logic_ns: f64,
    /// The delay of the net.
    pub routing_ns: f64,
}

#[derive(Deserialize)]
struct Nextpnr {
    utilization: BTreeMap<String, Usage>,
    fmax: BTreeMap<String, Clock>,
    critical_paths: Vec<TimedPath>,
}

#[derive(Deserialize)]
struct Usage {
    used: u32,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

#[derive(Deserialize)]
struct TimedPath {
    from: String,
    to: String,
    path: Vec<Segment>,
}

#[derive(Deserialize)]
struct Segment {
    delay: f64,
    net: Option<String>,
}

impl Report {
    pub(super) fn parse(json: &str, seed: u32, placer: Placer) -> serde_json::Result<Self> {
        let nextpnr: Nextpnr = serde_json::from_str(json)?;
        let used = |cell| nextpnr.utilization.get(cell).map_or(0, |usage| usage.used);
        let clocks = nextpnr.fmax.iter();
        let slowest = clocks.min_by(|a, b| a.1.achieved.total_cmp(&b.1.achieved));
        let path = slowest.and_then(|(name, _)| {
            let is_its_edge = |edge: &str| edge.split_once(' ').is_some_and(|(_, of)| of == name);
            let mut paths = nextpnr.critical_paths.iter();
            paths.find(|path| is_its_edge(&path.from) && is_its_edge(&path.to))
        });
        Ok(Self {
            placer,
            seed,
            clock_mhz: slowest.map(|(_, clock)| thousandths(clock.achieved)),
            luts: used("TRELLIS_COMB"),
            flip_flops: used("TRELLIS_FF"),
            multipliers: used("MULT18X18D"),
            block_rams: used("DP16KD"),
            critical_path: path.map_or_else(Vec::new, |path| steps(&path.path)),
        })
    }

    /// Orders the slower first.
    pub fn by_clock(&self, other: &Self) -> Ordering {
        (self.clock_mhz.unwrap_or(0.0)).total_cmp(&other.clock_mhz.unwrap_or(0.0))
    }

    /// The report with the median clock: of an even number, the slower of the middle two.
    pub fn median(reports: &[Self]) -> Option<&Self> {
        let mut sorted: Vec<_> = reports.iter().collect();
        sorted.sort_by(|a, b| a.by_clock(b));
        sorted.get(reports.len().checked_sub(1)? / 2).copied()
    }
}

fn steps(segments: &[Segment]) -> Vec<Step> {
    let mut steps = Vec::new();
    let mut logic_ns = 0.0;
    for segment in segments {
        match &segment.net {
            Some(net) if segment.delay > 0.0 => steps.push(Step {
                net: net.clone(),
                logic_ns: thousandths(std::mem::take(&mut logic_ns)),
                routing_ns: thousandths(segment.delay),
            }),
            _ => logic_ns += segment.delay,
        }
    }
    if let Some(last) = steps.last_mut() {
        last.logic_ns = thousandths(last.logic_ns + logic_ns);
    }
    steps
}

/// nextpnr counts in picoseconds, and prints them through single precision.
fn thousandths(value: f64) -> f64 {
    (value * 1e3).round() / 1e3
}
