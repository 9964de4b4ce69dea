//! The down-converter's multiplier and tap memory, each in two forms with the same timing.
//!
//! Yosys leaves the registers inside an ECP5's multiplier and block RAM unused, which limits a
//! design to about 140 MHz. So where `QUADPROBE_ECP5` is defined, the Verilog names those cells with
//! their registers on. Everywhere else it is plain, for any tool to infer.

use super::taps::{MAX_SAMPLES, PRODUCT_BITS, TAP_BITS};
use crate::formats::SAMPLE_BITS;
use crate::primitives::*;

/// `product = tap · sample`, exact. Latency 2 clocks.
#[derive(LogicBlock, Default)]
pub struct Product {
    /// A factor.
    pub tap: Signal<In, Signed<TAP_BITS>>,
    /// The other factor.
    pub sample: Signal<In, Signed<SAMPLE_BITS>>,
    /// Their product.
    pub product: Signal<Out, Signed<PRODUCT_BITS>>,
}

impl Logic for Product {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.product.connect();
    }

    fn hdl(&self) -> Verilog {
        let pins = [
            pins("A", "tap", 18),
            pins("B", "extended", 18),
            pins("C", "zero", 18),
            pins("P", "result", PRODUCT_BITS),
        ]
        .concat();
        hand_written(format!(
            "// downconverter_product: a tap times a sample.
`ifdef QUADPROBE_ECP5
wire [17:0] extended = {{{{2{{sample[15]}}}}, sample}};
wire [17:0] zero = 18'd0;
wire [33:0] result;
MULT18X18D #(.REG_INPUTA_CLK(\"CLK0\"), .REG_INPUTB_CLK(\"CLK0\"), .REG_OUTPUT_CLK(\"CLK0\")) block (
{pins}    .SIGNEDA(1'b1), .SIGNEDB(1'b1), .SOURCEA(1'b0), .SOURCEB(1'b0),
    .CLK0(clk), .CE0(1'b1), .RST0(1'b0)
);
`else
reg  [17:0] held_tap = 0;
reg  [15:0] held_sample = 0;
reg  [33:0] result = 0;
always @(posedge clk) held_tap <= tap;
always @(posedge clk) held_sample <= sample;
always @(posedge clk) result <= $signed(held_tap) * $signed(held_sample);
`endif
assign product = result;"
        ))
    }
}

/// One part of every tap. `read_data` comes 2 clocks after `read_address`, and is undefined while
/// that word is written. Reset leaves the words alone.
#[derive(LogicBlock, Default)]
pub struct TapStore {
    /// Stores `write_data` at `write_address`.
    pub write: Signal<In, Bit>,
    /// Where to write.
    pub write_address: Signal<In, Bits<8>>,
    /// What to write.
    pub write_data: Signal<In, Bits<TAP_BITS>>,
    /// Where to read.
    pub read_address: Signal<In, Bits<8>>,
    /// What was read.
    pub read_data: Signal<Out, Signed<TAP_BITS>>,
    _words: Vec<u32>,
}

impl TapStore {
    /// A store that powers up with `words`, followed by zeros.
    pub fn new(words: Vec<u32>) -> Self {
        Self {
            _words: words,
            ..Self::default()
        }
    }

    /// The cell's first contents: sixteen words a parameter, twenty bits a word.
    fn rows(&self) -> String {
        let row = |(row, words): (usize, &[u32])| {
            let digits: String = words.iter().rev().map(|w| format!("{w:05x}")).collect();
            format!("    .INITVAL_{row:02X}(320'h{digits}),\n")
        };
        self._words.chunks(16).enumerate().map(row).collect()
    }

    fn assignments(&self) -> String {
        let assignment = |(n, word)| format!("    words[{n}] = 18'h{word:05x};\n");
        self._words.iter().enumerate().map(assignment).collect()
    }
}

impl Logic for TapStore {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let pins = [
            pins("ADA", "written", 14),
            pins("DIA", "write_data", TAP_BITS),
            pins("CSA", "chip_select", 3),
            pins("ADB", "wanted", 14),
            pins("DOB", "result", TAP_BITS),
            pins("CSB", "chip_select", 3),
        ]
        .concat();
        let (rows, assignments, last) = (self.rows(), self.assignments(), MAX_SAMPLES - 1);
        hand_written(format!(
            "// downconverter_taps: one part of every tap.
`ifdef QUADPROBE_ECP5
wire [13:0] written = {{2'd0, write_address, 4'b0011}};
wire [13:0] wanted = {{2'd0, read_address, 4'b0000}};
wire [2:0] chip_select = 3'd0;
wire [17:0] result;
DP16KD #(
{rows}    .DATA_WIDTH_A(18), .DATA_WIDTH_B(18), .REGMODE_B(\"OUTREG\"), .GSR(\"DISABLED\")
) block (
{pins}    .CLKA(clk), .CEA(1'b1), .OCEA(1'b1), .RSTA(1'b0), .WEA(write),
    .CLKB(clk), .CEB(1'b1), .OCEB(1'b1), .RSTB(1'b0), .WEB(1'b0)
);
`else
(* no_rw_check *) reg [17:0] words [0:{last}];
integer index;
initial begin
    for (index = 0; index <= {last}; index = index + 1) words[index] = 0;
{assignments}end
reg  [17:0] word = 0;
reg  [17:0] result = 0;
always @(posedge clk) if (write) words[write_address] <= write_data;
always @(posedge clk) word <= words[read_address];
always @(posedge clk) result <= word;
`endif
assign read_data = result;"
        ))
    }
}

fn hand_written(code: String) -> Verilog {
    let cores = String::new();
    Verilog::Wrapper(Wrapper { code, cores })
}

/// Lines that connect `net` to a cell, which has a port for each bit.
fn pins(port: &str, net: &str, bits: usize) -> String {
    let pins: Vec<_> = (0..bits)
        .map(|n| format!(".{port}{n}({net}[{n}]),"))
        .collect();
    let line = |pins: &[String]| format!("    {}\n", pins.join(" "));
    pins.chunks(4).map(line).collect()
}
