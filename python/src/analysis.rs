//! `measure`, `protect` and `locate`. Each returns a JSON list, and warnings.

use std::num::NonZeroU64;
use std::path::PathBuf;

use pyo3::prelude::*;
use quadprobe::{Location, Measurement, Protection};

use crate::convert::{error, json, named};

type Outcome = PyResult<(String, Vec<String>)>;

/// A builder with each option that was given.
macro_rules! with {
    ($builder:expr, $($option:ident),*) => {{
        let mut builder = $builder;
        $(if let Some(value) = $option {
            builder = builder.$option(value);
        })*
        builder
    }};
}

/// The keyword arguments of any of the three, as a dictionary. An absent one is not given.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Options {
    capture: PathBuf,
    #[pyo3(default)]
    setup: Option<PathBuf>,
    #[pyo3(default)]
    calibration: Option<PathBuf>,
    #[pyo3(default)]
    engine: Option<String>,
    #[pyo3(default)]
    method: Option<String>,
    #[pyo3(default)]
    every: Option<NonZeroU64>,
    #[pyo3(default)]
    channel: Option<u32>,
    #[pyo3(default)]
    port: Option<usize>,
    #[pyo3(default)]
    short: Option<PathBuf>,
    #[pyo3(default)]
    plot: Option<PathBuf>,
    #[pyo3(default)]
    velocity_factor: Option<f64>,
    #[pyo3(default)]
    feeder_m: Option<f64>,
}

#[pyfunction]
pub fn measure(py: Python, options: Options) -> Outcome {
    let Options {
        capture,
        setup,
        calibration,
        engine,
        method,
        every,
        channel,
        port,
        short,
        ..
    } = options;
    let (engine, method) = (named(engine.as_deref())?, named(method.as_deref())?);
    let measurement = with!(
        Measurement::new(capture),
        setup,
        calibration,
        engine,
        method,
        every,
        channel,
        port,
        short
    );
    py.detach(|| {
        let mut readings = measurement.readings().map_err(error)?;
        let list: quadprobe::Result<Vec<_>> = readings.by_ref().collect();
        Ok((json(&list.map_err(error)?)?, readings.warnings()))
    })
}

#[pyfunction]
pub fn protect(py: Python, options: Options) -> Outcome {
    let Options {
        capture,
        setup,
        calibration,
        engine,
        channel,
        plot,
        ..
    } = options;
    let engine = named(engine.as_deref())?;
    let protection = with!(
        Protection::new(capture),
        setup,
        calibration,
        engine,
        channel,
        plot
    );
    py.detach(|| {
        let verdicts = protection.verdicts().map_err(error)?;
        Ok((json(&verdicts.list)?, verdicts.warnings))
    })
}

#[pyfunction]
pub fn locate(py: Python, options: Options) -> Outcome {
    let Options {
        capture,
        setup,
        calibration,
        channel,
        port,
        velocity_factor,
        feeder_m,
        ..
    } = options;
    let location = with!(
        Location::new(capture),
        setup,
        calibration,
        channel,
        port,
        velocity_factor,
        feeder_m
    );
    py.detach(|| {
        let reflections = location.reflections().map_err(error)?;
        Ok((json(&reflections.list)?, reflections.warnings))
    })
}
