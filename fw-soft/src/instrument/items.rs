//! The values that a query can report of a reading, and how each is written.

use fixed::types::{I8F24, I12F20, I32F32};
use quadprobe_registers::Bus;

use super::device::{Device, PowerUnit};
use super::reply::{INFINITY, NOT_A_NUMBER};
use crate::reading::{Details, Reading};
use crate::solver::levels::{impedance_ohms, watts};

/// One value of a reply.
#[derive(Clone, Copy)]
pub(super) enum Item {
    /// The real part, 0, or the imaginary part, 1.
    Gamma(usize),
    Impedance(usize),
    Magnitude,
    Phase,
    Vswr,
    ReturnLoss,
    /// In this unit, or else in that of `UNIT:POWer`.
    Power(Power, Option<PowerUnit>),
    Flags,
    Frames,
    Ratio(fn(&Details) -> Option<I8F24>),
}

#[derive(Clone, Copy)]
pub(super) enum Power {
    Incident,
    Reflected,
    Peak,
    PeakReflected,
}

pub(super) const DBFS: Option<PowerUnit> = Some(PowerUnit::Dbfs);
pub(super) const UNCERTAINTY: Item = Item::Ratio(|details| details.uncertainty);
pub(super) const COHERENCE: Item = Item::Ratio(|details| details.coherence);
pub(super) const WORST: Item = Item::Ratio(|details| details.worst_magnitude);
pub(super) const RESIDUAL: Item = Item::Ratio(|details| details.residual);
pub(super) const DETAILS: &[Item] = &[
    UNCERTAINTY,
    COHERENCE,
    Item::Power(Power::Reflected, DBFS),
    Item::Power(Power::Peak, DBFS),
    WORST,
    RESIDUAL,
    Item::Power(Power::PeakReflected, DBFS),
];

impl<B: Bus> Device<B> {
    /// Writes these values of the latest reading.
    #[inline(never)]
    pub(super) fn items(&mut self, reading: &Reading, items: &[Item]) {
        let mut details = self.solved_details(reading);
        details.uncertainty = (details.uncertainty).or_else(|| self.input_uncertainty(reading));
        for &item in items {
            self.item(reading, &details, item);
        }
    }

    pub(super) fn solved_details(&self, reading: &Reading) -> Details {
        let latest = self.driver.as_ref().zip(self.watch.window.as_ref());
        latest.map_or_else(Details::default, |(driver, window)| {
            driver.details(window, reading)
        })
    }

    pub(super) fn streamed_details(&mut self, reading: &Reading) {
        self.items(reading, DETAILS);
    }

    pub(super) fn gamma(&mut self, reading: &Reading) {
        (reading.gamma.into_iter()).for_each(|part| self.decimal(part, 7));
    }

    fn item(&mut self, reading: &Reading, details: &Details, item: Item) {
        match item {
            Item::Gamma(part) => self.decimal(reading.gamma[part], 7),
            Item::Impedance(part) => match self.impedance(reading) {
                Some(ohms) => self.decimal(ohms[part], 4),
                None => self.text(INFINITY),
            },
            Item::Magnitude => self.decimal(reading.magnitude, 7),
            Item::Phase => self.decimal(reading.angle_deg, 4),
            Item::Vswr => match reading.vswr {
                Some(vswr) => self.unsigned_decimal(vswr, 5),
                None => self.text(INFINITY),
            },
            Item::ReturnLoss => match reading.return_loss_db {
                Some(loss_db) => self.decimal(loss_db, 4),
                None => self.text(INFINITY),
            },
            Item::Power(power, unit) => {
                let unit = unit.unwrap_or(self.format.power_unit);
                // The peaks come with the moments, which always give a coherence.
                let peak = |dbfs| details.coherence.and(Some(dbfs));
                let level = match power {
                    Power::Incident => Some(reading.incident_dbfs),
                    Power::Reflected => Some(details.reflected_dbfs),
                    Power::Peak => peak(details.peak_dbfs),
                    Power::PeakReflected => peak(details.peak_reflected_dbfs),
                };
                self.power(level, unit);
            }
            Item::Flags => self.integer(reading.flags.bits()),
            Item::Frames => self.integer(reading.frames),
            Item::Ratio(field) => self.optional(field(details).map(I32F32::from), 7),
        }
    }

    fn impedance(&self, reading: &Reading) -> Option<[I32F32; 2]> {
        impedance_ohms(reading.gamma, self.settings().ok()?.reference_ohms)
    }

    /// The outer `None` is a power that is not known, and the inner one no power.
    fn power(&mut self, dbfs: Option<Option<I12F20>>, unit: PowerUnit) {
        let offset_db = match unit {
            PowerUnit::Dbfs => Some(I12F20::ZERO),
            _ => self
                .settings()
                .ok()
                .and_then(|settings| settings.full_scale_dbm),
        };
        let Some((dbfs, offset_db)) = dbfs.zip(offset_db) else {
            return self.text(NOT_A_NUMBER);
        };
        match (dbfs.map(|dbfs| dbfs.saturating_add(offset_db)), unit) {
            (Some(dbm), PowerUnit::Watts) => self.scientific(watts(dbm)),
            (None, PowerUnit::Watts) => self.scientific((I8F24::ZERO, 0)),
            (level, _) => self.level(level),
        }
    }
}
