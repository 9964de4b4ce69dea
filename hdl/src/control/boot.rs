//! The built-in writes that an armed core makes to its own registers after reset. No latency.

use crate::axi::ADDRESS_BITS;
use crate::names::register_name;
use crate::primitives::*;

/// The module, which a regression replaces with an empty one.
pub const BOOT_MODULE: &str = "quadprobe_boot_rom";
/// Bits of a write's number: 64 channels take under 6000 writes.
pub const STEP_BITS: usize = 13;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct BootRom {
    /// The number of a write, from 0.
    pub step: Signal<In, Bits<STEP_BITS>>,
    /// There is such a write.
    pub exists: Signal<Out, Bit>,
    /// Its address.
    pub address: Signal<Out, Bits<ADDRESS_BITS>>,
    /// Its data.
    pub data: Signal<Out, Bits<32>>,
    _writes: Vec<(u32, u32)>,
}

impl BootRom {
    /// A ROM of `writes`, each an address and a word.
    pub fn new(writes: &[(u32, u32)]) -> Self {
        assert!(writes.len() < 1 << STEP_BITS);
        Self {
            _writes: writes.to_vec(),
            ..Self::default()
        }
    }
}

impl Logic for BootRom {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.exists.connect();
        self.address.connect();
        self.data.connect();
    }

    fn hdl(&self) -> Verilog {
        let row = |(step, &(address, word)): (usize, &(u32, u32))| {
            let entry = format!("{{1'b1, {ADDRESS_BITS}'h{address:03x}, 32'h{word:08x}}}");
            format!(
                "    {STEP_BITS}'d{step}: entry = {entry}; // {}\n",
                register_name(address)
            )
        };
        let rows: String = self._writes.iter().enumerate().map(row).collect();
        let top = ADDRESS_BITS + 32;
        let code = format!(
            "// boot_rom: the writes that set up and arm the core after reset.\n\
             function [{top}:0] entry(input [{}:0] number);\n\
             case (number)\n{rows}    default: entry = {}'d0;\nendcase\nendfunction\n\
             assign {{exists, address, data}} = entry(step);",
            STEP_BITS - 1,
            top + 1
        );
        Verilog::Wrapper(Wrapper {
            code,
            cores: String::new(),
        })
    }
}
