//! Resonator: `y[k] = x[k] / 2^shift + b1 · y[k−1] + b2 · y[k−2]`, for up to 64 channels.
//!
//! In: `Power` (UQ2.30). Out: [`State`] (Q9.26), which saturates and says so. Latency 7 clocks, one
//! slot a clock; 6 multipliers, or 2 where `b1` is tied to zero. The slots of one channel come
//! exactly 4 clocks apart, or 8 or more.
//!
//! # No limit cycle
//!
//! The sum is exact and is rounded once, by at most one bit, towards y[k−2]. Saturation moves it the
//! same way. With no input, `(1 − b2)(y[k]² + y[k−1]²)/2 − b1 · y[k] · y[k−1]` then falls at every
//! slot until y[k] = y[k−2]. That leaves a constant of at most 6 bits' worth, which is set to zero.

use super::model::{Change, MAX, SMALL_BITS};
use crate::formats::{POWER_BITS, Power};
use crate::primitives::*;
use crate::spectrometric::formats::{
    B1_BITS, B2, B2_BITS, FACTOR_BITS, SHIFT_BITS, STATE_BITS, State,
};
use crate::spectrometric::pulse_train::Pulse;
use crate::spectrometric::wide_multiplier::{PRODUCT_BITS, WideMultiplier};

/// Clocks from a pulse to its output.
pub const LATENCY: usize = 7;
/// Clocks round the feedback loop, and so the number of channels that keep it busy.
pub const LANES: usize = 4;

/// Bits below the point of a state, of a state times b2, and of a state times b1.
const STATE_FRACTION: usize = State::FRAC_NBITS as usize;
const REST_FRACTION: usize = STATE_FRACTION + B2::FRAC_NBITS as usize;
const CHANGE_FRACTION: usize = Change::FRAC_NBITS as usize;
/// Bits of the rest: the terms in `x` and `y[k−2]`, which are under 3 times a state's limit.
const REST_BITS: usize = STATE_BITS + 2 + (REST_FRACTION - STATE_FRACTION);
/// The whole change is under 5 times a state's limit.
const HEADROOM_BITS: usize = 3;
/// Bits of the rounded change, and of the output before it saturates.
const STEP_BITS: usize = STATE_BITS + HEADROOM_BITS;
const CHANGE_BITS: usize = STEP_BITS + (CHANGE_FRACTION - STATE_FRACTION);
/// The top bits of an output, which are all equal if it fits a state.
const SIGN_BITS: usize = HEADROOM_BITS + 1;
/// The bits of b1 below the signed ones that one multiplier takes.
const FINE_BITS: usize = B1_BITS - FACTOR_BITS;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Saved {
    newer: Bits<STATE_BITS>,
    older: Bits<STATE_BITS>,
}

