//! The `soc` engine: the firmware image on the simulated soft core, spoken to in SCPI.

use quadprobe_fw::image::{self, PowerUp};
use quadprobe_fw::{Details, Reading, Settings};
use quadprobe_hdl::Iq;
use quadprobe_tools::{Error, Result};

use super::backend::{Backend, frame_clocks};
use crate::board::Soc;

/// Many times what starting up or any answer takes.
const REPLY_CLOCKS: u64 = 2_000_000;
/// More than the latency of any path.
const DRAIN_CLOCKS: u64 = 256;

pub(crate) struct Firmware {
    soc: Soc,
    frame_samples: usize,
    frame_clocks: u64,
}

impl Firmware {
    /// Starts the firmware with these settings built in.
    pub fn new(settings: &Settings) -> Result<Self> {
        settings.check().map_err(Error::input)?;
        let mut firmware = Self {
            soc: Soc::new(image::ram_words(Some((settings, PowerUp::Quiet))))?,
            frame_samples: settings.topology().frame_samples(),
            frame_clocks: frame_clocks(settings),
        };
        firmware.query("*OPC?")?;
        Ok(firmware)
    }

    pub fn query(&mut self, line: &str) -> Result<String> {
        self.soc.send(format!("{line}\n").as_bytes());
        self.soc.read_line(REPLY_CLOCKS)
    }
}

impl Backend for Firmware {
    fn set_window(&mut self, frames: u32) -> Result<()> {
        self.query(&format!("DIAG:WIND {frames};*OPC?")).map(drop)
    }

    fn push(&mut self, samples: &[Iq]) -> Result<()> {
        let words: Vec<_> = samples.iter().map(|sample| sample.to_word()).collect();
        self.soc.feed(&words, self.frame_samples, self.frame_clocks);
        Ok(())
    }

    fn read(&mut self) -> Result<Reading> {
        self.soc.run(DRAIN_CLOCKS);
        let reply = self.query("DIAG:READ?")?;
        Reading::from_reply(&reply).ok_or_else(|| unexpected(&reply))
    }

    fn details(&mut self, _: &Reading) -> Result<Details> {
        let reply = self.query("DIAG:DET?")?;
        Details::from_reply(&reply).ok_or_else(|| unexpected(&reply))
    }
}

fn unexpected(reply: &str) -> Error {
    Error::check(format_args!("the firmware answered {reply:?}"))
}

/// The processor cycles that the firmware takes to solve a window of these frames: first with empty
/// caches, and then in a run of readings. Then those that it takes to check the reading.
#[doc(hidden)]
pub fn solve_cycles(settings: &Settings, samples: &[Iq]) -> Result<[u32; 3]> {
    const IDLE_CLOCKS: u64 = 10_000;
    let mut settings = *settings;
    settings.average_frames = (samples.len() / settings.topology().frame_samples()) as u32;
    let mut firmware = Firmware::new(&settings)?;
    let mut after = |windows: usize, query: &str| {
        for _ in 0..windows {
            firmware.push(samples)?;
            firmware.soc.run(IDLE_CLOCKS);
        }
        let reply = firmware.query(query)?;
        let last = reply.rsplit(';').next().unwrap_or_default();
        let cycles = last.parse().ok().filter(|&cycles| cycles > 0);
        cycles.ok_or_else(|| unexpected(&reply))
    };
    Ok([
        after(1, "DIAG:CYCL?")?,
        after(3, "DIAG:CYCL?")?,
        after(1, "*STB?;DIAG:CYCL:CHEC?")?,
    ])
}
