//! Loader: holds the staged weights, and copies them out on a commit, one a clock.

use crate::formats::WEIGHT_BITS;
use crate::primitives::*;
use crate::signals::Load;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Loader {
    /// The element of the staged matrix that the bus addresses.
    pub element: Signal<In, Bits<5>>,
    /// Stores `weight` at `element`.
    pub write: Signal<In, Bit>,
    /// The weight to stage.
    pub weight: Signal<In, Bits<WEIGHT_BITS>>,
    /// The staged weight at `element`, a clock late, except during a copy.
    pub staged: Signal<Out, Bits<WEIGHT_BITS>>,
    /// High for one clock: starts a copy.
    pub commit: Signal<In, Bit>,
    /// What results will call these weights. Steady during the copy.
    pub tag: Signal<In, Bits<8>>,
    /// The copy.
    pub load: Signal<Out, Load>,
    weights: Ram<Bits<WEIGHT_BITS>, 5>,
    active: ResetReg<Bit>,
    reading: ResetReg<Bit>,
    next_element: ResetReg<Bits<5>>,
    writing: Strobe<2>,
    written_element: Delay<Bits<5>, 2>,
    written_weight: Reg<Bits<WEIGHT_BITS>>,
    finish: Strobe<3>,
}

impl Loader {
    pub fn new() -> Self {
        Self {
            weights: Ram::new(32),
            ..Self::default()
        }
    }
}

impl Logic for Loader {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("loader: copies the staged weights into the spare bank of a channel.");
        self.weights.write.next = self.write.val();
        self.weights.write_address.next = self.element.val();
        self.weights.write_data.next = self.weight.val();
        if self.reading.q.val() {
            self.weights.read_address.next = self.next_element.q.val();
            self.next_element.d.next = self.next_element.q.val() + 1;
        } else {
            self.weights.read_address.next = self.element.val();
        }
        self.staged.next = self.weights.read_data.val();

        self.reading.d.next =
            self.commit.val() || self.reading.q.val() && !self.next_element.q.val().all();
        self.active.d.next = self.commit.val() || self.active.q.val() && !self.finish.q.val();
        self.writing.d.next = self.reading.q.val();
        self.written_element.d.next = self.next_element.q.val();
        self.written_weight.d.next = self.weights.read_data.val();
        self.finish.d.next = self.next_element.q.val().all();

        self.load.next.active = self.active.q.val();
        self.load.next.write = self.writing.q.val();
        self.load.next.element = self.written_element.q.val();
        self.load.next.weight = self.written_weight.q.val();
        self.load.next.finish = self.finish.q.val();
        self.load.next.tag = self.tag.val();
    }
}
