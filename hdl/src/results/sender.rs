//! Sender: serves the paths' queues in turn onto the result stream, and takes snapshots.
//!
//! One result every 3 clocks. A snapshot reads in a clock that the stream leaves free, so it never
//! delays a result, and it copies a whole result at once.

use quadprobe_registers::result_header;

use crate::axi::ResultStream;
use crate::formats::PATHS;
use crate::primitives::*;
use crate::signals::RecordBits;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Sender {
    /// The results.
    pub m_axis: ResultStream,
    /// The path with this number has a result to send.
    pub waiting: [Signal<In, Bit>; PATHS],
    /// One bit a path, high for one clock: takes its oldest waiting result.
    pub take: Signal<Out, Bits<8>>,
    /// The path whose queue drives `read` and `exists`.
    pub source: Signal<Out, Bits<3>>,
    /// What that queue read.
    pub read: Signal<In, RecordBits>,
    /// That queue has a result of the selected channel.
    pub exists: Signal<In, Bit>,
    /// High for one clock: takes a snapshot of the latest result of the requested path.
    pub request: Signal<In, Bit>,
    /// The path that a snapshot is of. Steady while `busy`.
    pub requested_path: Signal<In, Bits<3>>,
    /// A snapshot is under way.
    pub busy: Signal<Out, Bit>,
    /// The last snapshot.
    pub snapshot: Signal<Out, RecordBits>,
    /// `snapshot` holds a result.
    pub snapshot_valid: Signal<Out, Bit>,
    no_path: Parameter<Bits<8>>,
    /// Lets synthesis drop the bit of a number that none of the core's paths has.
    number_mask: Parameter<Bits<3>>,
    waiting_paths: Gather<PATHS>,
    candidates: Signal<Local, Bits<8>>,
    turn: Signal<Local, Bits<3>>,
    starting: Signal<Local, Bit>,
    labelled: Signal<Local, RecordBits>,
    served: ResetReg<Bits<3>>,
    taking: ResetReg<Bits<8>>,
    loading: ResetReg<Bit>,
    reading: Reg<Bits<3>>,
    offered: ResetReg<Bit>,
    beat: Reg<RecordBits>,
    wanted: ResetReg<Bit>,
    copying: ResetReg<Bit>,
    copy: Reg<RecordBits>,
    copied: ResetReg<Bit>,
}

impl Sender {
    /// A sender for paths whose highest number is `last_path`.
    pub fn new(last_path: usize) -> Self {
        Self {
            number_mask: if last_path < 4 { 0b011 } else { 0b111 }.into(),
            ..Self::default()
        }
    }
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("sender: puts results on the result stream and into the snapshot.");
        for path in 0..6 {
            self.waiting_paths.flags[path].next = self.waiting[path].val();
        }
        self.candidates.next = bit_cast::<8, PATHS>(self.waiting_paths.word.val());
        // The last match wins, and that is the path next after the one served.
        self.turn.next = self.served.q.val();
        for back in 1..8 {
            if self
                .candidates
                .val()
                .get_bit((self.served.q.val() - back).index())
            {
                self.turn.next = self.served.q.val() - back;
            }
        }
        self.starting.next = self.candidates.val().any()
            && !self.taking.q.val().any()
            && !self.loading.q.val()
            && (!self.offered.q.val() || self.m_axis.tready.val());
        self.taking.d.next =
            (self.no_path.val()).replace_bit(self.turn.val().index(), self.starting.val());
        if self.starting.val() {
            self.served.d.next = self.turn.val() & self.number_mask.val();
        }

        self.loading.d.next = self.taking.q.val().any();
        self.copying.d.next = self.wanted.q.val() && !self.taking.q.val().any();
        self.wanted.d.next = self.request.val() || self.wanted.q.val() && self.taking.q.val().any();
        if self.taking.q.val().any() {
            self.reading.d.next = self.served.q.val();
        } else {
            self.reading.d.next = self.requested_path.val();
        }

        self.labelled.next = self.read.val();
        self.labelled.next.header = self.read.val().header
            | bits_word(self.reading.q.val().get_bits::<2>(0))
                << result_header::PATH.shift.to_bits::<5>()
            | bits_flag(self.reading.q.val().get_bit(2))
                << result_header::PATH_HIGH.shift.to_bits::<5>();
        self.offered.d.next =
            self.loading.q.val() || self.offered.q.val() && !self.m_axis.tready.val();
        if self.loading.q.val() {
            self.beat.d.next = self.labelled.val();
        }
        if self.copying.q.val() {
            self.copy.d.next = self.labelled.val();
            self.copied.d.next = self.exists.val();
        }

        self.take.next = self.taking.q.val();
        self.source.next = self.reading.q.val();
        self.busy.next = self.wanted.q.val() || self.copying.q.val();
        self.snapshot.next = self.copy.q.val();
        self.snapshot_valid.next = self.copied.q.val();
        self.m_axis.tvalid.next = self.offered.q.val();
        self.m_axis.tdata.next = self.beat.q.val().into();
        self.m_axis.tid.next = self.beat.q.val().header.get_bits::<6>(0);
        self.m_axis.tlast.next = true;
    }
}
