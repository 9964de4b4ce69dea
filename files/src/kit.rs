//! A calibration kit: its standards as their maker defines them, in TOML.

use std::collections::BTreeMap;
use std::f64::consts::LOG10_E;
use std::ops::RangeInclusive;
use std::path::Path;

use quadprobe_golden::calibration::{Offset, Standard, Termination};
use serde::Deserialize;
use toml::Spanned;

use crate::error::{Error, Result};
use crate::text::read_text;
use crate::toml_file::{line_of, parse_toml};

const LIGHT_MM_PER_PS: f64 = 0.299_792_458;
/// A coefficient under this is in farads or henries, and not in its data sheet's units.
const SMALLEST_COEFFICIENT: f64 = 1e-9;

type Key = Option<Spanned<f64>>;

/// A kit's standards, by their names in lower case.
#[derive(Clone, Debug, Default)]
pub struct Kit {
    /// The impedance of the system that it is made for, if the file says.
    pub reference_ohms: Option<f64>,
    /// `short`, `open`, `load` and any others that it defines.
    pub standards: BTreeMap<String, Standard>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Keys {
    version: Key,
    reference_ohms: Key,
    /// Whether the coefficients are over powers of GHz, and not in Keysight's units.
    #[serde(default)]
    per_ghz: bool,
    short: Option<Table>,
    open: Option<Table>,
    #[serde(alias = "match")]
    load: Option<Table>,
    #[serde(default)]
    more: BTreeMap<String, Table>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Table {
    kind: Option<Kind>,
    resistance_ohms: Key,
    offset_delay_ps: Key,
    offset_length_mm: Key,
    offset_loss_gohm_per_s: Key,
    offset_loss_db_per_sqrt_ghz: Key,
    offset_z0_ohms: Key,
    #[serde(alias = "C0")]
    c0: Key,
    #[serde(alias = "C1")]
    c1: Key,
    #[serde(alias = "C2")]
    c2: Key,
    #[serde(alias = "C3")]
    c3: Key,
    #[serde(alias = "L0")]
    l0: Key,
    #[serde(alias = "L1")]
    l1: Key,
    #[serde(alias = "L2")]
    l2: Key,
    #[serde(alias = "L3")]
    l3: Key,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Short,
    Open,
    Load,
}

struct File<'a> {
    text: &'a str,
    name: &'a str,
    per_ghz: bool,
}

impl Kit {
    /// Reads a kit's file.
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(&read_text(path)?, &path.display().to_string())
    }

    /// Reads a kit from its text. Errors call it `name`.
    pub fn parse(text: &str, name: &str) -> Result<Self> {
        let keys: Keys = parse_toml(text, name)?;
        let file = File {
            text,
            name,
            per_ghz: keys.per_ghz,
        };
        if let Some(version) = keys.version.filter(|version| *version.get_ref() != 1.0) {
            return Err(file.fault(&version, "this quadprobe reads kits of version 1"));
        }
        let reference_ohms = file.number(&keys.reference_ohms, 1e-3..=1e6)?;
        let usual = [
            ("short", Kind::Short, keys.short),
            ("open", Kind::Open, keys.open),
            ("load", Kind::Load, keys.load),
        ];
        let usual = usual
            .into_iter()
            .filter_map(|(name, kind, table)| Some((name.into(), Some(kind), table?)));
        let more = keys
            .more
            .into_iter()
            .map(|(name, table)| (name.to_lowercase(), None, table));
        let mut standards = BTreeMap::new();
        for (title, kind, table) in usual.chain(more) {
            let refuse = |cause| Error::file(name, format_args!("standard {title:?} {cause}"));
            let kind = table
                .kind
                .or(kind)
                .ok_or_else(|| refuse("needs a kind: short, open or load"))?;
            let standard = file.standard(&table, kind, reference_ohms.unwrap_or(50.0))?;
            if standards.insert(title.clone(), standard).is_some() {
                return Err(refuse("is defined twice"));
            }
        }
        if standards.is_empty() {
            return Err(Error::file(
                name,
                "it defines no standard; give it a [short], an [open] or a [load]",
            ));
        }
        Ok(Self {
            reference_ohms,
            standards,
        })
    }
}

