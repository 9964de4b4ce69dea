//! From the golden model's head, in `f64`, to the firmware's settings.

use quadprobe_fw::fixed::types::{I2F30, I16F16};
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
    let topology = firmware_topology(head)?;
    settings.method = firmware_method(method)?;
    settings.eighth_wave = head.geometry().check(Method::Phase).is_ok();
    settings.ill_conditioned = head.flags().contains(Flags::ILL_CONDITIONED);
    settings.rotation = [head.rot().re, head.rot().im].map(I2F30::from_num);
    if topology.is_linear() {
        settings.linear_topology = topology;
        quantise_matrices(head, &mut settings)?;
    } else {
        settings.dark = (head.offsets()).map(|offset| I16F16::saturating_from_num(-offset));
    }
    quantise_filters(head, &mut settings.filters)?;
    settings.check().map_err(Error::input)?;
    Ok(settings)
}

fn firmware_topology(head: &Head) -> Result<fw::Topology> {
    let name = head.topology().spec().name;
    let found = fw::Topology::ALL.iter().find(|own| own.name() == name);
    found.copied().ok_or_else(|| only_golden("topology", name))
}

fn firmware_method(method: Method) -> Result<fw::Method> {
    let name = method.to_string();
    let found = fw::Method::ALL.iter().find(|own| own.name() == name);
    found.copied().ok_or_else(|| only_golden("method", &name))
}

fn only_golden(kind: &str, name: &str) -> Error {
    Error::input(format_args!("{kind} {name} runs only on the golden engine"))
}

/// Scales by the largest power of two at which both matrices and their offsets fit their registers.
fn quantise_matrices(head: &Head, settings: &mut Settings) -> Result<()> {
    let (main, check) = (
        (head.weights(), head.offsets()),
        head.residual_map().unwrap_or_default(),
    );
    let at = |exponent| {
        Some((
            exponent,
            matrix_at(main, exponent)?,
            matrix_at(check, exponent)?,
        ))
    };
    let (exponent, main, check) = (0..=Settings::MAX_WEIGHT_EXPONENT)
        .rev()
        .find_map(at)
        .ok_or_else(|| {
            Error::input("the head's weights are too large for the core; calibrate again")
        })?;
    settings.weight_exponent = exponent;
    (settings.weights, settings.offsets) = main;
    (settings.check_weights, settings.check_offsets) = check;
    Ok(())
}

type Matrix<T> = ([[T; 8]; 4], [T; 4]);

/// The weights and the offsets times 2^`exponent`, if they fit.
fn matrix_at((weights, offsets): Matrix<f64>, exponent: u8) -> Option<Matrix<i32>> {
    let offsets = offsets.map(|counts| counts / f64::from(1 << WAVE_SHIFT));
    let scaled = |value: f64| (value * f64::from(1 << exponent)).round();
    let fit = |values: &[f64], field: Field| {
        let limit = f64::from(1 << (field.width - 1));
        values.iter().all(|&value| scaled(value).abs() < limit)
    };
    let word = |value| scaled(value) as i32;
    (fit(weights.as_flattened(), weight::VALUE) && fit(&offsets, offset::VALUE))
        .then(|| (weights.map(|row| row.map(word)), offsets.map(word)))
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
