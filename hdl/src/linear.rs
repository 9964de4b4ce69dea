//! Linear paths: the matrix, and the users of its waves: the averager, the moments and the
//! interlock.
//!
//! Its inputs come at the times that the intake gives them. 12 multipliers, 4 more for the moments
//! and 12 more for the self-check.

use quadprobe_registers::Path;

use crate::averager::Averager;
use crate::formats::{FAULT_BITS, FRAME_WORDS, FRAMES_BITS, OFFSET_BITS, WAVE_BITS};
use crate::intake;
use crate::interlock::circuit::{self as interlock, Interlock};
use crate::matrix::{self, Matrix};
use crate::moments::path::{self as moments, MomentPaths};
use crate::parameters::{CoreParameters, Feature};
use crate::primitives::*;
use crate::repeats::{self, Repeats};
use crate::signals::*;
use crate::squarer::{SQUARE_BITS, Squarer};

/// When the waves appear, in clocks from the edge that takes a frame's last sample.
const WAVES: usize = intake::EARLY + matrix::LATENCY;

const _: () = assert!(intake::LATENCY == WAVES + moments::WINDOW);

/// Clocks from the edge that takes a frame's last sample to the edge that lowers the permit, with
/// the `full` interlock or the basic one.
pub const fn trip_latency(full: bool) -> usize {
    WAVES + interlock::latency(full)
}

/// The circuit. Arrays of three have the coherent, the power and the peak path.
#[derive(LogicBlock, Default)]
pub struct LinearPaths {
    /// The copy of `WEIGHT`, and that of `CHECK_WEIGHT`.
    pub loads: [Signal<In, Load>; 2],
    /// The bank that they fill.
    pub target: Signal<In, Bank>,
    /// The `OFFSET` registers, then `CHECK_OFFSET`.
    pub offsets: [Signal<In, Bits<OFFSET_BITS>>; 8],
    /// The channel that `commands` and `status` are for.
    pub selected: Signal<In, Channel>,
    /// Strobes from `COMMAND`.
    pub commands: Signal<In, Commands>,
    /// The `LIMIT` registers of every interlock.
    pub limits: Signal<In, Limits>,
    /// The other `LIMIT` registers.
    pub extra_limits: Signal<In, ExtraLimits>,
    /// The `TIMEOUT` register.
    pub timeout: Signal<In, Bits<32>>,
    /// The mask of `fault`, and the host's watchdog.
    pub supervision: Signal<In, Supervision>,
    /// The fault inputs, which may be asynchronous.
    pub fault: Signal<In, Bits<FAULT_BITS>>,
    /// Where the next sample's weights lie.
    pub lookup: Signal<In, WeightAddress>,
    /// `early_slot` holds a sample.
    pub early_valid: Signal<In, Bit>,
    /// The sample.
    pub early_slot: Signal<In, Slot>,
    /// Its weights.
    pub early_bank: Signal<In, Bank>,
    /// It ends a good frame.
    pub early_done: Signal<In, Bit>,
    /// The frame is clipped; 3 clocks after `early_done`.
    pub clipped: Signal<In, Bit>,
    /// The path takes the frame; 5 clocks after `early_done`.
    pub taken: [Signal<In, Bit>; 3],
    /// The frame's place in its window, with `taken`.
    pub window: Signal<In, Window>,
    /// A window has closed.
    pub valid: [Signal<Out, Bit>; 3],
    /// Its result.
    pub records: [Signal<Out, RecordBits>; 3],
    /// The permit pins.
    pub permit: Signal<Out, Channels>,
    /// The channels with a latched fault.
    pub tripped: Signal<Out, Channels>,
    /// A clock after a permit fell.
    pub trip: Signal<Out, Bit>,
    /// The selected channel's interlock.
    pub status: Signal<Out, InterlockStatus>,
    /// The time and the fault inputs.
    pub surroundings: Signal<Out, Surroundings>,
    /// The first fault across the channels.
    pub first: Signal<Out, FaultRecord>,
    no_record: Parameter<RecordBits>,
    /// The waves' matrix, and that of the residual if the core has the self-check.
    matrices: Vec<Matrix>,
    residual_squarer: Vec<Squarer>,
    residual: Signal<Local, Bits<SQUARE_BITS>>,
    waves_done: Strobe<{ matrix::LATENCY }>,
    waves_channel: Delay<Channel, { matrix::LATENCY }>,
    waves_clipped: Delay<Bit, { WAVES - intake::CLIPPED }>,
    repeats: Vec<Repeats>,
    waves_repeats: Vec<Delay<Bits<FRAME_WORDS>, { matrix::LATENCY - repeats::LATENCY }>>,
    late_waves: [Delay<Signed<WAVE_BITS>, { intake::LATENCY - WAVES }>; 4],
    averager: Vec<Averager<WAVE_BITS, { WAVE_BITS + FRAMES_BITS }>>,
    moments: Vec<MomentPaths>,
    interlock: Interlock,
}

