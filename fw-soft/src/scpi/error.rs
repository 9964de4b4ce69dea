//! The standard errors.

/// An entry of the error queue.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Error {
    pub code: i16,
    pub text: &'static str,
    /// Follows the standard text after a semicolon, unless it is empty.
    pub detail: &'static str,
}

pub(crate) type Result<T = ()> = core::result::Result<T, Error>;

impl Error {
    pub const NONE: Self = Self::new(0, "No error");
    pub const INVALID_CHARACTER: Self = Self::new(-101, "Invalid character");
    pub const SYNTAX: Self = Self::new(-102, "Syntax error");
    pub const DATA_TYPE: Self = Self::new(-104, "Data type error");
    pub const EXTRA_PARAMETER: Self = Self::new(-108, "Parameter not allowed");
    pub const MISSING_PARAMETER: Self = Self::new(-109, "Missing parameter");
    pub const UNDEFINED_HEADER: Self = Self::new(-113, "Undefined header");
    pub const INVALID_SUFFIX: Self = Self::new(-131, "Invalid suffix");
    pub const INVALID_STRING: Self = Self::new(-151, "Invalid string data");
    pub const CONFLICT: Self = Self::new(-221, "Settings conflict");
    pub const OUT_OF_RANGE: Self = Self::new(-222, "Data out of range");
    pub const ILLEGAL_VALUE: Self = Self::new(-224, "Illegal parameter value");
    pub const STALE: Self = Self::new(-230, "Data corrupt or stale");
    pub const CONFIGURATION_LOST: Self = Self::new(-315, "Configuration memory lost");
    pub const QUEUE_OVERFLOW: Self = Self::new(-350, "Queue overflow");
    pub const INPUT_OVERRUN: Self = Self::new(-363, "Input buffer overrun");
    pub const TIME_OUT: Self = Self::new(-365, "Time out error");

    const fn new(code: i16, text: &'static str) -> Self {
        Self {
            code,
            text,
            detail: "",
        }
    }

    pub const fn because(self, detail: &'static str) -> Self {
        Self { detail, ..self }
    }

    /// Whether the command could not be understood, rather than not be carried out.
    pub const fn is_command_error(self) -> bool {
        self.code > -200
    }

    /// The bit of the standard event register: command, execution, device or query error.
    pub const fn event(self) -> u8 {
        64 >> (-self.code / 100)
    }
}
