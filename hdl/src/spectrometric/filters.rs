//! The contents of the four `FILTER` registers.

use std::f64::consts::FRAC_PI_8;

use quadprobe_registers::{filter_shift, filter1_b1, filter1_b2, filter4_b2};

use super::formats::{B1, B2, SHIFT_BITS};
use super::resonator::Coefficients;

/// With `(1 + b2) · 2^shift` this large, no pulse train can saturate a resonator.
const SAFE_DAMPING: B2 = B2::lit("0.0078125");

/// The register words.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Filters {
    pub b1: u32,
    pub b2_1: u32,
    pub b2_4: u32,
    pub shift: u32,
}

impl Filters {
    /// Resonators with these Q at harmonics 1 and 4, and the smallest shifts that are safe.
    ///
    /// b1 follows from the rounded b2. So rounding changes Q a little, alike in both filters if
    /// their bandwidths are equal, and leaves the tuning alone.
    pub fn with_quality([first, fourth]: [f64; 2]) -> Self {
        let (b2_1, b2_4) = (b2(FRAC_PI_8, first), b2(4.0 * FRAC_PI_8, fourth));
        let b1 = B1::from_num(2.0 * (-b2_1.to_num::<f64>()).sqrt() * FRAC_PI_8.cos());
        Self {
            b1: filter1_b1::VALUE.put(b1.to_bits() as u32),
            b2_1: filter1_b2::VALUE.put(b2_1.to_bits() as u32),
            b2_4: filter4_b2::VALUE.put(b2_4.to_bits() as u32),
            shift: filter_shift::SHIFT1.put(safe_shift(b2_1))
                | filter_shift::SHIFT4.put(safe_shift(b2_4)),
        }
    }

    /// The resonators at harmonics 1 and 4.
    #[inline]
    pub fn coefficients(&self) -> [Coefficients; 2] {
        [
            Coefficients {
                b1: B1::from_bits(filter1_b1::VALUE.get_signed(self.b1)),
                b2: B2::from_bits(filter1_b2::VALUE.get_signed(self.b2_1)),
                shift: filter_shift::SHIFT1.get(self.shift),
            },
            Coefficients {
                b1: B1::ZERO,
                b2: B2::from_bits(filter4_b2::VALUE.get_signed(self.b2_4)),
                shift: filter_shift::SHIFT4.get(self.shift),
            },
        ]
    }
}

/// −R², kept inside the unit circle.
fn b2(radians_per_slot: f64, quality: f64) -> B2 {
    B2::from_num(-(-radians_per_slot / quality).exp()).max(B2::DELTA - B2::ONE)
}

fn safe_shift(b2: B2) -> u32 {
    let most = (1 << SHIFT_BITS) - 1;
    (0..most)
        .find(|shift| (B2::ONE + b2) << shift >= SAFE_DAMPING)
        .unwrap_or(most)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_registers_reset_to_equal_bandwidths() {
        let filters = Filters::with_quality([30.0, 120.0]);
        let reset = [
            filter1_b1::REGISTER,
            filter1_b2::REGISTER,
            filter4_b2::REGISTER,
            filter_shift::REGISTER,
        ];
        assert_eq!(
            [filters.b1, filters.b2_1, filters.b2_4, filters.shift].map(Some),
            reset.map(|register| register.reset)
        );
    }
}
