//! One channel of a replay.

use quadprobe_engines::protect::{Guard, Trip};
use quadprobe_golden::interlock::{Interlock, Limits};

use super::history::History;
use super::verdict::Verdict;
use crate::error::Result;
use crate::files::Setup;
use crate::measure::{Batch, Engine, core_gain, head_settings, limits};
use crate::plot::Chart;

/// The golden interlock runs on every engine, since a core stops judging when it trips.
pub(super) struct Channel {
    pub frequency_hz: Option<f64>,
    limits: Limits,
    golden: Interlock,
    golden_trip: Option<Trip>,
    guard: Option<Guard>,
    /// Frames of real samples come already judged.
    clip_level: f64,
    verdict: Verdict,
    history: Option<History>,
}

/// All that is left of a channel once its frames have ended.
pub(super) struct Outcome {
    pub verdict: Verdict,
    pub warnings: Vec<String>,
    pub charts: Vec<Chart>,
}

impl Channel {
    /// For the channel and the head of `batch`. Every engine refuses what the core cannot hold.
    pub fn new(setup: &Setup, engine: Engine, batch: &Batch, drawn: bool) -> Result<Self> {
        let method = setup.topology.default_method();
        let gain = core_gain(setup);
        let mut settings = head_settings(setup, batch.head, method)?;
        settings = gain.map_or(settings, |gain| gain.adapt(&settings));
        let limits = limits(setup, &settings)?;
        let guard = (engine.integer()).map(|engine| Guard::new(engine, &settings, &limits));
        let limits = golden_limits(setup);
        Ok(Self {
            frequency_hz: batch.frequency_hz,
            limits,
            golden: Interlock::new(batch.head, limits),
            golden_trip: None,
            guard: guard.transpose()?,
            clip_level: gain.map_or(f64::from(setup.clip_counts) - 0.5, |_| f64::INFINITY),
            verdict: Verdict {
                channel: batch.channel,
                trip_frame: None,
                trip_time_s: None,
                causes: Vec::new(),
                frames: 0,
                judged_frames: 0,
                highest_count: 0,
            },
            history: drawn.then(History::default),
        })
    }

    pub fn push(&mut self, batch: &Batch) -> Result<()> {
        for frame in batch.values.chunks_exact(2 * batch.head.frame_len()) {
            let clipped = batch.clipped || frame.iter().any(|x| x.abs() >= self.clip_level);
            self.judge(frame, clipped);
        }
        if let Some(guard) = &mut self.guard {
            guard.push(batch.counts)?;
        }
        Ok(())
    }

    fn judge(&mut self, frame: &[f64], clipped: bool) {
        let (judgement, verdict) = (self.golden.judge(frame, clipped), &mut self.verdict);
        if self.golden_trip.is_none() && judgement.causes().next().is_some() {
            self.golden_trip = Some(Trip {
                frame: verdict.frames,
                causes: judgement.causes().collect(),
            });
        }
        if let Some(history) = &mut self.history {
            history.push(verdict.frames, &judgement);
        }
        verdict.frames += 1;
        verdict.judged_frames += u64::from(judgement.judged);
        verdict.highest_count = verdict.highest_count.max(judgement.count);
    }

    pub fn finish(self, frame_rate_hz: Option<f64>) -> Result<Outcome> {
        let with = |trip: Option<Trip>| {
            let frame = trip.as_ref().map(|trip| trip.frame);
            Verdict {
                trip_frame: frame,
                trip_time_s: frame.zip(frame_rate_hz).map(|(n, hz)| n as f64 / hz),
                causes: trip.map(|trip| trip.causes).unwrap_or_default(),
                ..self.verdict.clone()
            }
        };
        let exact = with(self.golden_trip);
        let verdict = match self.guard {
            Some(guard) => with(guard.finish()?),
            None => exact.clone(),
        };
        let charts = (self.history.iter())
            .flat_map(|history| history.charts(&self.golden, &self.limits, &verdict));
        Ok(Outcome {
            warnings: warnings(&verdict, &exact),
            charts: charts.collect(),
            verdict,
        })
    }
}

/// Where `verdict` says less than it seems to. `exact` is the golden interlock's.
fn warnings(verdict: &Verdict, exact: &Verdict) -> Vec<String> {
    let mut warnings = Vec::new();
    let channel = verdict.channel;
    if verdict.trip_frame.is_none() && verdict.judged_frames == 0 {
        warnings.push(format!(
            "channel {channel}: the VSWR limit judged no frame, since each was under gate_dbfs or \
             blanked; a short would not have tripped it either"
        ));
    }
    if verdict.trip_frame != exact.trip_frame {
        warnings.push(format!(
            "channel {channel}: the core's rounding decides this result, which in exact \
             arithmetic is: {}",
            exact.outcome()
        ));
    }
    warnings
}

fn golden_limits(setup: &Setup) -> Limits {
    let table = setup.interlock_or_default();
    Limits {
        vswr: table.vswr,
        line_loss_db: setup.line_loss_db,
        gate_dbfs: table.gate_dbfs,
        frames: table.frames.into(),
        recovery_frames: table.recovery_frames.into(),
        blanking_frames: table.blanking_frames.into(),
        smoothing_frames: table.smoothing_frames.into(),
        reflected_dbfs: table.reflected_dbfs,
        reflected_frames: table.reflected_frames.into(),
        stuck_frames: table.stuck_frames.into(),
        self_check: table.self_check,
    }
}
