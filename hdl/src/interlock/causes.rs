//! The causes of one channel's trip, picked out of those of all channels. No latency.

use crate::formats::CAUSES;
use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct CausesOf {
    /// For each cause, in the order of `INTERLOCK`, the channels whose first fault had it.
    pub causes: [Signal<In, Channels>; CAUSES],
    /// The channel.
    pub channel: Signal<In, Channel>,
    /// Its causes.
    pub word: Signal<Out, Bits<CAUSES>>,
    gather: Gather<CAUSES>,
}

impl Logic for CausesOf {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("causes_of: the causes of the trip of one channel.");
        for cause in 0..9 {
            self.gather.flags[cause].next =
                self.causes[cause].val().get_bit(self.channel.val().index());
        }
        self.word.next = self.gather.word.val();
    }
}
