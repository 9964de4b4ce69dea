//! What a capture has to give, whatever its format.

use super::binder::Offer;
use super::binding::Binding;
use crate::array::{Array, ArrayReader};
use crate::binary::{Recording, SampleReader};
use crate::column::{Column, RowReader};
use crate::error::Result;
use crate::setup::{Setup, is_sample};
use crate::table::Table;
use crate::units::{Quantity, unit};

pub(crate) enum Body {
    Table(Box<Table>),
    Binary(Recording),
    Array(Array),
}

/// Taps made for another rate would not null the image.
fn other_rate(rate_hz: Option<f64>, setup: &Setup) -> Option<String> {
    let (own, used) = (rate_hz?, setup.sampling?.sample_rate_hz);
    let cause = format!("the file's sample rate is {own} Hz; the setup's {used} Hz is used");
    ((own / used - 1.0).abs() > 1e-4).then_some(cause)
}

impl Body {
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
            Self::Array(array) => array.columns.clone(),
        }
    }

    pub(super) fn offer(&mut self, setup: &Setup) -> Result<Offer> {
        let (columns, full_scale) = match self {
            Self::Table(table) => (table.layout.columns.clone(), setup.full_scale),
            Self::Binary(recording) => {
                (recording.columns(), recording.full_scale(setup.full_scale)?)
            }
            Self::Array(array) => (array.columns.clone(), setup.full_scale),
        };
        Ok(Offer {
            columns,
            named: self.header_line().is_some()
                || matches!(self, Self::Array(array) if array.is_named),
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
            Self::Array(_) => return assumptions,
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
            _ => None,
        }
    }

    /// What a row's place is counted in.
    pub fn row_unit(&self) -> &'static str {
        match self {
            Self::Table(_) => "line",
            Self::Binary(_) => "frame",
            Self::Array(_) => "row",
        }
    }

    /// Starts to read `columns`, unscaled, from every row.
    pub fn read(self, columns: &[Column]) -> Result<Box<dyn RowReader>> {
        match self {
            Self::Table(table) => table.read(columns),
            Self::Binary(recording) => Ok(Box::new(SampleReader::new(recording, columns))),
            Self::Array(array) => Ok(Box::new(ArrayReader::new(array, columns))),
        }
    }
}
