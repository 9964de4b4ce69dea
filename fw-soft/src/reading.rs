//! What the solver gives: one reading, and its flags.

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
        let level = |level: Option<I12F20>| level.map(|level| level.to_bits().into());
        [
            Some(self.gamma[0].to_bits().into()),
            Some(self.gamma[1].to_bits().into()),
            Some(self.magnitude.to_bits().into()),
            Some(self.angle_deg.to_bits().into()),
            self.vswr.map(|vswr| vswr.to_bits().cast_signed()),
            level(self.return_loss_db),
            level(self.incident_dbfs),
            Some(self.flags.bits().into()),
            Some(self.frames.into()),
        ]
    }

    /// Reads a reply to `DIAGnostic:READing?`.
    #[doc(hidden)]
    pub fn from_reply(reply: &str) -> Option<Self> {
        /// An empty field is a value that the reading does not have.
        fn optional<T: FromStr>(field: &str) -> Option<Option<T>> {
            if field.is_empty() {
                Some(None)
            } else {
                field.parse().ok().map(Some)
            }
        }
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