impl File<'_> {
    fn standard(&self, table: &Table, kind: Kind, reference_ohms: f64) -> Result<Standard> {
        let inductance = [&table.l0, &table.l1, &table.l2, &table.l3];
        let capacitance = [&table.c0, &table.c1, &table.c2, &table.c3];
        let resistance = self.number(&table.resistance_ohms, 0.0..=1e9)?;
        let (ohms, idle) = match kind {
            Kind::Short => (resistance.unwrap_or(0.0), capacitance.to_vec()),
            Kind::Open => (
                f64::INFINITY,
                [&inductance[..], &[&table.resistance_ohms]].concat(),
            ),
            Kind::Load => (resistance.unwrap_or(reference_ohms), Vec::new()),
        };
        if let Some(key) = idle.into_iter().flatten().find(|key| *key.get_ref() != 0.0) {
            return Err(self.fault(key, "an open has only C0 to C3, and a short no capacitance"));
        }
        let termination = Termination {
            ohms,
            inductance: self.polynomial(inductance, 1e-12)?,
            capacitance: self.polynomial(capacitance, 1e-15)?,
        };
        Ok(Standard {
            termination,
            offset: self.offset(table, reference_ohms)?,
        })
    }

    fn offset(&self, table: &Table, reference_ohms: f64) -> Result<Offset> {
        for pair in [
            (&table.offset_delay_ps, &table.offset_length_mm),
            (
                &table.offset_loss_gohm_per_s,
                &table.offset_loss_db_per_sqrt_ghz,
            ),
        ] {
            if let (Some(_), Some(second)) = pair {
                return Err(self.fault(
                    second,
                    "another key gives the same in another unit; keep one",
                ));
            }
        }
        let ohms = self
            .number(&table.offset_z0_ohms, 1e-3..=1e6)?
            .unwrap_or(reference_ohms);
        let by_length = self.coefficient(&table.offset_length_mm)? / LIGHT_MM_PER_PS;
        let delay_s = 1e-12 * (self.coefficient(&table.offset_delay_ps)? + by_length);
        let gigaohms = self.number(&table.offset_loss_gohm_per_s, 0.0..=1e3)?;
        // In decibels it is the round trip's loss.
        let nepers = self
            .number(&table.offset_loss_db_per_sqrt_ghz, 0.0..=10.0)?
            .map(|db| db / (20.0 * LOG10_E));
        let by_decibels = nepers
            .filter(|_| delay_s > 0.0)
            .map(|nepers| nepers * ohms / delay_s);
        let loss_ohms_per_s = gigaohms.map(|g| 1e9 * g).or(by_decibels).unwrap_or(0.0);
        Ok(Offset {
            delay_s,
            loss_ohms_per_s,
            ohms,
        })
    }

    /// Coefficients in SI units. Keysight's unit for each after the first is a thousandth of the
    /// first's unit over that power of GHz.
    fn polynomial(&self, keys: [&Key; 4], unit: f64) -> Result<[f64; 4]> {
        let mut terms = [0.0; 4];
        for (power, key) in keys.into_iter().enumerate() {
            let scale = if self.per_ghz || power == 0 {
                unit
            } else {
                1e-3 * unit
            };
            terms[power] = self.coefficient(key)? * scale / 1e9f64.powi(power as i32);
        }
        Ok(terms)
    }

    fn coefficient(&self, key: &Key) -> Result<f64> {
        let value = self.number(key, -1e6..=1e6)?.unwrap_or(0.0);
        match key {
            Some(key) if value != 0.0 && value.abs() < SMALLEST_COEFFICIENT => Err(self.fault(
                key,
                "write the number as the data sheet prints it, without its power of ten",
            )),
            _ => Ok(value),
        }
    }

    fn number(&self, key: &Key, range: RangeInclusive<f64>) -> Result<Option<f64>> {
        match key {
            Some(key) if !range.contains(key.get_ref()) => {
                let (least, most, value) = (range.start(), range.end(), key.get_ref());
                Err(self.fault(
                    key,
                    &format!("the value must be from {least} to {most}, not {value}"),
                ))
            }
            _ => Ok(key.as_ref().map(|key| *key.get_ref())),
        }
    }

    fn fault(&self, key: &Spanned<f64>, cause: &str) -> Error {
        Error::line(self.name, line_of(self.text, key.span()), cause)
    }
}
