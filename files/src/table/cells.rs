//! Splits text into records and cells.
//!
//! The `csv` crate cannot take runs of blanks as a separator or a quote after a space, and it
//! lets one stray quote swallow the rest of the file.

use crate::text::MAX_LINE_BYTES;

/// The separator that stands for any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';

/// Of two that serve equally well, the later is chosen.
pub(super) const SEPARATORS: [u8; 5] = [BLANKS, b',', b'|', b';', b'\t'];

/// What a spreadsheet writes for a failed formula. These start with `#` but are no comments.
const FORMULA_ERRORS: [&[u8]; 8] = [
    b"#N/A", b"#NV", b"#VALUE!", b"#DIV/0!", b"#REF!", b"#NUM!", b"#NAME?", b"#NULL!",
];

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The length of the first line of `text`, without and with its LF, CR or CRLF.
pub(super) fn first_line(text: &[u8]) -> (usize, usize) {
    match memchr::memchr2(b'\n', b'\r', text) {
        Some(end) if text[end..].starts_with(b"\r\n") => (end, end + 2),
        Some(end) => (end, end + 1),
        None => (text.len(), text.len()),
    }
}

/// The lines of `text`, without their ends.
pub(super) fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (length, next) = first_line(text);
        let line = &text[..length];
        text = &text[next..];
        (next > 0).then_some(line)
    })
}

/// What follows the marker, if the first line of `text` is a comment.
pub(super) fn comment(text: &[u8]) -> Option<&[u8]> {
    let line = text[..first_line(text).0].trim_ascii_start();
    if FORMULA_ERRORS.iter().any(|error| line.starts_with(error)) {
        return None;
    }
    let marker = match line {
        [b'#' | b'%' | b'!', ..] => line.iter().take_while(|&&byte| byte == line[0]).count(),
        [b'/', b'/', ..] => 2,
        _ => return None,
    };
    Some(&line[marker..])
}

/// Puts the trimmed cells of the first record of `text` in `cells`, and returns the record's
/// length with its line end. A quoted cell may span lines.
pub(super) fn split<'a>(text: &'a [u8], separator: u8, cells: &mut Vec<&'a [u8]>) -> usize {
    let is_separator = |byte| byte == separator || (separator == BLANKS && byte == b'\t');
    let is_padding = |byte| byte == b' ' || (byte == b'\t' && separator != b'\t');
    let skip = |from: usize, test: &dyn Fn(u8) -> bool| {
        from + text[from..].iter().take_while(|&&byte| test(byte)).count()
    };
    let ends_cell = |byte| is_separator(byte) || is_line_end(byte);
    cells.clear();
    let mut at = 0;
    loop {
        let start = skip(at, &is_padding);
        let quoted = closing_quote(&text[start..]).map(|quote| start + quote);
        let after_quote = |quote| skip(quote + 1, &|byte| is_padding(byte) && !ends_cell(byte));
        match quoted.filter(|&quote| text.get(after_quote(quote)).is_none_or(|&b| ends_cell(b))) {
            Some(quote) => {
                cells.push(text[start + 1..quote].trim_ascii());
                at = after_quote(quote);
            }
            None => {
                at = skip(start, &|byte| !ends_cell(byte));
                let cell = text[start..at].trim_ascii();
                if let Some(number) = before_remark(cell, separator) {
                    cells.extend((!number.is_empty()).then_some(number));
                    break;
                }
                cells.extend((separator != BLANKS || !cell.is_empty()).then_some(cell));
            }
        }
        if !text.get(at).is_some_and(|&byte| is_separator(byte)) {
            break;
        }
        at += 1;
    }
    at + first_line(&text[at..]).1
}

/// Where the quote that opens `text` is closed. A doubled quote does not close it.
fn closing_quote(text: &[u8]) -> Option<usize> {
    let inside = text[..text.len().min(MAX_LINE_BYTES)].strip_prefix(b"\"")?;
    let mut quotes = memchr::memchr_iter(b'"', inside);
    loop {
        let quote = quotes.next()?;
        if inside.get(quote + 1) != Some(&b'"') {
            return Some(quote + 1);
        }
        quotes.next();
    }
}

/// The last number of a row that ends with a remark, as in `1,2 # retuned`.
fn before_remark(cell: &[u8], separator: u8) -> Option<&[u8]> {
    let hash = cell.iter().position(|&byte| byte == b'#')?;
    let number = cell[..hash].trim_ascii();
    let is_remark = match hash {
        0 => separator == BLANKS && comment(cell).is_some(),
        _ => number.len() < hash && crate::number::parse(number).is_some(),
    };
    is_remark.then_some(number)
}
