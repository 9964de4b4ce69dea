//! The header of a WAV file.
//!
//! The `hound` crate reads neither the 64-bit floats that SciPy writes, nor RF64, nor a file that
//! was written to a pipe and so does not know its length.

use std::io::{self, Cursor, Read};
use std::ops::RangeInclusive;

use super::recording::Recording;
use crate::error::{Error, Result};
use crate::source::Source;
use crate::word::{Kind, Word};

const PCM: u64 = 1;
const IEEE_FLOAT: u64 = 3;
const EXTENSIBLE: u64 = 0xfffe;

/// Lengths that recorders write before they know the true one. SoX rounds its own down to whole
/// frames.
const UNKNOWN_LENGTHS: [RangeInclusive<u64>; 3] =
    [0..=0, 0x7fff_0000..=0x8000_0000, 0xffff_0000..=0xffff_ffff];
/// The longest chunk of tags that is expected in a pipe, whose length is not known.
const LONGEST_TAGS: u64 = 16 << 20;

pub(crate) fn is_wav(head: &[u8]) -> bool {
    let is_riff = [b"RIFF", b"RF64", b"BW64"]
        .iter()
        .any(|magic| head.starts_with(*magic));
    is_riff && head.get(8..12) == Some(b"WAVE")
}

#[derive(Default)]
struct Header {
    /// The start of the `fmt ` chunk.
    format: Vec<u8>,
    data_bytes: Option<u64>,
    /// Whether `data_bytes` looks like a stand-in for a length that was not known.
    is_unsure: bool,
}

pub(crate) fn open(mut source: Source) -> Result<Recording> {
    let name = source.name().to_owned();
    let header = read_header(&mut source).map_err(|error| match error.kind() {
        io::ErrorKind::UnexpectedEof => Error::file(&name, "the WAV file ends before its samples"),
        _ => Error::file(&name, error),
    })?;
    let field = |at, bytes| little_endian(&header.format, at, bytes);
    let (channels, rate_hz, frame_bytes) = (field(2, 2), field(4, 4), field(12, 2));
    let coding = if field(0, 2) == EXTENSIBLE {
        field(24, 2)
    } else {
        field(0, 2)
    };
    let bytes = field(14, 2).div_ceil(8);
    let kind = match (coding, bytes) {
        (PCM, 1) => Some(Kind::Unsigned),
        (PCM, _) => Some(Kind::Signed),
        (IEEE_FLOAT, _) => Some(Kind::Float),
        _ => None,
    };
    let word = kind
        .and_then(|kind| Word::new(kind, bytes as usize, false))
        .filter(|_| frame_bytes == channels * bytes)
        .ok_or_else(|| Error::file(&name, "the WAV file is not plain PCM or float; convert it"))?;
    let counted = header.data_bytes.unwrap_or(0);
    let samples = Samples {
        source,
        counted,
        left: counted,
        beyond: None,
    };
    let recording = Recording {
        format: "WAV",
        word,
        frame_rate_hz: (rate_hz > 0).then_some(rate_hz as f64),
        promised_bytes: header.data_bytes.filter(|_| !header.is_unsure),
        may_be_open: true,
        ..Recording::new(&name, samples, channels as usize)
    };
    recording.check_width()
}

/// The samples that the header counts, and then all that follows unless it is another chunk.
struct Samples {
    source: Source,
    counted: u64,
    left: u64,
    /// What was read to tell the two apart; empty if it was a chunk.
    beyond: Option<Cursor<Vec<u8>>>,
}

impl Samples {
    fn look_beyond(&mut self) -> io::Result<Vec<u8>> {
        let (padding, mut next) = (self.counted as usize % 2, Vec::new());
        self.source
            .by_ref()
            .take(8 + padding as u64)
            .read_to_end(&mut next)?;
        let progress = self.source.progress();
        let room = progress
            .total
            .map_or(LONGEST_TAGS, |total| total.saturating_sub(progress.read()));
        let is_chunk = |start: &[u8]| {
            let is_name = |byte: &u8| byte.is_ascii_alphanumeric() || b" _".contains(byte);
            let is_named = start.len() >= 8 && start[..4].iter().all(is_name);
            let is_tag = start.starts_with(b"ID3") || (start.starts_with(b"TAG") && room < 128);
            is_tag || (is_named && little_endian(start, 4, 4) <= room + 1)
        };
        // Some writers leave the padding out.
        let starts = [&next[..], next.get(padding..).unwrap_or_default()];
        if starts.iter().any(|start| start.starts_with(b"RIFF")) {
            return Err(io::Error::other(
                "another WAV file follows the first; join them with an audio program",
            ));
        }
        let is_end = starts[1].is_empty() || starts.into_iter().any(is_chunk);
        Ok(if is_end { Vec::new() } else { next })
    }
}

impl Read for Samples {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.left > 0 {
            let count = self.source.by_ref().take(self.left).read(buffer)?;
            self.left -= count as u64;
            return Ok(count);
        }
        if self.beyond.is_none() {
            self.beyond = Some(Cursor::new(self.look_beyond()?));
        }
        match self
            .beyond
            .as_mut()
            .filter(|next| !next.get_ref().is_empty())
        {
            Some(next) => next.chain(&mut self.source).read(buffer),
            None => Ok(0),
        }
    }
}

/// Reads up to the first sample.
fn read_header(source: &mut Source) -> io::Result<Header> {
    let mut header = Header::default();
    source.read_exact(&mut [0; 12])?;
    loop {
        let mut start = [0; 8];
        source.read_exact(&mut start)?;
        let length = little_endian(&start, 4, 4);
        if start.starts_with(b"data") {
            header.is_unsure = header.data_bytes.is_none()
                && UNKNOWN_LENGTHS
                    .iter()
                    .any(|lengths| lengths.contains(&length));
            header.data_bytes = header.data_bytes.or(Some(length));
            return Ok(header);
        }
        // Chunks are padded to an even length.
        let mut chunk = source.by_ref().take(length.next_multiple_of(2));
        let mut fields = Vec::new();
        chunk.by_ref().take(40).read_to_end(&mut fields)?;
        io::copy(&mut chunk, &mut io::sink())?;
        match &start[..4] {
            b"fmt " => header.format = fields,
            b"ds64" => header.data_bytes = Some(little_endian(&fields, 8, 8)).filter(|&n| n > 0),
            _ => {}
        }
    }
}

/// A field that is absent reads 0.
fn little_endian(bytes: &[u8], at: usize, length: usize) -> u64 {
    let field = bytes.get(at..at + length).unwrap_or_default();
    field
        .iter()
        .rfold(0, |value, &byte| value << 8 | u64::from(byte))
}
