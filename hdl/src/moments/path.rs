//! The power path and the peak path, on one set of multipliers.
//!
//! Latency 10 clocks from the waves to a result; one frame every 2 clocks; 4 multipliers.

use super::peak::Peak;
use super::products::{self, Products};
use super::sums::MomentSums;
use crate::formats::WAVE_BITS;
use crate::primitives::*;
use crate::signals::{RecordBits, Window};
use crate::squarer::{self, SQUARE_BITS};

/// Clocks from the waves to `taken` and `window`.
pub const WINDOW: usize = 1;

/// The circuit. Its arrays have the power path, then the peak path.
#[derive(LogicBlock, Default)]
pub struct MomentPaths {
    /// The waves are those of a good frame.
    pub done: Signal<In, Bit>,
    /// Re a, Im a, Re b, Im b.
    pub waves: [Signal<In, Signed<WAVE_BITS>>; 4],
    /// The path takes the frame; a clock after `done`.
    pub taken: [Signal<In, Bit>; 2],
    /// The frame's place in its window, with `taken`.
    pub window: Signal<In, Window>,
    /// The frame's residual power, 5 clocks after `done`.
    pub residual: Signal<In, Bits<SQUARE_BITS>>,
    /// A window has closed.
    pub valid: [Signal<Out, Bit>; 2],
    /// Its result.
    pub records: [Signal<Out, RecordBits>; 2],
    products: Products,
    late_taken: [Strobe<{ products::LATENCY - WINDOW }>; 2],
    late_window: Delay<Window, { products::LATENCY - WINDOW }>,
    late_residual: Delay<Bits<SQUARE_BITS>, { products::LATENCY - squarer::TOTAL }>,
    sums: MomentSums,
    peak: Peak,
}

impl MomentPaths {
    pub fn new(channels: usize) -> Self {
        Self {
            products: Products::new(),
            sums: MomentSums::new(channels),
            peak: Peak::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for MomentPaths {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("moment_paths: the moments and the peaks of the waves over each window.");
        self.products.done.next = self.done.val();
        for n in 0..4 {
            self.products.waves[n].next = self.waves[n].val();
            self.sums.moments[n].next = self.products.moments[n].val();
        }
        for n in 0..2 {
            self.late_taken[n].d.next = self.taken[n].val();
            self.peak.powers[n].next = self.products.moments[n].val();
        }
        self.late_window.d.next = self.window.val();
        self.late_residual.d.next = self.residual.val();

        self.sums.done.next = self.late_taken[0].q.val();
        self.sums.window.next = self.late_window.q.val();
        self.valid[0].next = self.sums.valid.val();
        self.records[0].next = self.sums.record.val();
        self.peak.done.next = self.late_taken[1].q.val();
        self.peak.window.next = self.late_window.q.val();
        self.peak.residual.next = self.late_residual.q.val();
        self.valid[1].next = self.peak.valid.val();
        self.records[1].next = self.peak.record.val();
    }
}
