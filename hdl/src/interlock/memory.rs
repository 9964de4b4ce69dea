//! Memory: a value that each channel carries from one frame to its next.
//!
//! It starts afresh whenever the channel is not watched. One frame every 2 clocks.

use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Memory<T: Synth> {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// A frame comes in the next clock.
    pub coming: Signal<In, Bit>,
    /// Its channel, with `coming`.
    pub channel: Signal<In, Channel>,
    /// What the channel's last frame left, a clock after `coming`.
    pub past: Signal<Out, T>,
    /// What this frame leaves, level with `past`.
    pub left: Signal<In, T>,
    none: Parameter<Channels>,
    fresh: Parameter<T>,
    values: Ram<T, 6>,
    /// The channels whose value is up to date.
    known: ResetReg<Channels>,
    value: Reg<T>,
    storing: ResetReg<Bit>,
    held_channel: Reg<Channel>,
}

impl<T: Synth> Memory<T> {
    /// A memory that gives `fresh` to a channel's first frame.
    pub fn new(channels: usize, fresh: T) -> Self {
        Self {
            fresh: Parameter::new(fresh),
            values: Ram::unregistered(channels),
            ..Self::default()
        }
    }
}

impl<T: Synth> Logic for Memory<T> {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("memory: a value that each watched channel carries from frame to frame.");
        self.values.read_address.next = self.channel.val();
        self.storing.d.next = self.coming.val();
        self.held_channel.d.next = self.channel.val();
        if self.known.q.val().get_bit(self.channel.val().index()) {
            self.value.d.next = self.values.read_data.val();
        } else {
            self.value.d.next = self.fresh.val();
        }
        self.past.next = self.value.q.val();

        self.known.d.next = self.watched.val()
            & (self.known.q.val()
                | (self.none.val())
                    .replace_bit(self.held_channel.q.val().index(), self.storing.q.val()));
        self.values.write.next = self.storing.q.val();
        self.values.write_address.next = self.held_channel.q.val();
        self.values.write_data.next = self.left.val();
    }
}