/// The circuit. A name's number is the clock, counted from the pulse, in which it is read.
#[derive(LogicBlock, Default)]
pub struct Resonator {
    /// The input `x[k]`, one slot a clock.
    pub pulse: Signal<In, Pulse>,
    /// The coefficient of `y[k−1]` (Q2.24).
    pub b1: Signal<In, Signed<B1_BITS>>,
    /// The coefficient of `y[k−2]` (Q1.17).
    pub b2: Signal<In, Signed<B2_BITS>>,
    /// The input is divided by 2 to this power.
    pub shift: Signal<In, Bits<SHIFT_BITS>>,
    /// The output `y[k]` (Q9.26), 7 clocks after its pulse.
    pub y: Signal<Out, Signed<STATE_BITS>>,
    /// `y` did not fit, and is the nearer limit.
    pub saturated: Signal<Out, Bit>,
    /// Each channel's last two outputs.
    states: Ram<Saved, { Channel::BITS }>,
    valid4: Strobe<LANES>,
    valid7: Strobe<{ LATENCY - LANES }>,
    channel4: Delay<Channel, LANES>,
    channel7: Delay<Channel, { LATENCY - LANES }>,
    /// The channel's last slot is still in the loop, so the RAM is out of date.
    chained1: Reg<Bit>,
    restart1: Reg<Bit>,
    saved2: Reg<Signed<STATE_BITS>>,
    load2: Reg<Bit>,
    older2: Reg<Signed<STATE_BITS>>,
    older3: Reg<Signed<STATE_BITS>>,
    older6: Delay<Signed<STATE_BITS>, 3>,
    newer3: Reg<Signed<STATE_BITS>>,
    newer5: Delay<Signed<STATE_BITS>, 2>,
    newer7: Delay<Signed<STATE_BITS>, 2>,
    x2: Delay<Bits<POWER_BITS>, 2>,
    x3: Reg<Bits<REST_BITS>>,
    /// The input is zero.
    dark3: Reg<Bit>,
    at_rest6: Delay<Bit, 3>,
    drive4: Reg<Bits<REST_BITS>>,
    b2_term: WideMultiplier,
    /// `x / 2^shift + (b2 − 1) · y[k−2]` (Q11.43).
    rest5: Reg<Signed<REST_BITS>>,
    b1_coarse: WideMultiplier,
    b1_fine: WideMultiplier,
    /// `y[k] − y[k−2]` before it is rounded (Q12.50).
    change5: Signal<Local, Bits<CHANGE_BITS>>,
    step6: Reg<Bits<STEP_BITS>>,
    /// The output before it saturates. A negative step is rounded up, so towards `y[k−2]`.
    sum6: Signal<Local, Bits<STEP_BITS>>,
    overflow6: Signal<Local, Bit>,
    y6: Signal<Local, Signed<STATE_BITS>>,
    y7: Reg<Signed<STATE_BITS>>,
    saturated7: Reg<Bit>,
    greatest: Parameter<Bits<STATE_BITS>>,
    // Shifts between the formats, and places of bits.
    power_to_rest: Parameter<Bits<8>>,
    state_to_rest: Parameter<Bits<8>>,
    rest_to_change: Parameter<Bits<8>>,
    change_to_state: Parameter<Bits<8>>,
    fine_bits: Parameter<Bits<8>>,
    state_sign: Parameter<Bits<8>>,
    step_sign: Parameter<Bits<8>>,
}

impl Resonator {
    pub fn new(channels: usize) -> Self {
        Self {
            states: Ram::without_collisions(channels),
            greatest: (MAX.to_bits() as usize).into(),
            power_to_rest: (REST_FRACTION - Power::FRAC_NBITS as usize).into(),
            state_to_rest: (REST_FRACTION - STATE_FRACTION).into(),
            rest_to_change: (CHANGE_FRACTION - REST_FRACTION).into(),
            change_to_state: (CHANGE_FRACTION - STATE_FRACTION).into(),
            fine_bits: FINE_BITS.into(),
            state_sign: (STATE_BITS - 1).into(),
            step_sign: (STEP_BITS - 1).into(),
            ..Self::default()
        }
    }
}

impl Logic for Resonator {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("resonator: a second-order filter whose loop four channels share.");
        self.valid4.d.next = self.pulse.val().valid;
        self.channel4.d.next = self.pulse.val().channel;
        self.states.read_address.next = self.pulse.val().channel;
        self.chained1.d.next =
            self.valid4.q.val() && self.channel4.q.val() == self.pulse.val().channel;
        self.restart1.d.next = self.pulse.val().restart;
        self.x2.d.next = self.pulse.val().power;

        self.load2.d.next = self.restart1.q.val() || !self.chained1.q.val();
        self.saved2.d.next = signed_cast(self.states.read_data.val().newer);
        self.older2.d.next = signed_cast(self.states.read_data.val().older);
        if self.restart1.q.val() {
            self.saved2.d.next = 0.into();
            self.older2.d.next = 0.into();
        } else if self.chained1.q.val() {
            self.older2.d.next = self.newer5.q.val();
        }

