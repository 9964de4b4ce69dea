//! The files of a generated core, and writing them into a folder.

use std::fs;
use std::path::Path;

use quadprobe_hdl::{CoreParameters, Feature, Prefix, description, downconverter};

use super::preset::Preset;
use crate::error::{Error, Result};
use crate::files::write_file;

const HEADER: &str = "quadprobe_core.h";
const FUSESOC: &str = "quadprobe_core.core";

/// Each file's name and text.
pub(crate) struct Bundle {
    files: Vec<(String, String)>,
    blocks: &'static str,
    prefix: Prefix,
}

impl Bundle {
    pub(crate) fn new(core: CoreParameters, preset: Option<&Preset>, converts: bool) -> Self {
        let armed = preset.filter(|_| core.offers(Feature::Armed));
        let mut verilog = core.verilog_booting(&armed.map(Preset::arming).unwrap_or_default());
        let mut files = vec![
            (HEADER, description::c_header(core)),
            ("quadprobe_core.svd", description::svd(core)),
            ("registers.md", description::register_table()),
        ];
        if let Some(preset) = preset {
            files.push((
                "quadprobe_weights.h",
                description::weights_header(&preset.channels),
            ));
            files.push((
                "quadprobe_setup.h",
                description::setup_header(&preset.writes),
            ));
        }
        let taps = preset.and_then(|preset| preset.taps.as_ref());
        let mut blocks = "quadprobe_core";
        if converts || taps.is_some() {
            verilog.extend(downconverter::verilog(armed.and(taps)));
            files.push(("quadprobe_downconverter.h", downconverter::c_header(taps)));
            blocks = "quadprobe_core and quadprobe_downconverter";
        }
        files.push((FUSESOC, description::fusesoc_core(core, &verilog, HEADER)));
        let described = files
            .into_iter()
            .map(|(name, text)| (name.to_owned(), text));
        let modules = verilog.into_iter().map(|file| (file.name, file.text));
        Self {
            files: described.chain(modules).collect(),
            blocks,
            prefix: Prefix::default(),
        }
    }

    pub(crate) fn with_prefix(mut self, prefix: Prefix) -> Self {
        for (name, text) in &mut self.files {
            (*name, *text) = (prefix.name(name), prefix.text(name, text));
        }
        Self { prefix, ..self }
    }

    /// Writes the files, none of them over one of `inputs`.
    pub(crate) fn write(&self, folder: &Path, inputs: &[&Path]) -> Result<()> {
        fs::create_dir_all(folder).map_err(|error| Error::file(folder.display(), error))?;
        let earlier = listed_modules(folder, &self.prefix);
        for (name, text) in &self.files {
            write_file(&folder.join(name), inputs, text.as_bytes())?;
        }
        // Left in place, the modules of an earlier core would be second tops for `*.v`.
        let is_stale = |name: &&String| self.files.iter().all(|(new, _)| new != *name);
        for path in earlier
            .iter()
            .filter(is_stale)
            .map(|name| folder.join(name))
        {
            if path.exists() {
                fs::remove_file(&path).map_err(|error| Error::file(path.display(), error))?;
            }
        }
        Ok(())
    }

    pub(crate) fn summary(&self, folder: &Path) -> String {
        let modules = (self.files.iter().filter(|(name, _)| name.ends_with(".v"))).count();
        format!(
            "Wrote {} to {}: {modules} Verilog files, a C header, an SVD, a register table and a \
             FuseSoC core.\n",
            self.prefix.name(self.blocks),
            folder.display()
        )
    }
}

/// The Verilog files that an earlier run with `prefix` wrote into `folder`, by its FuseSoC file.
fn listed_modules(folder: &Path, prefix: &Prefix) -> Vec<String> {
    let listing = fs::read_to_string(folder.join(prefix.name(FUSESOC))).unwrap_or_default();
    let names = listing
        .lines()
        .filter_map(|line| line.trim().strip_prefix("- "));
    let is_module = |name: &&str| {
        let stem = name
            .strip_prefix(&format!("{prefix}_"))
            .and_then(|rest| rest.strip_suffix(".v"));
        stem.is_some_and(|stem| stem.chars().all(|c| c.is_ascii_alphanumeric() || c == '_'))
    };
    names.filter(is_module).map(str::to_owned).collect()
}
