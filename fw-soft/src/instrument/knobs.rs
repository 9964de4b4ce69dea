//! The settings that are numbers: the range, the default, the present value and the change of each.

use fixed::types::I32F32;
use quadprobe_registers::Bus;

use super::device::{DEFAULT_TIMEOUT_S, Device, Knob, NO_SETUP};
use super::reply::NOT_A_NUMBER;
use crate::limits::{Kind, Limit, LimitError, Limits};
use crate::method::Topology;
use crate::scpi::{Error, Numeric, Parameter, Quantity, Result};
use crate::settings::Settings;

type Suffixes = &'static [(&'static str, i32)];
const SECONDS: Suffixes = &[("S", 0), ("MS", -3), ("US", -6)];
const THOUSANDTH: I32F32 = I32F32::from_bits((1 << 32) / 1000);

impl Knob {
    fn quantity(self) -> Quantity {
        let real = |least: I32F32, most: i32, places, suffixes| Quantity {
            least,
            most: most.into(),
            places,
            suffixes,
        };
        let most_dbm = Settings::MAX_FULL_SCALE_DBM;
        match self {
            Knob::Limit(limit) => limit_quantity(limit),
            Knob::Watchdog => real(I32F32::ZERO, 40, 6, SECONDS),
            Knob::Timeout => real(THOUSANDTH, 86_400, 3, SECONDS),
            Knob::Average => Quantity::count(1, Settings::MAX_AVERAGE_FRAMES),
            Knob::ClipLevel => Quantity::count(1, i16::MAX as u32),
            Knob::FullScale => real((-most_dbm).into(), most_dbm, 4, &[("DBM", 0)]),
            Knob::LineLoss => real(I32F32::ZERO, Settings::MAX_LINE_LOSS_DB, 4, &[("DB", 0)]),
            Knob::Impedance => real(THOUSANDTH, 1_000_000, 4, &[("OHM", 0), ("KOHM", 3)]),
        }
    }

    /// The value in `settings`, if they have one.
    fn read(self, settings: &Settings) -> Option<I32F32> {
        match self {
            Knob::Average => Some(I32F32::from_num(settings.average_frames)),
            Knob::ClipLevel => Some(settings.clip_level.into()),
            Knob::FullScale => settings.full_scale_dbm.map(I32F32::from),
            Knob::LineLoss => Some(settings.line_loss_db.into()),
            Knob::Impedance => Some(settings.reference_ohms.into()),
            _ => None,
        }
    }

    /// `value` is within the knob's range.
    fn write(self, settings: &mut Settings, value: Option<I32F32>) {
        let number = value.unwrap_or_default();
        match self {
            Knob::Average => settings.average_frames = number.to_num(),
            Knob::ClipLevel => settings.clip_level = number.to_num(),
            Knob::FullScale => settings.full_scale_dbm = value.map(I32F32::to_num),
            Knob::LineLoss => settings.line_loss_db = number.to_num(),
            Knob::Impedance => settings.reference_ohms = number.to_num(),
            _ => {}
        }
    }
}

fn limit_quantity(limit: Limit) -> Quantity {
    let row = limit.row();
    let (places, suffixes): (u32, Suffixes) = match row.kind {
        Kind::Count => (0, &[]),
        Kind::Ratio => (4, &[]),
        Kind::Level => (4, &[("DBFS", 0), ("DB", 0)]),
    };
    Quantity {
        least: row.least,
        most: row.most,
        places,
        suffixes,
    }
}

/// A limit that is sound in itself, but cannot be in force with this setup.
pub(super) fn conflict(error: LimitError) -> Error {
    Error::CONFLICT.because(error.reason.unwrap_or_default())
}

impl<B: Bus + 'static> Device<B> {
    #[inline(never)]
    pub(super) fn show_number(&mut self, knob: Knob, named: Option<Parameter>) -> Result {
        let quantity = knob.quantity();
        let value = match named.map(|named| named.named_number(&quantity)) {
            None => self.value(knob),
            Some(Ok(Numeric::Value(end))) => Ok(Some(end)),
            Some(Ok(Numeric::Default)) => self.default(knob),
            Some(Err(error)) if error.is_command_error() => return Err(error),
            Some(Err(error)) => Err(error),
        };
        let value = value.inspect_err(|_| self.text(NOT_A_NUMBER))?;
        self.optional(value, quantity.places);
        Ok(())
    }

    #[inline(never)]
    pub(super) fn set_number(&mut self, knob: Knob, parameter: Parameter) -> Result {
        let value = match parameter.number(&knob.quantity())? {
            Numeric::Value(value) => Some(value),
            Numeric::Default => self.default(knob)?,
        };
        let number = value.unwrap_or_default();
        let change = |settings: &mut Settings| knob.write(settings, value);
        match knob {
            Knob::Limit(limit) => self.set_limit(limit, number),
            Knob::Watchdog => {
                self.watchdog_s = number.unsigned_abs();
                self.commit_limits()
            }
            Knob::Timeout => {
                self.timeout_s = number.unsigned_abs();
                Ok(())
            }
            Knob::Average => self.revise(&change),
            Knob::LineLoss => {
                let mut trial = *self.settings()?;
                change(&mut trial);
                self.limits.check(Limit::Vswr, &trial).map_err(conflict)?;
                self.amend(&change)
            }
            _ => self.amend(&change),
        }
    }

    fn value(&self, knob: Knob) -> Result<Option<I32F32>> {
        Ok(match knob {
            Knob::Limit(limit) => Some(self.limits.get(limit, self.topology())),
            Knob::Watchdog => Some(self.watchdog_s.to_num()),
            Knob::Timeout => Some(self.timeout_s.to_num()),
            _ => knob.read(self.settings()?),
        })
    }

    fn default(&self, knob: Knob) -> Result<Option<I32F32>> {
        let setup = self.setup.as_ref();
        Ok(match knob {
            Knob::Limit(limit) => {
                let limits = setup.and_then(|setup| setup.limits).unwrap_or_default();
                Some(limits.get(limit, self.topology()))
            }
            Knob::Watchdog => Some(I32F32::ZERO),
            Knob::Timeout => Some(DEFAULT_TIMEOUT_S.to_num()),
            Knob::Average => knob.read(setup.ok_or(NO_SETUP)?),
            _ => knob.read(&Settings::default()),
        })
    }

    fn topology(&self) -> Topology {
        (self.settings()).map_or(Topology::Switched, Settings::topology)
    }

    fn set_limit(&mut self, limit: Limit, value: I32F32) -> Result {
        let mut limits: Limits = self.limits;
        let illegal = |error: LimitError| Error::ILLEGAL_VALUE.because(error.reason.unwrap_or(""));
        limits.set(limit, value).map_err(illegal)?;
        if let Ok(settings) = self.settings() {
            limits.check(limit, settings).map_err(conflict)?;
        }
        self.limits = limits;
        self.commit_limits()
    }

    /// Limits that are set before there is a setup are loaded with it.
    fn commit_limits(&mut self) -> Result {
        if self.driver.is_some() {
            self.revise(&|_| {})
        } else {
            Ok(())
        }
    }
}
