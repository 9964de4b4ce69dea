//! Verilog, bitstreams and the tools that make them.

mod board;
pub(crate) mod doctor;
pub(crate) mod flash;
pub(crate) mod generate;
pub(crate) mod serve;
pub(crate) mod synth;

use std::ops::RangeInclusive;

/// A parser of an option's number, which refuses NaN as well as what is out of range.
fn number_in(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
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
