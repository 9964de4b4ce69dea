//! Squarer: the powers of two waves, one after the other, and their total.
//!
//! The waves are cut to `CoarseWave` (Q5.13, rounded down), and from there the powers are exact;
//! cannot overflow. The total stops at 2³⁵ − 1, which takes waves of 22 times full scale.
//! Latency 3 clocks to the first power, 4 to the second and 5 to the total; one frame every 2
//! clocks; 2 multipliers.

use quadprobe_registers::INTERLOCK_SHIFT;

use crate::formats::{COARSE_WAVE_BITS, CoarseWave, WAVE_BITS, Wave};
use crate::primitives::*;

/// Clocks from the waves to the first power.
pub const FIRST: usize = 3;
/// Clocks from the waves to the total.
pub const TOTAL: usize = FIRST + 2;
/// Bits of a power.
pub const SQUARE_BITS: usize = 2 * COARSE_WAVE_BITS;

const TOTAL_BITS: usize = SQUARE_BITS - 1;
const MOST: u64 = (1 << TOTAL_BITS) - 1;

/// The model: the power of the first two parts, and of the last two.
#[inline]
pub fn powers(waves: [Wave; 4]) -> [u64; 2] {
    let square = |wave: Wave| {
        let coarse = CoarseWave::wrapping_from_num(wave);
        coarse.wide_mul(coarse).unsigned_abs().to_bits()
    };
    [0, 2].map(|re| square(waves[re]) + square(waves[re + 1]))
}

/// The model of the total.
#[inline]
pub fn total(powers: [u64; 2]) -> u64 {
    (powers[0] + powers[1]).min(MOST)
}

type Square = Multiplier<Signed<COARSE_WAVE_BITS>, Signed<COARSE_WAVE_BITS>, Signed<SQUARE_BITS>>;

/// The circuit. A name's number is its clock, counted from the waves.
#[derive(LogicBlock, Default)]
pub struct Squarer {
    /// The waves are those of a frame.
    pub done: Signal<In, Bit>,
    /// The real and imaginary part of the first wave, then of the second.
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    /// The first wave's power 3 clocks after `done`, and the second's a clock later.
    pub power: Signal<Out, Bits<SQUARE_BITS>>,
    /// The sum of both, 5 clocks after `done`.
    pub total: Signal<Out, Bits<SQUARE_BITS>>,
    dropped_bits: Parameter<Bits<8>>,
    most: Parameter<Bits<SQUARE_BITS>>,
    second1: [Reg<Signed<COARSE_WAVE_BITS>>; 2],
    /// The first wave at 1, and the second at 2.
    parts: [Reg<Signed<COARSE_WAVE_BITS>>; 2],
    squares: [Square; 2],
    latest: Reg<Bits<SQUARE_BITS>>,
    first4: Reg<Bits<SQUARE_BITS>>,
    sum5: Reg<Bits<{ SQUARE_BITS + 1 }>>,
}

impl Squarer {
    pub fn new() -> Self {
        Self {
            dropped_bits: INTERLOCK_SHIFT.into(),
            most: Parameter::new(MOST.to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Squarer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("squarer: the powers of two waves, and their total.");
        for n in 0..2 {
            self.second1[n].d.next = (self.waves[n + 2].val())
                .get_bits::<COARSE_WAVE_BITS>(self.dropped_bits.val().index());
            if self.done.val() {
                self.parts[n].d.next = (self.waves[n].val())
                    .get_bits::<COARSE_WAVE_BITS>(self.dropped_bits.val().index());
            } else {
                self.parts[n].d.next = self.second1[n].q.val();
            }
            self.squares[n].a.next = self.parts[n].q.val();
            self.squares[n].b.next = self.parts[n].q.val();
        }
        self.latest.d.next =
            unsigned_cast(self.squares[0].product.val() + self.squares[1].product.val());
        self.power.next = self.latest.q.val();

        self.first4.d.next = self.latest.q.val();
        self.sum5.d.next = bit_cast::<37, SQUARE_BITS>(self.first4.q.val())
            + bit_cast::<37, SQUARE_BITS>(self.latest.q.val());
        if self.sum5.q.val().get_bits::<2>(35).any() {
            self.total.next = self.most.val();
        } else {
            self.total.next = self.sum5.q.val().get_bits::<SQUARE_BITS>(0);
        }
    }
}
