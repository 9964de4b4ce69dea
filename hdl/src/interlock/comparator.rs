//! Comparator: tests one frame's waves against its channel's limits, without dividing.
//!
//! |Γ| > t is |b|² > t²·|a|². The waves are cut to `CoarseWave` (Q5.13, rounded down), and from
//! there all is exact; cannot overflow. The incident wave is squared a clock ahead of the reflected
//! one, on the same multipliers, and is scaled meanwhile. Latency 5 clocks; one frame every 2
//! clocks; 4 multipliers.

use fixed::types::U38F26;
use quadprobe_registers::INTERLOCK_SHIFT;

use crate::formats::{COARSE_WAVE_BITS, CoarseWave, GAMMA_LIMIT_BITS, WAVE_BITS, Wave};
use crate::primitives::*;
use crate::signals::Limits;

/// Clocks from the waves to the answers.
pub const LATENCY: usize = 5;
/// Clocks from the waves to their limits.
pub const LIMITS: usize = 2;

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

/// The circuit. A name's number is its clock, counted from the waves.
#[derive(LogicBlock, Default)]
pub struct Comparator {
    pub done: Signal<In, Bit>,
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    /// [`LIMITS`] clocks after the waves.
    pub limits: Signal<In, Limits>,
    pub over_vswr: Signal<Out, Bit>,
    pub over_reflected: Signal<Out, Bit>,
    dropped_bits: Parameter<Bits<8>>,
    done1: Reg<Bit>,
    done2: Reg<Bit>,
    reflected1: [Reg<Signed<COARSE_WAVE_BITS>>; 2],
    /// a at 1, and b at 2.
    parts: [Reg<Signed<COARSE_WAVE_BITS>>; 2],
    squares: [Squarer; 2],
    /// |a|² at 3, and |b|² at 4.
    power: Reg<Bits<SQUARE_BITS>>,
    held: Reg<Limits>,
    low: Scaler,
    high: Scaler,
    weak_power: Below<SQUARE_BITS>,
    incident_weak4: Reg<Bit>,
    limit: Below<SQUARE_BITS>,
    margin4: Signal<Local, Bits<{ SQUARE_BITS + 1 }>>,
    too_strong5: Reg<Bit>,
    powered5: Reg<Bit>,
    mismatched5: Reg<Bit>,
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
        self.done1.d.next = self.done.val();
        self.done2.d.next = self.done1.q.val();
        for n in 0..2 {
            self.reflected1[n].d.next = (self.waves[n + 2].val())
                .get_bits::<COARSE_WAVE_BITS>(self.dropped_bits.val().index());
            if self.done.val() {
                self.parts[n].d.next = (self.waves[n].val())
                    .get_bits::<COARSE_WAVE_BITS>(self.dropped_bits.val().index());
            } else {
                self.parts[n].d.next = self.reflected1[n].q.val();
            }
            self.squares[n].a.next = self.parts[n].q.val();
            self.squares[n].b.next = self.parts[n].q.val();
        }
        self.power.d.next =
            unsigned_cast(self.squares[0].product.val() + self.squares[1].product.val());
        if self.done2.q.val() {
            self.held.d.next = self.limits.val();
        }

        self.low.a.next = self.power.q.val().get_bits::<COARSE_WAVE_BITS>(0);
        self.low.b.next = self.held.q.val().gamma;
        self.high.a.next = self.power.q.val().get_bits::<COARSE_WAVE_BITS>(18);
        self.high.b.next = self.held.q.val().gamma;
        self.weak_power.a.next = self.power.q.val();
        self.weak_power.b.next = bit_cast::<SQUARE_BITS, 32>(self.held.q.val().gate);
        self.incident_weak4.d.next = self.weak_power.below.val();
        self.powered5.d.next = !self.incident_weak4.q.val() || !self.weak_power.below.val();
        self.limit.a.next = bit_cast::<SQUARE_BITS, 32>(self.held.q.val().reflected);
        self.limit.b.next = self.power.q.val();
        self.too_strong5.d.next = self.limit.below.val();

        // t²·|a|² = (2¹⁸·high + low) / 2¹⁷. Rounding it down changes no comparison with an integer.
        self.margin4.next = (bit_cast::<37, SCALED_BITS>(self.high.product.val()) << 1)
            + bit_cast::<37, 18>(self.low.product.val().get_bits::<18>(17))
            - bit_cast::<37, SQUARE_BITS>(self.power.q.val());
        self.mismatched5.d.next = self.margin4.val().get_bit(36);

        self.over_vswr.next = self.mismatched5.q.val() && self.powered5.q.val();
        self.over_reflected.next = self.too_strong5.q.val();
    }
}
