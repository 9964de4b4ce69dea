//! CORDIC angle: `ψ = arg(i + jq)`.
//!
//! In: two `Sample` (Q1.15). Out: [`Angle`], 2²⁰ to the turn, in [−½, ½) turn; cannot overflow.
//! The error is at most 0.004° + 5° / |z|, with |z| in counts. Latency 18 clocks, one sample a
//! clock, no multiplier.
//!
//! Step `n` keeps `w = 2ⁿ y` in place of `y`, and reflects the vector into the upper half plane
//! in place of choosing a direction:
//!
//! ```text
//! w' = 2 (|w| − x)        x' = x + |w| / 4ⁿ
//! ```
//!
//! So `w` loses no bits, no adder has to subtract as well, and `|w| ≤ 2x` holds throughout.

use std::f64::consts::TAU;

use fixed::FixedI32;
use fixed::types::extra::U20;

use crate::formats::{Iq, SAMPLE_BITS};
use crate::primitives::*;

/// An angle in turns: Q0.20.
pub type Angle = FixedI32<U20>;
/// Bits of an [`Angle`].
pub const ANGLE_BITS: usize = 20;
/// Clocks from a sample to its angle.
pub const LATENCY: usize = STEPS + 2;

/// Rotations. They leave at most atan 2⁻¹⁵.
pub const STEPS: usize = 16;
/// The steps that update `x`. Leaving it alone from step `n` on costs under 3 · 8⁻ⁿ rad.
pub const GROWING_STEPS: usize = 6;
/// Bits below a count.
pub const GUARD_BITS: usize = 5;
/// `x` reaches 1.647 · √2 of full scale, and `w` twice that.
const GROWTH_BITS: usize = 3;
const WORD_BITS: usize = SAMPLE_BITS + GUARD_BITS + GROWTH_BITS;

/// atan 2⁻ⁿ, as the bits of an [`Angle`].
pub const ARCTANGENTS: [i32; STEPS] = {
    let mut table = [0; STEPS];
    let mut n = 0;
    while n < STEPS {
        let turns = arctangent(1.0 / (1 << n) as f64) / TAU;
        table[n] = (turns * (1 << ANGLE_BITS) as f64 + 0.5) as i32;
        n += 1;
    }
    table
};

/// For a constant, which cannot call `f64::atan`. Up to x = 1, each term of Euler's series is under
/// half the one before.
const fn arctangent(x: f64) -> f64 {
    let ratio = x * x / (1.0 + x * x);
    let (mut term, mut sum, mut n) = (ratio / x, 0.0, 2.0);
    while sum + term > sum {
        sum += term;
        term *= ratio * n / (n + 1.0);
        n += 2.0;
    }
    sum
}

/// `angle` modulo one turn.
#[inline]
pub fn wrap(angle: Angle) -> Angle {
    const SPARE_BITS: u32 = i32::BITS - ANGLE_BITS as u32;
    (angle << SPARE_BITS) >> SPARE_BITS
}

/// The model. It takes several samples at once, and has no branch, so that it runs in vector
/// registers. A sign is a mask of all ones, and a magnitude is the one's complement.
#[inline]
pub fn angles<const N: usize>(samples: &[Iq; N]) -> [Angle; N] {
    const SIGN: u32 = i32::BITS - 1;
    let guarded = |part: i16| i32::from(part) << GUARD_BITS;
    let mut reflected = samples.map(|z| guarded(z.i.to_bits()) >> SIGN);
    let mut x: [i32; N] = std::array::from_fn(|k| guarded(samples[k].i.to_bits()) ^ reflected[k]);
    let mut w = samples.map(|z| guarded(z.q.to_bits()));
    let mut turned = reflected.map(|left| left << (ANGLE_BITS - 1));
    for (step, arctangent) in ARCTANGENTS.into_iter().enumerate() {
        let growing = -i32::from(step < GROWING_STEPS);
        for k in 0..N {
            let below = w[k] >> SIGN;
            let height = w[k] ^ below;
            reflected[k] ^= below;
            turned[k] += (arctangent ^ reflected[k]) - reflected[k];
            w[k] = 2 * (height - x[k]);
            x[k] += (height >> (2 * step)) & growing;
        }
    }
    turned.map(|bits| wrap(Angle::from_bits(bits)))
}

