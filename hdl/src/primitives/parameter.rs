//! A constant that has a `Default`, so that a block which holds one can derive its own.

use rust_hdl_core::prelude::*;

use super::kernel::constant;

/// A value that is fixed when the circuit is built; zero by default.
#[derive(Clone, Copy)]
pub struct Parameter<T: Synth>(Constant<T>);

impl<T: Synth> Parameter<T> {
    /// The constant `value`.
    pub fn new(value: T) -> Self {
        Self(Constant::new(value))
    }

    /// The value.
    pub fn val(&self) -> T {
        self.0.val()
    }
}

impl<const N: usize> From<usize> for Parameter<Bits<N>> {
    fn from(value: usize) -> Self {
        Self(constant(value))
    }
}

impl<T: Synth> Default for Parameter<T> {
    fn default() -> Self {
        Self::new(T::default())
    }
}

impl<T: Synth> Logic for Parameter<T> {
    fn update(&mut self) {}
}

impl<T: Synth> Block for Parameter<T> {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        self.0.accept(name, probe);
    }
}
