//! From bytes to lines, and from a line to its commands and their parameters.

use super::error::{Error, Result};
use super::parameter::Parameter;

/// The longest line, without its end.
const MAX_LINE: usize = 1024;
/// The most parameters that any command takes.
const MAX_PARAMETERS: usize = 2;

/// The line that is being received.
pub(crate) struct Line {
    bytes: [u8; MAX_LINE],
    len: usize,
    /// Why the line will not be run.
    fault: Option<Error>,
}

impl Line {
    pub const fn new() -> Self {
        Self {
            bytes: [0; MAX_LINE],
            len: 0,
            fault: None,
        }
    }

    /// Takes a byte, before which some may have been `lost`. True when it ends the line.
    pub fn push(&mut self, byte: u8, lost: bool) -> bool {
        if lost {
            self.fault
                .get_or_insert(Error::INPUT_OVERRUN.because("bytes were lost"));
        }
        match (byte, self.bytes.get_mut(self.len)) {
            (b'\n' | b'\r', _) => return true,
            (b' '..=b'~' | b'\t', Some(place)) => {
                *place = byte;
                self.len += 1;
            }
            (_, Some(_)) => _ = self.fault.get_or_insert(Error::INVALID_CHARACTER),
            (_, None) => {
                _ = self
                    .fault
                    .get_or_insert(Error::INPUT_OVERRUN.because("the line is too long"))
            }
        }
        false
    }

    /// The finished line. The next byte starts another.
    pub fn take(&mut self) -> Result<&[u8]> {
        let len = core::mem::take(&mut self.len);
        self.fault.take().map_or(Ok(&self.bytes[..len]), Err)
    }
}

/// One command of a line.
pub(crate) struct Unit<'a> {
    pub header: &'a [u8],
    parameters: &'a [u8],
}

impl<'a> Unit<'a> {
    /// The parameters, of which there may be at most `most`.
    pub fn parameters(&self, most: usize) -> Result<[Option<Parameter<'a>>; MAX_PARAMETERS]> {
        let mut parameters = [None; MAX_PARAMETERS];
        if !self.parameters.is_empty() {
            let mut places = parameters.iter_mut().take(most);
            for text in split_outside_quotes(self.parameters, b',') {
                let place = places.next().ok_or(Error::EXTRA_PARAMETER)?;
                if text.is_empty() {
                    return Err(Error::SYNTAX);
                }
                *place = Some(Parameter(text));
            }
        }
        Ok(parameters)
    }
}

/// The commands of a line, leaving out empty ones.
pub(crate) fn units(line: &[u8]) -> impl Iterator<Item = Unit<'_>> {
    split_outside_quotes(line, b';')
        .filter(|text| !text.is_empty())
        .map(|text| {
            let end = text.iter().position(u8::is_ascii_whitespace);
            let (header, rest) = text.split_at(end.unwrap_or(text.len()));
            Unit {
                header,
                parameters: rest,
            }
        })
}

fn split_outside_quotes(text: &[u8], separator: u8) -> impl Iterator<Item = &[u8]> {
    let mut quote = None;
    let pieces = text.split(move |&byte| {
        match quote {
            None if matches!(byte, b'"' | b'\'') => quote = Some(byte),
            Some(open) if open == byte => quote = None,
            _ => {}
        }
        quote.is_none() && byte == separator
    });
    pieces.map(<[u8]>::trim_ascii)
}
