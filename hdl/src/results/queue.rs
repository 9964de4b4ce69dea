//! Result queue of one path: each channel's latest result, and the order in which to send them.
//!
//! A result that is still waiting when its channel's next one comes is replaced, and counted. So
//! all channels can close their windows together, and a stalled stream never holds up the input.

use crate::primitives::*;
use crate::signals::RecordBits;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct ResultQueue {
    /// `record` is a new result.
    pub write: Signal<In, Bit>,
    /// The result, whose header names its channel.
    pub record: Signal<In, RecordBits>,
    /// The path itself lost a result.
    pub lost: Signal<In, Bit>,
    /// A result has yet to be sent.
    pub waiting: Signal<Out, Bit>,
    /// Reads and removes the oldest waiting result. Other clocks read the selected channel's latest.
    pub take: Signal<In, Bit>,
    /// The channel that a snapshot is of.
    pub selected: Signal<In, Channel>,
    /// What the previous clock read.
    pub read: Signal<Out, RecordBits>,
    /// The selected channel had a result, in the previous clock.
    pub exists: Signal<Out, Bit>,
    /// A result was dropped in the previous clock.
    pub dropping: Signal<Out, Bit>,
    /// The results dropped since reset.
    pub dropped: Signal<Out, Bits<32>>,
    none: Parameter<Channels>,
    channel_mask: Parameter<Channel>,
    latest: Ram<RecordBits, 6>,
    /// With one channel `latest` is a plain register, and `read` shows it without a second copy.
    /// The result must then count as waiting until the clock in which the sender loads it.
    late_take: Vec<Strobe<1>>,
    taken: Signal<Local, Bit>,
    order: Fifo<Channel>,
    channel: Signal<Local, Channel>,
    arriving: Signal<Local, Channels>,
    replaces: Signal<Local, Bit>,
    pending: ResetReg<Channels>,
    written: ResetReg<Channels>,
    selected_written: Reg<Bit>,
    drops: ResetReg<Bits<2>>,
    counter: Counter,
}

impl ResultQueue {
    pub fn new(channels: usize) -> Self {
        let (latest, late_take) = match channels {
            1 => (Ram::unregistered(1), vec![Strobe::default()]),
            _ => (Ram::new(channels), Vec::new()),
        };
        Self {
            channel_mask: channel_mask(channels),
            latest,
            late_take,
            order: Fifo::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for ResultQueue {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("result_queue: the latest result of each channel, and those yet to be sent.");
        self.channel.next = self.record.val().header.get_bits::<6>(0) & self.channel_mask.val();
        self.latest.write.next = self.write.val();
        self.latest.write_address.next = self.channel.val();
        self.latest.write_data.next = self.record.val();
        if self.take.val() {
            self.latest.read_address.next = self.order.head.val();
        } else {
            self.latest.read_address.next = self.selected.val();
        }
        self.read.next = self.latest.read_data.val();

        self.taken.next = self.take.val();
        for n in 0..self.late_take.len() {
            self.late_take[n].d.next = self.take.val();
            self.taken.next = self.late_take[n].q.val();
        }
        self.arriving.next =
            (self.none.val()).replace_bit(self.channel.val().index(), self.write.val());
        self.replaces.next = self.pending.q.val().get_bit(self.channel.val().index())
            && !(self.taken.val() && self.order.head.val() == self.channel.val());
        self.pending.d.next = self.arriving.val()
            | self.pending.q.val()
                & !(self.none.val()).replace_bit(self.order.head.val().index(), self.taken.val());
        self.order.push.next = self.write.val() && !self.replaces.val();
        self.order.tail.next = self.channel.val();
        self.order.pop.next = self.taken.val();
        self.waiting.next = !self.order.empty.val();

        self.written.d.next = self.written.q.val() | self.arriving.val();
        self.selected_written.d.next = self.written.q.val().get_bit(self.selected.val().index());
        self.exists.next = self.selected_written.q.val();

        self.drops.d.next =
            bit_cast::<2, 1>(self.lost.val().into()) + (self.write.val() && self.replaces.val());
        self.counter.events.next = self.drops.q.val();
        self.dropping.next = self.drops.q.val().any();
        self.dropped.next = self.counter.count.val();
    }
}
