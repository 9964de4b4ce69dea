//! `quadprobe doctor`.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadprobe_tools::Packages;

use crate::error::{Error, Result};
use crate::hardware::doctor;
use crate::stdout::print;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Fetch this group of Python packages now, and print the folder of its programs
    #[arg(long, value_name = "GROUP", value_parser = group_parser())]
    fetch: Option<Packages>,
}

fn group_parser() -> impl TypedValueParser<Value = Packages> {
    let groups = Packages::ALL.iter().copied();
    PossibleValuesParser::new(groups.clone().map(Packages::name)).map(move |name| {
        let group = groups.clone().find(|group| group.name() == name);
        group.expect("the name is one of the possible values")
    })
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        if let Some(group) = self.fetch {
            return print(&format!("{}\n", doctor::fetch(group)?.display()));
        }
        let (report, missing) = doctor::report()?;
        print(&report)?;
        if missing.is_empty() {
            return Ok(());
        }
        Err(Error::input(format!("missing: {}", missing.join(", "))))
    }
}
