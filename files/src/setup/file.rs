//! A setup's text, and the checks of a single value, whose faults name its line.

use std::fmt::Display;
use std::ops::RangeInclusive;

use toml::Spanned;

use crate::error::{Error, Result};
use crate::text::fold;
use crate::toml_file::{line_of, unknown};

pub(super) type Key<T> = Option<Spanned<T>>;

pub(super) const HERTZ: RangeInclusive<f64> = 1e-6..=1e15;

pub(super) struct File<'a> {
    pub text: &'a str,
    pub name: &'a str,
}

impl File<'_> {
    pub fn fault<T>(&self, place: &Spanned<T>, cause: impl Display) -> Error {
        Error::line(self.name, line_of(self.text, place.span()), cause)
    }

    pub fn number(
        &self,
        name: &str,
        key: &Key<f64>,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>> {
        let Some(key) = key else { return Ok(None) };
        let value = *key.get_ref();
        if range.contains(&value) {
            return Ok(Some(value));
        }
        let (least, most) = range.into_inner();
        let rule = match value {
            ..=0.0 if least > 0.0 => "above 0".into(),
            _ if value < least => format!("at least {least:?}"),
            _ if value.is_finite() => format!("at most {most:?}"),
            _ => "a finite number".into(),
        };
        Err(self.fault(key, format!("{name} must be {rule}, not {value:?}")))
    }

    pub fn choice<T: Copy>(
        &self,
        kind: &str,
        key: &Spanned<String>,
        choices: &[T],
        name: fn(T) -> &'static str,
    ) -> Result<T> {
        let names: Vec<_> = choices.iter().map(|&choice| name(choice)).collect();
        let found = names
            .iter()
            .position(|name| fold(name) == fold(key.get_ref()));
        let found = found.ok_or_else(|| self.fault(key, unknown(kind, key.get_ref(), &names)))?;
        Ok(choices[found])
    }

    /// A whole number, which may be written like `1e3`.
    pub fn count(
        &self,
        name: &str,
        key: &Key<f64>,
        range: RangeInclusive<u16>,
    ) -> Result<Option<u16>> {
        let Some(key) = key else { return Ok(None) };
        let (value, (least, most)) = (*key.get_ref(), range.into_inner());
        if value.fract() == 0.0 && (f64::from(least)..=f64::from(most)).contains(&value) {
            return Ok(Some(value as u16));
        }
        let cause = format!("{name} must be a whole number from {least} to {most}, not {value}");
        Err(self.fault(key, cause))
    }
}
