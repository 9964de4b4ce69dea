//! A register that synthesis does not merge with its twins. Latency 1 clock.

use rust_hdl_core::prelude::*;

/// One of several copies of a value, each of which can then be placed beside its own reader.
#[derive(LogicBlock, Default)]
pub struct Replica<T: Synth> {
    /// The next value.
    pub d: Signal<In, T>,
    /// The value.
    pub q: Signal<Out, T>,
}

impl<T: Synth> Logic for Replica<T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(format!(
            "reg  [{}:0] @_copy = 0;\n\
             (* keep *) always @(posedge clk) @_copy <= @d;\n\
             assign @q = @_copy;",
            T::BITS - 1
        ))
    }
}
