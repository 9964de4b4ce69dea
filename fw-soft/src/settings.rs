//! Everything that describes one head to the core and the solver.

use core::fmt;

use fixed::types::{I2F30, I12F20, I16F16, U20F12};
use quadprobe_registers::{self as registers, Field};

use crate::limits::Limits;
use crate::method::{Method, Topology};

/// The contents of the core's `FILTER` registers, as signed numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Filters {
    /// b1 at harmonic 1, times 2²⁴.
    pub first_b1: i32,
    /// b2 at harmonic 1, times 2¹⁷.
    pub first_b2: i32,
    /// b2 at harmonic 4, times 2¹⁷.
    pub fourth_b2: i32,
    /// The input shifts at harmonics 1 and 4.
    pub shifts: [u8; 2],
    /// A reading carries the `settling` flag until the resonators have had this many frames.
    pub settling_frames: u32,
}

/// A setup and its calibration, in the units of the core.
///
/// ```
/// use quadprobe_fw::{Method, Settings};
///
/// let mut settings = Settings::default();
/// settings.method = Method::Phase;
/// assert_eq!(Settings::decode(&settings.encode()), Ok(settings));
/// assert!(settings.scpi_command().to_string().starts_with("SYST:SET "));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The method after loading.
    pub method: Method,
    /// The topology, unless the method is one of [`Topology::Dual`].
    pub linear_topology: Topology,
    /// Frames a reading after loading.
    pub average_frames: u32,
    /// The source frequency, only to be reported.
    pub frequency_hz: u64,
    /// From the start of one frame to the start of the next.
    pub frame_period_ns: u32,
    /// From moving the probe switch to sampling.
    pub switch_settling_ns: u32,
    /// The demodulator's Q has the opposite sign. The sequencer undoes this ahead of the core.
    pub invert_q: bool,
    /// The probes are λ/8 apart, as the methods that do not work on the waves need.
    pub eighth_wave: bool,
    /// The weights hold a calibration, which only the methods that work on the waves use.
    pub calibrated: bool,
    /// The geometry amplifies noise enough for every reading to be flagged.
    pub ill_conditioned: bool,
    /// The size of I or Q from which a sample is clipped, in counts.
    pub clip_level: u16,
    /// The rows Re a, Im a, Re b and Im b over I0, Q0 … I3, Q3, times 2^`weight_exponent`.
    pub weights: [[i32; 8]; 4],
    /// The power of two by which the weights are scaled.
    pub weight_exponent: u8,
    /// What is added to each row, in units of 2^(`WAVE_SHIFT` − `weight_exponent`) counts.
    pub offsets: [i32; 4],
    /// The real and imaginary parts of e^{j2βl₀}, which turns Γ from probe 0 to the load plane.
    pub rotation: [I2F30; 2],
    /// The resonators of the spectrometric path.
    pub filters: Filters,
    /// As `weights`, for the part of a frame that fits no standing wave. All zero for no self-check.
    pub check_weights: [[i32; 8]; 4],
    /// As `offsets`, for `check_weights`.
    pub check_offsets: [i32; 4],
    /// For the dual topology, I1, Q1, I2 and Q2 with the source off, in counts.
    pub dark: [I16F16; 4],
    /// The forward power that reads 0 dBFS, if it is known.
    pub full_scale_dbm: Option<I12F20>,
    /// The loss from the sensor to the load, one way. Γ and the VSWR limit are those at the load.
    pub line_loss_db: I12F20,
    /// The line's impedance.
    pub reference_ohms: U20F12,
    /// The interlock's limits after loading. `None` leaves them as they are.
    pub limits: Option<Limits>,
    /// A board that has these settings built in arms its interlock at power-up.
    pub armed: bool,
    /// Readings are checked against the moments of the waves. A host that checks the frames itself
    /// can save the core that work.
    pub checked: bool,
}

/// Why settings were refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SettingsError {
    /// The bytes are not stored settings, or are cut short.
    Format,
    /// The settings are of a later version.
    Version,
    /// The bytes have been damaged.
    Checksum,
    /// A value does not fit its register, or the method does not suit the head.
    Range,
}

impl SettingsError {
    pub(crate) const fn message(self) -> &'static str {
        match self {
            Self::Format => "not a whole block of settings",
            Self::Version => "settings of a later version",
            Self::Checksum => "the checksum of the settings is wrong",
            Self::Range => "a value in the settings is out of range",
        }
    }
}

impl fmt::Display for SettingsError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

impl core::error::Error for SettingsError {}

