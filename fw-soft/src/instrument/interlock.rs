//! `INTerlock`: its limits, arming, state and clearing.

use quadprobe_registers::{Bus, command, interlock, trace_command};

use super::device::Action::{self, Do, Number, Optional};
use super::device::{Commands, Device, Knob};
use super::knobs::conflict;
use super::watch::FAULTS;
use crate::limits::Limit;
use crate::scpi::{Parameter, Result};

const fn limit<B>(limit: Limit) -> (&'static str, Action<B>) {
    (limit.header(), Number(Knob::Limit(limit)))
}

impl<B: Bus + 'static> Device<B> {
    #[rustfmt::skip]
    pub(super) const INTERLOCK: Commands<B> = &[
        ("INTerlock:STATe?", Do(|device| device.state(|state| state))),
        ("INTerlock:CAUSe?", Do(Self::causes)),
        ("INTerlock:TRIPped?", Do(|device| device.state(|state| (state & FAULTS != 0).into()))),
        ("INTerlock:TRIPped:COUNt?", Do(Self::trip_count)),
        ("INTerlock:ARM", Optional(1, Self::set_armed)),
        ("INTerlock:ARM?", Do(|device| device.state(|state| interlock::ARMED.get(state)))),
        ("INTerlock:DISarm", Do(|device| device.board.command(command::DISARM))),
        ("INTerlock:CLEar", Do(Self::clear)),
        ("INTerlock:LIMit:TIMeout", Number(Knob::Watchdog)),
        limit(Limit::Vswr),
        limit(Limit::Gate),
        limit(Limit::Frames),
        limit(Limit::RecoveryFrames),
        limit(Limit::BlankingFrames),
        limit(Limit::SmoothingFrames),
        limit(Limit::Reflected),
        limit(Limit::ReflectedFrames),
        limit(Limit::StuckFrames),
        limit(Limit::SelfCheck),
    ];

    fn state(&mut self, part: fn(u32) -> u32) {
        let state = self.follow_interlock();
        self.integer(part(state));
    }

    fn causes(&mut self) {
        let faults = self.follow_interlock() & FAULTS;
        let fields = interlock::REGISTER.fields.iter();
        (fields.filter(|cause| cause.is_set(faults))).for_each(|cause| self.text(cause.name));
        if faults == 0 {
            self.text("NONE");
        }
    }

    fn trip_count(&mut self) {
        self.follow_interlock();
        self.integer(self.watch.trips);
    }

    fn set_armed(&mut self, [on, _]: [Option<Parameter>; 2]) -> Result {
        if !on.map_or(Ok(true), Parameter::boolean)? {
            self.board.command(command::DISARM);
        } else if !self.line_has_failed {
            self.arm()?;
            self.await_whole_frame();
        }
        Ok(())
    }

    pub(super) fn arm(&mut self) -> Result {
        // A limit that was set before this setup came must not look as if it were in force.
        self.limits.registers(self.settings()?).map_err(conflict)?;
        self.board.command(command::ARM);
        Ok(())
    }

    fn clear(&mut self) {
        if self.line_has_failed {
            return;
        }
        self.follow_interlock();
        // In this order, a fault that is still there leaves a new record.
        let mut core = self.board.core();
        core.write(trace_command::ADDRESS, trace_command::RESTART.mask());
        self.board.command(command::CLEAR);
        self.await_whole_frame();
    }
}
