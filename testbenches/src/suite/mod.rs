//! The regression suite: benches of each block and of the whole core.

mod execute;
mod failure;
mod parallel;
mod plan;
mod rig;
mod rtl;
mod runner;
mod sources;

pub(crate) use failure::Checked;
pub use failure::Failure;
pub(crate) use parallel::parallel_map;
pub(crate) use rig::{Bench, Rig, Shape, signed, unsigned};
pub use rtl::Rtl;
pub use runner::{Options, Outcome, names, run};
pub(crate) use sources::Sources;

/// The top module.
pub(crate) const CORE: &str = "quadprobe_core";

fn benches() -> Vec<Bench> {
    crate::blocks::benches()
}

/// Runs `benches` on those modules of `files` that they are for, and panics at a failure.
#[cfg(test)]
pub(crate) fn assert_benches_pass(
    benches: &[Bench],
    channels: usize,
    files: impl IntoIterator<Item = (String, String)>,
) {
    let sources = Sources(files.into_iter().collect());
    let rtl = Rtl {
        label: "test".into(),
        shape: Shape {
            paths: quadprobe_registers::Path::ALL.into(),
            channels,
        },
        modules: sources.modules().into_keys().map(String::from).collect(),
        sources,
    };
    for outcome in runner::run_benches(&[rtl], benches, &Options::default(), |_| {}).unwrap() {
        assert_eq!(outcome.failure, None, "{}", outcome.name);
    }
}
