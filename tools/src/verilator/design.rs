//! What to build.

/// How long the C++ compiler works on a design.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimisation {
    /// The quickest build, for a run of a few thousand clocks.
    None,
    /// The quickest simulation.
    Full,
}

impl Optimisation {
    pub(super) fn flag(self) -> &'static str {
        match self {
            Self::None => "-O0",
            Self::Full => "-O1",
        }
    }
}

/// Verilog files, their top module, and how to build them.
#[derive(Clone, Debug)]
pub struct Design {
    pub(super) top: String,
    pub(super) clock: String,
    pub(super) files: Vec<(String, String)>,
    pub(super) options: Vec<String>,
    pub(super) optimisation: Optimisation,
    pub(super) waveform: bool,
    pub(super) coverage: bool,
}

impl Design {
    /// A design with no files yet, whose clock, if it has one, is `clk`.
    pub fn new(top: &str) -> Self {
        Self {
            top: top.into(),
            clock: "clk".into(),
            files: Vec::new(),
            options: Vec::new(),
            optimisation: Optimisation::Full,
            waveform: false,
            coverage: false,
        }
    }

    /// Adds a file. One that is not `.v`, `.sv` or `.vlt` is only there to be included.
    pub fn file(mut self, name: impl Into<String>, text: impl Into<String>) -> Self {
        self.files.push((name.into(), text.into()));
        self
    }

    /// Adds files, as names and texts.
    pub fn files<N, T>(self, files: impl IntoIterator<Item = (N, T)>) -> Self
    where
        N: Into<String>,
        T: Into<String>,
    {
        files
            .into_iter()
            .fold(self, |design, (name, text)| design.file(name, text))
    }

    /// Names the input that a tick drives.
    pub fn clock(mut self, port: &str) -> Self {
        self.clock = port.into();
        self
    }

    /// Passes one argument to Verilator, such as `-DSIMULATION` or `-GWIDTH=8`.
    pub fn option(mut self, argument: &str) -> Self {
        self.options.push(argument.into());
        self
    }

    /// Opens the array `variable` of `module` to [`Instance::load_memory`](super::Instance::load_memory).
    pub fn memory(self, module: &str, variable: &str) -> Self {
        let rule = format!("public_flat_rw -module \"{module}\" -var \"{variable}\"");
        self.file(
            format!("{module}.{variable}.vlt"),
            format!("`verilator_config\n{rule}\n"),
        )
    }

    /// Sets the compiler's effort, which is [`Optimisation::Full`] at first.
    pub fn optimisation(mut self, optimisation: Optimisation) -> Self {
        self.optimisation = optimisation;
        self
    }

    /// Builds in what [`Instance::record`](super::Instance::record) needs.
    pub fn waveform(mut self) -> Self {
        self.waveform = true;
        self
    }

    /// Builds in the line and toggle counters of [`Instance::write_coverage`](super::Instance::write_coverage).
    pub fn coverage(mut self) -> Self {
        self.coverage = true;
        self
    }
}
