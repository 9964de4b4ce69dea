//! The interlock's limits, from VSWR and dBFS to the core's registers.

use fixed::types::{I2F30, I12F20, U16F16};
use quadprobe_registers::{self as registers, Bus, INTERLOCK_SHIFT, WAVE_SHIFT};

use crate::solver::{full_scale_exponent, power_word, ratio_db};
use crate::{Settings, Topology};

/// The weight of each detector's I in the dual topology: the largest that fits, nearly 2¹⁷.
const DUAL_WEIGHT: i32 = (1 << 17) - 1;

/// When the interlock trips.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Limits {
    /// The largest allowed VSWR.
    pub vswr: U16F16,
    /// The largest allowed reflected power. The dual topology has no such limit.
    pub reflected_dbfs: I12F20,
    /// The power below which the VSWR limit does not apply.
    pub gate_dbfs: I12F20,
    /// Consecutive frames over a limit that trip.
    pub frames: u16,
    /// The watchdog's period.
    pub timeout_clocks: u32,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            vswr: U16F16::const_from_int(3),
            reflected_dbfs: Self::NO_POWER_LIMIT,
            gate_dbfs: I12F20::const_from_int(-40),
            frames: 1,
            timeout_clocks: u32::MAX,
        }
    }
}

impl Limits {
    /// A level that no sample reaches.
    pub(crate) const NO_POWER_LIMIT: I12F20 = I12F20::const_from_int(20);

    /// t², where t = (VSWR − 1)/(VSWR + 1) is the largest allowed |Γ|.
    fn gamma_squared(&self) -> I2F30 {
        let (vswr, one) = (
            u64::from(self.vswr.to_bits()),
            u64::from(U16F16::ONE.to_bits()),
        );
        let gamma = I2F30::from_bits(((vswr.saturating_sub(one) << 30) / (vswr + one)) as i32);
        gamma * gamma
    }

    /// The matrix of the dual topology, where it feeds only the interlock. With a = I1 + I2 =
    /// 2P(1 − ρ²) and b = (1 − t²)(Q2 − jQ1), whose size is 2Pρ(1 − t²), |b| > t·|a| means ρ > t.
    pub(crate) fn dual_weights(&self) -> [[i32; 8]; 4] {
        let q = ((I2F30::ONE - self.gamma_squared()) * I2F30::from_bits(DUAL_WEIGHT)).to_bits();
        let mut weights = [[0; 8]; 4];
        [weights[0][0], weights[0][2]] = [DUAL_WEIGHT; 2];
        [weights[2][3], weights[3][1]] = [q, -q];
        weights
    }

    /// The reflected-power limit and the gate, as the interlock counts power.
    fn power_words(&self, settings: &Settings) -> [u32; 2] {
        let dropped = (WAVE_SHIFT + INTERLOCK_SHIFT) as i32;
        let full_scale = full_scale_exponent(settings.topology());
        match settings.topology() {
            Topology::Switched => {
                let exponent = 2 * (dropped - i32::from(settings.weight_exponent)) - full_scale;
                let unlimited = self.reflected_dbfs >= Self::NO_POWER_LIMIT;
                let reflected = if unlimited {
                    u32::MAX
                } else {
                    power_word(self.reflected_dbfs, exponent)
                };
                [reflected, power_word(self.gate_dbfs, exponent)]
            }
            Topology::Dual => {
                // Whatever ρ is, one of the two waves is at least P(1 − t²), times the weight.
                let least_db = self
                    .gate_dbfs
                    .saturating_add(ratio_db(I2F30::ONE - self.gamma_squared()));
                let exponent = 2 * (dropped - 17 - full_scale);
                [
                    u32::MAX,
                    power_word(least_db.saturating_mul_int(2), exponent),
                ]
            }
        }
    }

    /// Writes the staged registers, which a commit then loads.
    pub(crate) fn stage(&self, bus: &mut impl Bus, settings: &Settings) {
        let squared = self.gamma_squared().to_bits().unsigned_abs()
            >> (30 - registers::limit_gamma::SQUARED.width);
        let [reflected, gate] = self.power_words(settings);
        bus.write(registers::limit_gamma::ADDRESS, squared);
        bus.write(registers::limit_reflected::ADDRESS, reflected);
        bus.write(registers::limit_gate::ADDRESS, gate);
        bus.write(registers::limit_frames::ADDRESS, self.frames.into());
        bus.write(
            registers::timeout::ADDRESS,
            self.timeout_clocks.saturating_sub(1),
        );
    }
}
