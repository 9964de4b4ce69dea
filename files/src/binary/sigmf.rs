//! SigMF recordings: a pair of files, or an archive of the two.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer};

use super::Recording;
use super::word::{Kind, Word};
use crate::error::{Error, Result};
use crate::source::{Progress, Source, extension};
use crate::text::{quoted, whole_text};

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
        let (paths, meta, data) = if extension(path) == ARCHIVE {
            (
                vec![path.to_owned()],
                member(path, META)?,
                member(path, DATA)?,
            )
        } else {
            let [meta, data] = [META, DATA].map(|part| match extension(path) == part {
                true => path.to_owned(),
                false => path.with_extension(part),
            });
            (
                vec![meta.clone(), data.clone()],
                Source::open(&meta)?,
                Source::open(&data)?,
            )
        };
        let metadata_name = meta.name().to_owned();
        let metadata = serde_json::from_str(&whole_text(meta)?);
        let invalid = |error: serde_json::Error| {
            let cause = error.to_string().replace("f64", "a number");
            Error::file(&metadata_name, format!("not valid SigMF metadata: {cause}"))
        };
        Ok(Self {
            paths,
            metadata: metadata.map_err(invalid)?,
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
        if global.trailing_bytes.0 > 0 || captures.iter().any(|segment| segment.header_bytes.0 > 0)
        {
            return Err(fail(
                "the dataset has header or trailing bytes; save the samples alone",
            ));
        }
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
        let recording = Recording {
            format: "SigMF",
            word,
            frame_rate_hz: global
                .sample_rate_hz
                .filter(|&hz| hz > 0.0)
                .map(|hz| hz / group as f64),
            promised_sha512: global.sha512.as_deref().map(str::to_lowercase),
            steps,
            ..Recording::raw(&name, self.data, channels * parts * group as usize)
        };
        recording.check_width()
    }
}

/// The word of a type such as `ci16_le`, and the words in a sample.
fn datatype(name: &str) -> Option<(Word, usize)> {
    let (parts, rest) = name.split_at_checked(1)?;
    let (kind, rest) = rest.split_at_checked(1)?;
    let (bits, order) = rest.split_once('_').unwrap_or((rest, "le"));
    let parts = ["r", "c"].iter().position(|&letter| letter == parts)? + 1;
    let kind = match kind {
        "i" => Kind::Signed,
        "u" => Kind::Unsigned,
        "f" => Kind::Float,
        _ => return None,
    };
    let bits = bits.parse::<usize>().ok().filter(|bits| bits % 8 == 0)?;
    let big_endian = ["le", "be"].iter().position(|&known| known == order)? == 1;
    Some((Word::new(kind, bits / 8, big_endian)?, parts))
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

/// The one member of an archive that has this extension.
fn member(path: &Path, part: &str) -> Result<Source> {
    let name = path.display().to_string();
    let mut file = File::open(path).map_err(|error| Error::file(&name, error))?;
    let places = member_places(&file, part).map_err(|_| {
        Error::file(
            &name,
            "the SigMF archive is damaged, cut short or compressed",
        )
    })?;
    let [(start, length)] = places[..] else {
        let count = places.len();
        let cause = format!("the archive has {count} .{part} files; unpack it and name one");
        return Err(Error::file(name, cause));
    };
    let sought = file.seek(SeekFrom::Start(start));
    sought.map_err(|error| Error::file(&name, error))?;
    Source::new(&name, file.take(length), Some(length))
}

fn member_places(file: &File, part: &str) -> io::Result<Vec<(u64, u64)>> {
    let file_bytes = file.metadata()?.len();
    let mut places = Vec::new();
    for entry in tar::Archive::new(file).entries_with_seek()? {
        let entry = entry?;
        let (start, length) = (entry.raw_file_position(), entry.size());
        if start.saturating_add(length) > file_bytes {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        places.extend((extension(&entry.path()?) == part).then_some((start, length)));
    }
    Ok(places)
}
