//! Verilog in Verilator, as a shared library that this process loads.
//!
//! A [`Design`] builds into a [`Simulator`], which the user's cache keeps under a hash of all that
//! went into it. A simulator gives any number of [`Instance`]s, on any threads.
//!
//! ```
//! use quadprobe_tools::verilator::Design;
//!
//! let text = "module sum(input clk, input [7:0] step, output reg [15:0] total);
//!             always @(posedge clk) total <= total + step; endmodule";
//! let simulator = Design::new("sum").file("sum.v", text).build()?;
//! let [step, total] = simulator.ports(["step", "total"])?;
//!
//! let mut sum = simulator.instance();
//! sum.set(step, 3);
//! sum.run(100);
//! assert_eq!(sum.get(total), 300);
//! assert_eq!(sum.stream(&[step], &[1, 2], &[total]), [301, 303]);
//! # Ok::<(), quadprobe_tools::Error>(())
//! ```

mod build;
mod design;
mod instance;
mod library;
mod ports;
#[cfg(test)]
mod tests;
mod toolchain;

pub use build::{preparing, scratch};
pub use design::{Design, Optimisation};
pub use instance::Instance;
pub use library::Simulator;
pub use ports::Port;
