//! The numeric variables of a MATLAB file of versions 5 to 7.
//!
//! The `matfile` crate refuses arrays of `int32`, passes over structures, writes to standard
//! output, and unpacks into memory without a limit.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};

use flate2::read::ZlibDecoder;

use super::variable::{Lane, MAX_VARIABLES, Part, Variable, Variables};
use crate::scratch;
use crate::source::Source;
use crate::word::{Kind, Word};

pub(crate) const MAGIC: &[u8] = b"MATLAB 5";
const HEADER_BYTES: usize = 128;
const MATRIX: u32 = 14;
const COMPRESSED: u32 = 15;
const STRUCTURE_CLASS: u32 = 2;
const COMPLEX_FLAG: u32 = 0x800;
/// The limit on a list of dimensions or of names.
const MAX_LIST_BYTES: u64 = 1 << 16;

fn damaged() -> io::Error {
    io::Error::other("the MATLAB file is damaged or cut short")
}

/// The type of an element, and where its bytes are.
#[derive(Clone, Copy)]
struct Element {
    kind: u32,
    start: u64,
    bytes: u64,
}

impl Element {
    fn end(self) -> u64 {
        self.start + self.bytes
    }
}

/// The variables, one after another and none compressed.
struct Unpacked {
    file: File,
    big_endian: bool,
    variables: Vec<Variable>,
}

pub(crate) fn open(mut source: Source) -> io::Result<Variables> {
    let mut header = [0; HEADER_BYTES];
    source.read_exact(&mut header).map_err(|_| damaged())?;
    let mut unpacked = Unpacked {
        file: tempfile::tempfile()?,
        big_endian: header.ends_with(b"MI"),
        variables: Vec::new(),
    };
    for _ in 0..=MAX_VARIABLES {
        let mut tag = Vec::new();
        if source.by_ref().take(8).read_to_end(&mut tag)? == 0 {
            return Ok(Variables {
                format: "MATLAB",
                file: unpacked.file,
                all: unpacked.variables,
                warnings: Vec::new(),
            });
        }
        let [kind, bytes] = unpacked.words(&tag)[..] else {
            return Err(damaged());
        };
        let mut body = source.by_ref().take(bytes.into());
        let mut at = match kind {
            COMPRESSED => scratch::append(&mut unpacked.file, ZlibDecoder::new(&mut body))?,
            _ => scratch::append(&mut unpacked.file, tag.chain(&mut body))?,
        };
        io::copy(&mut body, &mut io::sink())?;
        let end = unpacked.file.stream_position()?;
        let matrix = unpacked.element(&mut at, end)?;
        unpacked.matrix(matrix, None)?;
    }
    Err(io::Error::other(format!(
        "it is over the limit of {MAX_VARIABLES} variables"
    )))
}

impl Unpacked {
    fn words(&self, bytes: &[u8]) -> Vec<u32> {
        let word = if self.big_endian {
            u32::from_be_bytes
        } else {
            u32::from_le_bytes
        };
        bytes.as_chunks().0.iter().copied().map(word).collect()
    }

    fn read(&mut self, element: Element) -> io::Result<Vec<u8>> {
        let mut bytes = vec![0; element.bytes.min(MAX_LIST_BYTES) as usize];
        self.file.seek(SeekFrom::Start(element.start))?;
        self.file.read_exact(&mut bytes).map_err(|_| damaged())?;
        Ok(bytes)
    }

    /// The element at `at`, which moves on to the next. It must end by `end`.
    fn element(&mut self, at: &mut u64, end: u64) -> io::Result<Element> {
        let tag = self.read(Element {
            kind: 0,
            start: *at,
            bytes: 8,
        })?;
        let tag = self.words(&tag);
        // Up to four bytes may stand in the tag itself.
        let element = match tag[0] >> 16 {
            0 => Element {
                kind: tag[0],
                start: *at + 8,
                bytes: tag[1].into(),
            },
            bytes => Element {
                kind: tag[0] & 0xffff,
                start: *at + 4,
                bytes: bytes.into(),
            },
        };
        *at += (element.end() - *at).next_multiple_of(8);
        (element.end() <= end)
            .then_some(element)
            .ok_or_else(damaged)
    }

    fn list(&mut self, at: &mut u64, end: u64) -> io::Result<Vec<u8>> {
        let element = self.element(at, end)?;
        self.read(element)
    }

    /// Notes a variable that holds numbers, or those of a structure's fields that do.
    fn matrix(&mut self, matrix: Element, field: Option<&[u8]>) -> io::Result<()> {
        if matrix.kind != MATRIX || matrix.bytes == 0 {
            return Ok(());
        }
        let (mut at, end) = (matrix.start, matrix.end());
        let flags = self.list(&mut at, end)?;
        let flags = *self.words(&flags).first().ok_or_else(damaged)?;
        let is_structure = flags & 0xff == STRUCTURE_CLASS && field.is_none();
        if !is_structure && !(6..=15).contains(&(flags & 0xff)) {
            return Ok(());
        }
        let (shape, name) = (self.list(&mut at, end)?, self.list(&mut at, end)?);
        let mut variable = Variable {
            name: String::from_utf8_lossy(field.unwrap_or(&name))
                .trim_end_matches('\0')
                .into(),
            shape: self.words(&shape).into_iter().map(u64::from).collect(),
            is_column_major: true,
            parts: Vec::new(),
        };
        if is_structure {
            return if variable.elements() == 1 {
                self.fields(at, end)
            } else {
                Ok(())
            };
        }
        let suffixes: &[_] = if flags & COMPLEX_FLAG == 0 {
            &[""]
        } else {
            &["_i", "_q"]
        };
        for &suffix in suffixes {
            let numbers = self.element(&mut at, end)?;
            let word = self.word(numbers.kind).ok_or_else(damaged)?;
            let (start, stride) = (numbers.start, word.bytes as u64);
            if variable.elements().checked_mul(stride) != Some(numbers.bytes) {
                return Err(damaged());
            }
            variable.parts.push(Part {
                field: None,
                suffix,
                lane: Lane {
                    start,
                    stride,
                    word,
                },
            });
        }
        // What has no name is MATLAB's own store for objects.
        self.variables
            .extend(Some(variable).filter(|variable| !variable.name.is_empty()));
        Ok(())
    }

    fn fields(&mut self, mut at: u64, end: u64) -> io::Result<()> {
        let (length, names) = (self.list(&mut at, end)?, self.list(&mut at, end)?);
        let length = *self.words(&length).first().ok_or_else(damaged)?;
        let room = MAX_VARIABLES.saturating_sub(self.variables.len());
        for name in names.chunks_exact(length.max(1) as usize).take(room) {
            let matrix = self.element(&mut at, end)?;
            self.matrix(matrix, Some(name))?;
        }
        Ok(())
    }

    /// MATLAB stores a variable in the smallest type that holds its values, whatever its class.
    fn word(&self, kind: u32) -> Option<Word> {
        let (kind, bytes) = match kind {
            1 | 3 | 5 => (Kind::Signed, 1 << (kind / 2)),
            2 | 4 | 6 => (Kind::Unsigned, 1 << (kind / 2 - 1)),
            7 => (Kind::Float, 4),
            9 => (Kind::Float, 8),
            12 => (Kind::Signed, 8),
            13 => (Kind::Unsigned, 8),
            _ => return None,
        };
        Word::new(kind, bytes, self.big_endian)
    }
}
