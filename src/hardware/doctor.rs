//! `quadprobe doctor`: which outside tools are here, and how to get the others.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadprobe_testbenches::tools::{self, Packages, Tool};

use crate::cli::print;
use crate::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct Args {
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

pub(super) fn run(args: Args) -> Result<()> {
    match args.fetch {
        Some(group) => fetch(group),
        None => report(),
    }
}

fn fetch(group: Packages) -> Result<()> {
    let bin = group.bin()?;
    if group == Packages::SoftCore {
        tools::vexriscv()?;
    }
    print(&format!("{}\n", bin.display()))
}

fn report() -> Result<()> {
    let mut text = String::new();
    let mut missing = Vec::new();
    for &tool in Tool::ALL {
        let path = tool.installed();
        text += &if path.is_none() && !tool.is_fetched() {
            let advice = format!("for {}: {}", tool.needed_by, tool.how_to_get());
            if Tool::ESSENTIAL.contains(&tool) {
                missing.push(tool.name);
                row("MISSING", tool.name, &advice)
            } else {
                row("absent", tool.name, &advice)
            }
        } else {
            found_or_fetched(tool.name, path)
        };
    }
    for &group in Packages::ALL {
        text += &found_or_fetched(group.name(), group.installed());
    }
    let cache = tools::cache_folder()?;
    let variable = tools::CACHE_VARIABLE;
    text += &format!("\ncache: {} ({variable} moves it)\n", cache.display());
    print(&text)?;
    if missing.is_empty() {
        return Ok(());
    }
    Err(Error::input(format!("missing: {}", missing.join(", "))))
}

fn found_or_fetched(name: &str, path: Option<PathBuf>) -> String {
    match path {
        Some(path) => row("ok", name, &path.display().to_string()),
        None => row("later", name, "fetched into the cache on first use"),
    }
}

fn row(state: &str, name: &str, detail: &str) -> String {
    format!("{state:<8}{name:<16}{detail}\n")
}
