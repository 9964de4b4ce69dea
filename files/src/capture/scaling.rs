//! From the unit of a file's column to that of ours.

use quadprobe_golden::Detector;

use crate::column::{Column, Curve};
use crate::setup::{FULL_SCALE_COUNTS, Mapping, Setup, is_sample};
use crate::text::{fold, quoted};
use crate::units::{Quantity, amperes, split_unit, unit};

type Unit = (Quantity, f64);

/// What one of our columns holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// I, Q or a real sample.
    Signed,
    Amplitude,
    /// The output of a square-law detector.
    Power,
    /// A position, a frequency, a time, an angle, or something without a unit.
    Plain(Quantity),
}

impl Role {
    /// The role of `key`, unless it is given as a magnitude or an angle.
    pub fn of(key: &str, setup: &Setup) -> Self {
        match key {
            "position_mm" => Self::Plain(Quantity::Length),
            "frequency_hz" => Self::Plain(Quantity::Frequency),
            "time_s" => Self::Plain(Quantity::Time),
            _ if !is_sample(key) => Self::Plain(Quantity::Other),
            _ if !key.starts_with('u') => Self::Signed,
            _ if setup.detector == Detector::Linear => Self::Amplitude,
            _ => Self::Power,
        }
    }

    fn takes(self, quantity: Quantity) -> bool {
        match self {
            Self::Signed => quantity == Quantity::Voltage,
            Self::Amplitude | Self::Power => quantity == Quantity::Voltage || quantity.is_level(),
            Self::Plain(own) => quantity == own,
        }
    }
}

/// One of our columns, and the file's column for it.
pub(super) struct Scaling<'a> {
    pub key: &'a str,
    pub column: &'a Column,
    pub mapping: Option<&'a Mapping>,
    pub setup: &'a Setup,
    /// The value that stands for the ADC's full scale, where samples are not counts.
    pub full_scale: Option<f64>,
}

