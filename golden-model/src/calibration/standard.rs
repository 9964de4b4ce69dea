//! A coaxial standard as its maker defines it: a termination behind a short, lossy line.

use std::f64::consts::TAU;

use num_complex::Complex64;

/// What ends the standard. A polynomial's coefficients are in SI units, over the frequency in Hz.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Termination {
    /// 0 for a short, and infinite for an open.
    pub ohms: f64,
    /// L0 to L3, in series with the resistance.
    pub inductance: [f64; 4],
    /// C0 to C3, across both.
    pub capacitance: [f64; 4],
}

/// The line in front of a termination.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Offset {
    /// One way.
    pub delay_s: f64,
    /// The skin effect's loss at 1 GHz, in ohms for each second of delay.
    pub loss_ohms_per_s: f64,
    /// Its impedance, were it lossless.
    pub ohms: f64,
}

/// A standard's model.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Standard {
    pub termination: Termination,
    pub offset: Offset,
}

impl Standard {
    /// A pure resistance.
    pub fn resistor(ohms: f64) -> Self {
        Self {
            termination: Termination {
                ohms,
                inductance: [0.0; 4],
                capacitance: [0.0; 4],
            },
            offset: Offset {
                delay_s: 0.0,
                loss_ohms_per_s: 0.0,
                ohms: 50.0,
            },
        }
    }

    /// Γ against `reference_ohms`.
    pub fn gamma(&self, frequency_hz: f64, reference_ohms: f64) -> Complex64 {
        let (Offset { delay_s, ohms, .. }, omega) = (self.offset, TAU * frequency_hz);
        let loss = self.offset.loss_ohms_per_s * (frequency_hz / 1e9).sqrt();
        let line_ohms =
            ohms + Complex64::new(1.0, -1.0) * loss / (2.0 * omega).max(f64::MIN_POSITIVE);
        let nepers = loss * delay_s / (2.0 * ohms);
        let round_trip = (-2.0 * Complex64::new(nepers, omega * delay_s + nepers)).exp();
        let at_input = round_trip * self.termination.gamma(frequency_hz, line_ohms);
        let step = (line_ohms - reference_ohms) / (line_ohms + reference_ohms);
        (step + at_input) / (1.0 + step * at_input)
    }
}

impl Termination {
    fn gamma(&self, frequency_hz: f64, line_ohms: Complex64) -> Complex64 {
        let reactive = |terms: [f64; 4]| {
            let value = terms
                .iter()
                .rfold(0.0, |sum, term| sum * frequency_hz + term);
            Complex64::new(0.0, TAU * frequency_hz * value)
        };
        // A voltage and its current stay finite for both a short and an open.
        let (voltage, current) = match self.ohms.is_finite() {
            true => (self.ohms + reactive(self.inductance), 1.0),
            false => (Complex64::ONE, 0.0),
        };
        let drop = line_ohms * (current + voltage * reactive(self.capacitance));
        (voltage - drop) / (voltage + drop)
    }
}
