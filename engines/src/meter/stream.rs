//! One channel and frequency of a capture, on any of the integer engines.

use quadprobe_fw::fixed::types::I12F20;
use quadprobe_fw::{Details, Reading, Settings};
use quadprobe_golden::{Complex64, Estimate, Flags, Powers};
use quadprobe_hdl::{CoreModel, Iq};
use quadprobe_registers::Path;
use quadprobe_tools::{Error, Result};

use super::backend::{Backend, is_filtered};
use super::hosted::Hosted;
use super::soc::Firmware;
use crate::rtl_core::RtlCore;

/// Samples that wait in a meter before its core gets them.
const BATCH_SAMPLES: usize = 4096;

/// What runs the front end and the solver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// The core's bit-accurate model, and the solver on the host.
    Fixed,
    /// The generated Verilog in Verilator, and the solver on the host.
    Rtl,
    /// The generated Verilog and the firmware image, in Verilator.
    Soc,
}

/// Turns a stream of frames into readings, in constant memory.
///
/// A sweep has hundreds of meters, each read once. So a meter has no core until it has a batch of
/// frames or is read, and it gives the core up after its first reading unless resonators run on in it.
pub struct Meter {
    engine: Engine,
    /// Its `average_frames` follows the length of the core's open window.
    settings: Settings,
    backend: Option<Box<dyn Backend>>,
    /// Never empty in an open window: the last frame must come after the window's length is set.
    waiting: Vec<Iq>,
    window_samples: usize,
    has_been_read: bool,
}

impl Meter {
    /// A meter for `settings.method`.
    ///
    /// It leaves out the firmware's checks for modulation, a moving load and a failed probe. The host
    /// has the frames themselves, and [`Diagnostics`](quadprobe_golden::Diagnostics) judges them
    /// alike for every engine.
    pub fn new(engine: Engine, settings: &Settings) -> Self {
        let mut settings = *settings;
        settings.checked = false;
        settings.check_weights = Default::default();
        Self::as_on_a_board(engine, &settings)
    }

    pub(super) fn as_on_a_board(engine: Engine, settings: &Settings) -> Self {
        let mut settings = *settings;
        // Frames reach a meter with Q already the right way up, and with pauses that would trip.
        (settings.invert_q, settings.armed, settings.limits) = (false, false, None);
        Self {
            engine,
            settings,
            backend: None,
            waiting: Vec::new(),
            window_samples: 0,
            has_been_read: false,
        }
    }

    /// Takes whole frames of I and Q in turn, in counts, which are rounded and saturated to 16 bits.
    pub fn push(&mut self, values: &[f64]) -> Result<()> {
        if !values
            .len()
            .is_multiple_of(2 * self.settings.topology().frame_samples())
        {
            return Err(Error::input("a frame is not whole"));
        }
        for batch in values.as_chunks().0.chunks(BATCH_SAMPLES) {
            if self.waiting.len() + batch.len() > BATCH_SAMPLES {
                self.flush(Settings::MAX_AVERAGE_FRAMES)?;
            }
            self.waiting
                .extend(batch.iter().map(|&[i, q]| Iq::new(counts(i), counts(q))));
            self.window_samples += batch.len();
            if self.window_frames() > Settings::MAX_AVERAGE_FRAMES as usize {
                let most = Settings::MAX_AVERAGE_FRAMES;
                return Err(Error::input(format_args!(
                    "the core averages at most {most} frames; use --every"
                )));
            }
        }
        Ok(())
    }

    /// The reading over the frames since the last one. The resonators run on.
    pub fn read(&mut self) -> Result<Estimate> {
        let (reading, details) = self.read_exact()?;
        let [re, im] = reading.gamma.map(|part| part.to_num());
        let full_scale = match self.settings.topology().is_linear() {
            true => 32_768.0,
            false => 32_768f64.sqrt(),
        };
        let counts = |dbfs: Option<I12F20>| {
            dbfs.map_or(0.0, |dbfs| {
                full_scale * 10f64.powf(dbfs.to_num::<f64>() / 20.0)
            })
        };
        let flags = Flags::from_bits(reading.flags.bits().into()).without(Flags::SELF_CHECK);
        let estimate = Estimate::new(Complex64::new(re, im), counts(reading.incident_dbfs), flags);
        Ok(match details.coherence {
            Some(coherence) => estimate.with_powers(Powers {
                reflected: counts(details.reflected_dbfs),
                peak: counts(details.peak_dbfs),
                peak_reflected: counts(details.peak_reflected_dbfs),
                coherence: coherence.to_num(),
            }),
            None => estimate,
        })
    }

    /// The same, as the solver gave it. There are details only where the core kept the moments.
    pub(super) fn read_exact(&mut self) -> Result<(Reading, Details)> {
        let frames = self.window_frames() as u32;
        if frames == 0 {
            return Err(Error::input(
                "there have been no frames since the last reading",
            ));
        }
        let settings = &self.settings;
        let has_moments = settings.checked || settings.method.paths().contains(&Path::Power);
        let backend = self.flush(frames)?;
        let reading = backend.read()?;
        let details = has_moments.then(|| backend.details(&reading)).transpose()?;
        if reading.frames != frames {
            return Err(Error::check(format_args!(
                "the core averaged {} frames of {frames}",
                reading.frames
            )));
        }
        self.window_samples = 0;
        if !std::mem::replace(&mut self.has_been_read, true) {
            self.waiting = Vec::new();
            self.backend.take_if(|_| !is_filtered(&self.settings));
        }
        Ok((reading, details.unwrap_or_default()))
    }

    fn window_frames(&self) -> usize {
        self.window_samples / self.settings.topology().frame_samples()
    }

    /// Gives the waiting frames to the core, in a window of this length.
    fn flush(&mut self, window_frames: u32) -> Result<&mut dyn Backend> {
        let resized =
            std::mem::replace(&mut self.settings.average_frames, window_frames) != window_frames;
        let backend = match self.backend.take() {
            Some(mut backend) if resized => backend.set_window(window_frames).map(|()| backend)?,
            Some(backend) => backend,
            None => start(self.engine, &self.settings)?,
        };
        let backend = self.backend.insert(backend);
        backend.push(&self.waiting)?;
        self.waiting.clear();
        Ok(backend.as_mut())
    }
}

fn start(engine: Engine, settings: &Settings) -> Result<Box<dyn Backend>> {
    Ok(match engine {
        Engine::Fixed => Box::new(Hosted::<CoreModel>::new(settings)?),
        Engine::Rtl => Box::new(Hosted::<RtlCore>::new(settings)?),
        Engine::Soc => Box::new(Firmware::new(settings)?),
    })
}

/// Rounds halves away from zero, without the library call that `f64::round` costs.
#[inline]
pub(crate) fn counts(value: f64) -> i16 {
    (value + 0.5f64.copysign(value)) as i16
}
