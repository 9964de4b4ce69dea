//! The one conversion from the interlock's limits to the core's registers.

use fixed::types::{I2F30, I12F20, I32F32};
use quadprobe_registers::{self as registers, INTERLOCK_SHIFT, Register, WAVE_SHIFT, limit_gamma};

use crate::limits::{Limit, LimitError, Limits, NO_POWER_LIMIT};
use crate::settings::Settings;
use crate::solver::levels::{attenuated, power_word, ratio_db};

/// The weight of each detector's I in the dual topology: the largest that fits, nearly 2¹⁷.
const DUAL_WEIGHT: i32 = (1 << 17) - 1;

/// The register of each of [`Limit::ALL`].
const REGISTERS: &[Register; Limit::ALL.len()] = &[
    registers::limit_gamma::REGISTER,
    registers::limit_gate::REGISTER,
    registers::limit_frames::REGISTER,
    registers::limit_recovery::REGISTER,
    registers::limit_blanking::REGISTER,
    registers::limit_smoothing::REGISTER,
    registers::limit_reflected::REGISTER,
    registers::limit_reflected_frames::REGISTER,
    registers::limit_stuck::REGISTER,
    registers::limit_check::REGISTER,
];

/// The contents of the core's staged `LIMIT` registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LimitWords([u32; Limit::ALL.len()]);

impl LimitWords {
    /// Each register, with its word.
    pub fn writes(&self) -> impl Iterator<Item = (&'static Register, u32)> + use<> {
        REGISTERS.iter().zip(self.0)
    }
}

impl Limits {
    /// The registers' contents for this head. Refuses a limit that the head cannot have, or that the
    /// registers cannot hold.
    pub fn registers(&self, settings: &Settings) -> Result<LimitWords, LimitError> {
        Limit::ALL
            .iter()
            .try_for_each(|&limit| self.check(limit, settings))?;
        Ok(self.words(settings))
    }

    /// Refuses a limit that would not be in force as it was given.
    pub(crate) fn check(&self, limit: Limit, settings: &Settings) -> Result<(), LimitError> {
        let value = self.get(limit, settings.topology());
        let reason = match limit {
            Limit::Vswr if self.word(limit, settings) == 0 => {
                "behind this line loss, the VSWR is too near 1 for the core"
            }
            Limit::Reflected if value < NO_POWER_LIMIT && !settings.topology().is_linear() => {
                "dual has no reflected-power limit"
            }
            Limit::SelfCheck if value.is_zero() => return Ok(()),
            Limit::SelfCheck if !settings.has_self_check() => {
                "the self-check needs four switched probes, and a setup with its weights"
            }
            Limit::SelfCheck if self.word(limit, settings) == 0 => {
                "the core's least self-check limit is 0.003"
            }
            _ => return Ok(()),
        };
        Err(limit.refused(reason))
    }

    /// As [`Self::registers`], with a limit that the head cannot have switched off.
    pub(crate) fn words(&self, settings: &Settings) -> LimitWords {
        LimitWords(core::array::from_fn(|n| self.word(Limit::ALL[n], settings)))
    }

    #[inline(never)]
    fn word(&self, limit: Limit, settings: &Settings) -> u32 {
        let topology = settings.topology();
        let value = self.get(limit, topology);
        let level = I12F20::saturating_from_num(value);
        let whole = value.saturating_to_num::<u32>();
        match limit {
            Limit::Vswr => squared_word(self.gamma_squared(settings)),
            Limit::Gate if !topology.is_linear() => self.dual_gate(level, settings),
            Limit::Reflected if value >= NO_POWER_LIMIT || !topology.is_linear() => u32::MAX,
            Limit::Gate | Limit::Reflected => {
                let dropped = DROPPED_BITS - i32::from(settings.weight_exponent);
                power_word(level, 2 * dropped - topology.full_scale_exponent())
            }
            Limit::SmoothingFrames => whole.trailing_zeros(),
            Limit::SelfCheck if !settings.has_self_check() => 0,
            Limit::SelfCheck => squared_word(I2F30::saturating_from_num(value * value)),
            _ => whole,
        }
    }

    /// t², where t is the largest allowed |Γ| at the sensor: (VSWR − 1)/(VSWR + 1), less the line's
    /// loss both ways.
    fn gamma_squared(&self, settings: &Settings) -> I2F30 {
        let vswr = self.get(Limit::Vswr, settings.topology());
        let [below, above] = [vswr - I32F32::ONE, vswr + I32F32::ONE].map(|x| x.to_bits() as u64);
        let gamma = I2F30::from_bits(((below << 14) / (above >> 16)) as i32);
        attenuated(gamma * gamma, 2 * settings.line_loss_db)
    }

    /// Whatever ρ is, one of the two waves is at least P(1 − t²), times the weight.
    fn dual_gate(&self, gate_dbfs: I12F20, settings: &Settings) -> u32 {
        let least_db = gate_dbfs + ratio_db(I2F30::ONE - self.gamma_squared(settings));
        let full_scale = settings.topology().full_scale_exponent();
        power_word(2 * least_db, 2 * (DROPPED_BITS - 17 - full_scale))
    }

    /// The matrix of the dual topology, where it feeds only the interlock, and its offsets. With
    /// a = I1 + I2 = 2P(1 − ρ²) and b = (1 − t²)(Q2 − jQ1), whose size is 2Pρ(1 − t²), |b| > t·|a|
    /// means ρ > t.
    pub(crate) fn dual_matrix(&self, settings: &Settings) -> ([[i32; 8]; 4], [i32; 4]) {
        let flatness = I2F30::ONE - self.gamma_squared(settings);
        let q = (flatness * I2F30::from_bits(DUAL_WEIGHT)).to_bits();
        let mut weights = [[0; 8]; 4];
        [weights[0][0], weights[0][2]] = [DUAL_WEIGHT; 2];
        [weights[2][3], weights[3][1]] = [q, -q];
        let offsets = weights.map(|row| {
            let terms = row.iter().zip(settings.dark);
            let sum: i64 = terms
                .map(|(&weight, dark)| i64::from(weight) * i64::from(dark.to_bits()))
                .sum();
            (-sum >> (16 + WAVE_SHIFT)) as i32
        });
        (weights, offsets)
    }
}

/// Low bits of a weighted sum of samples that the interlock never sees.
const DROPPED_BITS: i32 = (WAVE_SHIFT + INTERLOCK_SHIFT) as i32;

/// A square from 0 to 1 as `LIMIT_GAMMA` and `LIMIT_CHECK` hold it, rounded down.
fn squared_word(square: I2F30) -> u32 {
    let field = limit_gamma::SQUARED;
    (square.to_bits().unsigned_abs() >> (30 - field.width)).min(field.mask())
}
