//! Tells a capture's format from its first bytes and its name.

use std::path::{Path, PathBuf};

use super::binder::Offer;
use super::binding::{Binding, hints};
use crate::binary::sigmf::{self, Sigmf};
use crate::binary::{Recording, wav};
use crate::column::{Column, RowReader};
use crate::error::{Error, Result};
use crate::setup::{Setup, column_names, is_sample};
use crate::source::{Progress, Source, extension};
use crate::table::Table;
use crate::text;
use crate::touchstone::Touchstone;
use crate::units::{Quantity, unit};

/// Any bytes at all are valid raw samples, so a file is read as such only if its name says so.
const RAW_EXTENSIONS: [&str; 11] = [
    "raw", "bin", "dat", "iq", "pcm", "i16", "s16", "ci16", "cs16", "sc16", "iq16",
];

/// A capture whose format is known and whose rows are still to be read.
pub(crate) struct Opened {
    pub name: String,
    pub paths: Vec<PathBuf>,
    pub progress: Progress,
    pub body: Body,
    pub warnings: Vec<String>,
}

pub(crate) enum Body {
    Table(Table),
    Binary(Recording),
}

impl Opened {
    pub fn open(path: &Path, setup: Option<&Setup>) -> Result<Self> {
        match sigmf::is_named(path) {
            true => Self::sigmf(path, setup),
            false => Self::single(Source::open(path)?, path, setup),
        }
    }

    /// Any capture but a SigMF recording.
    pub(super) fn single(source: Source, path: &Path, setup: Option<&Setup>) -> Result<Self> {
        Ok(Self {
            name: source.name().to_owned(),
            paths: vec![path.to_owned()],
            progress: source.progress(),
            body: Body::open(source, &extension(path), setup)?,
            warnings: Vec::new(),
        })
    }

    fn sigmf(path: &Path, setup: Option<&Setup>) -> Result<Self> {
        let sigmf = Sigmf::open(path)?;
        let setup_hz = setup.and_then(|setup| setup.frequency_hz);
        let both = sigmf.frequency_hz().zip(setup_hz);
        let differing = both.filter(|(own, setup)| *own > 0.0 && (own / setup - 1.0).abs() > 1e-3);
        let warning = differing.map(|(own, setup)| {
            format!("core:frequency is {own} Hz; the setup's {setup} Hz is used")
        });
        let samples_a_frame = setup.map_or(1, |setup| setup.topology.spec().frame_len as u64);
        let needs_frequency = setup.is_none_or(|s| s.frequency_hz.or(s.wavelength_mm).is_none());
        let mut warnings = Vec::from_iter(warning);
        if let Some(setup) = setup.filter(|_| sigmf.is_complex()) {
            if setup.sampling.is_some() {
                let cause = "the samples are complex, so remove if_hz from the setup";
                return Err(Error::file(path.display(), cause));
            }
            if setup.topology.spec().has_arms() && sigmf.channels() == 1 {
                warnings.push(
                    "there is one channel; its samples are taken as the two arms in turn".into(),
                );
            }
        }
        Ok(Self {
            name: path.display().to_string(),
            paths: sigmf.paths.clone(),
            progress: sigmf.progress(),
            body: Body::Binary(sigmf.recording(samples_a_frame, needs_frequency)?),
            warnings,
        })
    }
}

/// Says what the file is, if it is text of a kind that is given in place of a capture by mistake.
fn other_text(head: &[u8], extension: &str) -> Option<String> {
    match extension {
        "toml" => Some("the file is TOML, not a capture; give a setup after --setup".into()),
        "json" | "jsonl" => Some("the file is JSON, not a capture".into()),
        _ => Touchstone::starts(head).then(|| "the file is Touchstone, not a capture".into()),
    }
}

/// Taps made for another rate would not null the image.
fn other_rate(rate_hz: Option<f64>, setup: &Setup) -> Option<String> {
    let (own, used) = (rate_hz?, setup.sampling?.sample_rate_hz);
    let cause = format!("the file's sample rate is {own} Hz; the setup's {used} Hz is used");
    ((own / used - 1.0).abs() > 1e-4).then_some(cause)
}

