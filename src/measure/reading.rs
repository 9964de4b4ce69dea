//! A reading, and the channel and frequency that it belongs to.

use std::collections::BTreeMap;
use std::fmt;

use quadprobe_golden::{Complex64, Estimate, Flags, Method};

/// Frequencies this close are one point: files give them in different units and digits.
pub(super) const SAME_FREQUENCY: f64 = 1e-9;
/// The standard uncertainty of Γ above which a reading is flagged as weak.
const WEAK_UNCERTAINTY: f64 = 0.05;

/// One measurement of one channel at one frequency. It serialises as its line of `--json`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The capture's `channel`, or 0.
    pub channel: u32,
    /// The capture's or the setup's frequency, if either has one.
    pub frequency_hz: Option<f64>,
    /// How the samples were solved. A point of a Touchstone file has no method.
    pub method: Option<Method>,
    /// The frames of this channel and frequency that came before the reading's own.
    pub first_frame: u64,
    /// The frames, or positions of a sliding probe, that the reading is made of.
    pub frames: u64,
    /// The reflection coefficient at the load plane. Always finite.
    pub gamma: Complex64,
    /// The standard uncertainty of `gamma` from noise and rounding, without the head's own errors.
    pub uncertainty: Option<f64>,
    /// The share of the signal that no standing wave explains. A coupler has none.
    pub residual: Option<f64>,
    /// The incident amplitude in counts. Where the detector gives a power, its square root.
    pub incident: Option<f64>,
    /// The incident level against the ADC's full scale, except on the bench.
    pub incident_dbfs: Option<f64>,
    /// The wavelength in the line, given or fitted.
    pub wavelength_mm: Option<f64>,
    /// The impedance that `gamma` refers to.
    pub reference_ohms: f64,
    /// Reasons to doubt the reading.
    pub flags: Flags,
    /// The share of the reflected power that follows the incident wave, by `power` and `correlation`.
    pub coherence: Option<f64>,
    /// The mean forward power at the sensor, if the setup gives `full_scale_dbm`.
    pub forward_w: Option<f64>,
    /// The mean reflected power at the sensor, likewise.
    pub reflected_w: Option<f64>,
    /// The largest forward power of any frame, likewise, by `power` and `correlation`.
    pub peak_forward_w: Option<f64>,
    /// The largest reflected power of any frame, likewise.
    pub peak_reflected_w: Option<f64>,
    /// The frame that reflected the most power, if the reading is [unsteady](Flags::UNSTEADY). It
    /// is counted as `first_frame` is.
    pub worst_frame: Option<u64>,
    /// That frame's own Γ.
    pub worst_gamma: Option<Complex64>,
}

impl Reading {
    /// A reading of which only Γ is known so far.
    pub(super) fn new(key: Key, gamma: Complex64, reference_ohms: f64) -> Self {
        let estimate = Estimate::new(gamma, 0.0, Flags::NONE);
        Self {
            channel: key.channel,
            frequency_hz: key.frequency_hz(),
            method: None,
            first_frame: 0,
            frames: 1,
            gamma: estimate.gamma,
            uncertainty: None,
            residual: None,
            incident: None,
            incident_dbfs: None,
            wavelength_mm: None,
            reference_ohms,
            flags: estimate.flags,
            coherence: None,
            forward_w: None,
            reflected_w: None,
            peak_forward_w: None,
            peak_reflected_w: None,
            worst_frame: None,
            worst_gamma: None,
        }
    }

    /// Takes Γ through `map`, which magnifies a small error by `slope`.
    pub(super) fn map_gamma(&mut self, map: impl Fn(Complex64) -> Complex64, slope: f64) {
        let mapped = Estimate::new(map(self.gamma), 0.0, Flags::NONE);
        self.gamma = mapped.gamma;
        self.worst_gamma = self.worst_gamma.map(map).filter(|gamma| gamma.is_finite());
        self.uncertainty = self.uncertainty.map(|u| (u * slope).min(1.0));
        let weak = Flags::WEAK_SIGNAL.when(self.uncertainty.is_some_and(|u| u > WEAK_UNCERTAINTY));
        self.flags = self.flags.without(Flags::FULL_REFLECTION) | mapped.flags | weak;
    }

