//! Loading the core with a setup, and with the changes made on top of it.

use quadprobe_registers::{Bus, command, trace_command};

use super::device::{DEFAULT_TIMEOUT_S, Device, Format, Stream};
use crate::driver::Driver;
use crate::image::{self, PowerUp};
use crate::reading::Flags;
use crate::scpi::{Error, Result};
use crate::settings::{Settings, SettingsError};

impl<B: Bus + 'static> Device<B> {
    /// Starts the frames, and does what any built-in settings ask for.
    pub(super) fn power_up(&mut self, memory: &[u8]) {
        if let Some((settings, power_up)) = image::built_in(memory) {
            let loaded = settings.and_then(|settings| self.load_setup(&settings));
            let outcome = (loaded.map_err(SettingsError::message))
                .and_then(|()| self.arm_if_built_in().map_err(|error| error.detail));
            match outcome {
                Ok(()) if power_up == PowerUp::Stream => self.stream = Stream::UntilSpokenTo,
                Ok(()) => {}
                Err(cause) => self.status.report(Error::CONFIGURATION_LOST.because(cause)),
            }
        }
        if self.setup.is_none() {
            self.board.start_frames(&Settings::default());
        }
    }

    fn arm_if_built_in(&mut self) -> Result {
        if !self.settings()?.armed {
            return Ok(());
        }
        // The ADC takes time to start, which the watchdog would take for a fault.
        self.await_whole_frame();
        self.arm()
    }

    /// Replaces the head. The interlock is disarmed, since it was armed for the old one.
    #[inline(never)]
    pub(super) fn load_setup(
        &mut self,
        setup: &Settings,
    ) -> core::result::Result<(), SettingsError> {
        self.board.command(command::DISARM);
        self.board.start_frames(setup);
        self.watch.frames_seen_at = self.board.now();
        self.limits = setup.limits.unwrap_or(self.limits);
        self.apply(setup)?;
        self.setup = Some(*setup);
        self.forget_inputs();
        let mut core = self.board.core();
        core.write(trace_command::ADDRESS, trace_command::RESTART.mask());
        Ok(())
    }

    /// Loads the core with these settings and the limits, and forgets the latest reading.
    #[inline(never)]
    fn apply(&mut self, settings: &Settings) -> core::result::Result<(), SettingsError> {
        let clocks = if self.watchdog_s.is_zero() {
            4 * self.board.frame_interval_clocks()
        } else {
            self.board.clocks_in(self.watchdog_s)
        };
        self.limits.timeout_clocks = clocks.try_into().unwrap_or(u32::MAX);
        let (mut core, previous) = (self.board.core(), self.driver.as_ref());
        self.driver = Some(Driver::load(&mut core, settings, &self.limits, previous)?);
        (self.watch.reading, self.watch.flags) = (None, Flags::NONE);
        Ok(())
    }

    /// Changes the settings in use, until `*RST`.
    #[inline(never)]
    pub(super) fn revise(&mut self, change: &dyn Fn(&mut Settings)) -> Result {
        const UNSUITED: Error = Error::CONFLICT.because("the setup does not allow this method");
        let mut settings = *self.settings()?;
        let topology = settings.topology();
        change(&mut settings);
        if settings.topology() != topology {
            return Err(UNSUITED);
        }
        self.apply(&settings).map_err(|_| UNSUITED)?;
        self.await_whole_frame();
        Ok(())
    }

    /// Changes the setup itself. That is for the facts of an installation, on which the interlock
    /// may depend, and which `*RST` must therefore leave alone.
    #[inline(never)]
    pub(super) fn amend(&mut self, change: &dyn Fn(&mut Settings)) -> Result {
        self.revise(change)?;
        self.setup.iter_mut().for_each(change);
        Ok(())
    }

    pub(super) fn reset(&mut self) -> Result {
        self.stream = Stream::Off;
        self.format = Format::default();
        self.timeout_s = DEFAULT_TIMEOUT_S;
        self.setup
            .map_or(Ok(()), |setup| self.revise(&|settings| *settings = setup))
    }
}
