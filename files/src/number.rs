//! Numbers as people and spreadsheets write them.

use crate::text::string;

/// The byte-order mark where files were joined, and what comes with text pasted from a page.
const INVISIBLE: [char; 4] = ['\u{feff}', '\u{200b}', '\u{200e}', '\u{200f}'];

/// What a point or a comma does in a file's numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    Decimal,
    Thousands,
    Unknown,
}

/// How a file's numbers are written.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Marks {
    pub point: Role,
    pub comma: Role,
}

impl Marks {
    /// The marks of a file whose decimal mark is known to be `mark`.
    pub fn with_decimal(mark: u8) -> Self {
        let role = |own| match mark == own {
            true => Role::Decimal,
            false => Role::Thousands,
        };
        Self {
            point: role(b'.'),
            comma: role(b','),
        }
    }

    pub fn decimal(self) -> Option<u8> {
        match (self.point, self.comma) {
            (Role::Decimal, _) => Some(b'.'),
            (_, Role::Decimal) => Some(b','),
            _ => None,
        }
    }

    /// The number's value, unless that depends on a mark whose role is unknown.
    pub fn resolve(self, number: Number) -> Option<f64> {
        match number {
            Number::Plain { value, .. } => Some(value),
            Number::Either { mark, thousandths } => {
                match if mark == b'.' { self.point } else { self.comma } {
                    Role::Decimal => Some(thousandths / 1000.0),
                    Role::Thousands => Some(thousandths),
                    Role::Unknown => None,
                }
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    /// Has one meaning, and may show which the decimal mark is. Can be infinite or NaN.
    Plain { value: f64, decimal: Option<u8> },
    /// Such as `1,234`, where the mark could be decimal or could group thousands.
    Either { mark: u8, thousandths: f64 },
}

/// Whether a digit comes first, but for quotes, blanks, signs and marks.
pub(crate) fn starts_as_one(text: &[u8]) -> bool {
    let first = text.iter().find(|byte| !b" \t\"+-.,;".contains(byte));
    first.is_some_and(u8::is_ascii_digit)
}

/// Reads a cell that has been trimmed.
pub(crate) fn parse(cell: &[u8]) -> Option<Number> {
    // Most cells have a single meaning as they stand.
    if !matches!(cell, [.., b'.', _, _, _])
        && let Ok(value) = fast_float2::parse(cell)
    {
        let decimal = cell.contains(&b'.').then_some(b'.');
        return Some(Number::Plain { value, decimal });
    }
    if !cell.iter().any(u8::is_ascii_digit) {
        return None;
    }
    let text = string(cell);
    let (sign, digits) = split_sign(&text);
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == '.' || c == ',') {
        return None;
    }
    Some(match unsigned(digits)? {
        Number::Plain { value, decimal } => Number::Plain {
            value: sign * value,
            decimal,
        },
        Number::Either { mark, thousandths } => Number::Either {
            mark,
            thousandths: sign * thousandths,
        },
    })
}

/// Reads a number that is known not to group its thousands, so that a lone comma is decimal.
pub(crate) fn ungrouped_value(text: &str) -> Option<f64> {
    let decimal = if text.contains('.') { b'.' } else { b',' };
    Marks::with_decimal(decimal).resolve(parse(text.as_bytes())?)
}

/// Also takes off the `'` or `="…"` by which a spreadsheet keeps a number as text.
fn split_sign(text: &str) -> (f64, &str) {
    let formula = text.strip_prefix('=').map(|rest| rest.trim_matches('"'));
    let is_padding = |c: char| c == '\'' || c.is_whitespace() || INVISIBLE.contains(&c);
    let text = formula.unwrap_or(text).trim_matches(is_padding);
    let bracketed = || text.strip_prefix('(')?.strip_suffix(')');
    match text
        .strip_prefix(['-', '\u{2212}', '\u{2013}'])
        .or_else(bracketed)
    {
        Some(digits) => (-1.0, digits),
        None => (1.0, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn unsigned(text: &str) -> Option<Number> {
    let whole = ungrouped(text);
    let Some(at) = text.rfind(['.', ',']) else {
        let value = float(whole.as_ref().map_or(text, |(digits, _)| digits))?;
        let decimal = None;
        return Some(Number::Plain { value, decimal });
    };
    let mark = text.as_bytes()[at];
    if let Some((digits, groups)) = whole {
        let value = float(&digits)?;
        let decimal = Some(if mark == b'.' { b',' } else { b'.' });
        return Some(match groups {
            2 => Number::Either {
                mark,
                thousandths: value,
            },
            _ => Number::Plain { value, decimal },
        });
    }
    let (integer, fraction) = (&text[..at], &text[at + 1..]);
    if integer.contains(char::from(mark)) {
        return None;
    }
    let grouped = ungrouped(integer);
    let integer = grouped.as_ref().map_or(integer, |(digits, _)| digits);
    let value = float(&format!("{integer}.{fraction}"))?;
    let decimal = Some(mark);
    Some(Number::Plain { value, decimal })
}

/// The digits of a whole number written in groups of three, and the count of its groups.
fn ungrouped(text: &str) -> Option<(String, usize)> {
    const MARKS: &str = ".,' \u{a0}\u{2009}\u{2019}\u{202f}";
    let mark = text.chars().find(|&c| MARKS.contains(c))?;
    let groups: Vec<&str> = text.split(mark).collect();
    let digits = groups.concat();
    let valid = (1..=3).contains(&groups[0].len())
        && !text.starts_with('0')
        && groups[1..].iter().all(|group| group.len() == 3)
        && digits.bytes().all(|byte| byte.is_ascii_digit());
    valid.then_some((digits, groups.len()))
}

/// Fortran writes its exponents with a D.
fn float(text: &str) -> Option<f64> {
    let text = text.replace(['d', 'D'], "e").replace('\u{2212}', "-");
    fast_float2::parse(text).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, decimal: u8) -> Option<f64> {
        Marks::with_decimal(decimal).resolve(parse(text.as_bytes())?)
    }

    #[test]
    fn numbers_with_one_meaning_read_alike_under_either_mark() {
        for (text, value) in [
            ("+12", 12.0),
            ("-402.01E-06", -402.01e-6),
            ("1,5e3", 1500.0),
            ("0,125", 0.125),
            ("0.125", 0.125),
            ("-.125", -0.125),
            ("1.5e3", 1500.0),
            ("1234,567", 1234.567),
            ("1.234,5", 1234.5),
            ("1,234.500", 1234.5),
            ("1,500,000,000", 1.5e9),
            ("11 955", 11955.0),
            ("11\u{a0}955,5", 11955.5),
            ("11'955", 11955.0),
            ("\u{2212}7", -7.0),
            ("\u{feff}-7\u{200b}", -7.0),
            ("(7)", -7.0),
            ("=\"7\"", 7.0),
            ("1.0D+02", 100.0),
        ] {
            assert_eq!(read(text, b'.'), Some(value), "{text}");
            assert_eq!(read(text, b','), Some(value), "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_depend_on_the_file() {
        assert_eq!(read("-1,046", b','), Some(-1.046));
        assert_eq!(read("-1,046", b'.'), Some(-1046.0));
        assert_eq!(read("11.955", b'.'), Some(11.955));
        assert_eq!(read("11.955", b','), Some(11955.0));
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "",
            "-",
            ".",
            "1e",
            "--1",
            "1 2",
            "1,2,3",
            "01.02.2024",
            "0x10",
            "12 V",
        ] {
            assert_eq!(parse(text.as_bytes()), None, "{text}");
        }
    }
}
