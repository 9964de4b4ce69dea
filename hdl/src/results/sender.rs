//! Sender: serves the paths' queues in turn onto the result stream, and takes snapshots.
//!
//! One result every 3 clocks. A snapshot reads in a clock that the stream leaves free, so it never
//! delays a result, and it copies a whole result at once.

use quadprobe_registers::result_header;

use crate::axi::ResultStream;
use crate::primitives::*;
use crate::signals::RecordBits;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Sender {
    pub m_axis: ResultStream,
    /// The paths with a result to send.
    pub waiting: [Signal<In, Bit>; 4],
    pub take: Signal<Out, Bits<4>>,
    /// The path whose queue drives `read` and `exists`.
    pub source: Signal<Out, Bits<2>>,
    pub read: Signal<In, RecordBits>,
    pub exists: Signal<In, Bit>,
    pub request: Signal<In, Bit>,
    /// Steady while `busy`.
    pub requested_path: Signal<In, Bits<2>>,
    pub busy: Signal<Out, Bit>,
    pub snapshot: Signal<Out, RecordBits>,
    /// `snapshot` holds a result.
    pub snapshot_valid: Signal<Out, Bit>,
    no_path: Parameter<Bits<4>>,
    candidates: Signal<Local, Bits<4>>,
    turn: Signal<Local, Bits<2>>,
    starting: Signal<Local, Bit>,
    labelled: Signal<Local, RecordBits>,
    served: ResetReg<Bits<2>>,
    taking: ResetReg<Bits<4>>,
    loading: ResetReg<Bit>,
    reading: Reg<Bits<2>>,
    offered: ResetReg<Bit>,
    beat: Reg<RecordBits>,
    wanted: ResetReg<Bit>,
    copying: ResetReg<Bit>,
    copy: Reg<RecordBits>,
    copied: ResetReg<Bit>,
}

impl Logic for Sender {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("sender: puts results on the result stream and into the snapshot.");
        self.candidates.next = bit_cast::<4, 1>(self.waiting[0].val().into())
            | bit_cast::<4, 1>(self.waiting[1].val().into()) << 1
            | bit_cast::<4, 1>(self.waiting[2].val().into()) << 2
            | bit_cast::<4, 1>(self.waiting[3].val().into()) << 3;
        // The last match wins, and that is the path next after the one served.
        self.turn.next = self.served.q.val();
        for back in 1..4 {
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
            self.served.d.next = self.turn.val();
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
            | bit_cast::<32, 2>(self.reading.q.val()) << result_header::PATH.shift.to_bits::<5>();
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
