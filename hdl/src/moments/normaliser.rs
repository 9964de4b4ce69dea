//! Normaliser: gives a frame's four `Wave` (Q5.23) one exponent, so that each fits a multiplier.
//!
//! Out: four mantissas of 18 bits, rounded down, and the fewest bits that had to be dropped, 0 to
//! 10. Weak frames are exact. In any other the largest part keeps 16 bits, so a wave is off by less
//! than √2·2⁻¹⁶ of the stronger one. Latency 3 clocks; one frame every 2 clocks.

use crate::formats::{COARSE_WAVE_BITS, WAVE_BITS, Wave};
use crate::primitives::*;

/// Clocks from the waves to the mantissas.
pub const LATENCY: usize = 3;
/// Bits of a mantissa: all that one multiplier takes.
pub const MANTISSA_BITS: usize = COARSE_WAVE_BITS;
/// The most bits that are dropped.
pub const EXCESS_BITS: usize = WAVE_BITS - MANTISSA_BITS;
/// Bits of an exponent.
pub const EXPONENT_BITS: usize = 4;

/// The model: the mantissas and the exponent.
#[inline]
pub fn normalise(waves: [Wave; 4]) -> ([i32; 4], u32) {
    let parts = waves.map(Wave::to_bits);
    let used = parts
        .iter()
        .fold(0, |all, part| all | (part ^ (part >> 31)));
    let exponent = i32::BITS - (used >> (MANTISSA_BITS - 1)).leading_zeros();
    (parts.map(|part| part >> exponent), exponent)
}

/// The circuit. A name's number is its clock, counted from the waves.
#[derive(LogicBlock, Default)]
pub struct Normaliser {
    /// The waves are those of a frame.
    pub done: Signal<In, Bit>,
    /// Re a, Im a, Re b, Im b.
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    /// From 3 clocks after `done`, until the next frame's.
    pub mantissas: [Signal<Out, Signed<MANTISSA_BITS>>; 4],
    /// The bits that were dropped, with `mantissas`.
    pub exponent: Signal<Out, Bits<EXPONENT_BITS>>,
    /// Element n is n + 1.
    exponents: Vec<Parameter<Bits<EXPONENT_BITS>>>,
    parts: [Signal<Local, Bits<WAVE_BITS>>; 4],
    /// The bits above a mantissa that differ from the sign.
    excess: [Signal<Local, Bits<EXCESS_BITS>>; 4],
    used1: Reg<Bits<EXCESS_BITS>>,
    done2: Strobe<2>,
    waves2: [Delay<Signed<WAVE_BITS>, 2>; 4],
    exponent2: Reg<Bits<EXPONENT_BITS>>,
    mantissas3: [Reg<Signed<MANTISSA_BITS>>; 4],
    exponent3: Reg<Bits<EXPONENT_BITS>>,
}

impl Normaliser {
    pub fn new() -> Self {
        Self {
            exponents: (1..=EXCESS_BITS).map(Parameter::from).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Normaliser {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("normaliser: the waves of a frame as mantissas with one exponent.");
        for n in 0..4 {
            self.parts[n].next = unsigned_cast(self.waves[n].val());
            if self.parts[n].val().get_bit(27) {
                self.excess[n].next = !self.parts[n].val().get_bits::<EXCESS_BITS>(17);
            } else {
                self.excess[n].next = self.parts[n].val().get_bits::<EXCESS_BITS>(17);
            }
            self.waves2[n].d.next = self.waves[n].val();
        }
        self.used1.d.next = self.excess[0].val()
            | self.excess[1].val()
            | self.excess[2].val()
            | self.excess[3].val();
        self.done2.d.next = self.done.val();

        self.exponent2.d.next = 0.into();
        for n in 0..self.exponents.len() {
            if self.used1.q.val().get_bit(n) {
                self.exponent2.d.next = self.exponents[n].val();
            }
        }

        if self.done2.q.val() {
            self.exponent3.d.next = self.exponent2.q.val();
            for n in 0..4 {
                self.mantissas3[n].d.next = (self.waves2[n].q.val())
                    .get_bits::<MANTISSA_BITS>(self.exponent2.q.val().index());
            }
        }
        self.exponent.next = self.exponent3.q.val();
        for n in 0..4 {
            self.mantissas[n].next = self.mantissas3[n].q.val();
        }
    }
}
