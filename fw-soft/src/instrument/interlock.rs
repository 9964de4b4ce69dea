//! `INTerlock`: its limits, arming, state and clearing.

use fixed::types::{I12F20, I32F32, U16F16};
use quadprobe_registers::{Bus, command, interlock, trace_command};

use super::Action::{Do, Set, Try};
use super::sense::SECONDS;
use super::watch::FAULTS;
use super::{Commands, Device, NO_SETUP};
use crate::scpi::{Error, Parameter, Quantity, Result};
use crate::{Limits, Topology};

const VSWR: Quantity = Quantity {
    least: I32F32::from_bits((101 << 32) / 100),
    most: I32F32::const_from_int(1000),
    suffixes: &[],
};
const LEVEL: Quantity = Quantity {
    least: I32F32::const_from_int(-100),
    most: I32F32::from_bits((Limits::NO_POWER_LIMIT.to_bits() as i64) << 12),
    suffixes: &[("DBFS", 0), ("DB", 0)],
};
const WATCHDOG: Quantity = Quantity {
    least: I32F32::ZERO,
    most: I32F32::const_from_int(40),
    suffixes: SECONDS,
};
const NO_REFLECTED_LIMIT: Error = Error::CONFLICT.because("dual has no reflected-power limit");

impl<B: Bus + 'static> Device<B> {
    pub(super) const INTERLOCK: Commands<B> = &[
        ("INTerlock:STATe?", Do(|device| device.state(|state| state))),
        (
            "INTerlock:TRIPped?",
            Do(|device| device.state(|state| (state & FAULTS != 0).into())),
        ),
        ("INTerlock:TRIPped:COUNt?", Do(Self::trip_count)),
        ("INTerlock:ARM", Try(Self::arm)),
        (
            "INTerlock:ARM?",
            Do(|device| device.state(|state| interlock::ARMED.get(state))),
        ),
        (
            "INTerlock:DISarm",
            Do(|device| {
                device
                    .board
                    .core()
                    .write(command::ADDRESS, command::DISARM.mask())
            }),
        ),
        ("INTerlock:CLEar", Do(Self::clear)),
        ("INTerlock:LIMit:VSWR", Set(Self::set_vswr)),
        (
            "INTerlock:LIMit:VSWR?",
            Do(|device| device.decimal(device.limits.vswr, 4)),
        ),
        ("INTerlock:LIMit:REFLected", Set(Self::set_reflected)),
        (
            "INTerlock:LIMit:REFLected?",
            Do(|device| device.decimal(device.limits.reflected_dbfs, 4)),
        ),
        ("INTerlock:LIMit:GATE", Set(Self::set_gate)),
        (
            "INTerlock:LIMit:GATE?",
            Do(|device| device.decimal(device.limits.gate_dbfs, 4)),
        ),
        ("INTerlock:LIMit:COUNt", Set(Self::set_count)),
        (
            "INTerlock:LIMit:COUNt?",
            Do(|device| device.integer(device.limits.frames)),
        ),
        ("INTerlock:LIMit:TIMeout", Set(Self::set_watchdog)),
        (
            "INTerlock:LIMit:TIMeout?",
            Do(|device| device.unsigned_decimal(device.watchdog_s, 6)),
        ),
    ];

    fn state(&mut self, part: fn(u32) -> u32) {
        let state = self.follow_interlock();
        self.integer(part(state));
    }

    fn trip_count(&mut self) {
        self.follow_interlock();
        self.integer(self.watch.trips);
    }

    fn is_dual(&self) -> bool {
        self.setup
            .as_ref()
            .is_some_and(|setup| setup.topology() == Topology::Dual)
    }

    fn arm(&mut self) -> Result {
        self.driver.as_ref().ok_or(NO_SETUP)?;
        // A limit that was set before this setup came must not look as if it were in force.
        if self.is_dual() && self.limits.reflected_dbfs < Limits::NO_POWER_LIMIT {
            return Err(NO_REFLECTED_LIMIT);
        }
        self.board
            .core()
            .write(command::ADDRESS, command::ARM.mask());
        self.await_whole_frame();
        Ok(())
    }

    fn clear(&mut self) {
        self.follow_interlock();
        // In this order, a fault that is still there leaves a new record.
        let mut core = self.board.core();
        core.write(trace_command::ADDRESS, trace_command::RESTART.mask());
        core.write(command::ADDRESS, command::CLEAR.mask());
        self.await_whole_frame();
    }

    fn set_vswr(&mut self, vswr: Parameter) -> Result {
        self.limits.vswr = U16F16::saturating_from_num(vswr.number(&VSWR)?);
        self.commit_limits()
    }

    fn set_reflected(&mut self, power: Parameter) -> Result {
        let dbfs = level(power)?;
        if self.is_dual() && dbfs < Limits::NO_POWER_LIMIT {
            return Err(NO_REFLECTED_LIMIT);
        }
        self.limits.reflected_dbfs = dbfs;
        self.commit_limits()
    }

    fn set_gate(&mut self, power: Parameter) -> Result {
        self.limits.gate_dbfs = level(power)?;
        self.commit_limits()
    }

    fn set_count(&mut self, frames: Parameter) -> Result {
        self.limits.frames = frames.count(1, u16::MAX.into())? as u16;
        self.commit_limits()
    }

    fn set_watchdog(&mut self, time: Parameter) -> Result {
        self.watchdog_s = time.number(&WATCHDOG)?.unsigned_abs();
        self.commit_limits()
    }

    /// Limits that are set before there is a setup are loaded with it.
    #[inline(never)]
    fn commit_limits(&mut self) -> Result {
        if self.driver.is_some() {
            self.revise(&|_| {})
        } else {
            Ok(())
        }
    }
}

#[inline(never)]
fn level(power: Parameter) -> Result<I12F20> {
    power.number(&LEVEL).map(I12F20::saturating_from_num)
}
