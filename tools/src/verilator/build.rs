//! From Verilog to a shared library.
//!
//! A design is one translation unit behind a precompiled header. Verilator's runtime takes longer
//! to compile than most designs, so the cache keeps it apart.

use std::fs;
use std::path::{Path, PathBuf};

use super::design::{Design, Optimisation};
use super::library::Simulator;
use super::ports;
use super::toolchain::Toolchain;
use crate::error::{Error, Result};
use crate::files::write;
use crate::{cache, progress};

const SHIM_HEADER: &str = include_str!("shim.h");
const SHIM: &str = include_str!("shim.cpp");
const MODEL: &str = include_str!("model.cpp");
const INSTRUMENTS: &str = "#include <verilated_cov.cpp>\n#include <verilated_vcd_c.cpp>\n";
const LIBRARY: &str = "simulator.so";

impl Design {
    /// Loads the simulator from the user's cache, first building it if it is not there.
    pub fn build(&self) -> Result<Simulator> {
        Simulator::load(&cached(self)?, &self.top)
    }

    /// Builds a simulator that is not worth keeping, unless the design has this
    /// [`fingerprint`](Self::fingerprint).
    pub fn build_unless(&self, fingerprint: &str) -> Result<Option<Simulator>> {
        let translation = Translation::of(self)?;
        if translation.fingerprint()? == fingerprint {
            return Ok(None);
        }
        Simulator::load(&translation.compile()?, &self.top).map(Some)
    }

    /// A hash of the C++ that Verilator makes. Designs with the same one behave alike.
    pub fn fingerprint(&self) -> Result<String> {
        Translation::of(self)?.fingerprint()
    }
}

fn cached(design: &Design) -> Result<PathBuf> {
    let toolchain = Toolchain::find()?;
    let recipe = format!(
        "{design:?}{:?}{SHIM_HEADER}{SHIM}{MODEL}",
        verilator_arguments(design)
    );
    let recipe = recipe + design.optimisation.flag();
    let folder = toolchain.cached(&design.top, &recipe, |folder| {
        let _progress = progress::spinner(format!("building a simulator of {}, once", design.top));
        let translation = Translation::of(design)?;
        fs::rename(translation.compile()?, folder.join(LIBRARY))
            .map_err(|cause| Error::file(folder, cause))
    })?;
    Ok(folder.join(LIBRARY))
}

/// Does `work`, and meanwhile compiles what every simulator needs, unless the cache has it.
pub fn preparing<T>(work: impl FnOnce() -> T) -> Result<T> {
    let toolchain = Toolchain::find()?;
    std::thread::scope(|scope| {
        // A failure here comes again, and is reported, when a design is built.
        scope.spawn(|| object(&toolchain, "runtime", SHIM));
        scope.spawn(|| precompiled_header(&toolchain, Optimisation::Full.flag()));
        Ok(work())
    })
}

/// In the cache, since a system may forbid loading code from its temporary folder.
pub fn scratch() -> Result<tempfile::TempDir> {
    let folder = cache::cached("scratch", |_| Ok(()))?;
    tempfile::tempdir_in(&folder).map_err(|cause| Error::file(&folder, cause))
}

/// A design as Verilator's C++, in `obj` of a folder that lasts as long as this does.
struct Translation<'a> {
    design: &'a Design,
    toolchain: Toolchain,
    folder: tempfile::TempDir,
}

impl<'a> Translation<'a> {
    pub fn of(design: &'a Design) -> Result<Self> {
        let (toolchain, folder) = (Toolchain::find()?, scratch()?);
        for (name, text) in &design.files {
            write(&folder.path().join(name), text)?;
        }
        toolchain.verilate(folder.path(), &verilator_arguments(design))?;
        Ok(Self {
            design,
            toolchain,
            folder,
        })
    }

    pub fn fingerprint(&self) -> Result<String> {
        let generated = self.folder.path().join("obj");
        let texts = generated_files(&generated, &[".h", ".cpp"])?
            .into_iter()
            .map(|name| read(&generated.join(name)));
        Ok(cache::sha256(texts.collect::<Result<String>>()?))
    }