    /// Moves the reading from the sensor to the load, past a line that loses `loss_db` each way.
    pub(super) fn undo_loss(&mut self, loss_db: f64) {
        if loss_db != 0.0 {
            let gain = 10f64.powf(loss_db / 10.0);
            self.map_gamma(|gamma| gain * gamma, gain);
        }
    }

    /// The voltage standing-wave ratio, which a full reflection does not have.
    pub fn vswr(&self) -> Option<f64> {
        self.estimate().vswr()
    }

    /// −20·log₁₀|Γ|, which a perfect match does not have.
    pub fn return_loss_db(&self) -> Option<f64> {
        self.estimate().return_loss_db()
    }

    /// The load's impedance, which a perfect open does not have.
    pub fn impedance_ohms(&self) -> Option<Complex64> {
        self.estimate().impedance_ohms(self.reference_ohms)
    }

    /// |Γ|. Rounding does not take a full reflection under 1.
    pub(super) fn magnitude(&self) -> f64 {
        let least = f64::from(self.flags.contains(Flags::FULL_REFLECTION));
        self.gamma.norm().max(least)
    }

    pub(crate) fn estimate(&self) -> Estimate {
        Estimate::new(self.gamma, self.incident.unwrap_or(0.0), self.flags)
    }

    pub(super) fn key(&self) -> Key {
        Key::new(self.channel, self.frequency_hz)
    }
}

/// A channel and a frequency. Keys sort by channel, then by frequency.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Key {
    pub(crate) channel: u32,
    /// The bits of positive floats sort as the floats do.
    frequency_bits: Option<u64>,
}

impl Key {
    pub(crate) fn new(channel: u32, frequency_hz: Option<f64>) -> Self {
        Self {
            channel,
            frequency_bits: frequency_hz.map(f64::to_bits),
        }
    }

    pub(crate) fn frequency_hz(self) -> Option<f64> {
        self.frequency_bits.map(f64::from_bits)
    }

    /// Whether the keys are the same but for `tolerance`, as a part of the frequency.
    pub(super) fn is_near(self, other: Self, tolerance: f64) -> bool {
        match self.frequency_hz().zip(other.frequency_hz()) {
            Some((a, b)) => self.channel == other.channel && (a - b).abs() <= tolerance * a,
            None => self == other,
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "channel {}", self.channel)?;
        self.frequency_hz()
            .map_or(Ok(()), |hz| write!(f, " at {}", frequency_text(hz)))
    }
}

/// The entry at `key`, but for the last digits of its frequency.
pub(super) fn nearest<T>(map: &BTreeMap<Key, T>, key: Key) -> Option<&T> {
    let neighbours = map
        .range(key..)
        .next()
        .into_iter()
        .chain(map.range(..key).next_back());
    let mut near = neighbours.filter(|entry| entry.0.is_near(key, SAME_FREQUENCY));
    near.next().map(|entry| entry.1)
}

/// A frequency as people write it, to nine decimals of its unit: `1.5 GHz`.
pub(super) fn frequency_text(frequency_hz: f64) -> String {
    let units = [(1e9, "GHz"), (1e6, "MHz"), (1e3, "kHz")];
    let unit = units.into_iter().find(|unit| frequency_hz >= unit.0);
    let (scale, name) = unit.unwrap_or((1.0, "Hz"));
    let digits = format!("{:.9}", frequency_hz / scale);
    format!(
        "{} {name}",
        digits.trim_end_matches('0').trim_end_matches('.')
    )
}

/// Seven digits hide the last-place errors that sweeps' files often have.
pub(super) fn short_frequency(frequency_hz: f64) -> String {
    let rounded = format!("{frequency_hz:.6e}").parse();
    frequency_text(rounded.unwrap_or(frequency_hz))
}
