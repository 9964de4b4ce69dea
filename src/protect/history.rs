//! The picture of one channel's replay, gathered in bounded memory.

use std::ops::Range;

use quadprobe_golden::interlock::{Interlock, Judgement, Limits};

use super::verdict::Verdict;
use crate::plot::{Chart, Trace};

/// More spans of blanking than this could not be told apart in a picture.
const MOST_SPANS: usize = 1000;
/// Powers are drawn down to this far under the gate.
const FLOOR_DB: f64 = 30.0;

#[derive(Default)]
pub(super) struct History {
    forward: Trace,
    reflected: Trace,
    count: Trace,
    blanked: Vec<Range<u64>>,
    /// Spans of blanking with no more than this between them are drawn as one.
    gap: u64,
}

impl History {
    pub fn push(&mut self, frame: u64, judgement: &Judgement) {
        let [forward, reflected] = judgement.powers;
        self.forward.push(frame as f64, forward);
        self.reflected.push(frame as f64, reflected);
        self.count.push(frame as f64, judgement.count.into());
        if judgement.blanked {
            self.blank(frame..frame + 1);
        }
        while self.blanked.len() > MOST_SPANS {
            self.gap = 2 * self.gap + 1;
            let spans = std::mem::take(&mut self.blanked);
            spans.into_iter().for_each(|span| self.blank(span));
        }
    }

    fn blank(&mut self, span: Range<u64>) {
        match self.blanked.last_mut() {
            Some(last) if span.start - last.end <= self.gap => last.end = span.end,
            _ => self.blanked.push(span),
        }
    }

    /// The powers, and under them the count.
    pub fn charts(&self, interlock: &Interlock, limits: &Limits, verdict: &Verdict) -> [Chart; 2] {
        let in_dbfs = |trace: &Trace, factor: f64| {
            let level = |power: f64| {
                interlock
                    .dbfs(factor * power)
                    .max(limits.gate_dbfs - FLOOR_DB)
            };
            let points = trace.points().into_iter();
            points
                .map(|(x, power)| (x, level(power)))
                .collect::<Vec<_>>()
        };
        let level = |y: f64| [(0.0, y), (verdict.frames.saturating_sub(1) as f64, y)];
        let title = format!("Channel {}: {}", verdict.channel, verdict.outcome());
        let allowed = format!("reflected at VSWR {}", limits.vswr);
        let mut powers = Chart::new(&title, "frame", "smoothed power, dBFS")
            .line("forward", in_dbfs(&self.forward, 1.0))
            .line("reflected", in_dbfs(&self.reflected, 1.0))
            .dashed(&allowed, in_dbfs(&self.forward, interlock.ratio()))
            .dashed("gate", level(limits.gate_dbfs));
        if let Some(dbfs) = limits.reflected_dbfs {
            powers = powers.dashed("reflected-power limit", level(dbfs));
        }
        let count = Chart::new("Frames over the VSWR limit", "frame", "count")
            .steps("count", self.count.points())
            .dashed("count that trips", level(limits.frames.into()));
        [powers, count].map(|chart| self.marked(chart, verdict))
    }

    fn marked(&self, chart: Chart, verdict: &Verdict) -> Chart {
        let shade = |chart: Chart, span: &Range<u64>| {
            chart.band("blanked", span.start as f64 - 0.5..span.end as f64 - 0.5)
        };
        let mark = |chart: Chart, frame: u64| chart.marker("trip", frame as f64);
        let shaded = self.blanked.iter().fold(chart, shade);
        verdict.trip_frame.into_iter().fold(shaded, mark)
    }
}
