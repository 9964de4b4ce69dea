//! What the interlock made of one channel.

use std::fmt;

use quadprobe_golden::interlock::Cause;
use serde::{Serialize, Serializer};

/// One channel's outcome. It serialises as a line of `protect --json`, and displays as one without.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Verdict {
    /// The channel's number.
    pub channel: u32,
    /// The frame that tripped the interlock, from 0.
    pub trip_frame: Option<u64>,
    /// That frame's time from the first, if the setup gives a frame rate.
    pub trip_time_s: Option<f64>,
    /// All that it tripped on; empty without a trip.
    #[serde(serialize_with = "names")]
    pub causes: Vec<Cause>,
    /// The frames of the channel.
    pub frames: u64,
    /// Those that were held against the VSWR limit: above the gate, and not blanked.
    pub judged_frames: u64,
    /// The highest that the count of frames over the VSWR limit gets if nothing trips. The limit
    /// passes this recording with any `frames` above it.
    pub highest_count: u32,
}

fn names<S: Serializer>(causes: &[Cause], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(causes.iter().map(|cause| cause.name()))
}

impl Verdict {
    /// As in `trips on frame 841 (vswr)`.
    pub(super) fn outcome(&self) -> String {
        let causes: Vec<_> = self.causes.iter().map(|cause| cause.name()).collect();
        match self.trip_frame {
            Some(frame) => format!("trips on frame {frame} ({})", causes.join(", ")),
            None => "no trip".into(),
        }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(
            f,
            "channel {}: {}; {} of {} frames judged, highest count {}",
            self.channel,
            self.outcome(),
            self.judged_frames,
            self.frames,
            self.highest_count
        )
    }
}
