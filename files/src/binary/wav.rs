//! The header of a WAV file.
//!
//! The `hound` crate reads neither the 64-bit floats that SciPy writes, nor RF64, nor a file that
//! was written to a pipe and so does not know its length.

use std::io::{self, Read};

use super::Recording;
use super::word::{Kind, Word};
use crate::error::{Error, Result};
use crate::source::Source;

const PCM: u64 = 1;
const IEEE_FLOAT: u64 = 3;
const EXTENSIBLE: u64 = 0xfffe;

/// Lengths of the samples that recorders write before they know the true one.
const UNKNOWN_LENGTHS: [u64; 5] = [0, 0x7fff_f000, 0x7fff_ffff, 0x8000_0000, 0xffff_ffff];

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
    let samples = source.take(header.data_bytes.unwrap_or(u64::MAX));
    let recording = Recording {
        format: "WAV",
        word,
        frame_rate_hz: (rate_hz > 0).then_some(rate_hz as f64),
        promised_bytes: header.data_bytes,
        ..Recording::raw(&name, samples, channels as usize)
    };
    recording.check_width()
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
            let known = (!UNKNOWN_LENGTHS.contains(&length)).then_some(length);
            header.data_bytes = header.data_bytes.or(known);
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
