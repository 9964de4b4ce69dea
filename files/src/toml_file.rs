//! TOML files, with faults told in one line.

use std::ops::Range;
use std::path::Path;

use serde::de::DeserializeOwned;

use crate::error::{Error, Result};
use crate::text::{quoted, read_text, shortened};

/// Far above any setup or scenario, and low enough that a capture given in its place is refused
/// at once.
const MAX_TOML_BYTES: usize = 1 << 20;

/// Reads a TOML file. Where `T` denies unknown fields, a misspelt key gets a suggestion.
pub fn read_toml<T: DeserializeOwned>(path: &Path) -> Result<T> {
    parse_toml(&read_text(path)?, &path.display().to_string())
}

/// Like [`read_toml`], for a text that errors call `name`.
pub fn parse_toml<T: DeserializeOwned>(text: &str, name: &str) -> Result<T> {
    if text.len() > MAX_TOML_BYTES {
        return Err(Error::file(name, "over the limit of 1 MiB for a TOML file"));
    }
    // Text pasted from a page has no-break spaces. Two bytes for two keeps the spans true.
    let text = &text.replace('\u{a0}', "  ");
    toml::from_str(text).map_err(|error| {
        let message = error.message();
        match error
            .span()
            .filter(|_| !message.starts_with("missing field"))
        {
            Some(span) => {
                let line = line_of(text, span);
                let source = text.lines().nth(line as usize - 1).unwrap_or_default();
                Error::line(name, line, explain(message, source.trim()))
            }
            None => Error::file(name, message.replace("field", "key").replace('`', "")),
        }
    })
}

/// The line, counted from 1, on which `span` starts.
pub(crate) fn line_of(text: &str, span: Range<usize>) -> u64 {
    let before = text.bytes().take(span.start);
    before.filter(|&byte| byte == b'\n').count() as u64 + 1
}

fn explain(message: &str, source: &str) -> String {
    // serde writes: unknown field `x`, expected one of `a`, `b`
    let mut names = message.split('`').skip(1).step_by(2);
    let kind = [("unknown field", "key"), ("unknown variant", "value")]
        .into_iter()
        .find(|(start, _)| message.starts_with(start));
    if let (Some((_, kind)), Some(given)) = (kind, names.next()) {
        return unknown(kind, given, &names.collect::<Vec<_>>());
    }
    let message = message.replace("f64", "a number").replace('\n', "; ");
    let message = shortened(&message.replace("i64", "a whole number"), 160);
    format!("{}, in {}", advice(&message, source), quoted(source))
}

/// What to do about the usual slips in typing a value, in place of the parser's `message`.
fn advice<'a>(message: &'a str, source: &str) -> &'a str {
    let value = source.split_once('=').unwrap_or_default().1.trim();
    let is_syntax = !["invalid type", "invalid value", "duplicate"]
        .iter()
        .any(|start| message.starts_with(start));
    if source.contains(['\u{201c}', '\u{201d}', '\u{2018}', '\u{2019}']) {
        "use straight quotes"
    } else if is_syntax && value.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        "write a number like 0.5 or 1.5e9, without a unit, a list like [1, 2], and text in quotes"
    } else {
        message
    }
}

/// Refuses `given`, and offers the nearest of `known` or else all of them.
pub(crate) fn unknown(kind: &str, given: &str, known: &[impl AsRef<str>]) -> String {
    let known: Vec<&str> = known.iter().map(AsRef::as_ref).collect();
    let lower: String = given.to_lowercase().chars().take(64).collect();
    let likeness = known.iter().map(|&k| (strsim::jaro_winkler(&lower, k), k));
    let given = quoted(given);
    match likeness.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((0.8.., nearest)) => format!("unknown {kind} {given}; did you mean {nearest}?"),
        _ => format!("unknown {kind} {given}; use one of {}", known.join(", ")),
    }
}
