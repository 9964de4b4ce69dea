//! The resonator's arithmetic, bit for bit.

use fixed::FixedI64;
use fixed::types::extra::U50;

use crate::formats::Power;
use crate::spectrometric::formats::{B1, B2, STATE_BITS, State};

/// The greatest output.
pub const MAX: State = State::from_bits((1 << (STATE_BITS - 1)) - 1);
/// The least output.
pub const MIN: State = State::from_bits(-1 << (STATE_BITS - 1));

/// With no input, a filter whose two states fit this many bits is set to rest.
pub(super) const SMALL_BITS: usize = 4;

/// `y[k] − y[k−2]` before it is rounded: Q12.50.
pub(super) type Change = FixedI64<U50>;

/// What tunes a resonator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Coefficients {
    pub b1: B1,
    pub b2: B2,
    pub shift: u32,
}

/// The model, for one channel. It starts at rest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ResonatorModel {
    newer: State,
    older: State,
}

impl ResonatorModel {
    /// One slot. Gives the output, and whether it saturated.
    #[inline(always)]
    pub fn step(&mut self, x: Power, tuning: &Coefficients) -> (State, bool) {
        let Self { newer, older } = *self;
        let times = |y: State, b: B1| Change::from_bits(y.to_bits() * i64::from(b.to_bits()));
        let change = (Change::from(x) >> tuning.shift)
            + times(older, B1::from_num(tuning.b2 - B2::ONE))
            + times(newer, tuning.b1);
        let step = State::from_num(change) + State::from_bits(change.is_negative().into());
        let (mut y, mut saturated) = (older + step, false);
        if !(MIN..=MAX).contains(&y) {
            (y, saturated) = (y.clamp(MIN, MAX), true);
        }
        if is_small(older) && is_small(newer) && x == Power::ZERO {
            y = State::ZERO;
        }
        (self.newer, self.older) = (y, newer);
        (y, saturated)
    }
}

#[inline(always)]
fn is_small(y: State) -> bool {
    const LIMIT: i64 = 1 << (SMALL_BITS - 1);
    (-LIMIT..LIMIT).contains(&y.to_bits())
}
