//! The runner of the regression: the benches of each block and of the whole core.

mod coverage;
mod execute;
mod external;
mod junit;
mod options;
mod plan;
mod runner;
mod sweeps;

pub use coverage::{Coverage, Point, Tally};
pub use external::External;
pub use junit::{TestCase, junit};
pub use options::Options;
pub use quadprobe_engines::rtl_core::Failure;
pub use quick_xml::escape::escape;
pub use runner::{Outcome, coverage, names, run};
pub(crate) use runner::{Search, first_failure};
pub use sweeps::{Axis, Errors, Sweep, Worst, sweeps, worst_errors};

pub use crate::harness::{Rtl, parallel_map};
