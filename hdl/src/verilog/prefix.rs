//! Renames what is generated, so that different cores can share a design.

use std::fmt;
use std::str::FromStr;

use super::prose::comment;
use super::text::COLUMNS;

const DEFAULT: &str = "quadprobe";
/// Keeps the line that names a module and its instance within the columns.
const MAX_LENGTH: usize = 32;

/// What the names of generated modules, files and C symbols begin with; `quadprobe` by default.
///
/// ```
/// use quadprobe_hdl::{CoreParameters, Prefix};
///
/// let prefix: Prefix = "north".parse()?;
/// let top = CoreParameters::default().verilog().pop().unwrap();
/// assert_eq!(prefix.name(&top.name), "north_core.v");
/// assert!(prefix.text(&top.name, &top.text).contains("module north_core ("));
/// # Ok::<(), quadprobe_hdl::PrefixError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Prefix(String);

/// A prefix that is no name in Verilog and C.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "a prefix is a letter and then letters, digits or underscores, {MAX_LENGTH} at most in all"
)]
#[non_exhaustive]
pub struct PrefixError;

impl Prefix {
    /// The name of a generated module or file, with this prefix.
    pub fn name(&self, name: &str) -> String {
        name.replace(&format!("{DEFAULT}_"), &format!("{self}_"))
    }

    /// The text of the generated file `name`, with this prefix.
    pub fn text(&self, name: &str, text: &str) -> String {
        if *self == Self::default() {
            return text.to_owned();
        }
        // In Verilog the only such capitals are macros that a user defines.
        let text = match name.ends_with(".v") {
            true => text.to_owned(),
            false => text.replace(&DEFAULT.to_uppercase(), &self.0.to_uppercase()),
        };
        // The last two are the names of the SVD's device and of the FuseSoC library.
        let text = self
            .name(&text)
            .replace(&format!(">{DEFAULT}<"), &format!(">{self}<"))
            .replace(&format!(":{DEFAULT}:"), &format!(":{self}:"));
        let command = format!("{DEFAULT} generate ");
        let text = text.replace(&command, &format!("{command}--prefix {self} "));
        text.lines().map(refilled).collect()
    }
}

/// A line, or lines if it is a Verilog comment that has grown too long.
fn refilled(line: &str) -> String {
    let is_long = |(margin, _): &(&str, _)| line.len() > COLUMNS && margin.trim().is_empty();
    let Some((margin, words)) = line.split_once("// ").filter(is_long) else {
        return format!("{line}\n");
    };
    let lines = comment(words, margin.len());
    lines
        .iter()
        .map(|line| format!("{margin}{line}\n"))
        .collect()
}

impl Default for Prefix {
    fn default() -> Self {
        Self(DEFAULT.to_owned())
    }
}

impl FromStr for Prefix {
    type Err = PrefixError;

    fn from_str(text: &str) -> Result<Self, PrefixError> {
        let is_name = text.starts_with(|c: char| c.is_ascii_alphabetic())
            && text.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
        let is_legal = is_name && text.len() <= MAX_LENGTH;
        is_legal.then(|| Self(text.to_owned())).ok_or(PrefixError)
    }
}

impl fmt::Display for Prefix {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0)
    }
}
