//! Multiplier: `product = a · b`, exact. Latency 1 clock; register the inputs for speed.

use rust_hdl_core::prelude::*;

/// All three types are `Signed` or all are `Bits`, and `P` is as wide as `A` and `B` together. Up
/// to 18 × 18 bits it is one DSP block of an ECP5.
#[derive(LogicBlock, Default)]
pub struct Multiplier<A: Synth, B: Synth, P: Synth> {
    /// A factor.
    pub a: Signal<In, A>,
    /// The other factor.
    pub b: Signal<In, B>,
    /// The product of the previous clock's factors.
    pub product: Signal<Out, P>,
}

impl<A: Synth, B: Synth, P: Synth> Logic for Multiplier<A, B, P> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.product.connect();
    }

    fn hdl(&self) -> Verilog {
        const { assert!(A::BITS + B::BITS == P::BITS) };
        let product = match P::descriptor().kind {
            TypeKind::Signed(_) => "$signed(@a) * $signed(@b)",
            _ => "@a * @b",
        };
        Verilog::Custom(format!(
            "reg  [{}:0] @_result = 0;\n\
             always @(posedge clk) @_result <= {product};\n\
             assign @product = @_result;",
            P::BITS - 1
        ))
    }
}
