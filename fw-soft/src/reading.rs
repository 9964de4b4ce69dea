//! What the solver gives: one reading, and its flags.

use core::ops::{BitOr, BitOrAssign};
use core::str::FromStr;

use fixed::types::{I8F24, I10F22, I12F20, U32F32};

/// The reasons to doubt a reading, as the bits that SCPI reports.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u16);

impl Flags {
    /// No flag.
    pub const NONE: Self = Self(0);
    /// The resonators have not settled.
    pub const SETTLING: Self = Self(1 << 0);
    /// A sample reached the ADC's limit.
    pub const CLIPPED: Self = Self(1 << 1);
    /// The incident level is too low for the method.
    pub const WEAK_SIGNAL: Self = Self(1 << 2);
    /// The probes disagree with each other.
    pub const SELF_CHECK: Self = Self(1 << 3);
    /// |Γ| ≥ 1.
    pub const FULL_REFLECTION: Self = Self(1 << 4);
    /// The method is near its singular point.
    pub const SINGULAR: Self = Self(1 << 5);
    /// A resonator saturated, or |Γ| is too large to be represented.
    pub const SATURATED: Self = Self(1 << 6);
    /// The geometry amplifies noise.
    pub const ILL_CONDITIONED: Self = Self(1 << 7);
    /// The spectrometric path skipped frames.
    pub const OVERRUN: Self = Self(1 << 8);
    /// A frame of the wrong length was discarded.
    pub const BAD_FRAME: Self = Self(1 << 9);

    /// The flags whose values add up to `bits`.
    pub const fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    /// The sum of the flags' values.
    pub const fn bits(self) -> u16 {
        self.0
    }

    /// Whether every one of `flags` is set.
    pub const fn contains(self, flags: Self) -> bool {
        self.0 & flags.0 == flags.0
    }

    pub(crate) const fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::NONE }
    }
}

impl BitOr for Flags {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Flags {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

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
            Some(self.flags.0.into()),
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
            flags: Flags(next()?.parse().ok()?),
            frames: next()?.parse().ok()?,
        })
    }
}
