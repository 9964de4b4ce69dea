//! Coherent path: the matrix, and the two users of its waves, the averager and the interlock.
//!
//! Its inputs come at the times that [`intake`] gives them. 12 multipliers.

use crate::averager::Averager;
use crate::formats::{FRAMES_BITS, OFFSET_BITS, WAVE_BITS};
use crate::intake;
use crate::interlock::{self, Interlock};
use crate::matrix::{self, Matrix};
use crate::primitives::*;
use crate::signals::*;

/// When the waves appear, in clocks from the edge that takes a frame's last sample.
const WAVES: usize = intake::EARLY + matrix::LATENCY;
/// Clocks from the edge that takes a frame's last sample to the edge that lowers the permit.
pub const TRIP_LATENCY: usize = WAVES + interlock::LATENCY;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct CoherentPath {
    pub load: Signal<In, Load>,
    pub target: Signal<In, Bank>,
    pub offsets: [Signal<In, Bits<OFFSET_BITS>>; 4],
    pub selected: Signal<In, Channel>,
    pub commands: Signal<In, Commands>,
    pub limits: Signal<In, Limits>,
    pub timeout: Signal<In, Bits<32>>,
    pub lookup: Signal<In, WeightAddress>,
    pub early_valid: Signal<In, Bit>,
    pub early_slot: Signal<In, Slot>,
    pub early_bank: Signal<In, Bank>,
    pub early_done: Signal<In, Bit>,
    pub clipped: Signal<In, Bit>,
    pub done: Signal<In, Bit>,
    pub window: Signal<In, Window>,
    pub valid_record: Signal<Out, Bit>,
    pub record: Signal<Out, RecordBits>,
    pub permit: Signal<Out, Channels>,
    pub tripped: Signal<Out, Channels>,
    pub trip: Signal<Out, Bit>,
    pub status: Signal<Out, InterlockStatus>,
    matrix: Matrix,
    waves: [Delay<Signed<WAVE_BITS>, { intake::LATENCY - WAVES }>; 4],
    averager: Averager<WAVE_BITS, { WAVE_BITS + FRAMES_BITS }>,
    waves_done: Strobe<{ matrix::LATENCY }>,
    waves_channel: Delay<Channel, { matrix::LATENCY }>,
    waves_clipped: Delay<Bit, { WAVES - intake::CLIPPED }>,
    interlock: Interlock,
}

impl CoherentPath {
    pub fn new(channels: usize) -> Self {
        Self {
            matrix: Matrix::new(channels),
            averager: Averager::new(channels),
            interlock: Interlock::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for CoherentPath {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("coherent_path: the waves of each frame, their sums and the interlock.");
        self.matrix.load.next = self.load.val();
        self.matrix.target.next = self.target.val();
        self.matrix.lookup.next = self.lookup.val();
        self.matrix.valid.next = self.early_valid.val();
        self.matrix.slot.next = self.early_slot.val();
        self.matrix.bank.next = self.early_bank.val();
        for n in 0..4 {
            self.matrix.offsets[n].next = signed_cast(self.offsets[n].val());
            self.waves[n].d.next = self.matrix.waves[n].val();
            self.averager.values[n].next = self.waves[n].q.val();
            self.interlock.waves[n].next = self.matrix.waves[n].val();
        }

        self.averager.done.next = self.done.val();
        self.averager.window.next = self.window.val();
        self.valid_record.next = self.averager.valid.val();
        self.record.next = self.averager.record.val();

        self.waves_done.d.next = self.early_done.val();
        self.waves_channel.d.next = self.early_bank.val().channel;
        self.waves_clipped.d.next = self.clipped.val();
        self.interlock.done.next = self.waves_done.q.val();
        self.interlock.channel.next = self.waves_channel.q.val();
        self.interlock.clipped.next = self.waves_clipped.q.val();
        self.interlock.selected.next = self.selected.val();
        self.interlock.commands.next = self.commands.val();
        self.interlock.staged.next = self.limits.val();
        self.interlock.timeout.next = self.timeout.val();
        self.permit.next = self.interlock.permit.val();
        self.tripped.next = self.interlock.tripped.val();
        self.trip.next = self.interlock.trip.val();
        self.status.next = self.interlock.status.val();
    }
}
