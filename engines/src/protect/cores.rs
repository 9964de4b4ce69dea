//! An armed core on each engine.

use quadprobe_fw::{Driver, Limits, Settings};
use quadprobe_hdl::Iq;
use quadprobe_registers::{interlock, trace_status};
use quadprobe_tools::{Error, Result};

use crate::meter::{Backend, Core, Firmware};

/// The most frames between two looks at a core. Its trace buffer counts the frames after a trip,
/// but only up to the reset value of `TRACE_AFTER`.
pub(super) const BATCH_FRAMES: usize = 64;

pub(super) trait Armed: Send {
    /// Takes up to [`BATCH_FRAMES`] whole frames, and gives the `INTERLOCK` register after them.
    fn push(&mut self, samples: &[Iq]) -> Result<u32>;
    /// How many frames came after the one that tripped.
    fn frames_since_trip(&mut self) -> Result<u32>;
}

/// The model or the Verilog, loaded by the firmware's driver on the host.
pub(super) struct Hosted<C> {
    core: C,
    frame_samples: usize,
}

impl<C: Core> Hosted<C> {
    pub fn new(settings: &Settings, limits: &Limits) -> Result<Self> {
        let mut core = C::start()?;
        Driver::load(&mut core, settings, limits, None).map_err(Error::input)?;
        Driver::arm(&mut core);
        Ok(Self {
            core,
            frame_samples: settings.topology().frame_samples(),
        })
    }
}

impl<C: Core> Armed for Hosted<C> {
    fn push(&mut self, samples: &[Iq]) -> Result<u32> {
        self.core.replay(samples, self.frame_samples)?;
        Ok(self.core.read(interlock::ADDRESS))
    }

    fn frames_since_trip(&mut self) -> Result<u32> {
        Ok(trace_status::AFTER.get(self.core.read(trace_status::ADDRESS)))
    }
}

/// The firmware on its soft core, told in SCPI to arm the core.
pub(super) struct OnSoc {
    firmware: Firmware,
    frame_samples: usize,
}

impl OnSoc {
    pub fn new(settings: &Settings, limits: &Limits) -> Result<Self> {
        let mut settings = *settings;
        (settings.limits, settings.armed) = (Some(*limits), false);
        let mut soc = Self {
            firmware: Firmware::new(&settings)?,
            frame_samples: settings.topology().frame_samples(),
        };
        // Frames pause whenever the firmware is asked something, which is no fault of the capture.
        let [state] = soc.ask("SYST:TIM MIN;:INT:LIM:TIM MAX;:INT:ARM;:INT:STAT?")?;
        match interlock::ARMED.is_set(state) {
            true => Ok(soc),
            false => Err(Error::check("the firmware did not arm the interlock")),
        }
    }

    fn ask<const N: usize>(&mut self, line: &str) -> Result<[u32; N]> {
        let reply = self.firmware.query(line)?;
        let numbers: Option<Vec<u32>> = reply.split(',').map(|n| n.trim().parse().ok()).collect();
        let numbers = numbers.and_then(|numbers| numbers.try_into().ok());
        numbers.ok_or_else(|| Error::check(format_args!("the firmware answered {reply:?}")))
    }
}

impl Armed for OnSoc {
    fn push(&mut self, samples: &[Iq]) -> Result<u32> {
        self.firmware.push(samples)?;
        self.ask("INT:STAT?").map(|[state]| state)
    }

    /// The firmware shows the record of a trip only once it is complete, so this completes it.
    fn frames_since_trip(&mut self) -> Result<u32> {
        let filler = vec![Iq::default(); self.frame_samples];
        for added in 1..=BATCH_FRAMES as u32 {
            self.firmware.push(&filler)?;
            if let [stored @ (1..), trigger] = self.ask("TRAC:TRIP:POIN?")? {
                return Ok(stored - 1 - trigger - added);
            }
        }
        Err(Error::check("the firmware has no record of the trip"))
    }
}
