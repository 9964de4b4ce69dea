//! Text in the encodings that editors, spreadsheets and instruments save.

use std::borrow::Cow;
use std::io::Read;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::{Error, Result};
use crate::source::Source;

/// The limit on a file that is read whole.
const MAX_TEXT_BYTES: u64 = 64 << 20;

pub(crate) const MAX_LINE_BYTES: usize = 64 << 10;

pub(crate) fn long_line() -> String {
    format!("the line is over the limit of {MAX_LINE_BYTES} bytes")
}

/// Files that are mistaken for text or raw samples, by their first bytes, with what to do.
const FOREIGN: [(&[u8], &str); 12] = [
    (b"PK\x03\x04", "a workbook or zip archive, not text"),
    (
        b"\xd0\xcf\x11\xe0",
        "an old or locked Excel workbook; save it as .xlsx or CSV",
    ),
    (b"\x1f\x8b\x08", "compressed with gzip; unpack it"),
    (b"\x93NUMPY", "a NumPy array, not text"),
    (b"\x89HDF", "an HDF5 file; export it as CSV"),
    (b"MATLAB 5", "a MATLAB file, not text"),
    (
        b"MATLAB 7.3",
        "a MATLAB file of version 7.3; save it with -v7",
    ),
    (b"{\\rtf", "rich text; save it as plain text"),
    (b"AG10", "a Keysight waveform; save it as CSV"),
    (b"AG01", "a Keysight waveform; save it as CSV"),
    (b"RG01", "a Rigol waveform; save it as CSV"),
    (b"RG03", "a Rigol waveform; save it as CSV"),
];

/// Says what the file is, if it is of a known kind that is not read.
pub(crate) fn foreign_format(head: &[u8]) -> Option<String> {
    let known = FOREIGN.iter().find(|(magic, _)| head.starts_with(magic));
    let utf32 = || is_utf32(head).then_some("UTF-32 text; save it as UTF-8");
    let what = known.map(|(_, what)| *what).or_else(utf32)?;
    Some(format!("the file is {what}"))
}

/// The mark alone would not do: it is also the samples 0 and -2.
fn is_utf32(head: &[u8]) -> bool {
    [u32::from_le_bytes, u32::from_be_bytes].iter().any(|code| {
        let mut codes = head.as_chunks().0.iter().map(|&bytes| code(bytes));
        codes.next() == Some(0xfeff) && codes.all(|code| (9..0x2_0000).contains(&code))
    })
}

/// The encoding of a file that starts with `head`, or `None` if it is not text. Legacy code pages
/// count as UTF-8, whose ASCII they share.
pub(crate) fn encoding(head: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(head).filter(|bom| bom.0 == UTF_8) {
        return Some(encoding);
    }
    let wide_text = |encoding: &&'static Encoding| {
        let text = encoding.decode_without_bom_handling(head).0;
        let marked = text.starts_with('\u{feff}');
        let ascii = text.chars().filter(char::is_ascii).count();
        is_printable(&text) && (marked || ascii * 4 > head.len())
    };
    let wide = [UTF_16LE, UTF_16BE].into_iter().find(wide_text);
    wide.or(is_printable(&string(head)).then_some(UTF_8))
}

fn is_control(c: char) -> bool {
    c.is_ascii_control() && !"\t\n\r\x0c\x1a".contains(c)
}

/// A table may have stray control codes, such as the colours in a terminal's log.
fn is_printable(text: &str) -> bool {
    let controls = text.matches(is_control).count();
    controls == 0 || (controls * 4 < text.len() && has_number_lines(text))
}

/// Whether lines of mostly digits make up a tenth of `text`, as they do not in samples.
pub(crate) fn has_number_lines(text: &str) -> bool {
    let is_numbers = |line: &&str| {
        let digits = line.bytes().filter(u8::is_ascii_digit).count();
        let is_plain = line.is_ascii() && !line.contains(is_control);
        is_plain && line.len() > 2 && digits * 3 > line.replace(' ', "").len()
    };
    let lines = text.split(['\n', '\r']).skip(1).filter(is_numbers);
    lines.map(str::len).sum::<usize>() * 10 > text.len()
}

