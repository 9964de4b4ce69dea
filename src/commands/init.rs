//! `quadprobe init`.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadprobe_files::{Error, Result, template, write_file};
use quadprobe_golden::Topology;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The kind of hardware
    #[arg(default_value = "switched", value_parser = topology_parser())]
    topology: Topology,
    /// Write the setup to this new file instead of printing it
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

fn topology_parser() -> impl TypedValueParser<Value = Topology> {
    let names = Topology::ALL.iter().map(|topology| topology.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Topology>())
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let text = template(self.topology);
        match self.output {
            None => crate::stdout::print(&text),
            Some(path) if path.is_file() => Err(Error::file(
                path.display(),
                "the file exists; remove it or choose another name",
            )),
            Some(path) => write_file(&path, &[], text.as_bytes()),
        }
    }
}
