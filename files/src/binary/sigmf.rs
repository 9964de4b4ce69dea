//! SigMF recordings: a pair of files, or an archive of the two.

use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::archive::member;
use super::recording::Recording;
use crate::error::{Error, Result};
use crate::source::{Progress, Source, extension};
use crate::text::{quoted, whole_text};
use crate::word::Word;

const META: &str = "sigmf-meta";
const DATA: &str = "sigmf-data";
const ARCHIVE: &str = "sigmf";

#[derive(Deserialize)]
struct Metadata {
    global: Global,
    #[serde(default)]
    captures: Vec<Segment>,
}

#[derive(Deserialize)]
struct Global {
    #[serde(rename = "core:datatype")]
    datatype: String,
    #[serde(rename = "core:num_channels")]
    channels: Option<Count>,
    #[serde(rename = "core:sample_rate")]
    sample_rate_hz: Option<f64>,
    #[serde(rename = "core:dataset")]
    dataset: Option<String>,
    #[serde(rename = "core:sha512")]
    sha512: Option<String>,
    #[serde(rename = "core:offset", default)]
    first_sample: Count,
    #[serde(rename = "core:trailing_bytes", default)]
    trailing_bytes: Count,
}

#[derive(Deserialize)]
struct Segment {
    #[serde(rename = "core:sample_start", default)]
    start: Count,
    #[serde(rename = "core:frequency")]
    frequency_hz: Option<f64>,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: Count,
}

/// A whole number, which MATLAB and Python may write as `1e+06` or `0.0`.
#[derive(Clone, Copy, Default)]
struct Count(u64);

impl<'de> Deserialize<'de> for Count {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let value = f64::deserialize(deserializer)?;
        match value >= 0.0 && value.fract() == 0.0 {
            true => Ok(Self(value as u64)),
            false => Err(D::Error::custom(format!("{value} is no count"))),
        }
    }
}

pub(crate) fn is_named(path: &Path) -> bool {
    [META, DATA, ARCHIVE].contains(&extension(path).as_str())
}

/// A recording's two parts.
pub(crate) struct Sigmf {
    pub paths: Vec<PathBuf>,
    metadata: Metadata,
    metadata_name: String,
    data: Source,
}

impl Sigmf {
    pub fn open(path: &Path) -> Result<Self> {
        let part = |part| match extension(path) == part {
            true => path.to_owned(),
            false => path.with_extension(part),
        };
        let is_archive = extension(path) == ARCHIVE;
        let meta = match is_archive {
            true => member(path, ".sigmf-meta", |name| extension(name) == META)?,
            false => Source::open(&part(META))?,
        };
        let metadata_name = meta.name().to_owned();
        let metadata = serde_json::from_str(&whole_text(meta)?);
        let invalid = |error: serde_json::Error| {
            let cause = error.to_string().replace("f64", "a number");
            Error::file(&metadata_name, format!("not valid SigMF metadata: {cause}"))
        };
        let metadata: Metadata = metadata.map_err(invalid)?;
        let dataset = metadata
            .global
            .dataset
            .as_deref()
            .filter(|name| !name.is_empty());
        if let Some(name) =
            dataset.filter(|name| Path::new(name).file_name() != Some(name.as_ref()))
        {
            let cause = format!(
                "core:dataset must name a file in the same folder, not {}",
                quoted(name)
            );
            return Err(Error::file(metadata_name, cause));
        }
        let data_path = dataset.map_or(part(DATA), |name| path.with_file_name(name));
        if extension(path) == DATA && data_path != path {
            let cause = format!(
                "it describes {}, not {}",
                data_path.display(),
                path.display()
            );
            return Err(Error::file(metadata_name, cause));
        }
        let data = match (is_archive, dataset) {
            (true, Some(wanted)) => member(path, &quoted(wanted), |name| name.ends_with(wanted))?,
            (true, None) => member(path, ".sigmf-data", |name| extension(name) == DATA)?,
            (false, _) => Source::open(&data_path)?,
        };
        Ok(Self {
            paths: if is_archive {
                vec![path.to_owned()]
            } else {
                vec![part(META), data_path]
            },
            metadata,
            metadata_name,
            data,
        })
    }

    pub fn progress(&self) -> Progress {
        self.data.progress()
    }

