//! One channel's real samples, as frames for an integer engine.

use quadprobe_fw::Settings;
use quadprobe_golden::{Complex64, Downconverter};
use quadprobe_hdl::Iq;
use quadprobe_hdl::downconverter::{Model, Taps};
use quadprobe_registers::offset;
use quadprobe_tools::{Error, Result};

use super::simulated::Simulated;
use crate::meter::{Engine, counts};

/// Where `clip_counts` shows that the ADC leaves the top bits of a word unused, a stage amplifies
/// its frames to fill them, so that their rounding loses nothing.
#[derive(Clone, Copy, Debug)]
pub struct Gain {
    bits: u8,
}

impl Gain {
    /// Enough to bring 12 bits up to 16.
    const MOST_BITS: u8 = 4;

    /// The gain for an ADC that clips at `clip_counts`.
    pub fn of(clip_counts: u16) -> Self {
        let unused = (32_768 / clip_counts.clamp(1, 32_768)).ilog2() as u8;
        Self {
            bits: unused.min(Self::MOST_BITS),
        }
    }

    /// Counts of a frame for each count of the ADC.
    pub fn factor(self) -> f64 {
        f64::from(1 << self.bits)
    }

    /// `settings` for a core that takes a stage's frames, which then gives levels in the ADC's counts.
    pub fn adapt(self, settings: &Settings) -> Settings {
        let mut adapted = *settings;
        let exponent = settings.weight_exponent + self.bits;
        adapted.weight_exponent = exponent.min(Settings::MAX_WEIGHT_EXPONENT);
        let excess = exponent - adapted.weight_exponent;
        adapted.weights = (settings.weights).map(|row| row.map(|weight| weight >> excess));
        let most = (1 << (offset::VALUE.width - 1)) - 1;
        let rise = adapted.weight_exponent - settings.weight_exponent;
        adapted.offsets = (settings.offsets).map(|value| (value << rise).clamp(-most, most));
        // The block has judged the real samples, and marks a clipped frame with full scale.
        adapted.clip_level = i16::MAX as u16;
        adapted
    }
}

/// The block's registers for `converter`, with its output in the ADC's own counts.
pub fn taps(converter: &Downconverter, clip_counts: u16) -> Result<Taps> {
    amplified_taps(converter, clip_counts, 1.0)
}

fn amplified_taps(converter: &Downconverter, clip_counts: u16, gain: f64) -> Result<Taps> {
    let parts = |tap: &Complex64| [tap.re * gain, tap.im * gain];
    let taps: Vec<_> = converter.taps().iter().map(parts).collect();
    Taps::quantise(&taps, clip_counts).map_err(Error::input)
}

enum Block {
    Model(Model),
    Verilog(Simulated),
}

/// Turns rows of real samples into frames, in constant memory.
pub struct Stage {
    converter: Downconverter,
    block: Block,
    unturn: bool,
    rows: u64,
}

impl Stage {
    /// With `unturn`, the host takes out the turn from frame to frame, as `coherent` needs.
    pub fn new(
        engine: Engine,
        converter: &Downconverter,
        clip_counts: u16,
        unturn: bool,
    ) -> Result<Self> {
        let taps = amplified_taps(converter, clip_counts, Gain::of(clip_counts).factor())?;
        Ok(Self {
            converter: converter.clone(),
            block: match engine {
                Engine::Fixed => Block::Model(Model::new(&taps)),
                Engine::Rtl | Engine::Soc => Block::Verilog(Simulated::start(&taps)?),
            },
            unturn: unturn && converter.turns(),
            rows: 0,
        })
    }

    /// Takes rows of one sample of each input, in counts, which are rounded and saturated to 16
    /// bits. Gives the frames that they complete, amplified by the [`Gain`].
    pub fn push(&mut self, rows: &[[f64; 2]]) -> Result<Vec<[Iq; 2]>> {
        let first = self.rows / self.converter.frame_samples() as u64;
        self.rows += rows.len() as u64;
        let rows = rows.iter().map(|row| row.map(counts));
        let mut frames = Vec::new();
        match &mut self.block {
            Block::Model(model) => frames.extend(rows.filter_map(|row| model.push(row))),
            Block::Verilog(block) => block.push(&rows.collect::<Vec<_>>(), &mut frames)?,
        }
        if self.unturn {
            for (number, frame) in (first..).zip(&mut frames) {
                let factor = self.converter.unturn(number);
                *frame = frame.map(|sample| turned(sample, factor));
            }
        }
        Ok(frames)
    }

    /// The rows since the last whole frame.
    pub fn pending(&self) -> usize {
        (self.rows % self.converter.frame_samples() as u64) as usize
    }
}

/// A sample at full scale stays there, so that the core still finds it clipped.
fn turned(sample: Iq, factor: Complex64) -> Iq {
    let [i, q] = [sample.i, sample.q].map(|part| f64::from(part.to_bits()));
    let mut z = Complex64::new(i, q) * factor;
    if i.abs().max(q.abs()) >= f64::from(i16::MAX) {
        z *= f64::from(i16::MAX) / z.re.abs().max(z.im.abs());
    }
    Iq::new(counts(z.re), counts(z.im))
}
