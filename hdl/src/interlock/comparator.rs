//! Comparator: tests one frame's waves against its channel's limits, without dividing.
//!
//! |Γ| > t is |b|² > t²·|a|². The waves are cut to `CoarseWave` (Q5.13, rounded down), and from
//! there all is exact; cannot overflow. Latency 4 clocks; one frame a clock; 6 multipliers.

use fixed::types::U38F26;
use quadprobe_registers::INTERLOCK_SHIFT;

use crate::formats::{COARSE_WAVE_BITS, CoarseWave, GAMMA_LIMIT_BITS, WAVE_BITS, Wave};
use crate::primitives::*;
use crate::signals::Limits;

/// Clocks from the waves to the answers.
pub const LATENCY: usize = 4;

const SQUARE_BITS: usize = 2 * COARSE_WAVE_BITS;
const SCALED_BITS: usize = COARSE_WAVE_BITS + GAMMA_LIMIT_BITS;

/// The model: one channel's limits, as the `LIMIT` registers hold them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LimitsModel {
    pub gamma: u32,
    pub reflected: u32,
    pub gate: u32,
    pub frames: u32,
}

impl LimitsModel {
    /// Whether the waves are over the VSWR limit, and over the reflected-power limit.
    #[inline]
    pub fn exceeded(&self, waves: [Wave; 4]) -> (bool, bool) {
        let square = |wave: Wave| {
            let coarse = CoarseWave::wrapping_from_num(wave);
            coarse.wide_mul(coarse).unsigned_abs()
        };
        let incident = square(waves[0]) + square(waves[1]);
        let reflected = square(waves[2]) + square(waves[3]);
        let allowed = incident * (U38F26::from_num(self.gamma) >> GAMMA_LIMIT_BITS);
        let powered = incident.max(reflected).to_bits() >= u64::from(self.gate);
        (
            powered && reflected > allowed,
            reflected.to_bits() > u64::from(self.reflected),
        )
    }
}

type Squarer = Multiplier<Signed<COARSE_WAVE_BITS>, Signed<COARSE_WAVE_BITS>, Signed<SQUARE_BITS>>;
type Scaler = Multiplier<Bits<COARSE_WAVE_BITS>, Bits<GAMMA_LIMIT_BITS>, Bits<SCALED_BITS>>;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Comparator {
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    /// A clock after the waves.
    pub limits: Signal<In, Limits>,
    pub over_vswr: Signal<Out, Bit>,
    pub over_reflected: Signal<Out, Bit>,
    dropped_bits: Parameter<Bits<8>>,
    squares: [Squarer; 4],
    held: Reg<Limits>,
    incident: Reg<Bits<SQUARE_BITS>>,
    reflected: Reg<Bits<SQUARE_BITS>>,
    low: Scaler,
    high: Scaler,
    reflected_later: Reg<Bits<SQUARE_BITS>>,
    incident_weak: Below<SQUARE_BITS>,
    reflected_weak: Below<SQUARE_BITS>,
    limit: Below<SQUARE_BITS>,
    too_strong: Delay<Bit, 2>,
    powered: Delay<Bit, 2>,
    margin: Signal<Local, Bits<{ SQUARE_BITS + 1 }>>,
    mismatched: Reg<Bit>,
}

impl Comparator {
    pub fn new() -> Self {
        Self {
            dropped_bits: INTERLOCK_SHIFT.into(),
            ..Self::default()
        }
    }
}

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("comparator: tests the waves of a frame against the interlock limits.");
        for n in 0..4 {
            self.squares[n].a.next =
                (self.waves[n].val()).get_bits::<COARSE_WAVE_BITS>(self.dropped_bits.val().index());
            self.squares[n].b.next =
                (self.waves[n].val()).get_bits::<COARSE_WAVE_BITS>(self.dropped_bits.val().index());
        }

        self.held.d.next = self.limits.val();
        self.incident.d.next =
            unsigned_cast(self.squares[0].product.val() + self.squares[1].product.val());
        self.reflected.d.next =
            unsigned_cast(self.squares[2].product.val() + self.squares[3].product.val());

        self.low.a.next = self.incident.q.val().get_bits::<COARSE_WAVE_BITS>(0);
        self.low.b.next = self.held.q.val().gamma;
        self.high.a.next = self.incident.q.val().get_bits::<COARSE_WAVE_BITS>(18);
        self.high.b.next = self.held.q.val().gamma;
        self.reflected_later.d.next = self.reflected.q.val();
        self.incident_weak.a.next = self.incident.q.val();
        self.incident_weak.b.next = bit_cast::<SQUARE_BITS, 32>(self.held.q.val().gate);
        self.reflected_weak.a.next = self.reflected.q.val();
        self.reflected_weak.b.next = bit_cast::<SQUARE_BITS, 32>(self.held.q.val().gate);
        self.powered.d.next = !self.incident_weak.below.val() || !self.reflected_weak.below.val();
        self.limit.a.next = bit_cast::<SQUARE_BITS, 32>(self.held.q.val().reflected);
        self.limit.b.next = self.reflected.q.val();
        self.too_strong.d.next = self.limit.below.val();

        // t²·|a|² = (2¹⁸·high + low) / 2¹⁷. Rounding it down changes no comparison with an integer.
        self.margin.next = (bit_cast::<37, SCALED_BITS>(self.high.product.val()) << 1)
            + bit_cast::<37, 18>(self.low.product.val().get_bits::<18>(17))
            - bit_cast::<37, SQUARE_BITS>(self.reflected_later.q.val());
        self.mismatched.d.next = self.margin.val().get_bit(36);

        self.over_vswr.next = self.mismatched.q.val() && self.powered.q.val();
        self.over_reflected.next = self.too_strong.q.val();
    }
}
