//! The `fixed` and `rtl` engines: a core, with the firmware's driver and solver on the host.

use quadprobe_fw::{Details, Driver, Limits, Reading, Settings, Window};
use quadprobe_hdl::{CoreModel, CoreParameters, Iq};
use quadprobe_registers::Bus;
use quadprobe_tools::{Error, Result};

use super::backend::Backend;
use crate::rtl_core::RtlCore;

/// The model or the Verilog of the core that a board has.
pub(crate) trait Core: Bus + Send + Sized {
    fn start() -> Result<Self>;
    /// Gives channel 0 whole frames. Results are read from the registers, so the stream's are dropped.
    fn replay(&mut self, samples: &[Iq], frame_samples: usize) -> Result<()>;
}

impl Core for CoreModel {
    fn start() -> Result<Self> {
        Ok(Self::new(CoreParameters::instrument()))
    }

    fn replay(&mut self, samples: &[Iq], frame_samples: usize) -> Result<()> {
        samples
            .chunks(frame_samples)
            .for_each(|frame| self.push_frame(0, frame));
        while self.take_result().is_some() {}
        Ok(())
    }
}

impl Core for RtlCore {
    fn start() -> Result<Self> {
        Self::new(CoreParameters::instrument())
    }

    fn replay(&mut self, samples: &[Iq], frame_samples: usize) -> Result<()> {
        samples
            .chunks(frame_samples)
            .for_each(|frame| self.push_frame(0, frame));
        while self.take_result().is_some() {}
        self.check()
    }
}

pub(super) struct Hosted<C> {
    core: C,
    driver: Driver,
    window: Option<Window>,
    frame_samples: usize,
}

impl<C: Core> Hosted<C> {
    pub fn new(settings: &Settings) -> Result<Self> {
        let mut core = C::start()?;
        let driver =
            Driver::load(&mut core, settings, &Limits::default(), None).map_err(Error::input)?;
        Ok(Self {
            core,
            driver,
            window: None,
            frame_samples: settings.topology().frame_samples(),
        })
    }

    fn window(&self) -> Result<&Window> {
        (self.window.as_ref()).ok_or_else(|| Error::check("the core gave no result"))
    }
}

impl<C: Core> Backend for Hosted<C> {
    fn set_window(&mut self, frames: u32) -> Result<()> {
        Driver::set_window(&mut self.core, frames);
        Ok(())
    }

    fn push(&mut self, samples: &[Iq]) -> Result<()> {
        self.core.replay(samples, self.frame_samples)
    }

    fn read(&mut self) -> Result<Reading> {
        self.window = self.driver.fetch(&mut self.core);
        Ok(self.driver.checked_solve(self.window()?))
    }

    fn details(&mut self, reading: &Reading) -> Result<Details> {
        Ok(self.driver.details(self.window()?, reading))
    }
}
