//! Repeats: which words of a frame equal those of its channel's previous frame.
//!
//! A word is I or Q of one sample: word 2n is I of sample n. A word repeats only if both frames
//! have it. Latency 2 clocks from the frame's last sample; one sample a clock.

use crate::formats::{FRAME_WORDS, Iq, SAMPLE_BITS};
use crate::primitives::*;
use crate::signals::Slot;

/// Clocks from a frame's last sample to the answer.
pub const LATENCY: usize = 2;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct RepeatsModel {
    past: [Iq; 4],
    length: usize,
}

impl RepeatsModel {
    /// Takes a frame, and gives one bit for each word that repeats.
    #[inline]
    pub fn push(&mut self, frame: &[Iq]) -> u8 {
        let mut same = 0;
        for (n, (past, &sample)) in self.past.iter_mut().zip(frame).enumerate() {
            same |= (u8::from(past.i == sample.i) | u8::from(past.q == sample.q) << 1) << (2 * n);
            *past = sample;
        }
        let shared_words = 2 * std::mem::replace(&mut self.length, frame.len());
        same & ((1_u32 << shared_words) - 1) as u8
    }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Repeats {
    /// `slot` holds a sample.
    pub valid: Signal<In, Bit>,
    /// The sample.
    pub slot: Signal<In, Slot>,
    /// The sample ends a good frame.
    pub done: Signal<In, Bit>,
    /// The frame's channel, with `done`.
    pub channel: Signal<In, Channel>,
    /// One bit for each word, 2 clocks after `done`.
    pub same: Signal<Out, Bits<FRAME_WORDS>>,
    words: [Reg<Bits<SAMPLE_BITS>>; FRAME_WORDS],
    /// The frame has this word.
    given: [Reg<Bit>; FRAME_WORDS],
    past: [Ram<Bits<SAMPLE_BITS>, 6>; FRAME_WORDS],
    /// The channel's previous frame had this word.
    was_given: Ram<Bits<FRAME_WORDS>, 6>,
    given_words: Gather<FRAME_WORDS>,
    comparing: Strobe<1>,
    held_channel: Reg<Channel>,
    gather: Gather<FRAME_WORDS>,
    answer: Reg<Bits<FRAME_WORDS>>,
}

impl Repeats {
    pub fn new(channels: usize) -> Self {
        Self {
            past: std::array::from_fn(|_| Ram::unregistered(channels)),
            was_given: Ram::unregistered(channels),
            ..Self::default()
        }
    }
}

impl Logic for Repeats {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("repeats: the words of a frame that equal those of the frame before.");
        for probe in 0..4 {
            if self.valid.val() && self.slot.val().probe.index() == probe {
                self.words[2 * probe].d.next = self.slot.val().i;
                self.words[2 * probe + 1].d.next = self.slot.val().q;
                self.given[2 * probe].d.next = true;
                self.given[2 * probe + 1].d.next = true;
            } else if self.valid.val() && self.slot.val().probe == 0 {
                self.given[2 * probe].d.next = false;
                self.given[2 * probe + 1].d.next = false;
            }
        }
        self.comparing.d.next = self.done.val();
        self.held_channel.d.next = self.channel.val();
        for n in 0..8 {
            self.past[n].read_address.next = self.held_channel.q.val();
            self.past[n].write.next = self.comparing.q.val();
            self.past[n].write_address.next = self.held_channel.q.val();
            self.past[n].write_data.next = self.words[n].q.val();
            self.gather.flags[n].next = self.past[n].read_data.val() == self.words[n].q.val();
            self.given_words.flags[n].next = self.given[n].q.val();
        }
        self.was_given.read_address.next = self.held_channel.q.val();
        self.was_given.write.next = self.comparing.q.val();
        self.was_given.write_address.next = self.held_channel.q.val();
        self.was_given.write_data.next = self.given_words.word.val();
        self.answer.d.next =
            self.gather.word.val() & self.given_words.word.val() & self.was_given.read_data.val();
        self.same.next = self.answer.q.val();
    }
}
