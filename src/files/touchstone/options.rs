//! The option line, `# GHz S MA R 50`, and what it makes of a line's numbers.

use num_complex::Complex64;

use crate::files::number;
use crate::files::text::quoted;

#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    Scattering,
    Impedance,
    Admittance,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    RealImaginary,
    MagnitudeAngle,
    DecibelAngle,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Options {
    unit_hz: f64,
    parameter: Parameter,
    form: Form,
    pub reference_ohms: f64,
}

impl Options {
    pub const DEFAULT: Self = Self {
        unit_hz: 1e9,
        parameter: Parameter::Scattering,
        form: Form::MagnitudeAngle,
        reference_ohms: 50.0,
    };

    /// Reads what follows the `#`. Options come in any order, and each may be left out.
    pub fn parse(text: &str) -> Result<Self, String> {
        let mut options = Self::DEFAULT;
        let text = text.to_lowercase();
        // Commas part the options only where nothing else does. Otherwise they may be decimal.
        let comma = if text.trim().contains([' ', '\t', ';']) {
            ';'
        } else {
            ','
        };
        let words = text.split(|c: char| c.is_whitespace() || [';', '=', comma].contains(&c));
        let mut words = words
            .map(|word| word.trim_matches(','))
            .filter(|w| !w.is_empty());
        while let Some(word) = words.next() {
            match word {
                "hz" => options.unit_hz = 1.0,
                "khz" => options.unit_hz = 1e3,
                "mhz" => options.unit_hz = 1e6,
                "ghz" => options.unit_hz = 1e9,
                "thz" => options.unit_hz = 1e12,
                "s" | "s11" => options.parameter = Parameter::Scattering,
                "z" => options.parameter = Parameter::Impedance,
                "y" => options.parameter = Parameter::Admittance,
                "ri" => options.form = Form::RealImaginary,
                "ma" => options.form = Form::MagnitudeAngle,
                "db" => options.form = Form::DecibelAngle,
                "r" => options.reference_ohms = reference(words.next().unwrap_or_default())?,
                "ohm" | "ohms" => {}
                _ => match word.strip_prefix('r').map(reference) {
                    Some(Ok(ohms)) => options.reference_ohms = ohms,
                    _ => {
                        return Err(format!(
                            "{} is no option; the line should read like # GHz S RI R 50, \
                             and comments start with !",
                            quoted(word)
                        ));
                    }
                },
            }
        }
        Ok(options)
    }

    /// The frequency and Γ of a point. Version 2 gives Z and Y `in_ohms` and siemens, where
    /// version 1 divides them by the reference.
    pub fn point(&self, numbers: [f64; 3], in_ohms: bool) -> Result<(f64, Complex64), String> {
        let [frequency, first, second] = numbers;
        let value = match self.form {
            Form::RealImaginary => Complex64::new(first, second),
            Form::MagnitudeAngle if first < 0.0 => {
                return Err(format!(
                    "the magnitude is {first}; if the file is in RI or DB, \
                     it needs an option line that says so"
                ));
            }
            Form::MagnitudeAngle => Complex64::from_polar(first, second.to_radians()),
            Form::DecibelAngle => {
                Complex64::from_polar(10f64.powf(first / 20.0), second.to_radians())
            }
        };
        let ohms = if in_ohms { self.reference_ohms } else { 1.0 };
        let gamma = match self.parameter {
            Parameter::Scattering => value,
            Parameter::Impedance => (value - ohms) / (value + ohms),
            Parameter::Admittance => (1.0 - value * ohms) / (1.0 + value * ohms),
        };
        let hz = self.hertz(frequency);
        if !(hz >= 0.0 && hz.is_finite()) {
            return Err(format!("{frequency} is no frequency"));
        }
        match gamma.norm_sqr().is_finite() {
            true => Ok((hz, gamma)),
            false => Err("the value is not a finite number".into()),
        }
    }

    /// Rounds the product to 15 digits, so that 1.001 GHz and 1001 MHz are one frequency.
    fn hertz(&self, frequency: f64) -> f64 {
        if self.unit_hz == 1.0 {
            return frequency;
        }
        let hz = frequency * self.unit_hz;
        format!("{hz:.14e}").parse().unwrap_or(hz)
    }
}

pub(super) fn reference(word: &str) -> Result<f64, String> {
    // Python writes a complex number as (50+0j).
    let real = word
        .strip_prefix('(')
        .and_then(|word| word.strip_suffix("+0j)"));
    let digits = real
        .unwrap_or(word)
        .trim_end_matches("ohms")
        .trim_end_matches("ohm");
    let ohms = number::ungrouped_value(digits);
    ohms.filter(|ohms| *ohms > 0.0 && ohms.is_finite())
        .ok_or_else(|| {
            format!(
                "the reference impedance must be above 0, not {}",
                quoted(word)
            )
        })
}
