//! Delay lines, which keep a pipeline's side signals level with its data.

use rust_hdl_core::prelude::*;

/// A line at least this long and this wide is a ring in a small RAM. As flip-flops, such lines would
/// crowd the chip enough to slow its clock.
const RING_CLOCKS: usize = 6;
const RING_BITS: usize = 16;

/// `q` is `d` as it was `CLOCKS` clocks ago.
#[derive(LogicBlock, Default)]
pub struct Delay<T: Synth, const CLOCKS: usize> {
    /// The input.
    pub d: Signal<In, T>,
    /// The delayed input.
    pub q: Signal<Out, T>,
}

impl<T: Synth, const CLOCKS: usize> Logic for Delay<T, CLOCKS> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        const { assert!(CLOCKS > 0) };
        if CLOCKS >= RING_CLOCKS && T::BITS >= RING_BITS {
            return Verilog::Custom(ring(T::BITS, CLOCKS - 1));
        }
        let mut text = String::new();
        let mut from = "@d".to_owned();
        for stage in 1..=CLOCKS {
            let to = format!("@_after{stage}");
            text += &format!("reg  [{}:0] {to} = 0;\n", T::BITS - 1);
            text += &format!("always @(posedge clk) {to} <= {from};\n");
            from = to;
        }
        Verilog::Custom(format!("{text}assign @q = {from};"))
    }
}

/// A delay of `words` clocks in RAM, and one more in a register.
fn ring(bits: usize, words: usize) -> String {
    let (top, last) = (bits - 1, words - 1);
    let width = clog2(words);
    format!(
        "reg [{top}:0] @_ring [0:{last}];\n\
         integer @_index;\n\
         initial for (@_index = 0; @_index < {words}; @_index = @_index + 1) @_ring[@_index] = 0;\n\
         reg  [{}:0] @_place = 0;\n\
         reg  [{top}:0] @_oldest = 0;\n\
         always @(posedge clk) @_place <= @_place == {width}'d{last} ? {width}'d0 : @_place + {width}'d1;\n\
         always @(posedge clk) @_ring[@_place] <= @d;\n\
         always @(posedge clk) @_oldest <= @_ring[@_place];\n\
         assign @q = @_oldest;",
        width - 1
    )
}

/// A delay line for a strobe, which reset empties.
#[derive(LogicBlock, Default)]
pub struct Strobe<const CLOCKS: usize> {
    /// The strobe.
    pub d: Signal<In, Bit>,
    /// The delayed strobe.
    pub q: Signal<Out, Bit>,
}

impl<const CLOCKS: usize> Logic for Strobe<CLOCKS> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        let last = const { CLOCKS - 1 };
        let (shifted, oldest) = match last {
            0 => ("@d".to_owned(), String::new()),
            _ => (
                format!("{{@_line[{}:0], @d}}", last - 1),
                format!("[{last}]"),
            ),
        };
        Verilog::Custom(format!(
            "reg  [{last}:0] @_line = 0;\n\
             always @(posedge clk) @_line <= rst ? {CLOCKS}'d0 : {shifted};\n\
             assign @q = @_line{oldest};"
        ))
    }
}
