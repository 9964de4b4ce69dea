//! How a bench fails.

use std::fmt::{self, Display};

use quadprobe_tools::Error;

/// The first thing that a bench found wrong.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// The signal, register or result.
    pub subject: String,
    /// Clocks since power-up. The waveform shows that cycle at ten times as many nanoseconds.
    pub cycle: u64,
    /// What the model or the specification has.
    pub expected: String,
    /// What the Verilog has.
    pub actual: String,
}

/// The result of a step of a bench.
pub type Checked<T = ()> = Result<T, Box<Failure>>;

impl Failure {
    pub fn new(
        cycle: u64,
        subject: impl Display,
        expected: impl Display,
        actual: impl Display,
    ) -> Box<Self> {
        Box::new(Self {
            subject: subject.to_string(),
            cycle,
            expected: expected.to_string(),
            actual: actual.to_string(),
        })
    }

    /// Fails unless the two values are equal.
    pub fn unless_equal<T: PartialEq + fmt::Debug>(
        cycle: u64,
        subject: impl Display,
        expected: T,
        actual: T,
    ) -> Checked {
        if expected == actual {
            return Ok(());
        }
        Err(Self::new(
            cycle,
            subject,
            format_args!("{expected:?}"),
            format_args!("{actual:?}"),
        ))
    }
}

impl Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self {
            subject,
            cycle,
            expected,
            actual,
        } = self;
        write!(
            out,
            "cycle {cycle}: {subject}: expected {expected}, actual {actual}"
        )
    }
}

impl From<Error> for Box<Failure> {
    fn from(error: Error) -> Self {
        Failure::new(0, "the design", "the generated interface", error)
    }
}
