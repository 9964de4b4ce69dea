//! What the solver gives: one reading with its flags, and on request its details.

use core::str::FromStr;

use fixed::types::{I8F24, I10F22, I12F20, U32F32};

/// The reasons to doubt a reading, as the bits that SCPI reports.
pub type Flags = quadprobe_registers::flags::Flags<u16>;

/// The load, as one averaging window shows it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The real and imaginary parts of Γ at the load plane.
    pub gamma: [I8F24; 2],
    /// |Γ|.
    pub magnitude: I8F24,
    /// The angle of Γ, from −180 to 180; 0 for a perfect match.
    pub angle_deg: I10F22,
    /// `None` when |Γ| ≥ 1.
    pub vswr: Option<U32F32>,
    /// `None` for a perfect match.
    pub return_loss_db: Option<I12F20>,
    /// The incident power against full scale: a wave of 32768 counts, or for the dual topology a
    /// power of 32768 counts. `None` when there is none at all.
    pub incident_dbfs: Option<I12F20>,
    /// The reasons to doubt the reading.
    pub flags: Flags,
    /// The length of the window.
    pub frames: u32,
}

impl Reading {
    /// Every field as its bits, in order: the lossless form that `DIAGnostic:READing?` sends.
    pub(crate) fn to_integers(self) -> [Option<i64>; 9] {
        [
            Some(self.gamma[0].to_bits().into()),
            Some(self.gamma[1].to_bits().into()),
            Some(self.magnitude.to_bits().into()),
            Some(self.angle_deg.to_bits().into()),
            self.vswr.map(|vswr| vswr.to_bits().cast_signed()),
            level_bits(self.return_loss_db),
            level_bits(self.incident_dbfs),
            Some(self.flags.bits().into()),
            Some(self.frames.into()),
        ]
    }

    /// Reads a reply to `DIAGnostic:READing?`.
    #[doc(hidden)]
    pub fn from_reply(reply: &str) -> Option<Self> {
        let mut fields = reply.split(',');
        let mut next = || fields.next();
        Some(Self {
            gamma: [next()?.parse().ok()?, next()?.parse().ok()?].map(I8F24::from_bits),
            magnitude: I8F24::from_bits(next()?.parse().ok()?),
            angle_deg: I10F22::from_bits(next()?.parse().ok()?),
            vswr: optional(next()?)?.map(U32F32::from_bits),
            return_loss_db: optional(next()?)?.map(I12F20::from_bits),
            incident_dbfs: optional(next()?)?.map(I12F20::from_bits),
            flags: Flags::from_bits(next()?.parse().ok()?),
            frames: next()?.parse().ok()?,
        })
    }
}

/// What a window tells besides its [`Reading`]. Powers are at the sensor, against the same full
/// scale as the reading's. A field is `None` where the window's records do not give it, and a power
/// also where it is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Details {
    /// The RMS error of Γ that the frames' scatter implies, at most 1.
    pub uncertainty: Option<I8F24>,
    /// The share of the reflected power that is a prompt copy of the incident wave.
    pub coherence: Option<I8F24>,
    /// The mean reflected power.
    pub reflected_dbfs: Option<I12F20>,
    /// The largest incident power of any frame.
    pub peak_dbfs: Option<I12F20>,
    /// |Γ| in the frame that reflected the most power.
    pub worst_magnitude: Option<I8F24>,
    /// The RMS share of a frame's amplitude that fits no standing wave, noise included.
    pub residual: Option<I8F24>,
    /// The largest reflected power of any frame.
    pub peak_reflected_dbfs: Option<I12F20>,
}

impl Details {
    /// Every field as its bits, in order: the lossless form that `DIAGnostic:DETails?` sends.
    pub(crate) fn to_integers(self) -> [Option<i64>; 7] {
        let ratio = |ratio: Option<I8F24>| ratio.map(|ratio| ratio.to_bits().into());
        [
            ratio(self.uncertainty),
            ratio(self.coherence),
            level_bits(self.reflected_dbfs),
            level_bits(self.peak_dbfs),
            ratio(self.worst_magnitude),
            ratio(self.residual),
            level_bits(self.peak_reflected_dbfs),
        ]
    }

    /// Reads a reply to `DIAGnostic:DETails?`.
    #[doc(hidden)]
    pub fn from_reply(reply: &str) -> Option<Self> {
        let mut fields = reply.split(',');
        let mut next = || optional(fields.next()?);
        Some(Self {
            uncertainty: next()?.map(I8F24::from_bits),
            coherence: next()?.map(I8F24::from_bits),
            reflected_dbfs: next()?.map(I12F20::from_bits),
            peak_dbfs: next()?.map(I12F20::from_bits),
            worst_magnitude: next()?.map(I8F24::from_bits),
            residual: next()?.map(I8F24::from_bits),
            peak_reflected_dbfs: next()?.map(I12F20::from_bits),
        })
    }
}

fn level_bits(level: Option<I12F20>) -> Option<i64> {
    level.map(|level| level.to_bits().into())
}

/// An empty field is a value that the reading does not have.
fn optional<T: FromStr>(field: &str) -> Option<Option<T>> {
    if field.is_empty() {
        Some(None)
    } else {
        field.parse().ok().map(Some)
    }
}