/// The circuit.
#[derive(LogicBlock)]
pub struct Cordic {
    /// The sample's real part (Q1.15), in every clock.
    pub i: Signal<In, Signed<SAMPLE_BITS>>,
    /// The sample's imaginary part (Q1.15).
    pub q: Signal<In, Signed<SAMPLE_BITS>>,
    /// The angle of the sample of 18 clocks ago, in turns (Q0.20).
    pub angle: Signal<Out, Signed<ANGLE_BITS>>,
    guarded_i: Signal<Local, Bits<WORD_BITS>>,
    x: [Reg<Bits<WORD_BITS>>; STEPS - 1],
    w: [Reg<Bits<WORD_BITS>>; STEPS],
    height: [Signal<Local, Bits<WORD_BITS>>; STEPS - 1],
    /// The vector has been reflected an odd number of times, so it turns the other way.
    reflected: [Reg<Bit>; STEPS + 1],
    /// The angle runs a clock behind the vector, which keeps its adders off the critical path.
    turned: [Reg<Bits<ANGLE_BITS>>; STEPS + 1],
    turn: [Signal<Local, Bits<ANGLE_BITS>>; STEPS],
    arctangent: [Constant<Bits<ANGLE_BITS>>; STEPS],
    guard: Offset,
    sign: Offset,
    half_turn: Offset,
}

impl Default for Cordic {
    fn default() -> Self {
        Self {
            i: Signal::default(),
            q: Signal::default(),
            angle: Signal::default(),
            guarded_i: Signal::default(),
            x: Default::default(),
            w: Default::default(),
            height: Default::default(),
            reflected: Default::default(),
            turned: Default::default(),
            turn: Default::default(),
            arctangent: ARCTANGENTS.map(|bits| constant(bits as usize)),
            guard: constant(GUARD_BITS),
            sign: constant(WORD_BITS - 1),
            half_turn: constant(ANGLE_BITS - 1),
        }
    }
}

/// The last step needs only the sign of `w`.
const LAST_STEP: usize = STEPS - 1;
const LAST_X: usize = LAST_STEP - 1;

impl Logic for Cordic {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("cordic: the angle of a sample, with 2^20 to the turn.");
        self.guarded_i.next = unsigned_cast(signed_bit_cast(self.i.val()));
        if self.guarded_i.val().get_bit(self.sign.val().index()) {
            self.x[0].d.next = !(self.guarded_i.val() << self.guard.val());
        } else {
            self.x[0].d.next = self.guarded_i.val() << self.guard.val();
        }
        self.w[0].d.next = unsigned_cast(signed_bit_cast::<WORD_BITS, SAMPLE_BITS>(self.q.val()))
            << self.guard.val();
        self.reflected[0].d.next = self.guarded_i.val().get_bit(self.sign.val().index());

        for n in 0..LAST_STEP {
            self.height[n].next = self.w[n].q.val();
            if self.w[n].q.val().get_bit(self.sign.val().index()) {
                self.height[n].next = !self.w[n].q.val();
            }
            self.w[n + 1].d.next = (self.height[n].val() - self.x[n].q.val()) << 1;
        }
        for n in 0..GROWING_STEPS {
            self.x[n + 1].d.next =
                self.x[n].q.val() + (self.height[n].val() >> (2 * n).to_bits::<8>());
        }
        for n in GROWING_STEPS..LAST_X {
            self.x[n + 1].d.next = self.x[n].q.val();
        }

        self.turned[0].d.next =
            bit_cast::<ANGLE_BITS, 1>(self.reflected[0].q.val().into()) << self.half_turn.val();
        for n in 0..STEPS {
            self.reflected[n + 1].d.next =
                self.reflected[n].q.val() ^ self.w[n].q.val().get_bit(self.sign.val().index());
            self.turn[n].next = self.arctangent[n].val();
            if self.reflected[n + 1].q.val() {
                self.turn[n].next = !self.arctangent[n].val() + 1;
            }
            self.turned[n + 1].d.next = self.turned[n].q.val() + self.turn[n].val();
        }
        // A kernel can name a constant in the range of a loop, but not in an index.
        for last in LAST_STEP..STEPS {
            self.angle.next = signed_cast(self.turned[last + 1].q.val());
        }
    }
}

#[test]
fn the_table_holds_the_nearest_angles() {
    for (n, bits) in ARCTANGENTS.into_iter().enumerate() {
        let turns = 0.5_f64.powi(n as i32).atan() / TAU;
        assert_eq!(Angle::from_bits(bits), Angle::from_num(turns), "step {n}");
    }
}