impl Body {
    fn open(source: Source, extension: &str, setup: Option<&Setup>) -> Result<Self> {
        let (name, head) = (source.name().to_owned(), source.head());
        if wav::is_wav(head) {
            return wav::open(source).map(Self::Binary);
        }
        if let Some(cause) = text::foreign_format(head).or_else(|| other_text(head, extension)) {
            return Err(Error::file(name, cause));
        }
        let may_be_raw = RAW_EXTENSIONS.contains(&extension) || source.is_stream();
        let encoding = text::encoding(head)
            .filter(|&encoding| !may_be_raw || text::is_surely_text(head, encoding));
        match encoding {
            Some(encoding) => Table::open(source, encoding, &hints(setup)).map(Self::Table),
            None if may_be_raw => {
                let width = setup.map_or(1, |setup| column_names(setup).len());
                Ok(Self::Binary(Recording::raw(&name, source, width)))
            }
            None => Err(Error::file(
                name,
                "the file is not text, WAV or SigMF; if it holds raw 16-bit samples, name it *.raw",
            )),
        }
    }

    /// The columns that hold numbers.
    pub fn numeric_columns(&self) -> Vec<Column> {
        match self {
            Self::Table(table) => {
                let is_numeric = |column: &&Column| {
                    table.layout.numeric.contains(&column.cell) || column.radix.is_some()
                };
                table
                    .layout
                    .columns
                    .iter()
                    .filter(is_numeric)
                    .cloned()
                    .collect()
            }
            Self::Binary(recording) => recording.columns(),
        }
    }

    pub(super) fn offer(&mut self, setup: &Setup) -> Result<Offer> {
        let (columns, full_scale) = match self {
            Self::Table(table) => (table.layout.columns.clone(), setup.full_scale),
            Self::Binary(recording) => {
                (recording.columns(), recording.full_scale(setup.full_scale)?)
            }
        };
        Ok(Offer {
            columns,
            named: self.header_line().is_some(),
            full_scale,
        })
    }

    /// Tells a table which of its columns are samples, since those are written alike.
    pub(super) fn relate(&mut self, binding: &Binding) {
        if let Self::Table(table) = self {
            let bound = binding.keys.iter().zip(&binding.columns);
            let samples = bound.filter(|(key, _)| is_sample(key));
            let cells: Vec<_> = samples.map(|(_, column)| column.cell).collect();
            table.layout.relate(&cells);
        }
    }

    /// What had to be assumed of a file in order to read it so.
    pub(super) fn assumptions(&self, binding: &Binding, setup: &Setup) -> Vec<String> {
        let mut assumptions = Vec::new();
        let table = match self {
            Self::Table(table) => table,
            Self::Binary(recording) => {
                return Vec::from_iter(other_rate(recording.frame_rate_hz, setup));
            }
        };
        assumptions.extend(other_rate(table.layout.rate_hz, setup));
        assumptions.extend(table.layout.assumption.map(String::from));
        if table.layout.header_line.is_none() && !setup.renames_columns() {
            assumptions.push(format!(
                "no header; the columns are taken as {}",
                binding.keys.join(",")
            ));
        }
        if table.layout.assumes_decimal_comma {
            let cause = "the comma in numbers like 1,250 is taken as decimal";
            assumptions.push(format!("{cause}; set decimal_mark in the setup to be sure"));
        }
        let mut units = binding.columns.iter().flat_map(Column::stated_units);
        let in_volts = units.any(|text| match unit(&text) {
            Some((Quantity::Power | Quantity::PowerDecibels, _)) => setup.full_scale_dbm.is_none(),
            unit => matches!(unit, Some((Quantity::Voltage, _))),
        });
        let unscaled = setup
            .columns
            .values()
            .all(|mapping| mapping.scale.is_none());
        let needs_counts = setup.topology.spec().in_logic();
        if in_volts && unscaled && needs_counts && setup.full_scale.is_none() {
            assumptions.push("volts are taken as counts; add full_scale to the setup".into());
        }
        assumptions
    }

    pub fn header_line(&self) -> Option<u64> {
        match self {
            Self::Table(table) => table.layout.header_line,
            Self::Binary(_) => None,
        }
    }

    /// What a row's place is counted in.
    pub fn row_unit(&self) -> &'static str {
        match self {
            Self::Table(_) => "line",
            Self::Binary(_) => "frame",
        }
    }

    /// Starts to read `columns`, unscaled, from every row.
    pub fn read(self, columns: &[Column]) -> Result<Box<dyn RowReader>> {
        match self {
            Self::Table(table) => table.read(columns),
            Self::Binary(recording) => Ok(recording.read(columns)),
        }
    }
}
