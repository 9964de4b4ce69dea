//! A core under test.

use quadprobe_engines::rtl_core::{CORE, Driver, Waits};
use quadprobe_hdl::{CoreParameters, downconverter};
use quadprobe_registers::{Path, config};
use quadprobe_tools::verilator::Design;
use quadprobe_tools::{Error, Result};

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
        let names: Vec<_> = parameters.paths().map(Path::name).collect();
        let paths = if names.len() == Path::ALL.len() {
            "all".into()
        } else {
            names.join("+")
        };
        Self {
            label: format!("{paths}-{}", parameters.channels()),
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

    /// The core that coverage and mutation are measured on: the least that has all of the logic.
    pub fn reference() -> Self {
        Self::generate(parameters(Path::ALL, 4))
    }

    /// The cores of the default suite, or of the long one. The first is [`reference`](Self::reference).
    pub fn generated(long: bool) -> Vec<Self> {
        use Path::*;
        let mut others = vec![parameters(&[Coherent], 64)];
        if long {
            let kinds: [(&[Path], usize); 6] = [
                (Path::ALL, 64),
                (&[Coherent], 1),
                (&[Coherent, Dual], 37),
                (&[Spectrometric], 3),
                (&[Phase], 16),
                (&[Dual], 2),
            ];
            others.extend(kinds.map(|(paths, channels)| parameters(paths, channels)));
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

    /// The Verilog in `folder`, which may have been edited since it was generated.
    pub fn read(folder: &std::path::Path) -> Result<Self> {
        let sources = Sources::read(folder)?;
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

fn parameters(paths: &[Path], channels: usize) -> CoreParameters {
    CoreParameters::new(paths, channels).expect("these parameters are legal")
}

/// From the command in the top module's header. An edit that falsifies `CONFIG` is then caught.
fn stated_parameters(text: &str) -> Option<CoreParameters> {
    let (names, rest) = text
        .split_once("quadprobe generate --paths ")?
        .1
        .split_once(" --channels ")?;
    let path = |name| Path::ALL.iter().copied().find(|path| path.name() == name);
    let paths: Vec<_> = names.split(',').map(path).collect::<Option<_>>()?;
    let channels = rest
        .split(|c: char| !c.is_ascii_digit())
        .next()?
        .parse()
        .ok()?;
    CoreParameters::new(&paths, channels).ok()
}

/// From the `CONFIG` register, for Verilog that has lost its comments.
fn reported_parameters(sources: &Sources) -> Result<CoreParameters> {
    let instance = sources.design(CORE).build()?.instance();
    let answer =
        Driver::new(instance).and_then(|mut core| core.read(config::ADDRESS, Waits::default()));
    let (word, _) = answer.map_err(|failure| Error::check(format_args!("{CORE}, {failure}")))?;
    let paths: Vec<_> = Path::ALL
        .iter()
        .copied()
        .filter(|path| config::PATHS.get(word) & path.mask() != 0)
        .collect();
    CoreParameters::new(&paths, config::CHANNELS.get(word) as usize)
        .map_err(|cause| Error::check(format_args!("CONFIG reads {word:#010x}, but {cause}")))
}
