//! The queries whose answers have a structure: the setup, raw frames and the trip's record.

use std::str::FromStr;

use quadprobe_fw::Settings;

use super::link::{Aside, Fault, Link};

/// Few enough that a serial line is soon free again for the stream.
const TRIP_FRAMES_A_QUERY: usize = 16;
/// The most slots that a core's trace buffer can have.
const MAX_TRIP_FRAMES: usize = 2048;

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
        let parse = |reply: &str| list(reply, frames * width);
        self.query(&format!("TRAC:RAW? {frames}"), &mut drop, parse)
    }

    /// The record of the latched trip, once that is complete. A frame has `width` values.
    pub(crate) fn trip_record(
        &mut self,
        width: usize,
        aside: Aside,
    ) -> Result<Option<TripRecord>, Fault> {
        let (frames, trigger) = self.query("TRAC:TRIP:POIN?", aside, |reply| {
            let numbers: Vec<usize> = list(reply, 2)?;
            (numbers[1] <= numbers[0] && numbers[0] <= MAX_TRIP_FRAMES)
                .then(|| (numbers[0], numbers[1]))
        })?;
        let mut values = Vec::new();
        for first in (0..frames).step_by(TRIP_FRAMES_A_QUERY) {
            let count = TRIP_FRAMES_A_QUERY.min(frames - first);
            let parse = |reply: &str| list::<i16>(reply, count * width);
            values.extend(self.query(&format!("TRAC:TRIP? {first},{count}"), aside, parse)?);
        }
        Ok((frames > 0).then_some(TripRecord { values, trigger }))
    }
}

/// The values in one frame of a head.
pub(crate) fn frame_width(topology: quadprobe_fw::Topology) -> usize {
    if topology == quadprobe_fw::Topology::Dual {
        4
    } else {
        8
    }
}

/// A list of exactly `length` numbers.
fn list<T: FromStr>(reply: &str, length: usize) -> Option<Vec<T>> {
    let numbers: Option<Vec<T>> = reply.split(',').map(|text| text.parse().ok()).collect();
    numbers.filter(|numbers| numbers.len() == length)
}