impl LinearPaths {
    pub fn new(parameters: CoreParameters) -> Self {
        let channels = parameters.channels();
        let full = parameters.offers(Feature::FullInterlock);
        let matrices = 1 + usize::from(parameters.self_check());
        Self {
            matrices: (0..matrices).map(|_| Matrix::new(channels)).collect(),
            residual_squarer: optional(parameters.self_check(), Squarer::new),
            repeats: optional(full, || Repeats::new(channels)),
            waves_repeats: optional(full, Delay::default),
            averager: optional(parameters.has(Path::Coherent), || Averager::new(channels)),
            moments: optional(parameters.has(Path::Power), || MomentPaths::new(channels)),
            interlock: Interlock::new(parameters),
            ..Self::default()
        }
    }
}

impl Logic for LinearPaths {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("linear_paths: the waves of each frame, their sums and the interlock.");
        for n in 0..self.matrices.len() {
            self.matrices[n].load.next = self.loads[n].val();
            self.matrices[n].target.next = self.target.val();
            self.matrices[n].lookup.next = self.lookup.val();
            self.matrices[n].valid.next = self.early_valid.val();
            self.matrices[n].slot.next = self.early_slot.val();
            self.matrices[n].bank.next = self.early_bank.val();
            for row in 0..4 {
                self.matrices[n].offsets[row].next = signed_cast(self.offsets[4 * n + row].val());
            }
        }
        self.waves_done.d.next = self.early_done.val();
        self.waves_channel.d.next = self.early_bank.val().channel;
        self.waves_clipped.d.next = self.clipped.val();
        self.interlock.frame.next.channel = self.waves_channel.q.val();
        self.interlock.frame.next.clipped = self.waves_clipped.q.val();
        self.interlock.frame.next.unweighted =
            !self.matrices[0].weighted.val().get_bits::<2>(2).any();

        // What stands in for a part that is absent.
        self.residual.next = 0.into();
        self.interlock.frame.next.unchecked = false;
        self.interlock.frame.next.repeats = 0.into();
        for path in 0..3 {
            self.valid[path].next = false;
            self.records[path].next = self.no_record.val();
        }

        for n in 0..self.residual_squarer.len() {
            self.residual_squarer[n].done.next = self.waves_done.q.val();
            for row in 0..4 {
                self.residual_squarer[n].waves[row].next = self.matrices[n + 1].waves[row].val();
            }
            self.residual.next = self.residual_squarer[n].total.val();
            self.interlock.frame.next.unchecked = !self.matrices[n + 1].weighted.val().any();
        }
        for n in 0..self.repeats.len() {
            self.repeats[n].valid.next = self.early_valid.val();
            self.repeats[n].slot.next = self.early_slot.val();
            self.repeats[n].done.next = self.early_done.val();
            self.repeats[n].channel.next = self.early_bank.val().channel;
            self.waves_repeats[n].d.next = self.repeats[n].same.val();
            self.interlock.frame.next.repeats = self.waves_repeats[n].q.val();
        }

        for row in 0..4 {
            self.late_waves[row].d.next = self.matrices[0].waves[row].val();
            self.interlock.waves[row].next = self.matrices[0].waves[row].val();
        }
        for n in 0..self.averager.len() {
            self.averager[n].done.next = self.taken[0].val();
            self.averager[n].window.next = self.window.val();
            for row in 0..4 {
                self.averager[n].values[row].next = self.late_waves[row].q.val();
            }
            self.valid[0].next = self.averager[n].valid.val();
            self.records[0].next = self.averager[n].record.val();
        }
        for n in 0..self.moments.len() {
            self.moments[n].done.next = self.waves_done.q.val();
            self.moments[n].window.next = self.window.val();
            self.moments[n].residual.next = self.residual.val();
            for row in 0..4 {
                self.moments[n].waves[row].next = self.matrices[0].waves[row].val();
            }
            for path in 0..2 {
                self.moments[n].taken[path].next = self.taken[path + 1].val();
                self.valid[path + 1].next = self.moments[n].valid[path].val();
                self.records[path + 1].next = self.moments[n].records[path].val();
            }
        }

        self.interlock.done.next = self.waves_done.q.val();
        self.interlock.residual.next = self.residual.val();
        self.interlock.selected.next = self.selected.val();
        self.interlock.commands.next = self.commands.val();
        self.interlock.staged.next = self.limits.val();
        self.interlock.staged_extra.next = self.extra_limits.val();
        self.interlock.timeout.next = self.timeout.val();
        self.interlock.supervision.next = self.supervision.val();
        self.interlock.fault.next = self.fault.val();
        self.permit.next = self.interlock.permit.val();
        self.tripped.next = self.interlock.tripped.val();
        self.trip.next = self.interlock.trip.val();
        self.status.next = self.interlock.status.val();
        self.surroundings.next = self.interlock.surroundings.val();
        self.first.next = self.interlock.first.val();
    }
}