impl Default for Settings {
    /// An ideal switched head with probe 0 at the load plane, at 1000 frames a second.
    fn default() -> Self {
        // 1/4 and 1/(4√2), times 2¹⁸.
        const A: i32 = 65_536;
        const D: i32 = 46_341;
        Self {
            method: Method::Coherent,
            linear_topology: Topology::Switched,
            average_frames: 16,
            frequency_hz: 0,
            frame_period_ns: 1_000_000,
            switch_settling_ns: 200_000,
            invert_q: false,
            eighth_wave: true,
            calibrated: false,
            ill_conditioned: false,
            clip_level: i16::MAX as u16,
            weights: [
                [A, 0, D, D, 0, A, -D, D],
                [0, A, -D, D, -A, 0, -D, -D],
                [A, 0, D, -D, 0, -A, -D, -D],
                [0, A, D, D, A, 0, D, -D],
            ],
            weight_exponent: 18,
            offsets: [0; 4],
            rotation: [I2F30::ONE, I2F30::ZERO],
            filters: Filters {
                first_b1: 30_797_965,
                first_b2: -129_367,
                fourth_b2: -129_367,
                shifts: [0; 2],
                settling_frames: 67,
            },
            check_weights: [[0; 8]; 4],
            check_offsets: [0; 4],
            dark: [I16F16::ZERO; 4],
            full_scale_dbm: None,
            line_loss_db: I12F20::ZERO,
            reference_ohms: U20F12::const_from_int(50),
            limits: None,
            armed: false,
            checked: true,
        }
    }
}

impl Settings {
    /// The longest averaging window.
    pub const MAX_AVERAGE_FRAMES: u32 = registers::average::FRAMES.mask();
    /// The largest `weight_exponent`.
    pub const MAX_WEIGHT_EXPONENT: u8 = 24;
    /// The largest `line_loss_db`.
    pub const MAX_LINE_LOSS_DB: i32 = 40;
    /// The largest size of `full_scale_dbm`.
    pub const MAX_FULL_SCALE_DBM: i32 = 200;

    /// How the line's signals reach the ADC.
    pub const fn topology(&self) -> Topology {
        match self.method.topology() {
            Topology::Dual => Topology::Dual,
            _ => self.linear_topology,
        }
    }

    /// Whether this head can be measured by `method`.
    pub fn allows(&self, method: Method) -> bool {
        let topology = self.topology();
        let ignores_calibration = self.calibrated && topology.is_linear();
        topology.methods().contains(&method)
            && (method.is_linear() || self.eighth_wave && !ignores_calibration)
    }

    /// Whether what the inputs give with the source off is taken out.
    pub(crate) fn has_dark(&self) -> bool {
        self.offsets != [0; 4] || self.dark != [I16F16::ZERO; 4]
    }

    /// Whether the core can tell if the frames fit a standing wave.
    pub(crate) fn has_self_check(&self) -> bool {
        self.topology().frame_samples() > 2 && self.check_weights != [[0; 8]; 4]
    }

    /// Checks that every value fits its register and that the method suits the head.
    pub fn check(&self) -> Result<(), SettingsError> {
        let fits = |field: Field, value: i32| field.get_signed(field.put(value as u32)) == value;
        let all_fit = |field, values: &[i32]| values.iter().all(|&value| fits(field, value));
        let filters = &self.filters;
        let [re, im] = self.rotation.map(|part| part.wide_mul(part));
        let sound = self.allows(self.method)
            && (1..=Self::MAX_AVERAGE_FRAMES).contains(&self.average_frames)
            && self.frame_period_ns > 0
            && (1..=i16::MAX as u16).contains(&self.clip_level)
            && self.weight_exponent <= Self::MAX_WEIGHT_EXPONENT
            && all_fit(registers::weight::VALUE, self.weights.as_flattened())
            && all_fit(registers::offset::VALUE, &self.offsets)
            && all_fit(registers::weight::VALUE, self.check_weights.as_flattened())
            && all_fit(registers::offset::VALUE, &self.check_offsets)
            && (0..=Self::MAX_LINE_LOSS_DB << 20).contains(&self.line_loss_db.to_bits())
            && (self.full_scale_dbm)
                .is_none_or(|dbm| dbm.unsigned_abs() <= Self::MAX_FULL_SCALE_DBM)
            && self.reference_ohms > 0
            && self.limits.as_ref().is_none_or(Limits::is_sound)
            && re
                .saturating_add(im)
                .dist(fixed::types::I4F60::ONE)
                .to_bits()
                < 1 << 40
            && fits(registers::filter1_b1::VALUE, filters.first_b1)
            && fits(registers::filter1_b2::VALUE, filters.first_b2)
            && fits(registers::filter4_b2::VALUE, filters.fourth_b2)
            && filters
                .shifts
                .iter()
                .all(|&shift| u32::from(shift) <= registers::filter_shift::SHIFT1.mask());
        sound.then_some(()).ok_or(SettingsError::Range)
    }
}
