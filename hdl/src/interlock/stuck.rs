//! Stuck-input check: a live ADC has noise, so a word that stays the same has stopped seeing.
//!
//! It trips when one word is equal in `frames` frames in a row, and it calls a channel alive only
//! once each word has changed. A channel's first frame has nothing to repeat. One frame every 2
//! clocks.

use super::memory::Memory;
use super::tally::{Tally, TallyModel};
use crate::formats::{COUNT_BITS, FRAME_WORDS};
use crate::primitives::*;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct StuckModel {
    started: bool,
    changed: u8,
    runs: [TallyModel; FRAME_WORDS],
}

impl StuckModel {
    /// Takes the words of a frame that repeat, and says whether the channel is stuck, and whether
    /// it is alive.
    #[inline]
    pub fn push(&mut self, same: u8, frames: u32) -> (bool, bool) {
        let started = std::mem::replace(&mut self.started, true);
        if started {
            self.changed |= !same;
        }
        let repeated = if started && frames != 0 { same } else { 0 };
        let mut stuck = false;
        for (n, run) in self.runs.iter_mut().enumerate() {
            stuck |= run.add(repeated >> n & 1 == 1, true, frames.saturating_sub(1), 0);
        }
        (stuck, frames == 0 || self.changed == u8::MAX)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Life {
    /// The channel has had a frame.
    started: Bit,
    /// The words that have changed since then.
    changed: Bits<FRAME_WORDS>,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Stuck {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// The answers are wanted in the next clock. The other inputs come with this one.
    pub coming: Signal<In, Bit>,
    /// The frame's channel.
    pub channel: Signal<In, Channel>,
    /// The words that equal those of the frame before.
    pub same: Signal<In, Bits<FRAME_WORDS>>,
    /// The frame's `LIMIT_STUCK`.
    pub frames: Signal<In, Bits<COUNT_BITS>>,
    /// The frame trips.
    pub trips: Signal<Out, Bit>,
    /// Each word has changed, or the check is off.
    pub alive: Signal<Out, Bit>,
    enabled: Reg<Bit>,
    repeats: Reg<Bits<COUNT_BITS>>,
    held_same: Reg<Bits<FRAME_WORDS>>,
    life: Memory<Life>,
    changed: Signal<Local, Bits<FRAME_WORDS>>,
    repeated: Signal<Local, Bits<FRAME_WORDS>>,
    runs: [Tally; FRAME_WORDS],
    ripe: Gather<FRAME_WORDS>,
}

impl Stuck {
    pub fn new(channels: usize) -> Self {
        Self {
            life: Memory::new(channels, Life::default()),
            runs: std::array::from_fn(|_| Tally::new(channels)),
            ..Self::default()
        }
    }
}

impl Logic for Stuck {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("stuck: finds an input word that has stopped changing.");
        self.enabled.d.next = self.frames.val().any();
        self.repeats.d.next = self.frames.val() - 1;
        self.held_same.d.next = self.same.val();
        self.life.watched.next = self.watched.val();
        self.life.coming.next = self.coming.val();
        self.life.channel.next = self.channel.val();

        self.changed.next = 0.into();
        self.repeated.next = 0.into();
        if self.life.past.val().started {
            self.changed.next = self.life.past.val().changed | !self.held_same.q.val();
            if self.enabled.q.val() {
                self.repeated.next = self.held_same.q.val();
            }
        }
        self.life.left.next.started = true;
        self.life.left.next.changed = self.changed.val();
        for n in 0..8 {
            self.runs[n].watched.next = self.watched.val();
            self.runs[n].coming.next = self.coming.val();
            self.runs[n].channel.next = self.channel.val();
            self.runs[n].bad.next = self.repeated.val().get_bit(n);
            self.runs[n].judged.next = true;
            self.runs[n].frames.next = self.repeats.q.val();
            self.runs[n].recovery.next = 0.into();
            self.ripe.flags[n].next = self.runs[n].ripe.val();
        }
        self.trips.next = (self.repeated.val() & self.ripe.word.val()).any();
        self.alive.next = !self.enabled.q.val() || self.changed.val().all();
    }
}
