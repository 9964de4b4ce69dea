//! A core under test.

use super::{Shape, Sources};

/// The Verilog of one core, and what it was generated with.
#[derive(Clone, Debug)]
pub struct Rtl {
    pub(crate) label: String,
    pub(crate) shape: Shape,
    pub(crate) sources: Sources,
    /// The modules that such a core has as generated.
    pub(crate) modules: Vec<String>,
}