/// A stricter test of text, for a file that could also be raw samples. A steady signal repeats a
/// few bytes, which may well be free of control codes, and a small DC offset looks like UTF-16.
pub(crate) fn is_surely_text(head: &[u8], encoding: &'static Encoding) -> bool {
    let text = encoding.decode(head).0;
    let ascii = text.chars().filter(char::is_ascii).count();
    let is_prose = ascii * 10 > text.chars().count() * 9 || str::from_utf8(head).is_ok();
    has_number_lines(&text) || (is_prose && (encoding == UTF_8 || text.contains(['\n', '\r'])))
}

/// Drops the byte-order mark and turns UTF-16 into UTF-8. Other bytes pass unchanged.
pub(crate) fn decoded(source: Source, encoding: &'static Encoding) -> Box<dyn Read + Send> {
    Box::new(
        encoding_rs_io::DecodeReaderBytesBuilder::new()
            .encoding((encoding != UTF_8).then_some(encoding))
            .utf8_passthru(true)
            .strip_bom(true)
            .build(source),
    )
}

/// UTF-8, or else Windows-1252, in which every byte means something.
pub(crate) fn string(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => text.into(),
        Err(_) => WINDOWS_1252.decode_without_bom_handling(bytes).0,
    }
}

/// The first characters of `text`, if it has more than `most`.
pub(crate) fn shortened(text: &str, most: usize) -> String {
    match text.char_indices().nth(most) {
        Some((cut, _)) => format!("{}...", &text[..cut]),
        None => text.into(),
    }
}

/// The start of a user's text, in quotes, for a message.
pub(crate) fn quoted(text: &str) -> String {
    format!("\"{}\"", shortened(text, 40))
}

/// Reads a small text file whole, whatever its encoding. Every line end becomes `\n`.
pub fn read_text(path: &Path) -> Result<String> {
    whole_text(Source::open(path)?)
}

pub(crate) fn whole_text(source: Source) -> Result<String> {
    let name = source.name().to_owned();
    if let Some(cause) = foreign_format(source.head()) {
        return Err(Error::file(name, cause));
    }
    let encoding =
        encoding(source.head()).ok_or_else(|| Error::file(&name, "the file is not text"))?;
    let mut bytes = Vec::new();
    decoded(source, encoding)
        .take(MAX_TEXT_BYTES + 1)
        .read_to_end(&mut bytes)
        .map_err(|error| Error::file(&name, error))?;
    if bytes.len() as u64 > MAX_TEXT_BYTES {
        let cause = format!("the file is over the limit of {} MiB", MAX_TEXT_BYTES >> 20);
        return Err(Error::file(name, cause));
    }
    let text = string(&bytes).replace("\r\n", "\n").replace('\r', "\n");
    // DOS programs end a file with Ctrl-Z.
    let text = text.trim_end_matches('\x1a');
    Ok(unfenced(text).unwrap_or(text).to_owned())
}

/// The inside of a Markdown code block, if the text was copied as one. Lines keep their numbers.
fn unfenced(text: &str) -> Option<&str> {
    let inside = text.strip_prefix("```")?.trim_end().strip_suffix("```")?;
    inside.find('\n').map(|end| &inside[end..])
}

/// Code pages in which a header may have been saved.
pub(crate) const CODE_PAGES: [&Encoding; 10] = [
    encoding_rs::WINDOWS_1250,
    encoding_rs::WINDOWS_1251,
    encoding_rs::WINDOWS_1253,
    encoding_rs::WINDOWS_1254,
    encoding_rs::KOI8_R,
    encoding_rs::MACINTOSH,
    encoding_rs::SHIFT_JIS,
    encoding_rs::GBK,
    encoding_rs::BIG5,
    encoding_rs::EUC_KR,
];

/// A name without its case, spaces and punctuation.
pub(crate) fn fold(name: &str) -> String {
    let letters = name.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The words and numbers of `text`, in lower case.
pub(crate) fn words(text: &str) -> Vec<String> {
    let words = text.split(|c: char| !c.is_alphanumeric());
    words
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}
