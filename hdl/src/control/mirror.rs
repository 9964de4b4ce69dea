//! Mirror: a copy of each channel's committed limits, for software to read.
//!
//! The interlock's own copy is read for every frame, so it has no clock to spare. Latency 1 clock.

use crate::primitives::*;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Mirror {
    /// Stores `staged` for the selected channel.
    pub commit: Signal<In, Bit>,
    /// The selected channel.
    pub channel: Signal<In, Channel>,
    /// The staged limits; those that the mirror does not have are ignored.
    pub staged: [Signal<In, Bits<32>>; 6],
    /// The mirror is addressed, and the channel's limits have been committed.
    pub addressed: Signal<In, Bit>,
    /// The limit to read.
    pub element: Signal<In, Bits<3>>,
    /// The limit, or zero.
    pub data: Signal<Out, Bits<32>>,
    limits: Vec<Ram<Bits<32>, 6>>,
    /// Each holds its limit only while that is addressed, as in the readback.
    words: [Reg<Bits<32>>; 6],
}

impl Mirror {
    /// A mirror of the first `limits` inputs.
    pub fn new(channels: usize, limits: usize) -> Self {
        Self {
            limits: (0..limits).map(|_| Ram::unregistered(channels)).collect(),
            ..Self::default()
        }
    }
}

impl Logic for Mirror {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("mirror: the committed limits of each channel, for software to read.");
        for n in 0..6 {
            self.words[n].d.next = 0.into();
        }
        for n in 0..self.limits.len() {
            self.limits[n].write.next = self.commit.val();
            self.limits[n].write_address.next = self.channel.val();
            self.limits[n].write_data.next = self.staged[n].val();
            self.limits[n].read_address.next = self.channel.val();
            if self.addressed.val() && self.element.val().index() == n {
                self.words[n].d.next = self.limits[n].read_data.val();
            }
        }
        self.data.next = self.words[0].q.val()
            | self.words[1].q.val()
            | self.words[2].q.val()
            | self.words[3].q.val()
            | self.words[4].q.val()
            | self.words[5].q.val();
    }
}
