//! The options that choose an engine and a method.

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use quadprobe_golden::Method;

use crate::measure::Engine;

#[derive(clap::Args)]
pub(crate) struct EngineOption {
    /// What works on the samples
    #[arg(
        long,
        value_name = "E",
        value_enum,
        default_value_t,
        ignore_case = true
    )]
    pub(crate) engine: Engine,
}

impl clap::ValueEnum for Engine {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        let help = match self {
            Self::Golden => "The model in floating point",
            Self::Fixed => "Bit-accurate models of the core, and the firmware's solver",
            Self::Rtl => "The generated Verilog in Verilator, and the firmware's solver",
            Self::Soc => "The generated Verilog and the firmware on its soft core, in Verilator",
        };
        Some(PossibleValue::new(self.name()).help(help))
    }
}

/// Reads `--method`, and lists the methods in the help.
pub(crate) fn method_parser() -> impl TypedValueParser<Value = Method> {
    let names = Method::ALL.iter().map(|method| method.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Method>())
}
