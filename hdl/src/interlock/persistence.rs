//! Persistence: whether a frame over a limit would complete a run long enough to trip.
//!
//! The run starts afresh whenever a channel is not watched. One frame every 2 clocks.

use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Persistence {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    pub done: Signal<In, Bit>,
    pub channel: Signal<In, Channel>,
    /// A clock after `done`, as are `frames` and the outputs.
    pub over: Signal<In, Bit>,
    pub frames: Signal<In, Bits<16>>,
    pub ripe: Signal<Out, Bit>,
    /// The frame's channel; empty between frames.
    pub judged: Signal<Out, Channels>,
    none: Parameter<Channels>,
    /// The place that each channel's next frame would have in its run, from 1.
    places: Ram<Bits<16>, 6>,
    /// The channels whose place is up to date.
    counting: ResetReg<Channels>,
    place: Reg<Bits<16>>,
    too_short: Below<16>,
    held_done: ResetReg<Bit>,
    held_channel: Reg<Channel>,
}

impl Persistence {
    pub fn new(channels: usize) -> Self {
        Self {
            places: Ram::unregistered(channels),
            ..Self::default()
        }
    }
}

impl Logic for Persistence {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("persistence: counts the consecutive frames of each channel over a limit.");
        self.places.read_address.next = self.channel.val();
        self.held_done.d.next = self.done.val();
        self.held_channel.d.next = self.channel.val();
        if self.counting.q.val().get_bit(self.channel.val().index()) {
            self.place.d.next = self.places.read_data.val();
        } else {
            self.place.d.next = 1.into();
        }

        self.too_short.a.next = self.place.q.val();
        self.too_short.b.next = self.frames.val();
        self.ripe.next = !self.too_short.below.val();
        self.judged.next = (self.none.val())
            .replace_bit(self.held_channel.q.val().index(), self.held_done.q.val());
        self.counting.d.next = (self.counting.q.val() | self.judged.val()) & self.watched.val();
        self.places.write.next = self.held_done.q.val();
        self.places.write_address.next = self.held_channel.q.val();
        // The last place trips whatever the limit, which ends the run before it can wrap.
        if self.over.val() {
            self.places.write_data.next = self.place.q.val() + 1;
        } else {
            self.places.write_data.next = 1.into();
        }
    }
}
