//! The one error type, and the exit status that goes with it.

use std::fmt::Display;

/// Why an operation failed. Its text is one line: what was wrong, where, and what to do.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    failed_check: bool,
}

/// The result of an operation of this crate.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Bad input or a missing tool.
    #[doc(hidden)]
    pub fn input(message: impl Display) -> Self {
        Self {
            message: one_line(&message.to_string()),
            failed_check: false,
        }
    }

    /// A fault of a whole file: `capture.csv: the file is empty`.
    #[doc(hidden)]
    pub fn file(file: impl Display, cause: impl Display) -> Self {
        Self::input(format_args!("{file}: {cause}"))
    }

    /// A fault on one line, counted from 1: `capture.csv line 41: column q2 is empty`.
    #[doc(hidden)]
    pub fn line(file: impl Display, line: u64, cause: impl Display) -> Self {
        Self::input(format_args!("{file} line {line}: {cause}"))
    }

    /// A check that ran and failed, such as a mismatch or missed timing.
    #[doc(hidden)]
    pub fn check(message: impl Display) -> Self {
        Self {
            failed_check: true,
            ..Self::input(message)
        }
    }

    /// The command's exit status: 1 for a failed check, 2 for bad input or a missing tool.
    pub fn exit_status(&self) -> u8 {
        if self.failed_check { 1 } else { 2 }
    }
}

#[cfg(feature = "tools")]
impl From<quadprobe_tools::Error> for Error {
    fn from(error: quadprobe_tools::Error) -> Self {
        if error.is_failed_check() {
            Self::check(error)
        } else {
            Self::input(error)
        }
    }
}

/// Messages quote users' files, whose control characters must not reach a terminal.
fn one_line(text: &str) -> String {
    let mut line = String::with_capacity(text.len());
    for c in text.trim_end().chars() {
        if c.is_control() {
            line.extend(c.escape_default());
        } else {
            line.push(c);
        }
    }
    line
}
