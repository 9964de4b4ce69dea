//! Which outside tools are here, and how to get the others.

use std::path::{Path, PathBuf};
use std::process::Command;

use quadprobe_tools::{self as tools, Packages, Tool};

use crate::error::Result;

/// Fetches a group of packages, and gives the folder of its programs.
pub(crate) fn fetch(group: Packages) -> Result<PathBuf> {
    let bin = group.bin()?;
    if group == Packages::SoftCore {
        tools::vexriscv()?;
    }
    Ok(bin)
}

/// A table of the tools, and the names of the essential ones that are missing.
pub(crate) fn report() -> Result<(String, Vec<&'static str>)> {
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
    Ok((text, missing))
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
