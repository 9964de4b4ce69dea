//! The interlock's limits, in the units that people give them.

use core::fmt;

use fixed::traits::ToFixed;
use fixed::types::I32F32;
use quadprobe_registers::{
    limit_blanking, limit_frames, limit_recovery, limit_reflected_frames, limit_smoothing,
    limit_stuck,
};

use crate::method::Topology;

/// One of the interlock's limits. The order is that of the stored form.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Limit {
    /// The largest allowed VSWR, at the load.
    Vswr,
    /// The power in dBFS below which the VSWR limit does not apply.
    Gate,
    /// The count of frames over a limit that trips.
    Frames,
    /// Good frames that take 1 off a count. With 0, any frame that is not over the limit clears it.
    RecoveryFrames,
    /// Frames that are not judged after the source comes on or goes off.
    BlankingFrames,
    /// The time constant of the powers that the VSWR limit sees: a power of two, and 1 for none.
    SmoothingFrames,
    /// The largest allowed reflected power at the sensor, in dBFS; 20 is none.
    Reflected,
    /// The reflected-power limit's own count. With 0 it shares that of [`Limit::Frames`].
    ReflectedFrames,
    /// Frames in a row with the same word on one input that trip; 0 is off.
    StuckFrames,
    /// The largest allowed share of the amplitude that fits no standing wave; 0 is off.
    SelfCheck,
}

/// What a limit's number stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Count,
    Ratio,
    Level,
}

/// A limit's names and its range. It is stored as a whole number of 2^−`fraction_bits`.
pub(crate) struct Row {
    key: &'static str,
    header: &'static str,
    pub kind: Kind,
    fraction_bits: u32,
    pub least: I32F32,
    pub most: I32F32,
    default: i32,
}

/// A level that no sample reaches.
pub(crate) const NO_POWER_LIMIT: I32F32 = I32F32::const_from_int(20);
/// Stands for the gate of the topology, whichever that will be.
const USUAL_GATE: i32 = i32::MIN;
const LIMITS: usize = Limit::ALL.len();

const fn count(key: &'static str, header: &'static str, least: u32, most: u32) -> Row {
    Row {
        key,
        header,
        kind: Kind::Count,
        fraction_bits: 0,
        least: I32F32::const_from_int(least as i64),
        most: I32F32::const_from_int(most as i64),
        default: least as i32,
    }
}

const fn level(key: &'static str, header: &'static str, default: i32) -> Row {
    Row {
        key,
        header,
        kind: Kind::Level,
        fraction_bits: 20,
        least: I32F32::const_from_int(-100),
        most: NO_POWER_LIMIT,
        default,
    }
}

#[rustfmt::skip]
const TABLE: &[Row; LIMITS] = &[
    Row {
        kind: Kind::Ratio,
        fraction_bits: 16,
        least: I32F32::from_bits((101 << 32) / 100),
        default: 3 << 16,
        ..count("vswr", "INTerlock:LIMit:VSWR", 1, 1000)
    },
    level("gate_dbfs", "INTerlock:LIMit:GATE", USUAL_GATE),
    count("frames", "INTerlock:LIMit:COUNt", 1, limit_frames::FRAMES.mask()),
    count("recovery_frames", "INTerlock:LIMit:RECovery", 0, limit_recovery::FRAMES.mask()),
    count("blanking_frames", "INTerlock:LIMit:BLANking", 0, limit_blanking::FRAMES.mask()),
    count("smoothing_frames", "INTerlock:LIMit:SMOothing", 1, 1 << limit_smoothing::SHIFT.mask()),
    level("reflected_dbfs", "INTerlock:LIMit:REFLected", (NO_POWER_LIMIT.to_bits() >> 12) as i32),
    count("reflected_frames", "INTerlock:LIMit:REFLected:COUNt", 0, limit_reflected_frames::FRAMES.mask()),
    count("stuck_frames", "INTerlock:LIMit:STUCk", 0, limit_stuck::FRAMES.mask()),
    Row { kind: Kind::Ratio, fraction_bits: 30, ..count("self_check", "INTerlock:LIMit:SCHeck", 0, 1) },
];