impl Scaling<'_> {
    /// The units in the mapping, or else in the column's names and the row of units.
    fn stated(&self) -> Vec<String> {
        if let Some(unit) = self.mapping.and_then(|mapping| mapping.unit.clone()) {
            return vec![unit];
        }
        let mut stated = self.column.stated_units();
        // The setup has the name in Unicode, whatever the file's code page.
        let name = self.mapping.and_then(|mapping| mapping.name.as_deref());
        stated.extend(name.and_then(|name| split_unit(name).1).map(String::from));
        stated
    }

    pub fn states(&self, quantity: Quantity) -> bool {
        self.stated()
            .iter()
            .any(|text| unit(text).is_some_and(|unit| unit.0 == quantity))
    }

    /// The factor of `[columns]`, which takes the place of a linear unit that the file states.
    pub fn own_scale(&self) -> Option<f64> {
        self.mapping?.scale
    }

    fn fault(&self, cause: &str) -> String {
        format!("column {} {cause}", quoted(&self.column.name()))
    }

    /// The column, made to give values in `role`, in our unit.
    pub fn scaled(&self, role: Role, warnings: &mut Vec<String>) -> Result<Column, String> {
        let (curve, factor) = match self.unit(role, warnings)? {
            Some(unit) if unit.0.is_level() => self.level(role, unit),
            Some((_, factor)) => (Curve::Straight, factor),
            None => (Curve::Straight, self.ohms_of_current()),
        };
        let is_replaced =
            curve == Curve::Straight && self.mapping.is_some_and(|mapping| mapping.unit.is_none());
        let scale = self
            .own_scale()
            .map_or(factor, |own| if is_replaced { own } else { own * factor });
        let offset = self.mapping.map_or(0.0, |mapping| mapping.offset);
        let full_scale = self
            .full_scale
            .filter(|_| role != Role::Plain(Quantity::Angle));
        let counts = self.setup.counts_per_unit(self.key, full_scale);
        let mut column = self.column.clone();
        column.curve = curve;
        column.offset = (column.offset * scale + offset) * counts;
        column.scale *= scale * counts;
        if let Some(radix) = column.radix.as_mut().filter(|_| role == Role::Signed) {
            // An offset of about half the range says that the words are offset binary.
            radix.is_signed =
                (offset / scale).abs() < 2f64.powi(radix.bits.unwrap_or(16) as i32 - 2);
        }
        Ok(column)
    }

    fn unit(&self, role: Role, warnings: &mut Vec<String>) -> Result<Option<Unit>, String> {
        let stated = self.stated();
        let known = || stated.iter().filter_map(|text| Some((text, unit(text)?)));
        let is_unfit = |quantity: Quantity| match role {
            Role::Plain(_) => false,
            _ => !role.takes(quantity) && (quantity.is_level() || quantity == Quantity::Angle),
        };
        if let Some((text, _)) = known().find(|(_, unit)| is_unfit(unit.0)) {
            let key = self.key;
            return Err(self.fault(&format!(
                "is in {text}, which {key} cannot be; give a magnitude and then an angle, \
                 or its unit under [columns]"
            )));
        }
        // `dB(mV)` is in decibels.
        let has_decibels = known().any(|(_, unit)| unit.0.is_decibels() && role.takes(unit.0));
        let fits = |unit: &Unit| role.takes(unit.0) && (unit.0.is_decibels() || !has_decibels);
        let is_used =
            |unit: &Unit| self.own_scale().is_none() || unit.0.is_level() || self.has_own_unit();
        let own = self.one_of(known().map(|(_, unit)| unit).filter(fits).filter(is_used))?;
        if self.has_own_unit() || self.own_scale().is_some() || role == Role::Plain(Quantity::Other)
        {
            return Ok(own);
        }
        let found = self.with_preamble(own, role, warnings)?;
        if found.is_none() {
            self.check_unitless(role, &stated, warnings)?;
        }
        Ok(found)
    }

    fn has_own_unit(&self) -> bool {
        self.mapping.is_some_and(|mapping| mapping.unit.is_some())
    }

    fn one_of(&self, mut units: impl Iterator<Item = Unit>) -> Result<Option<Unit>, String> {
        let first = units.next();
        match units.all(|other| Some(other) == first) {
            true => Ok(first),
            false => {
                Err(self.fault("is given two different units; give the right one under [columns]"))
            }
        }
    }

    /// The column's `own` unit, or else one from the lines above the header.
    fn with_preamble(
        &self,
        own: Option<Unit>,
        role: Role,
        warnings: &mut Vec<String>,
    ) -> Result<Option<Unit>, String> {
        let mentions = self
            .column
            .mentions
            .iter()
            .filter_map(|mention| Some((mention, unit(&mention.unit)?)));
        let mut mentions: Vec<_> = mentions.filter(|(_, unit)| role.takes(unit.0)).collect();
        if mentions.iter().any(|(mention, _)| mention.is_own) {
            mentions.retain(|(mention, _)| mention.is_own);
        }
        let found = match own {
            Some(_) => own,
            None => self.one_of(mentions.iter().map(|&(_, unit)| unit))?,
        };
        let Some((mention, unit)) = mentions.first() else {
            return Ok(found);
        };
        let (text, line) = (&mention.unit, mention.line);
        if own.is_some() && mentions.iter().all(|&(_, unit)| Some(unit) != own) {
            warnings.push(self.fault(&format!(
                "is read in its own unit, though line {line} speaks of {text}"
            )));
        } else if own.is_none() && !mention.is_own && (unit.1 != 1.0 || unit.0.is_level()) {
            warnings.push(format!(
                "columns without a unit are taken to be in {text}, as line {line} says"
            ));
        }
        Ok(found)
    }

    fn check_unitless(
        &self,
        role: Role,
        stated: &[String],
        warnings: &mut Vec<String>,
    ) -> Result<(), String> {
        let key = self.key;
        let needs_unit = matches!(role, Role::Plain(Quantity::Length | Quantity::Frequency));
        if needs_unit && self.mapping.is_none() && fold(&self.column.name()) != fold(key) {
            return Err(self.fault(&format!(
                "has no known unit; name it {key}, or give its unit under [columns]"
            )));
        }
        let is_doubtful = |text: &&String| {
            let is_foreign = !text.is_ascii() && unit(text).is_none() && amperes(text).is_none();
            text.chars().all(char::is_alphabetic) && (needs_unit || is_foreign)
        };
        if let Some(text) = stated.iter().find(is_doubtful) {
            let cause = format!(
                "is in {}, which is not converted; give its unit or scale under [columns]",
                quoted(text)
            );
            warnings.push(self.fault(&cause));
        }
        Ok(())
    }

    /// A V-I sensor's current goes on the voltage's scale as Z0·I.
    fn ohms_of_current(&self) -> f64 {
        let is_current = self.setup.topology.spec().has_arms() && self.key.starts_with('i');
        let amperes = self.stated().iter().find_map(|text| amperes(text));
        amperes
            .filter(|_| is_current)
            .map_or(1.0, |amperes| amperes * self.setup.reference_ohms)
    }

    /// From a power, or a level in decibels, to a square-law detector's output or to an amplitude.
    fn level(&self, role: Role, (quantity, factor): Unit) -> (Curve, f64) {
        let full_scale = self.full_scale.unwrap_or(FULL_SCALE_COUNTS);
        let per_root_watt = match self.setup.full_scale_dbm {
            Some(dbm) => full_scale / 10f64.powf((dbm - 30.0) / 20.0),
            None => (2.0 * self.setup.reference_ohms).sqrt(),
        };
        match (role, quantity) {
            (Role::Power, Quantity::Power) => (Curve::Straight, factor),
            (Role::Power, _) => (Curve::Decibels(10.0), factor),
            (_, Quantity::Power) => (Curve::Root, factor.sqrt() * per_root_watt),
            (_, Quantity::PowerDecibels) => (Curve::Decibels(20.0), factor.sqrt() * per_root_watt),
            (_, Quantity::FullScaleDecibels) => (Curve::Decibels(20.0), full_scale),
            _ => (Curve::Decibels(20.0), 1.0),
        }
    }
}
