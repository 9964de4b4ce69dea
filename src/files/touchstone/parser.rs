//! Reads a Touchstone file line by line.

use num_complex::Complex64;

use super::Touchstone;
use super::options::{Options, reference};
use crate::files::column::fold;
use crate::files::number;
use crate::files::text::{MAX_LINE_BYTES, long_line, quoted};
use crate::{Error, Result};

type Cause = std::result::Result<(), String>;

/// What the next lines hold.
#[derive(Default, PartialEq)]
enum Section {
    #[default]
    Data,
    Reference,
    Information,
    End,
}

#[derive(Default)]
struct Parser {
    section: Section,
    is_version_2: bool,
    options: Option<Options>,
    reference_ohms: Option<f64>,
    promised_points: Option<usize>,
    /// Version 2 may spread a point over several lines.
    pending: Vec<f64>,
    line: u64,
    points: Vec<(f64, Complex64, u64)>,
}

pub(super) fn parse(text: &str, name: &str) -> Result<Touchstone> {
    let mut parser = Parser::default();
    for (line, number) in text.lines().zip(1..) {
        let line = line.split('!').next().unwrap_or_default().trim();
        if line.len() > MAX_LINE_BYTES {
            return Err(Error::line(name, number, long_line()));
        }
        // A spreadsheet saves an empty row as separators.
        if !line.trim_matches([',', ';']).is_empty() {
            parser.line = number;
            parser
                .read(line)
                .map_err(|cause| Error::line(name, number, cause))?;
        }
    }
    parser.finish(name)
}

impl Parser {
    fn read(&mut self, line: &str) -> Cause {
        let keyword = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        match (&self.section, keyword) {
            (Section::End, _) => Err("the file goes on after [End]".into()),
            (Section::Information, _) if fold(line) != "endinformation" => Ok(()),
            (_, Some((keyword, value))) => self.keyword(keyword, value.trim()),
            (Section::Reference, None) => self.keyword("reference", line),
            _ => match line.strip_prefix('#') {
                Some(options) => self.option_line(options),
                None => self.data(line),
            },
        }
    }

    fn keyword(&mut self, keyword: &str, value: &str) -> Cause {
        self.section = Section::Data;
        match (fold(keyword).as_str(), value) {
            ("version", _) if value.starts_with(['1', '2']) => {
                self.is_version_2 = value.starts_with('2');
            }
            ("numberofports", "1")
            | ("matrixformat" | "twoportdataorder" | "endinformation", _) => {}
            ("networkdata", "") => {}
            ("numberofports", _) => {
                return Err(format!(
                    "the file has {} ports; export one alone",
                    quoted(value)
                ));
            }
            ("numberoffrequencies", _) if value.parse::<usize>().is_ok() => {
                self.promised_points = value.parse().ok();
            }
            ("reference", "") => self.section = Section::Reference,
            ("reference", _) => self.reference_ohms = Some(reference(value)?),
            ("begininformation", _) => self.section = Section::Information,
            ("end", _) => self.section = Section::End,
            _ => {
                let line = quoted(format!("[{keyword}] {value}").trim_end());
                return Err(format!(
                    "{line} does not belong in a one-port of version 1 or 2"
                ));
            }
        }
        Ok(())
    }

    /// The standard ignores every option line but the first. One that differs is refused here,
    /// since the lines after it were evidently written another way.
    fn option_line(&mut self, text: &str) -> Cause {
        let options = Options::parse(text);
        let in_force = self
            .options
            .or((!self.points.is_empty()).then_some(Options::DEFAULT));
        match (in_force, options) {
            (None, options) => self.options = Some(options?),
            (Some(first), Ok(second)) if first != second && !self.points.is_empty() => {
                return Err("the options change here; split the file in two".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn effective_options(&self) -> Options {
        let mut options = self.options.unwrap_or(Options::DEFAULT);
        options.reference_ohms = self.reference_ohms.unwrap_or(options.reference_ohms);
        options
    }

    fn data(&mut self, line: &str) -> Cause {
        self.pending.extend(numbers(line)?);
        match self.pending[..] {
            [frequency, first, second] => {
                let options = self.effective_options();
                let (hz, gamma) = options.point([frequency, first, second], self.is_version_2)?;
                self.points.push((hz, gamma, self.line));
                self.pending.clear();
                Ok(())
            }
            [_] | [_, _] if self.is_version_2 => Ok(()),
            ref numbers => Err(wrong_count(numbers.len())),
        }
    }

    fn finish(mut self, name: &str) -> Result<Touchstone> {
        if !self.pending.is_empty() {
            return Err(Error::line(
                name,
                self.line,
                wrong_count(self.pending.len()),
            ));
        }
        let count = self.points.len();
        if let Some(promised) = self.promised_points.filter(|&promised| promised != count) {
            let cause = format!("the file has {count} points, not the {promised} that it promises");
            return Err(Error::file(name, cause));
        }
        if count == 0 {
            return Err(Error::file(name, "the file has no points"));
        }
        self.points.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.points.dedup_by_key(|&mut (hz, gamma, _)| (hz, gamma));
        if let Some([first, second]) = self.points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            let cause = format!(
                "{} Hz has another value on line {}; keep one",
                first.0, first.2
            );
            return Err(Error::line(name, second.2, cause));
        }
        Ok(Touchstone {
            reference_ohms: self.effective_options().reference_ohms,
            points: self
                .points
                .iter()
                .map(|&(hz, gamma, _)| (hz, gamma))
                .collect(),
        })
    }
}

fn wrong_count(count: usize) -> String {
    let hint = if count > 3 {
        "; export one port alone"
    } else {
        ""
    };
    format!("a one-port has 3 numbers a point, not {count}{hint}")
}

/// Blanks or semicolons part the numbers, in which a comma is then decimal; or else commas do.
fn numbers(line: &str) -> std::result::Result<Vec<f64>, String> {
    let words = |also: char| -> Vec<&str> {
        let words = line.split(|c: char| c.is_whitespace() || c == ';' || c == also);
        words
            .map(|word| word.trim_matches(','))
            .filter(|word| !word.is_empty())
            .collect()
    };
    let mut cells = words(';');
    if cells.len() == 1 || line.contains('.') {
        cells = words(',');
    }
    let number = |cell: &str| {
        let value = number::ungrouped_value(cell);
        value.ok_or_else(|| format!("{} is not a number; comments start with !", quoted(cell)))
    };
    cells.into_iter().map(number).collect()
}
