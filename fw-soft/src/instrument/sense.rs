//! `SENSe` and `UNIT`: the choices made on top of the setup, and what the setup says.

use fixed::types::U32F32;
use quadprobe_registers::Bus;

use super::device::Action::{Do, Number, Set, Try};
use super::device::{Commands, Device, Knob, PowerUnit};
use super::reply::NOT_A_NUMBER;
use crate::method::Method;
use crate::scpi::{Error, Parameter, Result, short_form};
use crate::settings::Settings;

const UNITS: [PowerUnit; 3] = [PowerUnit::Dbfs, PowerUnit::Dbm, PowerUnit::Watts];
const UNIT_NAMES: &[&str] = &["DBFS", "DBM", "W"];

/// A query that `$answer` answers from the settings in use.
macro_rules! of_settings {
    ($answer:expr) => {
        Try(|device| device.describe($answer))
    };
}

impl<B: Bus + 'static> Device<B> {
    #[rustfmt::skip]
    pub(super) const SENSE: Commands<B> = &[
        ("[SENSe]:METHod", Set(Self::set_method)),
        ("[SENSe]:METHod?", of_settings!(Self::method)),
        ("[SENSe]:AVERage:COUNt", Number(Knob::Average)),
        ("[SENSe]:TOPology?", of_settings!(|device, settings| device.text(settings.topology().mnemonic()))),
        ("[SENSe]:FREQuency?", of_settings!(|device, settings| device.wide_integer(settings.frequency_hz))),
        ("[SENSe]:FRAMe:RATE?", of_settings!(Self::frame_rate)),
        ("[SENSe]:CORRection:[STATe]?", of_settings!(|device, settings| device.integer(settings.calibrated || settings.has_dark()))),
        ("[SENSe]:CORRection:LOSS", Number(Knob::LineLoss)),
        ("[SENSe]:CORRection:IMPedance", Number(Knob::Impedance)),
        ("[SENSe]:POWer:FSCale", Number(Knob::FullScale)),
        ("[SENSe]:CLIP", Number(Knob::ClipLevel)),
        ("UNIT:POWer", Set(Self::set_power_unit)),
        ("UNIT:POWer?", Do(|device| device.text(UNIT_NAMES[device.format.power_unit as usize]))),
    ];

    fn set_method(&mut self, name: Parameter) -> Result {
        let method = Method::ALL[name.choice(Method::MNEMONICS)?];
        self.revise(&|settings| settings.method = method)
    }

    fn set_power_unit(&mut self, name: Parameter) -> Result {
        let unit = UNITS[name.choice(UNIT_NAMES)?];
        if unit != PowerUnit::Dbfs && self.settings()?.full_scale_dbm.is_none() {
            return Err(Error::CONFLICT.because("POWer:FSCale is not known"));
        }
        self.format.power_unit = unit;
        Ok(())
    }

    #[inline(never)]
    fn describe(&mut self, answer: fn(&mut Self, &Settings)) -> Result {
        let settings = self.settings().copied();
        let settings = settings.inspect_err(|_| self.text(NOT_A_NUMBER))?;
        answer(self, &settings);
        Ok(())
    }

    fn method(&mut self, settings: &Settings) {
        let name = Method::MNEMONICS[settings.method as usize];
        self.text(short_form(name.as_bytes()));
    }

    fn frame_rate(&mut self, settings: &Settings) {
        let hertz = U32F32::const_from_int(1_000_000_000) / u64::from(settings.frame_period_ns);
        self.unsigned_decimal(hertz, 3);
    }
}
