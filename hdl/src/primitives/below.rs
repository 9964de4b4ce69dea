//! Unsigned comparison on one carry chain. No latency.

use rust_hdl_core::prelude::*;

/// `below = a < b`, as the borrow of a subtraction. From `<` itself, yosys often builds an equality
/// tree beside the chain, at half as much logic again.
#[derive(LogicBlock, Default)]
pub struct Below<const N: usize> {
    /// The left side.
    pub a: Signal<In, Bits<N>>,
    /// The right side.
    pub b: Signal<In, Bits<N>>,
    /// Whether `a` is the smaller.
    pub below: Signal<Out, Bit>,
}

impl<const N: usize> Logic for Below<N> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.below.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "wire [{N}:0] @_difference = {{1'b0, @a}} - {{1'b0, @b}};\n\
             assign @below = @_difference[{N}];"
        ))
    }
}
