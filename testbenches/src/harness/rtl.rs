//! A core under test.

use quadprobe_engines::rtl_core::{CORE, Driver, Waits};
use quadprobe_hdl::control::boot::BOOT_MODULE;
use quadprobe_hdl::{CoreParameters, Feature, downconverter};
use quadprobe_registers::{Path, config};
use quadprobe_tools::verilator::Design;
use quadprobe_tools::{Error, Result};

use super::prefix;
use super::sources::{Place, Sources};

/// The Verilog of one core, and what it was generated with.
#[derive(Clone, Debug)]
pub struct Rtl {
    label: String,
    pub(crate) parameters: CoreParameters,
    pub(crate) sources: Sources,
    /// The modules that such a core has as generated.
    pub(crate) modules: Vec<String>,
    /// For each module that is not as generated, the first place that differs.
    edits: Vec<Place>,
}

impl Rtl {
    /// Freshly generated Verilog.
    pub fn generate(parameters: CoreParameters) -> Self {
        let files = parameters.verilog();
        Self {
            label: label(parameters),
            parameters,
            edits: Vec::new(),
            modules: files.iter().map(|file| file.module().into()).collect(),
            sources: Sources(
                files
                    .into_iter()
                    .map(|file| (file.name, file.text))
                    .collect(),
            ),
        }
    }

    /// This core with the down-converter beside it.
    fn with_downconverter(mut self) -> Self {
        for file in downconverter::verilog(None) {
            self.modules.push(file.module().into());
            self.sources.0.insert(file.name, file.text);
        }
        self
    }

    /// The core that coverage and mutation are measured on: every path, the full interlock and its
    /// options.
    pub fn reference() -> Self {
        use Feature::*;
        let options = [FaultInputs, CommonPermit, HostWatchdog];
        Self::generate(parameters(Path::ALL, 4, &options))
    }

    /// The cores of the default suite, or of the long one. The first is [`reference`](Self::reference).
    pub fn generated(long: bool) -> Vec<Self> {
        use Path::*;
        let mut others = vec![parameters(&[Coherent], 64, &[])];
        if long {
            let kinds: [(&[Path], usize, &[Feature]); 9] = [
                (Path::ALL, 64, &[]),
                (&[Coherent], 1, &[]),
                (&[Coherent, Dual], 37, &[]),
                (&[Spectrometric], 3, &[]),
                (&[Phase], 16, &[]),
                (&[Dual], 2, &[]),
                (&[Power], 1, &[Feature::Pair]),
                (&[Coherent, Power], 5, &[Feature::Pair, Feature::Armed]),
                (&[Coherent], 2, &[Feature::HostWatchdog]),
            ];
            others.extend(kinds.map(|(paths, channels, with)| parameters(paths, channels, with)));
        }
        let default = Self::generate(CoreParameters::default()).with_downconverter();
        [Self::reference(), default]
            .into_iter()
            .chain(others.into_iter().map(Self::generate))
            .collect()
    }

    /// Paths and channels, as in `all-4` or `coherent+dual-1`.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// The whole core.
    pub(crate) fn design(&self) -> Design {
        self.sources.design(CORE)
    }

    /// The Verilog in `folder`, which may have been edited since it was generated. An armed core
    /// is tested without its built-in writes, since the benches set it up themselves.
    pub fn read(folder: &std::path::Path) -> Result<Self> {
        let mut sources = Sources::read(folder)?;
        prefix::remove(&mut sources).map_err(|cause| Error::file(folder, cause))?;
        let Some(top) = sources.modules().get(CORE).map(|file| &sources.0[*file]) else {
            let cause = format!(
                "no file defines module {CORE}; name a folder that quadprobe generate wrote"
            );
            return Err(Error::file(folder, cause));
        };
        let parameters = match stated_parameters(top) {
            Some(parameters) => parameters,
            None => reported_parameters(&sources)?,
        };
        let mut generated = Self::generate(parameters);
        if sources.modules().contains_key(downconverter::MODULE) {
            generated = generated.with_downconverter();
        }
        let rom = sources
            .modules()
            .get(BOOT_MODULE)
            .map(|file| file.to_string());
        if let Some((file, empty)) = rom.zip(generated.sources.0.get(&format!("{BOOT_MODULE}.v"))) {
            sources.0.insert(file, empty.clone());
        }
        Ok(Self {
            edits: sources.differences(&generated.sources),
            sources,
            ..generated
        })
    }

    /// The core with the first `from` in a module replaced.
    #[cfg(test)]
    pub(crate) fn edited(mut self, module: &str, from: &str, to: &str) -> Self {
        let text = self.sources.0.get_mut(&format!("quadprobe_{module}.v"));
        let text = text.expect("the core has this module");
        assert!(text.contains(from), "{module} has no {from}");
        *text = text.replacen(from, to, 1);
        self
    }

    /// Names the edited modules among `used`, each with its first changed line.
    pub(crate) fn edits_in(&self, used: &Sources) -> Vec<String> {
        let edits = self
            .edits
            .iter()
            .filter(|place| used.0.contains_key(&place.file));
        let describe =
            |Place { module, file, line }: &Place| format!("block {module}, {file} line {line}");
        edits.map(describe).collect()
    }
}

fn parameters(paths: &[Path], channels: usize, features: &[Feature]) -> CoreParameters {
    let with = |core| {
        features
            .iter()
            .copied()
            .try_fold(core, CoreParameters::with)
    };
    (CoreParameters::new(paths, channels).and_then(with)).expect("these parameters are legal")
}

fn label(parameters: CoreParameters) -> String {
    let paths = parameters.paths().filter(|&path| path != Path::Peak);
    let mut names: Vec<_> = paths.map(Path::name).collect();
    if (CoreParameters::default().paths()).all(|path| parameters.has(path)) {
        names = vec!["all"];
    }
    format!("{}-{}", names.join("+"), parameters.channels())
}

/// From the command in the top module's header. An edit that falsifies `CONFIG` is then caught.
fn stated_parameters(text: &str) -> Option<CoreParameters> {
    let (_, command) = text.split_once("`quadprobe generate ")?;
    let words: Vec<_> = command
        .split('`')
        .next()?
        .split_whitespace()
        .filter(|word| *word != "//")
        .collect();
    CoreParameters::from_command(&words.join(" "))
}

/// From the `CONFIG` register, for Verilog that has lost its comments.
fn reported_parameters(sources: &Sources) -> Result<CoreParameters> {
    let instance = sources.design(CORE).build()?.instance();
    let answer =
        Driver::new(instance).and_then(|mut core| core.read(config::ADDRESS, Waits::default()));
    let (word, _) = answer.map_err(|failure| Error::check(format_args!("{CORE}, {failure}")))?;
    CoreParameters::from_config(word)
        .map_err(|cause| Error::check(format_args!("CONFIG reads {word:#010x}, but {cause}")))
}
