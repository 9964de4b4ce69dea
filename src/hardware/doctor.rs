//! `quadprobe doctor`: which outside tools are here, and how to get the others.

use std::path::{Path, PathBuf};
use std::process::Command;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use quadprobe_tools::{self as tools, Packages, Tool};

use crate::stdout::print;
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

pub(crate) fn run(args: Args) -> Result<()> {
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
        let advice = match &path {
            Some(path) => fault(tool, path),
            None => (!tool.is_fetched()).then(|| tool.how_to_get()),
        };
        let Some(advice) = advice else {
            text += &found_or_fetched(tool.name, path);
            continue;
        };
        let is_essential = Tool::ESSENTIAL.contains(&tool);
        missing.extend(is_essential.then_some(tool.name));
        let state = if is_essential { "MISSING" } else { "absent" };
        text += &row(
            state,
            tool.name,
            &format!("for {}: {advice}", tool.needed_by),
        );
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

/// Why the program at `path` will not do, as some distributions install it.
fn fault(tool: Tool, path: &Path) -> Option<String> {
    let ask = |args: &[&str]| tools::run(Command::new(path).args(args));
    if tool == Tool::PYTHON && ask(&["-Ic", "import ensurepip"]).is_err() {
        return Some(format!("it lacks venv; {}", tool.how_to_get()));
    }
    let is_old = |banner: String| {
        ["Verilator 3.", "Verilator 4."]
            .iter()
            .any(|old| banner.starts_with(old))
    };
    (tool == Tool::VERILATOR && ask(&["--version"]).is_ok_and(is_old))
        .then(|| "it is older than 5, which Debian 12 and Ubuntu 24.04 have".into())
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
