//! The error type of the tools, the engines and the testbenches.

use std::fmt::Display;

/// Why a build, a simulation or a check did not succeed. Its text is one line.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Input,
    Verilog,
    Check,
}

/// The result of an operation that builds, simulates or checks.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// Bad input or a missing tool.
    #[doc(hidden)]
    pub fn input(message: impl Display) -> Self {
        Self {
            message: message.to_string(),
            kind: Kind::Input,
        }
    }

    /// A file or folder that could not be read or written.
    #[doc(hidden)]
    pub fn file(path: &std::path::Path, cause: impl Display) -> Self {
        Self::input(format_args!("{}: {cause}", path.display()))
    }

    /// Verilog that does not compile.
    #[doc(hidden)]
    pub fn verilog(message: impl Display) -> Self {
        Self {
            kind: Kind::Verilog,
            ..Self::input(message)
        }
    }

    /// A check that ran and failed, such as a mismatch or missed timing.
    #[doc(hidden)]
    pub fn check(message: impl Display) -> Self {
        Self {
            kind: Kind::Check,
            ..Self::input(message)
        }
    }

    /// Whether a check ran and failed, as against bad input or a missing tool.
    pub fn is_failed_check(&self) -> bool {
        self.kind == Kind::Check
    }

    #[doc(hidden)]
    pub fn is_bad_verilog(&self) -> bool {
        self.kind == Kind::Verilog
    }
}
