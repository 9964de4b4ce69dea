//! Tally: the leaky count of each channel's bad frames, and whether one more would trip.
//!
//! A bad frame adds 1, every `recovery`-th good frame takes 1 off, and a frame that is neither
//! holds the count. With a `recovery` of 0, any frame that is not bad clears it. The count cannot
//! wrap: its last value trips whatever the limit. One frame every 2 clocks.

use super::memory::Memory;
use crate::formats::COUNT_BITS;
use crate::primitives::*;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct TallyModel {
    count: u32,
    good_frames: u32,
}

impl TallyModel {
    /// Counts a frame, and says whether it is a bad one that brings the count to `frames`.
    #[inline]
    pub fn add(&mut self, bad: bool, judged: bool, frames: u32, recovery: u32) -> bool {
        if bad {
            self.count += 1;
        } else if recovery == 0 {
            self.count = 0;
        } else if judged {
            self.good_frames += 1;
            if self.good_frames >= recovery {
                (self.count, self.good_frames) = (self.count.saturating_sub(1), 0);
            }
        }
        bad && self.count >= frames
    }
}

/// The circuit. Both counts are kept from 1, as the place that the next frame would take.
#[derive(LogicBlock, Default)]
pub struct Tally {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// A frame comes in the next clock, which is the time of the ports below.
    pub coming: Signal<In, Bit>,
    /// Its channel, with `coming`.
    pub channel: Signal<In, Channel>,
    /// The frame is over the limit.
    pub bad: Signal<In, Bit>,
    /// The frame counts as good unless it is bad.
    pub judged: Signal<In, Bit>,
    /// The count that trips; 0 acts as 1.
    pub frames: Signal<In, Bits<COUNT_BITS>>,
    /// The good frames that take 1 off.
    pub recovery: Signal<In, Bits<COUNT_BITS>>,
    /// A bad frame now would trip.
    pub ripe: Signal<Out, Bit>,
    place: Memory<Bits<COUNT_BITS>>,
    good_place: Memory<Bits<COUNT_BITS>>,
    too_few: Below<COUNT_BITS>,
    too_few_good: Below<COUNT_BITS>,
}

impl Tally {
    pub fn new(channels: usize) -> Self {
        Self {
            place: Memory::new(channels, 1.into()),
            good_place: Memory::new(channels, 1.into()),
            ..Self::default()
        }
    }
}

impl Logic for Tally {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("tally: the leaky count of the bad frames of each channel.");
        self.place.watched.next = self.watched.val();
        self.place.coming.next = self.coming.val();
        self.place.channel.next = self.channel.val();
        self.good_place.watched.next = self.watched.val();
        self.good_place.coming.next = self.coming.val();
        self.good_place.channel.next = self.channel.val();

        self.too_few.a.next = self.place.past.val();
        self.too_few.b.next = self.frames.val();
        self.ripe.next = !self.too_few.below.val();
        self.too_few_good.a.next = self.good_place.past.val();
        self.too_few_good.b.next = self.recovery.val();

        self.place.left.next = self.place.past.val();
        self.good_place.left.next = self.good_place.past.val();
        if self.bad.val() {
            self.place.left.next = self.place.past.val() + 1;
        } else if self.recovery.val() == 0 {
            self.place.left.next = 1.into();
        } else if self.judged.val() {
            if self.too_few_good.below.val() {
                self.good_place.left.next = self.good_place.past.val() + 1;
            } else {
                self.good_place.left.next = 1.into();
                if self.place.past.val() != 1 {
                    self.place.left.next = self.place.past.val() - 1;
                }
            }
        }
    }
}
