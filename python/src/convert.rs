//! Errors, names and times on their way between the two languages.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use serde::Serialize;

pyo3::create_exception!(
    quadprobe,
    Error,
    PyException,
    "Bad input, a missing tool or a failed instrument. The text says what was wrong, and where."
);

const MAX_TIME_S: f64 = 366.0 * 24.0 * 3600.0;

pub fn error(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

pub fn json(value: &impl Serialize) -> PyResult<String> {
    serde_json::to_string(value).map_err(error)
}

/// The engine or method of this name.
pub fn named<T: FromStr<Err: Display>>(name: Option<&str>) -> PyResult<Option<T>> {
    name.map(str::parse).transpose().map_err(error)
}

pub fn seconds(name: &str, value: f64) -> PyResult<Duration> {
    match value > 0.0 && value <= MAX_TIME_S {
        true => Ok(Duration::from_secs_f64(value)),
        false => Err(error(format_args!(
            "{name} must be above 0 seconds and at most a year, not {value}"
        ))),
    }
}
