//! The queries whose answers have a structure: the setup, raw frames and the trip's record.

use std::str::FromStr;

use quadprobe_fw::Settings;

use super::link::{Aside, Fault, Link};

/// Few enough that a serial line is soon free again for the stream.
const TRIP_FRAMES_A_QUERY: usize = 16;
/// The most slots that a core's trace buffer can have.
const MAX_TRIP_FRAMES: usize = 2048;
/// SCPI's "not a number".
const NO_VALUE: &str = "9.91E37";

/// The answer to `TRACe:TRIP:POINts?`.
pub(crate) struct TripExtent {
    frames: usize,
    trigger: usize,
}

/// The frames around the last trip.
pub(crate) struct TripRecord {
    /// I and Q of every sample, oldest first.
    pub(crate) values: Vec<i16>,
    /// The index of the frame that tripped.
    pub(crate) trigger: usize,
}

impl Link {
    /// The setup that the instrument holds, if any.
    pub(crate) fn settings(&mut self, aside: Aside) -> Result<Option<Settings>, Fault> {
        self.query("SYST:SET?", aside, |reply| {
            match reply.strip_prefix('"')?.strip_suffix('"')? {
                "" => Some(None),
                digits => {
                    let byte = |n| u8::from_str_radix(digits.get(n..n + 2)?, 16).ok();
                    let bytes: Option<Vec<u8>> = (0..digits.len()).step_by(2).map(byte).collect();
                    Settings::decode(&bytes?).ok().map(Some)
                }
            }
        })
    }

    /// The next `frames` frames, of `width` values each.
    pub(super) fn raw_frames(&mut self, frames: usize, width: usize) -> Result<Vec<i16>, Fault> {
        let query = format!("TRAC:RAW? {frames}");
        let reply = self.exchange(&query)?.unwrap_or_default();
        list(&reply, frames * width).ok_or(Fault::Nonsense(query))
    }

    /// The extent of the latched trip's record, once that is complete.
    pub(crate) fn trip_extent(&mut self, aside: Aside) -> Result<Option<TripExtent>, Fault> {
        let extent = self.query("TRAC:TRIP:POIN?", aside, |reply| {
            let [frames, trigger] = list(reply, 2)?.try_into().ok()?;
            (trigger <= frames && frames <= MAX_TRIP_FRAMES)
                .then_some(TripExtent { frames, trigger })
        })?;
        Ok((extent.frames > 0).then_some(extent))
    }

    /// That record, in frames of `width` values, unless it is cleared meanwhile.
    pub(crate) fn trip_record(
        &mut self,
        TripExtent { frames, trigger }: TripExtent,
        width: usize,
        aside: Aside,
    ) -> Result<Option<TripRecord>, Fault> {
        let mut values = Vec::new();
        for first in (0..frames).step_by(TRIP_FRAMES_A_QUERY) {
            let count = TRIP_FRAMES_A_QUERY.min(frames - first);
            let parse = |reply: &str| match reply {
                NO_VALUE => Some(None),
                _ => list::<i16>(reply, count * width).map(Some),
            };
            match self.query(&format!("TRAC:TRIP? {first},{count}"), aside, parse)? {
                Some(part) => values.extend(part),
                None => return Ok(None),
            }
        }
        Ok(Some(TripRecord { values, trigger }))
    }
}

/// The values in one frame of a head.
pub(crate) fn frame_width(topology: quadprobe_fw::Topology) -> usize {
    2 * topology.frame_samples()
}

/// A list of exactly `length` numbers.
fn list<T: FromStr>(reply: &str, length: usize) -> Option<Vec<T>> {
    let numbers: Option<Vec<T>> = reply.split(',').map(|text| text.parse().ok()).collect();
    numbers.filter(|numbers| numbers.len() == length)
}