impl Limit {
    /// Every limit.
    pub const ALL: &[Limit] = &[
        Limit::Vswr,
        Limit::Gate,
        Limit::Frames,
        Limit::RecoveryFrames,
        Limit::BlankingFrames,
        Limit::SmoothingFrames,
        Limit::Reflected,
        Limit::ReflectedFrames,
        Limit::StuckFrames,
        Limit::SelfCheck,
    ];

    /// The key in a setup's `[interlock]` table.
    pub const fn key(self) -> &'static str {
        self.row().key
    }

    /// The SCPI command that sets it.
    pub const fn header(self) -> &'static str {
        self.row().header
    }

    pub(crate) const fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    pub(crate) const fn refused(self, reason: &'static str) -> LimitError {
        LimitError {
            limit: self,
            reason: Some(reason),
        }
    }
}

/// Why a limit was refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitError {
    limit: Limit,
    /// `None` for a value outside the limit's range.
    pub(crate) reason: Option<&'static str>,
}

impl fmt::Display for LimitError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Row {
            key, least, most, ..
        } = self.limit.row();
        match self.reason {
            Some(reason) => write!(f, "interlock.{key}: {reason}"),
            None => write!(
                f,
                "interlock.{key} must be from {} to {most}",
                least.to_num::<f32>()
            ),
        }
    }
}

impl core::error::Error for LimitError {}

/// When the interlock trips. The default is a VSWR over 3 in any frame, and nothing else.
///
/// ```
/// use quadprobe_fw::{Limit, Limits, Topology};
///
/// let mut limits = Limits::default();
/// limits.set(Limit::Vswr, 1.5)?;
/// assert_eq!(limits.get(Limit::Gate, Topology::Coupler), -40);
/// assert!(limits.set(Limit::SmoothingFrames, 12).is_err());
/// # Ok::<(), quadprobe_fw::LimitError>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Limits {
    pub(crate) stored: [i32; LIMITS],
    /// The watchdog's period. A board replaces it with that of `INTerlock:LIMit:TIMeout`.
    pub timeout_clocks: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            stored: TABLE.each_ref().map(|row| row.default),
            timeout_clocks: u32::MAX,
        }
    }
}

impl Limits {
    /// Sets one limit, unless the value is outside its range.
    pub fn set(&mut self, limit: Limit, value: impl ToFixed) -> Result<(), LimitError> {
        let row = limit.row();
        let value = value.checked_to_fixed::<I32F32>();
        let value = value.filter(|value| (row.least..=row.most).contains(value));
        let bits = value.ok_or(LimitError {
            limit,
            reason: None,
        })?;
        // Rounded up, a value at the bottom of its range stays inside it.
        let stored = -(-bits.to_bits() >> (32 - row.fraction_bits)) as i32;
        if row.kind == Kind::Count && bits != I32F32::from(stored) {
            return Err(limit.refused("it must be a whole number"));
        }
        if limit == Limit::SmoothingFrames && stored.count_ones() != 1 {
            return Err(limit.refused("it must be a power of two"));
        }
        self.stored[limit as usize] = stored;
        Ok(())
    }

    /// The value of one limit. A gate that has not been set lies at 1 % of the ADC's range, which is
    /// −40 dBFS, or −20 dBFS for a topology whose samples are powers.
    pub fn get(&self, limit: Limit, topology: Topology) -> I32F32 {
        match self.stored[limit as usize] {
            USUAL_GATE if topology.is_linear() => I32F32::const_from_int(-40),
            USUAL_GATE => I32F32::const_from_int(-20),
            stored => I32F32::from_bits(i64::from(stored) << (32 - limit.row().fraction_bits)),
        }
    }

    /// Whether every value is one that [`Self::set`] takes, as a stored one may not be.
    pub(crate) fn is_sound(&self) -> bool {
        Limit::ALL.iter().all(|&limit| {
            let value = self.get(limit, Topology::Switched);
            let unset = self.stored[limit as usize] == USUAL_GATE;
            (limit == Limit::Gate || !unset) && Self::default().set(limit, value).is_ok()
        })
    }
}
