//! Smoother: `F += (power − F) / 2^shift`, for both powers of each channel.
//!
//! The state is 2^shift·F, so no fraction is lost and F settles on a steady power exactly; F is
//! rounded down, and never exceeds the largest power. It starts from zero when the channel becomes
//! watched and when `shift` changes. Latency 2 clocks; one frame every 2 clocks; no multiplier.

use crate::formats::SMOOTHING_BITS;
use crate::primitives::*;
use crate::squarer::SQUARE_BITS;

/// Clocks from a power to its smoothed value.
pub const LATENCY: usize = 2;

const STATE_BITS: usize = SQUARE_BITS + (1 << SMOOTHING_BITS) - 1;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct SmootherModel {
    leaked: [u64; 2],
    shift: u32,
}

impl SmootherModel {
    /// Takes a frame's incident and reflected power, and gives them smoothed.
    #[inline]
    pub fn push(&mut self, powers: [u64; 2], shift: u32) -> [u64; 2] {
        if shift != self.shift {
            (self.leaked, self.shift) = ([0; 2], shift);
        }
        [0, 1].map(|n| {
            let state = self.leaked[n] + powers[n];
            self.leaked[n] = state - (state >> shift);
            state >> shift
        })
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Kept {
    leaked: Bits<STATE_BITS>,
    shift: Bits<SMOOTHING_BITS>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Place {
    reflected: Bit,
    channel: Channel,
}

/// The circuit. A name's number is its clock, counted from the power.
#[derive(LogicBlock, Default)]
pub struct Smoother {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// `power` is a frame's incident power, and the next clock has its reflected power.
    pub first: Signal<In, Bit>,
    /// The frame's channel, with `first`.
    pub channel: Signal<In, Channel>,
    /// The frame's `LIMIT_SMOOTHING`, with `first`.
    pub shift: Signal<In, Bits<SMOOTHING_BITS>>,
    /// The powers.
    pub power: Signal<In, Bits<SQUARE_BITS>>,
    /// The smoothed powers, 2 clocks later.
    pub smoothed: Signal<Out, Bits<SQUARE_BITS>>,
    none: Parameter<Channels>,
    states: Ram<Kept, 7>,
    /// The channels whose states are up to date.
    known: ResetReg<Channels>,
    second: Strobe<1>,
    place0: Signal<Local, Place>,
    shift0: Signal<Local, Bits<SMOOTHING_BITS>>,
    past0: Signal<Local, Bits<STATE_BITS>>,
    storing1: Strobe<1>,
    place1: Reg<Place>,
    shift1: Reg<Bits<SMOOTHING_BITS>>,
    state1: Reg<Bits<STATE_BITS>>,
    level1: Signal<Local, Bits<STATE_BITS>>,
    level2: Reg<Bits<SQUARE_BITS>>,
}

impl Smoother {
    pub fn new(channels: usize) -> Self {
        Self {
            states: Ram::unregistered(2 * channels),
            ..Self::default()
        }
    }
}

impl Logic for Smoother {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("smoother: a one-pole low-pass filter on both powers of each channel.");
        self.second.d.next = self.first.val();
        self.place0.next.reflected = self.second.q.val();
        if self.second.q.val() {
            self.place0.next.channel = self.place1.q.val().channel;
            self.shift0.next = self.shift1.q.val();
        } else {
            self.place0.next.channel = self.channel.val();
            self.shift0.next = self.shift.val();
        }
        self.states.read_address.next = self.place0.val().into();
        if self
            .known
            .q
            .val()
            .get_bit(self.place0.val().channel.index())
            && self.states.read_data.val().shift == self.shift0.val()
        {
            self.past0.next = self.states.read_data.val().leaked;
        } else {
            self.past0.next = 0.into();
        }
        self.state1.d.next =
            self.past0.val() + bit_cast::<STATE_BITS, SQUARE_BITS>(self.power.val());
        self.storing1.d.next = self.first.val() || self.second.q.val();
        self.place1.d.next = self.place0.val();
        self.shift1.d.next = self.shift0.val();
        self.known.d.next = self.watched.val()
            & (self.known.q.val()
                | (self.none.val())
                    .replace_bit(self.place1.q.val().channel.index(), self.second.q.val()));

        self.level1.next = self.state1.q.val() >> self.shift1.q.val();
        self.states.write.next = self.storing1.q.val();
        self.states.write_address.next = self.place1.q.val().into();
        self.states.write_data.next.leaked = self.state1.q.val() - self.level1.val();
        self.states.write_data.next.shift = self.shift1.q.val();
        self.level2.d.next = self.level1.val().get_bits::<SQUARE_BITS>(0);
        self.smoothed.next = self.level2.q.val();
    }
}
