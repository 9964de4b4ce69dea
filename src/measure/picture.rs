//! What `measure --plot` draws.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::Reading;
use super::measurement::Source;
use crate::Result;
use crate::analysis::plot::{self, Chart};

/// Past this many points, every other one is dropped, so that memory stays flat.
const MAX_POINTS: usize = 20_000;

pub(super) struct Picture {
    path: PathBuf,
    channels: BTreeMap<u32, Track>,
    /// One reading in this many is kept, of each channel.
    stride: usize,
    readings: usize,
}

#[derive(Default)]
struct Track {
    points: Vec<(f64, f64)>,
    readings: usize,
}

impl Picture {
    pub(super) fn new(path: &Path) -> Result<Self> {
        plot::check_path(path)?;
        Ok(Self {
            path: path.into(),
            channels: BTreeMap::new(),
            stride: 1,
            readings: 0,
        })
    }

    pub(super) fn add(&mut self, reading: &Reading) {
        let track = self.channels.entry(reading.channel).or_default();
        if track.readings.is_multiple_of(self.stride) {
            track.points.push((reading.gamma.re, reading.gamma.im));
        }
        track.readings += 1;
        self.readings += 1;
        if self.readings > MAX_POINTS * self.stride {
            self.stride *= 2;
            for track in self.channels.values_mut() {
                track.points = track.points.iter().copied().step_by(2).collect();
            }
        }
    }

    /// The standing wave behind a bench method's only reading, or else all readings' Γ.
    pub(super) fn save(self, capture: &Path, inputs: &[&Path], source: &Source) -> Result<()> {
        if let (1, Source::Capture(stream)) = (self.readings, source)
            && let Some((sweep, solution)) = &stream.context.standing_wave
        {
            return plot::save(&self.path, inputs, &plot::standing_wave(sweep, solution));
        }
        let title = capture.file_name().unwrap_or_default().to_string_lossy();
        let add = |chart: Chart, (channel, track): (u32, Track)| {
            chart.points(&format!("channel {channel}"), track.points)
        };
        plot::save(
            &self.path,
            inputs,
            &[self.channels.into_iter().fold(Chart::smith(&title), add)],
        )
    }
}
