//! From the golden model's head, in `f64`, to the firmware's settings.

use quadprobe_fw::fixed::types::I2F30;
use quadprobe_fw::{self as fw, Settings};
use quadprobe_golden::{Flags, Head, Method, Resonator};
use quadprobe_hdl::spectrometric::Filters;
use quadprobe_registers::{Field, WAVE_SHIFT, offset, weight};
use quadprobe_tools::{Error, Result};

/// The settings of `head`, measured by `method`. What a head does not say, such as the frame rate,
/// is left as in [`Settings::default`].
pub fn settings(head: &Head, method: Method) -> Result<Settings> {
    head.check(method).map_err(Error::input)?;
    let mut settings = Settings::default();
    settings.method = firmware_method(method)?;
    settings.eighth_wave = head.geometry().check(Method::Phase).is_ok();
    settings.ill_conditioned = head.flags().contains(Flags::ILL_CONDITIONED);
    settings.rotation = [head.rot().re, head.rot().im].map(I2F30::from_num);
    quantise_matrix(head, &mut settings)?;
    quantise_filters(head, &mut settings.filters)?;
    settings.check().map_err(Error::input)?;
    Ok(settings)
}

fn firmware_method(method: Method) -> Result<fw::Method> {
    Ok(match method {
        Method::Coherent => fw::Method::Coherent,
        Method::Spectrometric => fw::Method::Spectrometric,
        Method::Phase => fw::Method::Phase,
        Method::Average => fw::Method::Average,
        Method::Fit => fw::Method::Fit,
        Method::Analytic => fw::Method::Analytic,
        _ => {
            return Err(Error::input(format_args!(
                "method {method} runs only on the golden engine"
            )));
        }
    })
}

/// Scales by the largest power of two at which the weights and the offsets fit their registers.
fn quantise_matrix(head: &Head, settings: &mut Settings) -> Result<()> {
    let (weights, offsets) = (
        head.weights(),
        head.offsets()
            .map(|counts| counts / f64::from(1 << WAVE_SHIFT)),
    );
    let scaled = |value: f64, exponent: u8| (value * f64::from(1 << exponent)).round();
    let fit = |values: &[f64], field: Field, exponent| {
        values
            .iter()
            .all(|&value| scaled(value, exponent).abs() < f64::from(1 << (field.width - 1)))
    };
    let exponent = (0..=Settings::MAX_WEIGHT_EXPONENT)
        .rfind(|&exponent| {
            fit(weights.as_flattened(), weight::VALUE, exponent)
                && fit(&offsets, offset::VALUE, exponent)
        })
        .ok_or_else(|| {
            Error::input("the head's weights are too large for the core; calibrate again")
        })?;
    settings.weight_exponent = exponent;
    settings.weights = weights.map(|row| row.map(|value| scaled(value, exponent) as i32));
    settings.offsets = offsets.map(|value| scaled(value, exponent) as i32);
    Ok(())
}

fn quantise_filters(head: &Head, filters: &mut fw::Filters) -> Result<()> {
    let [first, fourth] = Resonator::pair(head.quality()).map_err(Error::input)?;
    filters.settling_frames = first.settling_frames().max(fourth.settling_frames());
    let [first, fourth] = Filters::with_quality(head.quality()).coefficients();
    filters.first_b1 = first.b1.to_bits();
    filters.first_b2 = first.b2.to_bits();
    filters.fourth_b2 = fourth.b2.to_bits();
    filters.shifts = [first.shift as u8, fourth.shift as u8];
    Ok(())
}
