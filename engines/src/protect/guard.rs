//! One channel of a recording, through an armed core.

use quadprobe_fw::{Limits, Settings};
use quadprobe_golden::interlock::Cause;
use quadprobe_hdl::{CoreModel, Iq};
use quadprobe_registers::interlock;
use quadprobe_tools::{Error, Result};

use super::cores::{Armed, BATCH_FRAMES, Hosted, OnSoc};
use crate::meter::{Engine, counts};
use crate::rtl_core::RtlCore;

/// The first frame that tripped an interlock.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trip {
    /// The frame's number, from 0.
    pub frame: u64,
    /// All that it tripped on.
    pub causes: Vec<Cause>,
}

/// Finds where a stream of frames trips the core, in constant memory.
pub struct Guard {
    /// `None` once it has tripped.
    core: Option<Box<dyn Armed>>,
    frame_samples: usize,
    waiting: Vec<Iq>,
    frames: u64,
    trip: Option<Trip>,
}

impl Guard {
    /// Loads and arms a core. Refuses a limit that the core cannot hold.
    pub fn new(engine: Engine, settings: &Settings, limits: &Limits) -> Result<Self> {
        limits.registers(settings).map_err(Error::input)?;
        let mut settings = *settings;
        // Frames come with Q already the right way up, and nobody reads the windows.
        settings.invert_q = false;
        settings.average_frames = Settings::MAX_AVERAGE_FRAMES;
        Ok(Self {
            core: Some(match engine {
                Engine::Fixed => Box::new(Hosted::<CoreModel>::new(&settings, limits)?),
                Engine::Rtl => Box::new(Hosted::<RtlCore>::new(&settings, limits)?),
                Engine::Soc => Box::new(OnSoc::new(&settings, limits)?),
            }),
            frame_samples: settings.topology().frame_samples(),
            waiting: Vec::new(),
            frames: 0,
            trip: None,
        })
    }

    /// Takes I and Q in turn, in counts, which are rounded and saturated to 16 bits.
    pub fn push(&mut self, values: &[f64]) -> Result<()> {
        for &[i, q] in values.as_chunks().0 {
            if self.core.is_none() {
                break;
            }
            self.waiting.push(Iq::new(counts(i), counts(q)));
            if self.waiting.len() == BATCH_FRAMES * self.frame_samples {
                self.flush()?;
            }
        }
        Ok(())
    }

    /// The trip, if any of the frames caused one.
    pub fn finish(mut self) -> Result<Option<Trip>> {
        self.flush()?;
        Ok(self.trip)
    }

    fn flush(&mut self) -> Result<()> {
        let Some(core) = &mut self.core else {
            return Ok(());
        };
        let state = core.push(&self.waiting)?;
        self.frames += (self.waiting.len() / self.frame_samples) as u64;
        self.waiting.clear();
        let causes = causes(state)?;
        if !causes.is_empty() {
            let frame = self.frames - 1 - u64::from(core.frames_since_trip()?);
            (self.trip, self.core) = (Some(Trip { frame, causes }), None);
        }
        Ok(())
    }
}

/// The causes in the `INTERLOCK` register. Any other would be no fault of the frames.
fn causes(state: u32) -> Result<Vec<Cause>> {
    let not_causes = interlock::PERMIT.mask() | interlock::ARMED.mask();
    let fields = interlock::REGISTER.fields.iter();
    let found = fields.filter(|field| field.is_set(state & !not_causes));
    found
        .map(|field| {
            let mut known = Cause::ALL.iter().copied();
            let cause = known.find(|cause| cause.name().eq_ignore_ascii_case(field.name));
            cause.ok_or_else(|| Error::check(format_args!("the core tripped on {}", field.name)))
        })
        .collect()
}
