//! From what the user asks for, and a setup, to a core's parameters.

use quadprobe_golden::Topology;
use quadprobe_hdl::{CoreParameters, Feature};
use quadprobe_registers::Path;

use crate::error::{Error, Result};
use crate::files::Setup;

/// What was asked for. The rest follows from it, or from the setup.
pub(crate) struct Choice {
    pub topology: Option<Topology>,
    pub paths: Vec<Path>,
    pub channels: usize,
    pub full_interlock: Option<bool>,
    pub features: Vec<Feature>,
}

impl Choice {
    pub(crate) fn parameters(&self, setup: Option<&Setup>) -> Result<CoreParameters> {
        let topology = self.topology(setup)?;
        let paths = match self.paths.as_slice() {
            [] => default_paths(topology),
            chosen => chosen.to_vec(),
        };
        let table = setup.and_then(|setup| setup.interlock);
        let implied = [
            (Feature::Pair, topology.is_some_and(has_arms)),
            (
                Feature::FullInterlock,
                self.full_interlock.unwrap_or(table.is_some()),
            ),
            (Feature::Armed, table.is_some_and(|table| table.armed)),
        ];
        let implied = implied
            .iter()
            .filter_map(|&(feature, on)| on.then_some(feature));
        let mut features = implied.chain(self.features.iter().copied());
        let core = CoreParameters::new(&paths, self.channels)
            .and_then(|core| features.try_fold(core, CoreParameters::with))
            .map_err(Error::input)?;
        if self.full_interlock == Some(false) && core.offers(Feature::FullInterlock) {
            return Err(Error::input(
                "the path power, --fault-inputs, --common-permit and --host-watchdog come with the \
                 full interlock; drop them, or --interlock basic",
            ));
        }
        Ok(core)
    }

    /// A setup with probes leaves the choice open: the default core serves it.
    fn topology(&self, setup: Option<&Setup>) -> Result<Option<Topology>> {
        let Some(setup) = setup else {
            return Ok(self.topology);
        };
        match self.topology {
            Some(asked)
                if asked != setup.topology && !(has_arms(asked) && has_arms(setup.topology)) =>
            {
                let cause = format_args!(
                    "its topology is {}, but --topology says {asked}",
                    setup.topology
                );
                Err(Error::file(setup.name(), cause))
            }
            asked => Ok(asked.or(Some(setup.topology).filter(|&own| has_arms(own)))),
        }
    }
}

fn has_arms(topology: Topology) -> bool {
    topology.spec().has_arms()
}

/// The paths of all of a topology's methods, and an interlock.
fn default_paths(topology: Option<Topology>) -> Vec<Path> {
    let Some(topology) = topology else {
        return CoreParameters::default().paths().collect();
    };
    let named = |own: &&quadprobe_fw::Topology| own.name() == topology.spec().name;
    let methods = (quadprobe_fw::Topology::ALL.iter().filter(named)).flat_map(|own| own.methods());
    let paths = methods.flat_map(|method| method.paths()).copied();
    paths.chain([Path::Coherent]).collect()
}
