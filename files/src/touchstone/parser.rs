//! Sorts a Touchstone file's lines into options, keywords, numbers and port impedances.

use super::network::{Line, MAX_PORTS, Network, Triangle};
use super::options::{Options, reference};
use crate::error::{Error, Result};
use crate::number;
use crate::text::{MAX_LINE_BYTES, fold, long_line, quoted};

type Cause = std::result::Result<(), String>;

/// What the next lines hold.
#[derive(Default, PartialEq)]
enum Section {
    #[default]
    Data,
    Reference,
    Information,
    Noise,
    End,
}

struct Parser<'a> {
    network: Network<'a>,
    section: Section,
    has_options: bool,
    references: Vec<f64>,
    /// Whether the last line was a `! Port Impedance`, which further comments may continue.
    in_impedances: bool,
}

pub(super) fn parse<'a>(text: &str, name: &'a str) -> Result<Network<'a>> {
    let mut parser = Parser {
        network: Network::new(name),
        section: Section::Data,
        has_options: false,
        references: Vec::new(),
        in_impedances: false,
    };
    for (line, number) in text.lines().zip(1..) {
        let (line, comment) = line.split_once('!').unwrap_or((line, ""));
        let line = line.trim();
        if line.len() > MAX_LINE_BYTES {
            return Err(Error::line(name, number, long_line()));
        }
        // A spreadsheet saves an empty row as separators.
        if !line.trim_matches([',', ';']).is_empty() {
            parser.in_impedances = false;
            let read = parser.read(line, number);
            read.map_err(|cause| Error::line(name, number, cause))?;
        }
        parser.comment(comment);
    }
    Ok(parser.finish())
}

impl<'a> Parser<'a> {
    fn read(&mut self, line: &str, number: u64) -> Cause {
        let keyword = line.strip_prefix('[').and_then(|rest| rest.split_once(']'));
        match (&self.section, keyword) {
            (Section::End, _) => Err("the file goes on after [End]".into()),
            (Section::Information, _) if fold(line) != "endinformation" => Ok(()),
            (_, Some((keyword, value))) => self.keyword(keyword, value.trim()),
            (Section::Noise, None) => Ok(()),
            (Section::Reference, None) => self.keyword("reference", line),
            _ => match line.strip_prefix('#') {
                Some(options) => self.option_line(options),
                None => self.data(line, number),
            },
        }
    }

    fn keyword(&mut self, keyword: &str, value: &str) -> Cause {
        self.section = Section::Data;
        let network = &mut self.network;
        let count = value.parse::<usize>().ok();
        match (fold(keyword).as_str(), fold(value).as_str()) {
            ("version", _) if value.starts_with(['1', '2']) => {
                network.is_version_2 = value.starts_with('2');
            }
            ("numberofports", _) => {
                let ports = count.filter(|ports| (1..=MAX_PORTS).contains(ports));
                let rule = || {
                    format!(
                        "a file may have 1 to {MAX_PORTS} ports, not {}",
                        quoted(value)
                    )
                };
                network.ports = Some(ports.ok_or_else(rule)?);
            }
            ("matrixformat", "lower") => network.triangle = Some(Triangle::Lower),
            ("matrixformat", "upper") => network.triangle = Some(Triangle::Upper),
            ("matrixformat", "full")
            | ("networkdata", "")
            | ("twoportdataorder" | "numberofnoisefrequencies" | "endinformation", _) => {}
            ("numberoffrequencies", _) if count.is_some() => network.promised_points = count,
            ("reference", _) => {
                for word in value.split_whitespace() {
                    self.references.push(reference(word)?);
                }
                if self.references.len() < network.ports.unwrap_or(1) {
                    self.section = Section::Reference;
                }
            }
            ("mixedmodeorder", _) => {
                return Err("the ports are mixed-mode; export them single-ended".into());
            }
            ("begininformation", _) => self.section = Section::Information,
            ("noisedata", _) => self.section = Section::Noise,
            ("end", _) => self.section = Section::End,
            _ => {
                let line = quoted(format!("[{keyword}] {value}").trim_end());
                return Err(format!(
                    "{line} does not belong in a file of version 1 or 2"
                ));
            }
        }
        Ok(())
    }

    /// The standard ignores every option line but the first. One that differs is refused here,
    /// since the lines after it were evidently written another way.
    fn option_line(&mut self, text: &str) -> Cause {
        let has_points = !self.network.lines.is_empty();
        match Options::parse(text) {
            options if !self.has_options && !has_points => {
                (self.network.options, self.has_options) = (options?, true);
            }
            Ok(second) if has_points && second != self.network.options => {
                return Err("the options change here; split the file in two".into());
            }
            _ => {}
        }
        Ok(())
    }

    fn data(&mut self, line: &str, number: u64) -> Cause {
        let values = numbers(line)?;
        self.network.lines.push(Line {
            number,
            count: values.len(),
            impedances: Vec::new(),
        });
        self.network.numbers.extend(values);
        Ok(())
    }

    /// HFSS follows each point with its ports' own impedances, in a comment.
    fn comment(&mut self, text: &str) {
        const LABEL: &str = "port impedance";
        let text = text.trim();
        let labelled = text.split_at_checked(LABEL.len());
        let rest = labelled.filter(|(label, _)| label.eq_ignore_ascii_case(LABEL));
        let rest = rest.map(|(_, rest)| rest.trim_start_matches([' ', '!', ':']));
        let rest = rest.or(self.in_impedances.then_some(text));
        let values = rest.and_then(|rest| numbers(rest).ok());
        self.in_impedances = values.is_some();
        if let Some(line) = self.network.lines.last_mut() {
            line.impedances.extend(values.into_iter().flatten());
        }
    }

    fn finish(mut self) -> Network<'a> {
        if !self.references.is_empty() {
            self.network.options.references = self.references;
        }
        if !self.has_options {
            self.network.warnings.push(
                "no option line, so the numbers are taken as GHz, magnitude and angle, at 50 ohms; \
                 if they are not, add a line like # Hz S RI R 50"
                    .into(),
            );
        }
        self.network
    }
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
