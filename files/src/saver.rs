//! NanoVNA-Saver's `.cal` files: the raw sweeps of a short, an open and a load.

use num_complex::Complex64;

use crate::error::{Error, Result};
use crate::text::quoted;

const MOST_POINTS: usize = 131_072;
/// The first columns. Those of a through and of the isolation may follow, and are not used.
const COLUMNS: [&str; 7] = ["hz", "shortr", "shorti", "openr", "openi", "loadr", "loadi"];

/// The raw readings in a `.cal` file.
#[derive(Clone, Debug, PartialEq)]
pub struct SaverSweeps {
    /// Each frequency in hertz, ascending, and what [`Self::STANDARDS`] read there.
    pub points: Vec<(f64, [Complex64; 3])>,
}

impl SaverSweeps {
    /// The standards, in the order of their columns.
    pub const STANDARDS: [&str; 3] = ["short", "open", "load"];

    /// Whether `text` is meant as such a file: its comments name the program or the columns.
    pub fn starts(text: &str) -> bool {
        let mut comments = lines(text)
            .map(|line| line.1)
            .take_while(|line| is_comment(line));
        comments.any(|line| is_header(line) || line.contains("NanoVNA"))
    }

    /// Reads a file's text. Errors call it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let (mut points, mut has_header, mut width) = (Vec::new(), false, None);
        for (number, line) in lines(text) {
            let refuse = |cause: String| Error::line(name, number, cause);
            if is_comment(line) {
                has_header |= is_header(line);
                continue;
            } else if !has_header {
                return Err(refuse(
                    "numbers come before the line \"# Hz ShortR ShortI OpenR OpenI LoadR LoadI\""
                        .into(),
                ));
            } else if points.len() == MOST_POINTS {
                return Err(refuse(format!(
                    "more than the limit of {MOST_POINTS} points in a calibration"
                )));
            }
            let cells: Vec<_> = line.split_whitespace().collect();
            let expected = *width.get_or_insert(cells.len().max(COLUMNS.len()));
            if cells.len() != expected {
                return Err(refuse(format!(
                    "{} values, and not {expected}",
                    cells.len()
                )));
            }
            points.push(point(&cells).map_err(refuse)?);
        }
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Where two segments join, the frequency is there twice.
        points.dedup_by_key(|point| point.0);
        if points.is_empty() {
            return Err(Error::file(name, "it has no points"));
        }
        Ok(Self { points })
    }
}

fn point(cells: &[&str]) -> std::result::Result<(f64, [Complex64; 3]), String> {
    let mut values = [0.0; COLUMNS.len()];
    for (value, cell) in values.iter_mut().zip(cells) {
        let number = cell
            .replace(',', ".")
            .parse()
            .ok()
            .filter(|x: &f64| x.abs() < 1e15);
        *value = number.ok_or_else(|| format!("{} is not a number", quoted(cell)))?;
    }
    if values[0] <= 0.0 {
        return Err("the frequency must be above 0".into());
    }
    Ok((
        values[0],
        [1, 3, 5].map(|at| Complex64::new(values[at], values[at + 1])),
    ))
}

/// The lines that are not blank, each with its number.
fn lines(text: &str) -> impl Iterator<Item = (u64, &str)> {
    let end = if text.contains('\n') { '\n' } else { '\r' };
    (1..)
        .zip(text.split(end).map(str::trim))
        .filter(|line| !line.1.is_empty())
}

fn is_comment(line: &str) -> bool {
    line.starts_with(['#', '!'])
}

fn is_header(line: &str) -> bool {
    let words = line
        .trim_start_matches('#')
        .split_whitespace()
        .map(str::to_lowercase);
    words.take(COLUMNS.len()).eq(COLUMNS)
}
