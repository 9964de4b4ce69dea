//! Registers. `q` takes the value of `d` at each clock that assigns it, and powers up as zero or
//! as its reset value.

use rust_hdl_core::prelude::*;

/// The `Verilog::Custom` text by which the printer knows a register.
pub(crate) const REGISTER: &str = "register";

/// A register that reset leaves alone, for data that a strobe qualifies.
#[derive(LogicBlock, Default)]
pub struct Reg<T: Synth> {
    /// The next value.
    pub d: Signal<In, T>,
    /// The value.
    pub q: Signal<Out, T>,
}

impl<T: Synth> Logic for Reg<T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(REGISTER.to_owned())
    }
}

/// A register with a synchronous reset, to zero by default.
#[derive(LogicBlock)]
pub struct ResetReg<T: Synth> {
    /// The next value.
    pub d: Signal<In, T>,
    /// The value.
    pub q: Signal<Out, T>,
    reset: Constant<T>,
}

impl<T: Synth> ResetReg<T> {
    /// A register that resets to `value`.
    pub fn new(value: T) -> Self {
        Self {
            d: Signal::default(),
            q: Signal::default(),
            reset: Constant::new(value),
        }
    }
}

impl<T: Synth> Default for ResetReg<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Synth> Logic for ResetReg<T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.q.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Custom(REGISTER.to_owned())
    }
}
