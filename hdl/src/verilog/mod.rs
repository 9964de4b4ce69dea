//! Prints rust-hdl circuits as Verilog-2005.
//!
//! rust-hdl parses, type-checks and connects a circuit. Its own printer is not used, because the
//! text means something other than the Rust in places (it keeps carries, compares signed values as
//! unsigned and drops parentheses) and fails Verilator's lint. This one walks the same syntax tree
//! and sizes every operand, so that each operator wraps at the width of its Rust type.
//!
//! # Writing a block
//!
//! - The kernel opens with `comment!("name: what it does")`; the module is `quadprobe_name`.
//! - There is one clock. A module gets the ports `clk` and `rst` when its contents need them,
//!   unless it declares a local signal of that name, as a board top does for its PLL.
//! - State is a [`Reg`](crate::primitives::Reg) or a [`ResetReg`](crate::primitives::ResetReg),
//!   which holds its value on clocks that assign nothing. The last assignment wins.
//! - `bit_cast` zero-extends or truncates. `signed_bit_cast` sign-extends or truncates to the width
//!   of the expression around it. Their operands, and those of `get_bits`, are signals or slices.
//! - A bit offset is a literal, a loop variable, a `Constant`, a `shift` of the register map or a
//!   select line. An `if` on constants is decided here.
//! - Optional and repeated parts are a `Vec` of blocks, wired in a `for` loop. So is an optional
//!   port: a `Vec` of one signal is a port with the field's name, and an empty one is no port.
//! - The fields of a `LogicStruct` become separate nets, `signal_field`.
//! - `Verilog::Custom` is a primitive that is pasted into its parent: `@port` stands for a port's
//!   nets and `@_` for a prefix of its own. `Verilog::Wrapper` is a module with a hand-written body,
//!   whose first line is `// name: what it does`.
//!
//! A circuit that breaks these rules is a bug in this crate, and panics when it is printed.

mod expression;
mod module;
mod scope;
mod statement;
mod tree;

use rust_hdl_core::prelude::{Block, check_all};

pub(crate) use tree::REGISTER;

/// One Verilog module, in a file of its own.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VerilogFile {
    /// The file's name: the module's, with `.v`.
    pub name: String,
    /// The file's contents.
    pub text: String,
}

impl VerilogFile {
    /// The name of the module in the file.
    pub fn module(&self) -> &str {
        self.name.trim_end_matches(".v")
    }
}

/// The Verilog of `block` and all that it contains, the top module last. A signal of type
/// [`Channels`](crate::primitives::Channels) gets `channels` bits.
#[doc(hidden)]
pub fn print(mut block: impl Block, channels: usize) -> Vec<VerilogFile> {
    block.connect_all();
    check_all(&block).expect("the circuit has an undriven signal or a loop");
    let mut library = module::Library::default();
    library.add(&tree::read(&block, channels));
    library.into_files()
}
