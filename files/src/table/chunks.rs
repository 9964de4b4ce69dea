//! Cuts a stream into chunks of whole lines, so that memory stays flat and threads can share the
//! parsing.

use std::io::{self, Read};

use crate::text::MAX_LINE_BYTES;

/// Small enough that a chunk and its values stay in a core's cache.
const CHUNK_BYTES: usize = 128 << 10;

/// How many lines a quoted cell may span and be sure to stay in one chunk.
const QUOTED_LINES: usize = 32;

pub(super) struct Chunks {
    stream: Box<dyn Read + Send>,
    /// Read, but not yet handed out.
    rest: Vec<u8>,
    ended: bool,
}

impl Chunks {
    pub fn new(stream: Box<dyn Read + Send>) -> Self {
        Self {
            stream,
            rest: Vec::new(),
            ended: false,
        }
    }

    /// Has `text` handed out again.
    pub fn put_back(&mut self, text: &[u8]) {
        self.rest.splice(..0, text.iter().copied());
    }

    /// Fills `chunk` with the next lines; leaves it empty at the end of the stream. A chunk lacks
    /// its last line end only at the end of the stream, or when that line is over the limit.
    pub fn next(&mut self, chunk: &mut Vec<u8>) -> io::Result<()> {
        let mut filled = self.rest.len();
        chunk.resize(filled + CHUNK_BYTES, 0);
        chunk[..filled].copy_from_slice(&self.rest);
        let end = loop {
            if self.ended {
                break filled;
            }
            if let Some(end) = cut(&chunk[..filled]) {
                break end;
            }
            if filled > MAX_LINE_BYTES + 1 {
                self.ended = true;
                break filled;
            }
            match self.stream.read(&mut chunk[filled..]) {
                Ok(0) => self.ended = true,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        };
        self.rest.clear();
        self.rest.extend_from_slice(&chunk[end..filled]);
        chunk.truncate(end);
        Ok(())
    }
}

/// The end of the last line of `text` that is known to be complete.
fn cut(text: &[u8]) -> Option<usize> {
    // A final CR may be half of a CRLF.
    let text = text.strip_suffix(b"\r").unwrap_or(text);
    let mut ends = memchr::memrchr2_iter(b'\n', b'\r', text)
        .map(|at| at + 1)
        .filter(|&end| !text[end - 1..].starts_with(b"\r\n"));
    let last = ends.next()?;
    let quotes = |part: &[u8]| memchr::memchr_iter(b'"', part).count();
    if memchr::memchr(b'"', text).is_none() || quotes(&text[..last]) % 2 == 0 {
        return Some(last);
    }
    // A quote is open. Either its cell goes on, and the cut belongs before it, or it is a stray.
    let mut earlier = ends.take(QUOTED_LINES);
    earlier
        .find(|&end| quotes(&text[end..last]) % 2 == 1)
        .or((text.len() > MAX_LINE_BYTES).then_some(last))
}
