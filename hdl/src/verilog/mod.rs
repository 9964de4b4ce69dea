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
//! - The file's `//!` comment and the struct's `///` become the module's header. The `///` of a
//!   field is printed at its port, net or instance. Every port needs one, and so does every field
//!   of a port's `LogicStruct` or `LogicInterface`.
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
//!   nets and `@_` for a prefix of its own. Write one declaration or `assign` a line.
//!   `Verilog::Wrapper` is a module with a hand-written body, whose first line is
//!   `// name: what it does`.
//! - Nets that only repeat each other are printed as one. It has the name of a port if it is one,
//!   else of a register or a local signal, else `instance__port`. Proofs use those names.
//! - The bits that a module does not read are listed in its `unused_bits`.
//!
//! A circuit that breaks these rules is a bug in this crate, and panics when it is printed.

mod aliases;
mod buses;
mod comments;
mod expression;
mod library;
mod module;
mod netlist;
mod prefix;
mod prose;
mod scope;
mod statement;
mod text;
mod tree;
mod unused;

pub use library::{VerilogFile, print};
pub use prefix::{Prefix, PrefixError};
pub(crate) use prose::comment;
