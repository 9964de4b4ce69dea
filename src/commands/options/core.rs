//! The flags that choose a core.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadprobe_golden::Topology;
use quadprobe_registers::Path;

use crate::hardware::generate::Choice;

#[derive(clap::Args)]
pub(crate) struct CoreArgs {
    /// The sensor that the core is for, which chooses its paths. `coupler` and `vi` are one core
    #[arg(long, value_parser = topology_parser())]
    topology: Option<Topology>,
    /// The signal paths, with commas between; the interlock comes with `coherent` or `power`
    /// [default: the topology's, or all but `power`]
    #[arg(long, value_delimiter = ',', value_parser = path_parser())]
    paths: Vec<Path>,
    /// The number of channels, 1 to 64
    #[arg(long, value_name = "N", default_value_t = 1)]
    channels: usize,
    /// `full` adds smoothing, blanking, the leaky count, the checks for a blind core and the
    /// first-fault record [default: basic, unless the paths, the flags or the setup need more]
    #[arg(long, value_parser = ["basic", "full"])]
    interlock: Option<String>,
    /// Add the port `fault`: eight inputs, with a mask, that trip every channel
    #[arg(long)]
    fault_inputs: bool,
    /// Add the port `permit_all`: one permit for all channels
    #[arg(long)]
    common_permit: bool,
    /// Add a watchdog that trips unless the host keeps writing HOST_ALIVE
    #[arg(long)]
    host_watchdog: bool,
}

impl CoreArgs {
    pub(crate) fn choice(&self) -> Choice {
        use quadprobe_hdl::Feature::*;
        let options = [
            (FaultInputs, self.fault_inputs),
            (CommonPermit, self.common_permit),
            (HostWatchdog, self.host_watchdog),
        ];
        Choice {
            topology: self.topology,
            paths: self.paths.clone(),
            channels: self.channels,
            full_interlock: self.interlock.as_ref().map(|kind| kind == "full"),
            features: (options
                .iter()
                .filter_map(|&(feature, on)| on.then_some(feature)))
            .collect(),
        }
    }
}

/// A parser of the names of `values`.
fn named<T: Copy + Send + Sync + 'static>(
    values: Vec<(&'static str, T)>,
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(values.iter().map(|(name, _)| *name)).try_map(move |given| {
        let found = values.iter().find(|(name, _)| *name == given);
        found.map(|&(_, value)| value).ok_or("no such value")
    })
}

/// The peak path comes with the power path.
fn path_parser() -> impl TypedValueParser<Value = Path> {
    let paths = Path::ALL.iter().filter(|&&path| path != Path::Peak);
    named(paths.map(|&path| (path.name(), path)).collect())
}

fn topology_parser() -> impl TypedValueParser<Value = Topology> {
    let topologies = Topology::ALL
        .iter()
        .filter(|topology| topology.spec().in_logic());
    named(
        topologies
            .map(|&topology| (topology.spec().name, topology))
            .collect(),
    )
}
