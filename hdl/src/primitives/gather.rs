//! Gathers single bits into a word. No latency.

use rust_hdl_core::prelude::*;

/// A kernel cannot assign one bit of a word, so a loop assigns these flags instead.
#[derive(LogicBlock)]
pub struct Gather<const N: usize> {
    /// The bits.
    pub flags: [Signal<In, Bit>; N],
    /// The word, with the first flag lowest.
    pub word: Signal<Out, Bits<N>>,
}

impl<const N: usize> Default for Gather<N> {
    fn default() -> Self {
        Self {
            flags: std::array::from_fn(|_| Signal::default()),
            word: Signal::default(),
        }
    }
}

impl<const N: usize> Logic for Gather<N> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.word.connect();
    }

    fn hdl(&self) -> Verilog {
        let flags: Vec<_> = (0..N).rev().map(|n| format!("@flags${n}")).collect();
        Verilog::Custom(format!("assign @word = {{{}}};", flags.join(", ")))
    }
}
