//! What a setup makes of a core's registers.

use std::collections::BTreeMap;
use std::path::Path;

use quadprobe_fw::{Driver, Settings};
use quadprobe_golden::{Downconverter, Method};
use quadprobe_hdl::CoreParameters;
use quadprobe_hdl::downconverter::Taps;
use quadprobe_registers::{Bus, Path as SignalPath, channel, command};

use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::board_settings;

/// Writes of registers, each an address and a word.
pub(super) type Writes = Vec<(u32, u32)>;

/// The settings of every channel, and the writes that load them.
pub(crate) struct Preset {
    pub(super) channels: Vec<Settings>,
    pub(super) writes: Writes,
    /// The down-converter's, if the setup's samples are real.
    pub(super) taps: Option<Taps>,
}

impl Preset {
    /// The firmware's own driver makes the writes, so they are those of `protect` and of a board.
    pub(crate) fn new(
        setup: &Setup,
        cal: Option<&Path>,
        core: CoreParameters,
        timeout_clocks: u32,
    ) -> Result<Self> {
        let by_power = core.has(SignalPath::Power) && !core.has(SignalPath::Coherent);
        let method = (by_power && setup.topology.spec().is_linear()).then_some(Method::Power);
        let settings = |channel| board_settings(setup, cal, method, channel as u32);
        let channels = match cal {
            Some(_) => (0..core.channels()).map(settings).collect::<Result<_>>()?,
            None => vec![settings(0)?; core.channels()],
        };
        let mut recorder = Recorder::default();
        for (index, settings) in channels.iter().enumerate() {
            let mut limits = settings.limits.unwrap_or_default();
            limits.timeout_clocks = timeout_clocks;
            recorder.write(channel::ADDRESS, index as u32);
            Driver::configure(&mut recorder, core.config_word(), settings, &limits).map_err(|_| {
                let cause = "[interlock] asks for more than this core has; drop --interlock basic, \
                     or set recovery_frames and reflected_frames to 0 and leave out the other new limits";
                Error::file(setup.name(), cause)
            })?;
        }
        Ok(Self {
            channels,
            writes: recorder.writes,
            taps: taps(setup)?,
        })
    }

    /// The writes, and then those that arm every channel.
    pub(super) fn arming(&self) -> Writes {
        let arm = |index| {
            [
                (channel::ADDRESS, index as u32),
                (command::ADDRESS, command::ARM.mask()),
            ]
        };
        let arms = (0..self.channels.len()).flat_map(arm);
        self.writes.iter().copied().chain(arms).collect()
    }
}

fn taps(setup: &Setup) -> Result<Option<Taps>> {
    let Some(sampling) = &setup.sampling else {
        return Ok(None);
    };
    let converter = Downconverter::new(
        sampling.if_hz,
        sampling.sample_rate_hz,
        sampling.frame_samples,
    );
    let converter = converter.map_err(|cause| Error::file(setup.name(), cause))?;
    let taps = quadprobe_engines::downconverter::taps(&converter, setup.clip_counts)?;
    Ok(Some(if setup.invert_q {
        taps.mirrored()
    } else {
        taps
    }))
}

/// A bus that keeps its writes, but for those that leave a register as it is.
#[derive(Default)]
struct Recorder {
    writes: Writes,
    words: BTreeMap<u32, u32>,
}

impl Bus for Recorder {
    fn read(&mut self, address: u32) -> u32 {
        self.words.get(&address).copied().unwrap_or(0)
    }

    fn write(&mut self, address: u32, value: u32) {
        if self.words.insert(address, value) != Some(value) || address == command::ADDRESS {
            self.writes.push((address, value));
        }
    }
}
