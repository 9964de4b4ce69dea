//! The queries whose answers have a structure: the setup, raw frames and the trip's record.

use std::str::FromStr;

use quadprobe_fw::Settings;
use quadprobe_golden::Topology;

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

/// Consecutive frames in counts, as the ADC gave them.
#[derive(Clone, Debug, PartialEq)]
pub struct Frames {
    /// I and Q of every sample, oldest first.
    pub values: Vec<i16>,
    /// The values in a frame.
    pub width: usize,
}

impl Frames {
    pub(crate) fn rows(&self) -> std::slice::Chunks<'_, i16> {
        self.values.chunks(self.width)
    }
}

/// The frames around the last trip.
#[derive(Clone, Debug, PartialEq)]
pub struct TripRecord {
    /// The frames before and after it.
    pub frames: Frames,
    /// The index of the frame that tripped.
    pub trigger: usize,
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

    /// A query for frames, which another client may have asked to have in binary.
    fn as_text(&self, query: &str) -> String {
        let format = if self.is_extended() { "FORM ASC;:" } else { "" };
        format!("{format}{query}")
    }

    /// The next `count` frames.
    pub(super) fn raw_frames(
        &mut self,
        count: usize,
        settings: &Settings,
    ) -> Result<Frames, Fault> {
        let (query, width) = (
            self.as_text(&format!("TRAC:RAW? {count}")),
            frame_width(settings),
        );
        let reply = self.exchange(&query)?.unwrap_or_default();
        let values = list(&reply, count * width).ok_or(Fault::Nonsense(query))?;
        Ok(Frames { values, width })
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

    /// That record, unless it is cleared meanwhile.
    pub(crate) fn trip_record(
        &mut self,
        TripExtent { frames, trigger }: TripExtent,
        settings: &Settings,
        aside: Aside,
    ) -> Result<Option<TripRecord>, Fault> {
        let (mut values, width) = (Vec::new(), frame_width(settings));
        for first in (0..frames).step_by(TRIP_FRAMES_A_QUERY) {
            let count = TRIP_FRAMES_A_QUERY.min(frames - first);
            let parse = |reply: &str| match reply {
                NO_VALUE => Some(None),
                _ => list::<i16>(reply, count * width).map(Some),
            };
            match self.query(
                &self.as_text(&format!("TRAC:TRIP? {first},{count}")),
                aside,
                parse,
            )? {
                Some(part) => values.extend(part),
                None => return Ok(None),
            }
        }
        let frames = Frames { values, width };
        Ok(Some(TripRecord { frames, trigger }))
    }
}

/// The topology of an instrument's setup, as a setup file has it.
pub(crate) fn topology(settings: &Settings) -> Topology {
    let name = settings.topology().name();
    name.parse()
        .expect("the model has every topology of the firmware")
}

fn frame_width(settings: &Settings) -> usize {
    2 * settings.topology().frame_samples()
}

/// A list of exactly `length` numbers.
fn list<T: FromStr>(reply: &str, length: usize) -> Option<Vec<T>> {
    let numbers: Option<Vec<T>> = reply.split(',').map(|text| text.parse().ok()).collect();
    numbers.filter(|numbers| numbers.len() == length)
}
