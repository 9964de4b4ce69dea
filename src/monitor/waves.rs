//! The incident and the reflected wave of a raw frame, as an instrument's interlock sees them.

use quadprobe_fw::Settings;
use quadprobe_golden::Complex64;
use quadprobe_registers::WAVE_SHIFT;

const FULL_SCALE: f64 = 32768.0;

/// The frame's values in counts, with the sign of Q put right.
pub(super) fn counts(frame: &[i16], settings: &Settings) -> Vec<f64> {
    let q_sign = if settings.invert_q { -1.0 } else { 1.0 };
    let signs = [1.0, q_sign].into_iter().cycle();
    let signed = |(&raw, sign): (&i16, f64)| sign * f64::from(raw);
    frame.iter().zip(signs).map(signed).collect()
}

/// a and b in counts, through the weights of a linear head.
pub(super) fn linear(frame: &[i16], settings: &Settings) -> [Complex64; 2] {
    let counts = counts(frame, settings);
    let part = |row: usize| {
        let products = settings.weights[row].iter().zip(&counts);
        let sum: f64 = products
            .map(|(&weight, value)| f64::from(weight) * value)
            .sum();
        let offset = f64::from(settings.offsets[row]) * f64::from(1 << WAVE_SHIFT);
        (sum + offset) / f64::from(settings.weight_exponent).exp2()
    };
    [0, 2].map(|row| Complex64::new(part(row), part(row + 1)))
}

/// |a|² and |b|² against full scale.
pub(super) fn powers(frame: &[i16], settings: &Settings) -> [f64; 2] {
    if crate::instrument::topology(settings).spec().is_linear() {
        return linear(frame, settings).map(|wave| (wave / FULL_SCALE).norm_sqr());
    }
    // The detectors give I = P(1 − ρ²) and |Q| = 2Pρ, so √(I² + |Q|²) = P(1 + ρ²).
    let counts = counts(frame, settings);
    let [i1, q1, i2, q2] =
        [0, 1, 2, 3].map(|n| (counts[n] - settings.dark[n].to_num::<f64>()) / FULL_SCALE);
    let difference = (i1 + i2) / 2.0;
    let sum = difference.hypot(q1.hypot(q2));
    [(sum + difference) / 2.0, (sum - difference) / 2.0]
}

#[cfg(test)]
mod tests {
    use quadprobe_fw::Method;

    use super::*;

    /// The first frames of `power-step.csv` and `dual.csv`: 12000 counts into |Γ| = 0.333.
    #[test]
    fn gives_the_known_powers_of_linear_and_multiplying_heads() {
        let mut settings = Settings::default();
        let switched = powers(
            &[-1361, 15936, -6597, 10751, -7971, -732, -4675, -11787],
            &settings,
        );
        settings.invert_q = true;
        let inverted = powers(
            &[-1361, -15936, -6597, -10751, -7971, 732, -4675, 11787],
            &settings,
        );
        assert_eq!(inverted, switched);
        settings.method = Method::Fit;
        let dual = powers(&[10669, 69, 10671, 7991], &settings);
        let level = 12000.0 / FULL_SCALE;
        for (found, incident) in [(switched, level * level), (dual, level)] {
            assert!((found[0] / incident - 1.0).abs() < 2e-3, "{found:?}");
            assert!(
                (found[1] / incident / 0.333f64.powi(2) - 1.0).abs() < 2e-3,
                "{found:?}"
            );
        }
    }

    #[test]
    fn offsets_remove_a_dark_level() {
        let mut settings = Settings::default();
        // 1024 counts on I0 give 1024 · 2¹⁶ / 2⁹ units of both Re a and Re b.
        settings.offsets = [-1 << 17, 0, -1 << 17, 0];
        assert_eq!(powers(&[1024, 0, 0, 0, 0, 0, 0, 0], &settings), [0.0; 2]);
    }
}
