//! Comparator: tests the ratio of two powers, and each against the gate, without dividing.
//!
//! |Γ| > t is |b|² > t²·|a|². The incident power comes a clock ahead of the reflected one, and is
//! scaled meanwhile. Exact; cannot overflow. Latency 2 clocks from the incident power; one frame
//! every 2 clocks; 2 multipliers.

pub use super::limits::LimitsModel;
use crate::formats::{COARSE_WAVE_BITS, GAMMA_LIMIT_BITS};
use crate::primitives::*;
use crate::signals::{Findings, Thresholds};
use crate::squarer::{self, SQUARE_BITS};

/// Clocks from the incident power to the findings.
pub const LATENCY: usize = 2;
/// Clocks from the waves to `start`, without smoothing.
pub const LIMITS: usize = squarer::FIRST - 1;

const SCALED_BITS: usize = COARSE_WAVE_BITS + GAMMA_LIMIT_BITS;

/// The model: whether `second` is over `ratio` / 2¹⁷ times `first`.
#[inline]
pub fn exceeds(first: u64, second: u64, ratio: u32) -> bool {
    second << GAMMA_LIMIT_BITS > first * u64::from(ratio)
}

type Scaler = Multiplier<Bits<COARSE_WAVE_BITS>, Bits<GAMMA_LIMIT_BITS>, Bits<SCALED_BITS>>;

/// The circuit. A name's number is its clock, counted from the incident power.
#[derive(LogicBlock, Default)]
pub struct Comparator {
    /// The incident power comes in the next clock.
    pub start: Signal<In, Bit>,
    /// The frame's limits, with `start`.
    pub thresholds: Signal<In, Thresholds>,
    /// The incident power a clock after `start`, and then the reflected power.
    pub power: Signal<In, Bits<SQUARE_BITS>>,
    /// What the reflected-power limit sees, 2 clocks after `start`.
    pub unsmoothed: Signal<In, Bits<SQUARE_BITS>>,
    /// The answers, 3 clocks after `start`.
    pub findings: Signal<Out, Findings>,
    held: Reg<Thresholds>,
    low: Scaler,
    high: Scaler,
    weak_power: Below<SQUARE_BITS>,
    incident_weak1: Reg<Bit>,
    limit: Below<SQUARE_BITS>,
    margin1: Signal<Local, Bits<{ SQUARE_BITS + 1 }>>,
    found2: Reg<Findings>,
}

impl Logic for Comparator {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("comparator: tests the powers of a frame against the interlock limits.");
        if self.start.val() {
            self.held.d.next = self.thresholds.val();
        }
        self.low.a.next = self.power.val().get_bits::<COARSE_WAVE_BITS>(0);
        self.low.b.next = self.held.q.val().gamma;
        self.high.a.next = self.power.val().get_bits::<COARSE_WAVE_BITS>(18);
        self.high.b.next = self.held.q.val().gamma;
        self.weak_power.a.next = self.power.val();
        self.weak_power.b.next = bit_cast::<SQUARE_BITS, 32>(self.held.q.val().gate);
        self.incident_weak1.d.next = self.weak_power.below.val();
        self.found2.d.next.source_on = !self.incident_weak1.q.val();
        self.found2.d.next.powered = !self.incident_weak1.q.val() || !self.weak_power.below.val();
        self.limit.a.next = bit_cast::<SQUARE_BITS, 32>(self.held.q.val().reflected);
        self.limit.b.next = self.unsmoothed.val();
        self.found2.d.next.too_strong = self.limit.below.val();

        // t²·|a|² = (2¹⁸·high + low) / 2¹⁷. Rounding it down changes no comparison with an integer.
        self.margin1.next = (bit_cast::<37, SCALED_BITS>(self.high.product.val()) << 1)
            + bit_cast::<37, 18>(self.low.product.val().get_bits::<18>(17))
            - bit_cast::<37, SQUARE_BITS>(self.power.val());
        self.found2.d.next.mismatched = self.margin1.val().get_bit(36);
        self.findings.next = self.found2.q.val();
    }
}
