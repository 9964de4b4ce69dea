//! The choice of what turns samples into Γ.

use quadprobe_engines::meter;

use crate::error::{Error, Result};

/// What turns samples into Γ. All but the first agree bit for bit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The model in floating point
    #[default]
    Golden,
    /// Bit-accurate models of the core, and the firmware's solver
    Fixed,
    /// The generated Verilog in Verilator, and the firmware's solver
    Rtl,
    /// The generated Verilog and the firmware on its soft core, in Verilator
    Soc,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Golden, Self::Fixed, Self::Rtl, Self::Soc];

    /// The name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::Golden => "golden",
            Self::Fixed => "fixed",
            Self::Rtl => "rtl",
            Self::Soc => "soc",
        }
    }

    /// The engine that works in 16-bit counts, unless this is the golden one.
    pub(crate) fn integer(self) -> Option<meter::Engine> {
        match self {
            Self::Golden => None,
            Self::Fixed => Some(meter::Engine::Fixed),
            Self::Rtl => Some(meter::Engine::Rtl),
            Self::Soc => Some(meter::Engine::Soc),
        }
    }
}

impl std::str::FromStr for Engine {
    type Err = Error;

    /// The engine of this name, in any letter case.
    fn from_str(name: &str) -> Result<Self> {
        let is_named = |engine: &&Self| engine.name().eq_ignore_ascii_case(name.trim());
        Self::ALL.iter().find(is_named).copied().ok_or_else(|| {
            let names: Vec<_> = Self::ALL.iter().map(|engine| engine.name()).collect();
            Error::input(format_args!(
                "unknown engine {name:?}; use one of {}",
                names.join(", ")
            ))
        })
    }
}
