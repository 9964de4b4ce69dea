//! Reads and writes the names of a few choices.

use std::fmt::Display;

use crate::error::{Error, Result};

/// `Display` and `FromStr` from a type's `name` and `ALL`.
macro_rules! by_name {
    ($type:ty, $kind:literal) => {
        impl std::fmt::Display for $type {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(self.name())
            }
        }

        impl std::str::FromStr for $type {
            type Err = crate::error::Error;

            fn from_str(text: &str) -> crate::error::Result<Self> {
                crate::names::named($kind, Self::ALL, text)
            }
        }
    };
}
pub(crate) use by_name;

/// The one of `choices` that `text` names, in any letter case.
pub(crate) fn named<T: Copy + Display>(kind: &str, choices: &[T], text: &str) -> Result<T> {
    let is_named = |choice: &&T| choice.to_string().eq_ignore_ascii_case(text.trim());
    choices.iter().find(is_named).copied().ok_or_else(|| {
        let choices = list(choices);
        Error::new(format!("unknown {kind} {text:?}; use one of {choices}"))
    })
}

pub(crate) fn list<T: Display>(choices: &[T]) -> String {
    let names: Vec<_> = choices.iter().map(T::to_string).collect();
    names.join(", ")
}
