//! First-in, first-out queue of up to 128 words, whose oldest word is always on show.

use rust_hdl_core::prelude::*;

use super::kernel::{comment, constant};
use super::ram::Ram;
use super::register::ResetReg;

/// The caller pops only when the queue is not `empty`, and pushes into a `full` one only as it pops.
#[derive(LogicBlock)]
pub struct Fifo<T: Synth> {
    /// Appends `tail`.
    pub push: Signal<In, Bit>,
    /// The word to append.
    pub tail: Signal<In, T>,
    /// Removes `head`.
    pub pop: Signal<In, Bit>,
    /// The oldest word.
    pub head: Signal<Out, T>,
    /// There is no word.
    pub empty: Signal<Out, Bit>,
    /// There is no room.
    pub full: Signal<Out, Bit>,
    store: Ram<T, 7>,
    pushed: ResetReg<Bits<7>>,
    popped: ResetReg<Bits<7>>,
    level: ResetReg<Bits<8>>,
    occupied: ResetReg<Bit>,
    capacity: Constant<Bits<8>>,
}

impl<T: Synth> Fifo<T> {
    /// A queue of `capacity` words.
    pub fn new(capacity: usize) -> Self {
        Self {
            push: Signal::default(),
            tail: Signal::default(),
            pop: Signal::default(),
            head: Signal::default(),
            empty: Signal::default(),
            full: Signal::default(),
            store: Ram::unregistered(capacity),
            pushed: ResetReg::default(),
            popped: ResetReg::default(),
            level: ResetReg::default(),
            occupied: ResetReg::default(),
            capacity: constant(capacity),
        }
    }
}

impl<T: Synth> Logic for Fifo<T> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("fifo: a queue whose oldest word is always on show.");
        self.store.write.next = self.push.val();
        self.store.write_address.next = self.pushed.q.val();
        self.store.write_data.next = self.tail.val();
        self.store.read_address.next = self.popped.q.val();
        if self.push.val() {
            self.pushed.d.next = self.pushed.q.val() + 1;
        }
        if self.pop.val() {
            self.popped.d.next = self.popped.q.val() + 1;
        }
        if self.push.val() && !self.pop.val() {
            self.level.d.next = self.level.q.val() + 1;
            self.occupied.d.next = true;
        } else if self.pop.val() && !self.push.val() {
            self.level.d.next = self.level.q.val() - 1;
            self.occupied.d.next = self.level.q.val() != 1;
        }
        self.head.next = self.store.read_data.val();
        self.empty.next = !self.occupied.q.val();
        self.full.next = self.level.q.val() == self.capacity.val();
    }
}

/// One word. A block derives its `Default` from this, and then sizes its queues.
impl<T: Synth> Default for Fifo<T> {
    fn default() -> Self {
        Self::new(1)
    }
}