    /// Returns the shared library, in the same folder.
    pub fn compile(&self) -> Result<PathBuf> {
        let Self {
            design, toolchain, ..
        } = self;
        let work = self.folder.path();
        write(
            &work.join("all.cpp"),
            translation_unit(design, &work.join("obj"))?,
        )?;
        let level = design.optimisation.flag();
        let mut objects = vec![object(toolchain, "runtime", SHIM)?];
        if design.waveform || design.coverage {
            objects.push(object(toolchain, "instruments", INSTRUMENTS)?);
        }
        let header = precompiled_header(toolchain, level)?;
        toolchain.compile(work, |command| {
            command
                .args([level, "-shared", "-o", LIBRARY, "-include"])
                .arg(header);
            command.arg("all.cpp").args(objects);
        })?;
        Ok(work.join(LIBRARY))
    }
}

fn generated_files(folder: &Path, endings: &[&str]) -> Result<Vec<String>> {
    let entries = fs::read_dir(folder).map_err(|cause| Error::file(folder, cause))?;
    let mut names: Vec<_> = entries
        .flatten()
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    names.retain(|name| endings.iter().any(|ending| name.ends_with(ending)));
    names.sort();
    Ok(names)
}

fn verilator_arguments(design: &Design) -> Vec<String> {
    let fixed = "--cc --prefix Vtop -Mdir obj -O3 --assert --no-timing --timescale 1ns/1ns \
                 --x-assign fast -Wno-fatal -Wno-lint -Wno-style --top-module";
    let mut arguments: Vec<String> = fixed.split(' ').map(String::from).collect();
    arguments.push(design.top.clone());
    if design.waveform {
        arguments.extend(["--trace", "--trace-max-width", "1024"].map(String::from));
    }
    if design.coverage {
        arguments.extend(["--coverage-line", "--coverage-toggle"].map(String::from));
    }
    arguments.extend(design.options.iter().cloned());
    // Rules apply only to the files after them.
    for extension in [".vlt", ".sv", ".v"] {
        let names = design
            .files
            .iter()
            .filter(|(name, _)| name.ends_with(extension));
        arguments.extend(names.map(|(name, _)| format!("./{name}")));
    }
    arguments
}

/// The generated code, then `model.cpp` with the port list.
fn translation_unit(design: &Design, generated: &Path) -> Result<String> {
    let ports = ports::declarations(&read(&generated.join("Vtop.h"))?);
    let clock = ports.iter().find(|port| port.name == design.clock);
    let kind = |port: &ports::Declaration| if port.is_output { "OUTPUT" } else { "INPUT" };
    let members: String = ports
        .iter()
        .map(|port| format!("{}({}) ", kind(port), port.member))
        .collect();
    let table: String = ports
        .iter()
        .map(|port| format!("{} {}\n", port.name, port.width))
        .collect();
    let mut unit = format!(
        "#define VM_TRACE {}\n#define VM_COVERAGE {}\n",
        u8::from(design.waveform),
        u8::from(design.coverage),
    );
    for name in generated_files(generated, &[".cpp"])? {
        unit += &format!("#include \"obj/{name}\"\n");
    }
    let clock = clock.map_or("no_clock".into(), |port| format!("top.{}", port.member));
    Ok(format!(
        "{unit}#define CLOCK {clock}\n#define PORTS {members}\n#define PORT_TABLE {table:?}\n{MODEL}"
    ))
}

fn object(toolchain: &Toolchain, name: &str, source: &str) -> Result<PathBuf> {
    let folder = toolchain.cached(name, &format!("{SHIM_HEADER}{source}"), |folder| {
        write(&folder.join("shim.h"), SHIM_HEADER)?;
        write(&folder.join("source.cpp"), source)?;
        toolchain.compile(folder, |command| {
            command.args(["-O1", "-c", "source.cpp", "-o", "object.o"]);
        })
    })?;
    Ok(folder.join("object.o"))
}

fn precompiled_header(toolchain: &Toolchain, level: &str) -> Result<PathBuf> {
    let folder = toolchain.cached("header", &format!("{SHIM_HEADER}{level}"), |folder| {
        write(&folder.join("shim.h"), SHIM_HEADER)?;
        toolchain.compile(folder, |command| {
            command.args([level, "-x", "c++-header", "shim.h", "-o", "shim.h.gch"]);
        })
    })?;
    Ok(folder.join("shim.h"))
}

fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).map_err(|cause| Error::file(path, cause))?;
    Ok(String::from_utf8_lossy(&bytes).into_owned())
}
