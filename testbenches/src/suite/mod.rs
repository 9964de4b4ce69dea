//! The regression suite: benches of each block and of the whole core.

mod coverage;
mod execute;
mod external;
mod failure;
mod junit;
mod options;
mod parallel;
mod plan;
mod rig;
mod rtl;
mod runner;
mod sources;
mod sweeps;

pub use coverage::{Coverage, Point, Tally};
pub use external::External;
pub(crate) use failure::Checked;
pub use failure::Failure;
pub use junit::{TestCase, junit};
pub use options::Options;
pub use parallel::parallel_map;
pub use quick_xml::escape::escape;
pub(crate) use rig::{Bench, Rig, any_sample, signed, unsigned};
pub use rtl::Rtl;
pub use runner::{Outcome, coverage, names, run};
pub(crate) use runner::{Search, first_failure};
pub(crate) use sources::Sources;
pub use sweeps::{Axis, Errors, Sweep, Worst, sweeps, worst_errors};

/// The top module.
pub(crate) const CORE: &str = "quadprobe_core";

fn benches() -> Vec<Bench> {
    [crate::blocks::benches(), crate::system::benches()].concat()
}
