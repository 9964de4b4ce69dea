//! The parsers of the options that `synth`, `flash` and `serve` share.

use std::ops::RangeInclusive;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use quadprobe_hdl::boards::{self, Description};

/// A parser of a board's name.
pub(crate) fn board_parser() -> impl TypedValueParser<Value = &'static Description> {
    let value = |board: &Description| PossibleValue::new(board.name).help(board.summary);
    PossibleValuesParser::new(boards::ALL.iter().map(value)).try_map(|name| {
        let board = boards::ALL.iter().find(|board| board.name == name);
        board.ok_or("no such board")
    })
}

/// A parser of an option's number, which refuses NaN as well as what is out of range.
pub(crate) fn number_in(
    range: RangeInclusive<f64>,
) -> impl Fn(&str) -> Result<f64, String> + Clone {
    move |text| {
        let number = text.parse().ok().filter(|number| range.contains(number));
        number.ok_or_else(|| {
            format!(
                "expected a number from {} to {}",
                range.start(),
                range.end()
            )
        })
    }
}