        self.x3.d.next = (bit_cast::<REST_BITS, POWER_BITS>(self.x2.q.val())
            << self.power_to_rest.val())
            >> self.shift.val();
        self.dark3.d.next = !self.x2.q.val().any();
        self.older3.d.next = self.older2.q.val();
        self.b2_term.a.next = self.older2.q.val();
        self.b2_term.b.next = self.b2.val();
        self.drive4.d.next = self.x3.q.val()
            - (unsigned_cast(signed_bit_cast::<REST_BITS, STATE_BITS>(
                self.older3.q.val(),
            )) << self.state_to_rest.val());
        self.rest5.d.next =
            signed_cast(self.drive4.q.val()) + signed_bit_cast(self.b2_term.product.val());

        self.b1_coarse.a.next = self.newer3.q.val();
        self.b1_coarse.b.next = self
            .b1
            .val()
            .get_bits::<FACTOR_BITS>(self.fine_bits.val().index());
        self.b1_fine.a.next = self.newer3.q.val();
        self.b1_fine.b.next = signed_cast(bit_cast::<FACTOR_BITS, FINE_BITS>(unsigned_cast(
            self.b1.val().get_bits::<FINE_BITS>(0),
        )));
        self.change5.next = (unsigned_cast(signed_bit_cast(self.b1_coarse.product.val()))
            << self.fine_bits.val())
            + (unsigned_cast(signed_bit_cast(self.rest5.q.val())) << self.rest_to_change.val())
            + unsigned_cast(signed_bit_cast::<CHANGE_BITS, PRODUCT_BITS>(
                self.b1_fine.product.val(),
            ));
        self.step6.d.next = self
            .change5
            .val()
            .get_bits::<STEP_BITS>(self.change_to_state.val().index());

        self.at_rest6.d.next = self.dark3.q.val()
            && self.newer3.q.val()
                == signed_bit_cast(self.newer3.q.val().get_bits::<SMALL_BITS>(0))
            && self.older3.q.val()
                == signed_bit_cast(self.older3.q.val().get_bits::<SMALL_BITS>(0));
        self.older6.d.next = self.older3.q.val();
        self.sum6.next = self.step6.q.val()
            + unsigned_cast(signed_bit_cast::<STEP_BITS, STATE_BITS>(
                self.older6.q.val(),
            ))
            + self.step6.q.val().get_bit(self.step_sign.val().index());
        self.overflow6.next = self
            .sum6
            .val()
            .get_bits::<SIGN_BITS>(self.state_sign.val().index())
            .any()
            && !self
                .sum6
                .val()
                .get_bits::<SIGN_BITS>(self.state_sign.val().index())
                .all();
        if self.at_rest6.q.val() {
            self.y6.next = 0.into();
        } else if !self.overflow6.val() {
            self.y6.next = signed_cast(self.sum6.val().get_bits::<STATE_BITS>(0));
        } else if self.sum6.val().get_bit(self.step_sign.val().index()) {
            self.y6.next = signed_cast(!self.greatest.val());
        } else {
            self.y6.next = signed_cast(self.greatest.val());
        }

        // Clock 6 of one slot is clock 2 of the next in its lane.
        self.newer3.d.next = self.y6.val();
        if self.load2.q.val() {
            self.newer3.d.next = self.saved2.q.val();
        }
        self.newer5.d.next = self.newer3.q.val();
        self.newer7.d.next = self.newer5.q.val();
        self.y7.d.next = self.y6.val();
        self.saturated7.d.next = self.overflow6.val();

        self.valid7.d.next = self.valid4.q.val();
        self.channel7.d.next = self.channel4.q.val();
        self.states.write.next = self.valid7.q.val();
        self.states.write_address.next = self.channel7.q.val();
        self.states.write_data.next.newer = unsigned_cast(self.y7.q.val());
        self.states.write_data.next.older = unsigned_cast(self.newer7.q.val());
        self.y.next = self.y7.q.val();
        self.saturated.next = self.saturated7.q.val();
    }
}