    pub fn is_complex(&self) -> bool {
        self.metadata.global.datatype.starts_with('c')
    }

    pub fn channels(&self) -> usize {
        let channels = self.metadata.global.channels;
        channels.map_or(1, |count| count.0.min(u32::MAX.into()) as usize)
    }

    /// The frequency of a recording that has just one.
    pub fn frequency_hz(&self) -> Option<f64> {
        let mut all = self
            .metadata
            .captures
            .iter()
            .filter_map(|segment| segment.frequency_hz);
        all.next().filter(|&first| all.all(|hz| hz == first))
    }

    /// A recording of one complex channel comes from one demodulator, which visits the probes in
    /// turn: `samples_a_frame` of its samples make a frame. A single frequency is passed on only
    /// if it is `wanted`, since it may be a receiver's and not the source's.
    pub fn recording(self, samples_a_frame: u64, wanted: bool) -> Result<Recording> {
        let fail = |cause: &str| Error::file(&self.metadata_name, cause);
        let Metadata { global, captures } = &self.metadata;
        let (word, parts) = datatype(&global.datatype).ok_or_else(|| {
            fail(&format!(
                "unknown core:datatype {}",
                quoted(&global.datatype)
            ))
        })?;
        if captures
            .iter()
            .skip(1)
            .any(|segment| segment.header_bytes.0 > 0)
        {
            return Err(fail(
                "there are header bytes among the samples; save the samples alone",
            ));
        }
        let header_bytes = captures.first().map_or(0, |first| first.header_bytes.0);
        let other_bytes = header_bytes.saturating_add(global.trailing_bytes.0);
        let length = self
            .data
            .progress()
            .total
            .unwrap_or(u64::MAX)
            .checked_sub(other_bytes);
        let length = length
            .ok_or_else(|| fail("the dataset is shorter than its header and trailing bytes"))?;
        let channels = self.channels();
        let group = if (channels, parts) == (1, 2) {
            samples_a_frame
        } else {
            1
        };
        let steps = match self.frequency_hz() {
            Some(hz) => Vec::from_iter((wanted && hz > 0.0).then_some((0, hz))),
            None => steps(&self.metadata, group).map_err(fail)?,
        };
        let name = self.data.name().to_owned();
        let mut data = self.data;
        let skipped = io::copy(&mut data.by_ref().take(header_bytes), &mut io::sink());
        skipped.map_err(|error| Error::file(&name, error))?;
        let recording = Recording {
            format: "SigMF",
            word,
            frame_rate_hz: global
                .sample_rate_hz
                .filter(|&hz| hz > 0.0)
                .map(|hz| hz / group as f64),
            // The sum covers the other bytes too.
            promised_sha512: global
                .sha512
                .as_deref()
                .filter(|_| other_bytes == 0)
                .map(str::to_lowercase),
            steps,
            ..Recording::new(&name, data.take(length), channels * parts * group as usize)
        };
        recording.check_width()
    }
}

/// The word of a type such as `ci16_le`, and the words in a sample.
fn datatype(name: &str) -> Option<(Word, usize)> {
    let parts = ['r', 'c']
        .iter()
        .position(|&letter| name.starts_with(letter))?
        + 1;
    Some((Word::named(name)?, parts))
}

/// The first frame and the frequency of each segment of a sweep.
fn steps(metadata: &Metadata, group: u64) -> std::result::Result<Vec<(u64, f64)>, &'static str> {
    let segments = &metadata.captures;
    if segments
        .iter()
        .all(|segment| segment.frequency_hz.is_none())
    {
        return Ok(Vec::new());
    }
    if !segments.is_sorted_by_key(|segment| segment.start.0) {
        return Err("the captures are not in the order of their core:sample_start");
    }
    // Some writers count a segment's start from core:offset, and some from the file's start.
    let origin = segments[0].start.0.min(metadata.global.first_sample.0);
    let step = |segment: &Segment| {
        let hz = segment
            .frequency_hz
            .ok_or("a capture of this sweep has no core:frequency")?;
        match (segment.start.0 - origin) % group {
            0 => Ok(((segment.start.0 - origin) / group, hz)),
            _ => Err("a capture starts in the middle of a frame"),
        }
    };
    segments.iter().map(step).collect()
}
