//! The port that carries SCPI, with a queue of 2048 bytes each way.

use quadprobe_registers::soc::{receive, transmit};

use super::bus::{Access, Address, Literal, Mask};
use crate::primitives::*;

const INDEX_BITS: usize = receive::DEPTH.ilog2() as usize;
/// One bit more than an index tells a full queue from an empty one.
const COUNT_BITS: usize = INDEX_BITS + 1;

/// A byte, and `receive::LOST`.
type Entry = Bits<9>;

#[derive(LogicBlock, Default)]
pub struct BytePort {
    /// The processor's access.
    pub access: Signal<In, Access>,
    /// Zero unless the access is to this block.
    pub answer: Signal<Out, Bits<32>>,
    /// Offers `in_byte` for one clock. It is lost unless `in_ready`.
    pub in_valid: Signal<In, Bit>,
    /// A byte for the processor.
    pub in_byte: Signal<In, Bits<8>>,
    /// A byte was lost on the way here.
    pub in_error: Signal<In, Bit>,
    /// There is room for a byte.
    pub in_ready: Signal<Out, Bit>,
    /// `out_byte` is on offer.
    pub out_valid: Signal<Out, Bit>,
    /// A byte from the processor.
    pub out_byte: Signal<Out, Bits<8>>,
    /// Takes it.
    pub out_ready: Signal<In, Bit>,
    inbox: Queue,
    outbox: Queue,
    lost: ResetReg<Bit>,
    receive_at: Address<{ receive::ADDRESS }>,
    transmit_at: Address<{ transmit::ADDRESS }>,
    lost_mask: Literal<9, { receive::LOST }>,
    valid_mask: Mask<{ receive::VALID }>,
    ready_mask: Mask<{ transmit::READY }>,
}

impl Logic for BytePort {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("soc_byte_port: the processor's two queues of bytes.");
        self.in_ready.next = !self.inbox.full.val();
        self.inbox.push.next = self.in_valid.val();
        self.inbox.tail.next = bit_cast::<9, 8>(self.in_byte.val());
        if self.lost.q.val() {
            self.inbox.tail.next = bit_cast::<9, 8>(self.in_byte.val()) | self.lost_mask.val();
        }
        if self.in_valid.val() {
            self.lost.d.next = self.inbox.full.val();
        }
        if self.in_error.val() {
            self.lost.d.next = true;
        }

        self.out_valid.next = !self.outbox.empty.val();
        self.out_byte.next = self.outbox.head.val().get_bits::<8>(0);
        self.outbox.pop.next = self.out_ready.val();
        self.outbox.tail.next = self.access.val().data.get_bits::<9>(0);

        self.answer.next = 0.into();
        self.inbox.pop.next = false;
        self.outbox.push.next = false;
        if self.access.val().address == self.receive_at.val() && !self.inbox.empty.val() {
            self.answer.next = bit_cast::<32, 9>(self.inbox.head.val()) | self.valid_mask.val();
            self.inbox.pop.next = self.access.val().start && !self.access.val().write;
        }
        if self.access.val().address == self.transmit_at.val() && !self.outbox.full.val() {
            self.answer.next = self.ready_mask.val();
            self.outbox.push.next = self.access.val().start && self.access.val().write;
        }
    }
}

/// A queue in block RAM. It ignores a push when it is full and a pop when it is empty.
#[derive(LogicBlock)]
struct Queue {
    /// Appends `tail`.
    pub push: Signal<In, Bit>,
    /// The entry to append.
    pub tail: Signal<In, Entry>,
    /// Removes `head`.
    pub pop: Signal<In, Bit>,
    /// The oldest entry.
    pub head: Signal<Out, Entry>,
    /// There is no entry.
    pub empty: Signal<Out, Bit>,
    /// There is no room.
    pub full: Signal<Out, Bit>,
    store: Ram<Entry, INDEX_BITS>,
    pushed: ResetReg<Bits<COUNT_BITS>>,
    /// `pushed` a clock later, when the RAM can show the entry.
    readable: ResetReg<Bits<COUNT_BITS>>,
    popped: ResetReg<Bits<COUNT_BITS>>,
    oldest: Signal<Local, Bits<COUNT_BITS>>,
    depth: Literal<COUNT_BITS, { receive::DEPTH as u32 }>,
}

impl Default for Queue {
    fn default() -> Self {
        Self {
            push: Signal::default(),
            tail: Signal::default(),
            pop: Signal::default(),
            head: Signal::default(),
            empty: Signal::default(),
            full: Signal::default(),
            store: Ram::without_collisions(receive::DEPTH),
            pushed: ResetReg::default(),
            readable: ResetReg::default(),
            popped: ResetReg::default(),
            oldest: Signal::default(),
            depth: Literal::default(),
        }
    }
}

impl Logic for Queue {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("soc_queue: a queue in block RAM, whose oldest entry is on show.");
        self.empty.next = self.readable.q.val() == self.popped.q.val();
        self.full.next = (self.pushed.q.val() ^ self.popped.q.val()) == self.depth.val();

        self.store.write.next = self.push.val() && !self.full.val();
        self.store.write_address.next = self.pushed.q.val().get_bits::<INDEX_BITS>(0);
        self.store.write_data.next = self.tail.val();
        self.pushed.d.next = self.pushed.q.val() + self.store.write.val();
        self.readable.d.next = self.pushed.q.val();

        self.oldest.next = self.popped.q.val() + (self.pop.val() && !self.empty.val());
        self.popped.d.next = self.oldest.val();
        self.store.read_address.next = self.oldest.val().get_bits::<INDEX_BITS>(0);
        self.head.next = self.store.read_data.val();
    }
}
