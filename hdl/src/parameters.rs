//! What is fixed when a core is generated. Everything else is a register.

use quadprobe_registers::{Field, MAX_CHANNELS, Path, VERSION, config, interlock};

/// Why a core cannot be generated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParameterError {
    /// No path was chosen.
    #[error("a core needs at least one path: coherent, spectrometric, phase, dual or power")]
    NoPath,
    /// The number of channels is out of range.
    #[error("a core has 1 to {MAX_CHANNELS} channels, not {0}")]
    Channels(usize),
    /// A part of the interlock was asked of a core that has none.
    #[error("`{}` needs the interlock, which comes with the paths coherent and power", .0.flag())]
    NoInterlock(Feature),
    /// A path cannot work on the two samples of a coupler or a V-I sensor.
    #[error("the path {} does not work on a coupler or a V-I sensor; use coherent or power", .0.name())]
    NeedsProbes(Path),
}

/// What a core may have besides its paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Feature {
    /// Frames always have two samples, as from a coupler or a V-I sensor.
    Pair,
    /// Smoothing, blanking, leaky counts, the checks for a blind core and the first-fault record.
    /// It comes with the power path, and with each of the next three.
    FullInterlock,
    /// The port `fault`: eight inputs that trip every armed channel.
    FaultInputs,
    /// The port `permit_all`.
    CommonPermit,
    /// A watchdog that the host must keep writing.
    HostWatchdog,
    /// The core sets itself up and arms after reset.
    Armed,
}

impl Feature {
    const ALL: [Self; 6] = [
        Self::Pair,
        Self::FullInterlock,
        Self::FaultInputs,
        Self::CommonPermit,
        Self::HostWatchdog,
        Self::Armed,
    ];

    /// Its bit of `CONFIG`, its flag of `quadprobe generate`, and whether it brings the full
    /// interlock.
    #[inline]
    const fn row(self) -> (Field, &'static str, bool) {
        match self {
            Self::Pair => (config::PAIR, "--topology coupler", false),
            Self::FullInterlock => (config::FULL_INTERLOCK, "--interlock full", true),
            Self::FaultInputs => (config::FAULT_INPUTS, "--fault-inputs", true),
            Self::CommonPermit => (config::COMMON_PERMIT, "--common-permit", true),
            Self::HostWatchdog => (config::HOST_WATCHDOG, "--host-watchdog", true),
            Self::Armed => (config::ARMED, "--armed", false),
        }
    }

    #[inline]
    const fn flag(self) -> &'static str {
        self.row().1
    }
}

/// The paths of a core that is generated without `--paths`.
const DEFAULT_PATHS: [Path; 4] = [Path::Coherent, Path::Spectrometric, Path::Phase, Path::Dual];
const MOMENTS: u32 = Path::Power.mask() | Path::Peak.mask();

/// The paths, the number of channels and the features of a core. The default has one channel, the
/// basic interlock, and every path but the power and the peak path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CoreParameters {
    path_mask: u32,
    channels: usize,
    /// Bits of `CONFIG`.
    features: u32,
}

impl CoreParameters {
    /// A core with `paths` and 1 to 64 `channels`. The basic interlock comes with the coherent
    /// path. The power and the peak path come together, and with the full interlock.
    pub fn new(paths: &[Path], channels: usize) -> Result<Self, ParameterError> {
        if paths.is_empty() {
            return Err(ParameterError::NoPath);
        }
        if !(1..=MAX_CHANNELS).contains(&channels) {
            return Err(ParameterError::Channels(channels));
        }
        let mut core = Self {
            path_mask: paths.iter().fold(0, |mask, path| mask | path.mask()),
            channels,
            features: 0,
        };
        if core.path_mask & MOMENTS != 0 {
            core.path_mask |= MOMENTS;
            core.features = config::FULL_INTERLOCK.mask();
        }
        Ok(core)
    }

    /// The core of the boards and the engines: one channel, every path and the full interlock.
    pub fn instrument() -> Self {
        Self::new(Path::ALL, 1).expect("these parameters are legal")
    }

    /// This core, with `feature` too.
    pub fn with(mut self, feature: Feature) -> Result<Self, ParameterError> {
        let linear = |path: &Path| path.mask() & (Path::Coherent.mask() | MOMENTS) != 0;
        if let (Feature::Pair, Some(path)) = (feature, self.paths().find(|path| !linear(path))) {
            return Err(ParameterError::NeedsProbes(path));
        }
        if !self.interlocked() {
            return Err(ParameterError::NoInterlock(feature));
        }
        let (bit, _, brings_full) = feature.row();
        self.features |= bit.mask() | config::FULL_INTERLOCK.put(brings_full.into());
        Ok(self)
    }

