//! The processor's RAM: a port for instructions and one for data, each with a latency of 1 clock.

use quadprobe_registers::soc::RAM_BYTES;

use crate::primitives::*;

/// The RAM's module.
pub const RAM_MODULE: &str = "quadprobe_soc_ram";
/// Its array of words, which a simulator fills.
pub const RAM_ARRAY: &str = "words";
/// The file of hexadecimal words from which synthesis fills it.
pub const RAM_FILE: &str = "ram.hex";

/// Bits of a word's address.
pub const WORD_BITS: usize = (RAM_BYTES / 4).ilog2() as usize;

#[derive(LogicBlock, Default)]
pub struct ProgramRam {
    /// The word to fetch.
    pub fetch_address: Signal<In, Bits<WORD_BITS>>,
    /// That word, a clock later.
    pub instruction: Signal<Out, Bits<32>>,
    /// The word to read or write.
    pub address: Signal<In, Bits<WORD_BITS>>,
    /// The bytes of `write_data` to store.
    pub write_lanes: Signal<In, Bits<4>>,
    /// The word to store.
    pub write_data: Signal<In, Bits<32>>,
    /// The word at `address`, a clock later.
    pub read_data: Signal<Out, Bits<32>>,
}

impl Logic for ProgramRam {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.instruction.connect();
        self.read_data.connect();
    }

    fn hdl(&self) -> Verilog {
        let last = (1 << WORD_BITS) - 1;
        let code = format!(
            r#"// soc_ram: the processor's code and data.
(* no_rw_check *) reg [31:0] {RAM_ARRAY} [0:{last}];
`ifdef SYNTHESIS
initial $readmemh("{RAM_FILE}", {RAM_ARRAY});
`endif
reg [31:0] fetched, loaded;
integer lane;
always @(posedge clk) begin
    for (lane = 0; lane < 4; lane = lane + 1)
        if (write_lanes[lane]) {RAM_ARRAY}[address][8 * lane +: 8] <= write_data[8 * lane +: 8];
    fetched <= {RAM_ARRAY}[fetch_address];
    loaded <= {RAM_ARRAY}[address];
end
assign instruction = fetched;
assign read_data = loaded;"#
        );
        Verilog::Wrapper(Wrapper {
            code,
            cores: String::new(),
        })
    }
}
