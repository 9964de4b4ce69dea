//! What `measure --plot` draws.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use quadprobe_golden::Flags;

use super::measurement::Source;
use super::reading::{Reading, short_frequency};
use crate::error::Result;
use crate::plot::{self, Chart};

/// Past this many points, every other one is dropped, so that memory stays flat.
const MAX_POINTS: usize = 20_000;
/// The labels of more channels than this would hide each other.
const MAX_LABELLED: usize = 3;

pub(super) struct Picture {
    path: PathBuf,
    channels: BTreeMap<u32, Track>,
    /// One reading in this many is kept, of each channel.
    stride: usize,
    readings: usize,
}

/// The readings of one channel.
struct Track {
    /// Each Γ that is kept, and whether it has a flag that its place on the chart does not show.
    points: Vec<((f64, f64), bool)>,
    readings: usize,
    ends: [Reading; 2],
}

impl Track {
    /// Adds the track to a chart of `channels` in all.
    fn draw(&self, chart: Chart, channels: usize) -> Chart {
        let ([first, last], labelled) = (&self.ends, channels <= MAX_LABELLED);
        let channel = (channels > 1).then(|| format!("channel {}", first.channel));
        let load = (labelled && self.readings == 1).then(|| plot::caption(&first.estimate()));
        let name = channel
            .into_iter()
            .chain(load)
            .collect::<Vec<_>>()
            .join(": ");
        let points = || self.points.iter().map(|point| point.0);
        let mut chart = chart.points(&name, points());
        let is_sweep = first.frequency_hz != last.frequency_hz && last.first_frame == 0;
        if is_sweep {
            chart = chart.line(&name, points());
        }
        for end in self.ends.iter().filter(|_| is_sweep && labelled) {
            let text = end.frequency_hz.map(short_frequency).unwrap_or_default();
            chart = chart.label(place(end), &text);
        }
        chart
    }
}

fn place(reading: &Reading) -> (f64, f64) {
    (reading.gamma.re, reading.gamma.im)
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
        let track = self
            .channels
            .entry(reading.channel)
            .or_insert_with(|| Track {
                points: Vec::new(),
                readings: 0,
                ends: [reading.clone(), reading.clone()],
            });
        if track.readings.is_multiple_of(self.stride) {
            let doubtful = !reading.flags.without(Flags::FULL_REFLECTION).is_empty();
            track.points.push((place(reading), doubtful));
        }
        track.ends[1] = reading.clone();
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
        let mut chart = Chart::smith(&title);
        for track in self.channels.values() {
            chart = track.draw(chart, self.channels.len());
        }
        let points = self.channels.values().flat_map(|track| &track.points);
        let flagged: Vec<_> = points.filter(|p| p.1).map(|p| p.0).collect();
        if !flagged.is_empty() {
            chart = chart.crosses("flagged", flagged);
        }
        plot::save(&self.path, inputs, &[chart])
    }
}