    /// Whether the core has `path`.
    #[inline]
    pub fn has(self, path: Path) -> bool {
        self.path_mask & path.mask() != 0
    }

    /// Whether the core has `feature`.
    #[inline]
    pub fn offers(self, feature: Feature) -> bool {
        feature.row().0.is_set(self.features)
    }

    /// The core's paths, in the order of their numbers.
    #[inline]
    pub fn paths(self) -> impl Iterator<Item = Path> {
        (Path::ALL.iter().copied()).filter(move |&path| self.has(path))
    }

    /// The number of channels.
    #[inline]
    pub fn channels(self) -> usize {
        self.channels
    }

    /// The slots of the trace buffer: 32 frames a channel, and no fewer than 256.
    #[inline]
    pub fn trace_slots(self) -> usize {
        (32 * self.channels).next_power_of_two().max(256)
    }

    /// The command that generates this core. An armed one needs its `--setup` too.
    pub fn command(self) -> String {
        let paths = self.paths().filter(|&path| path != Path::Peak);
        let paths = paths.map(Path::name).collect::<Vec<_>>().join(",");
        let start = format!(
            "quadprobe generate --paths {paths} --channels {}",
            self.channels
        );
        let features = Feature::ALL
            .into_iter()
            .filter(|&feature| self.offers(feature));
        features.fold(start, |command, feature| command + " " + feature.flag())
    }

    /// The core of a [`command`](Self::command).
    #[doc(hidden)]
    pub fn from_command(command: &str) -> Option<Self> {
        let value = |flag| command.split(' ').skip_while(|word| *word != flag).nth(1);
        let path = |name| Path::ALL.iter().copied().find(|path| path.name() == name);
        let paths: Option<Vec<_>> = value("--paths")?.split(',').map(path).collect();
        let core = Self::new(&paths?, value("--channels")?.parse().ok()?).ok()?;
        let mut features = Feature::ALL
            .into_iter()
            .filter(|f| command.contains(f.flag()));
        features.try_fold(core, Self::with).ok()
    }

    /// The core whose `CONFIG` register reads `word`.
    #[doc(hidden)]
    pub fn from_config(word: u32) -> Result<Self, ParameterError> {
        let present = |path: &Path| word >> config::PATHS.shift & path.mask() != 0;
        let paths: Vec<_> = Path::ALL.iter().copied().filter(present).collect();
        let core = Self::new(&paths, config::CHANNELS.get(word) as usize)?;
        let mut features = Feature::ALL.into_iter().filter(|f| f.row().0.is_set(word));
        features.try_fold(core, Self::with)
    }

    /// Whether the core has an interlock.
    #[doc(hidden)]
    #[inline]
    pub fn interlocked(self) -> bool {
        self.has(Path::Coherent) || self.has(Path::Power)
    }

    /// Whether its interlock has the self-check, for which two samples leave nothing.
    #[doc(hidden)]
    #[inline]
    pub fn self_check(self) -> bool {
        self.offers(Feature::FullInterlock) && !self.offers(Feature::Pair)
    }

    /// The core's paths, as bits of `ENABLE`.
    #[doc(hidden)]
    #[inline]
    pub fn path_mask(self) -> u32 {
        self.path_mask
    }

    /// The contents of the `CONFIG` register.
    #[doc(hidden)]
    pub fn config_word(self) -> u32 {
        config::VERSION.put(VERSION)
            | self.path_mask << config::PATHS.shift
            | config::CHANNELS.put(self.channels as u32)
            | config::TRACE_BITS.put(self.trace_slots().ilog2())
            | config::SELF_CHECK.put(self.self_check().into())
            | self.features
    }

    /// The causes for which this core can trip, as bits of `INTERLOCK`.
    #[doc(hidden)]
    #[inline]
    pub fn causes(self) -> u32 {
        let optional = [
            (interlock::STUCK, self.offers(Feature::FullInterlock)),
            (interlock::SELF_CHECK, self.self_check()),
            (interlock::EXTERNAL, self.offers(Feature::FaultInputs)),
            (interlock::HOST, self.offers(Feature::HostWatchdog)),
        ];
        let absent = optional
            .iter()
            .map(|&(cause, present)| cause.put((!present).into()));
        !absent.sum::<u32>()
    }
}

impl Default for CoreParameters {
    fn default() -> Self {
        Self::new(&DEFAULT_PATHS, 1).expect("these parameters are legal")
    }
}
