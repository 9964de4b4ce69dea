//! The standing wave, in which the methods that do not work on the waves end.

use super::scaled::{Root, Scaled};
use super::words::{Complex, constant, norm, part_of, product, square};
use crate::reading::Flags;

/// Γ = `direction / divisor`, where the direction is shorter than 2³⁰.
#[derive(Clone, Copy)]
pub(super) struct Estimate {
    pub direction: Complex,
    pub divisor: Scaled,
    /// |Γ|, where it does not come from the direction.
    pub magnitude: Option<Scaled>,
    /// |a|² in counts², or for the dual topology P in counts.
    pub power: Scaled,
    pub flags: Flags,
}

/// A vector along (2Γ, 1 − ρ²), whose length is then in proportion to 1 + ρ².
///
/// So Γ = depth/(length + flatness), and the incident power is (length + flatness)/2 where the
/// length stands for the mean power along the line. Both parts carry the shift of `mean`.
#[derive(Clone, Copy)]
pub(super) struct Pattern {
    pub depth: Complex,
    pub flatness: i32,
    pub mean: Root,
    pub flags: Flags,
}

/// The flatness over the length at this |Γ|, in Q0.32.
pub(super) const fn flatness_at(rho: f64) -> u32 {
    4 * constant((1.0 - rho * rho) / (1.0 + rho * rho)) as u32
}

impl Pattern {
    /// The pattern whose flatness is w and whose depth is rot·(x − jy). No part is over 2²⁹.
    #[inline(always)]
    pub fn along([w, x, y]: [i32; 3], [cos, sin]: Complex) -> Self {
        let mean = Root::of(norm([x, y]) + square(w));
        let [re, im] = product([x << mean.shift, -y << mean.shift], [cos, sin]);
        Self {
            depth: [re << 2, im << 2],
            flatness: w << mean.shift,
            mean,
            flags: Flags::NONE,
        }
    }

    /// The pattern with this depth and a length of |`mean`|. Neither reaches 2³⁰. Noise can make the
    /// depth the larger, which reads as a full reflection.
    #[inline(always)]
    pub fn with_depth([re, im]: Complex, mean: Complex) -> Self {
        let (depth_squared, mean_squared) = (norm([re, im]), norm(mean));
        let mean = Root::of(mean_squared);
        if depth_squared >= mean_squared {
            return Self {
                depth: [re, im],
                flatness: 0,
                mean,
                flags: Flags::FULL_REFLECTION,
            };
        }
        let flatness = Root::of(mean_squared - depth_squared);
        Self {
            depth: [re << mean.shift, im << mean.shift],
            flatness: (flatness.length >> (flatness.shift - mean.shift)) as i32,
            mean,
            flags: Flags::NONE,
        }
    }

    /// The flatness must not be below minus the length.
    #[inline(always)]
    fn divisor(self) -> u32 {
        self.mean.length.wrapping_add_signed(self.flatness)
    }

    /// `unit` is the power that one count of the vector stood for, before its shift.
    #[inline(always)]
    pub fn estimate(self, unit: Scaled) -> Estimate {
        let divisor = Scaled::new(self.divisor().into(), -1);
        Estimate {
            direction: [self.depth[0] >> 1, self.depth[1] >> 1],
            divisor,
            magnitude: None,
            power: (divisor * unit).shifted(-(self.mean.shift as i32)),
            flags: self.flags,
        }
    }

    /// The direction and the divisor of the mean of two patterns' Γ.
    #[inline(always)]
    pub fn halfway_to(self, other: Self) -> (Complex, Scaled) {
        let (own, others) = (self.divisor(), other.divisor());
        let part = |n: usize| part_of(self.depth[n], others) + part_of(other.depth[n], own);
        let divisor = Scaled::new(u64::from(own) * u64::from(others), -31);
        ([part(0), part(1)], divisor)
    }

    /// `flatness` comes from [`flatness_at`].
    #[inline(always)]
    pub fn singular_from(self, flatness: u32) -> Flags {
        Flags::SINGULAR.when(self.flatness <= part_of(self.mean.length as i32, flatness))
    }
}
