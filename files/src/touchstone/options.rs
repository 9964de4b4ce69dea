//! The option line, `# GHz S MA R 50`, and what it makes of a line's numbers.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use crate::number;
use crate::text::quoted;

pub(super) const NOT_FINITE: &str = "the value is not a finite number";

#[derive(Clone, Copy, PartialEq)]
enum Parameter {
    Scattering,
    /// Z, Y, H or G: whether the first port, and whether the others, give a voltage for a current.
    Immittance([bool; 2]),
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    RealImaginary,
    MagnitudeAngle,
    DecibelAngle,
}

#[derive(Clone, PartialEq)]
pub(super) struct Options {
    unit_hz: f64,
    parameter: Parameter,
    form: Form,
    /// None, one for all ports, or one for each.
    pub references: Vec<f64>,
}

impl Options {
    pub const DEFAULT: Self = Self {
        unit_hz: 1e9,
        parameter: Parameter::Scattering,
        form: Form::MagnitudeAngle,
        references: Vec::new(),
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
        let words = words
            .map(|word| word.trim_matches(','))
            .filter(|w| !w.is_empty());
        let mut after_r = false;
        for word in words {
            match word {
                "hz" => options.unit_hz = 1.0,
                "khz" => options.unit_hz = 1e3,
                "mhz" => options.unit_hz = 1e6,
                "ghz" => options.unit_hz = 1e9,
                "thz" => options.unit_hz = 1e12,
                "s" | "s11" => options.parameter = Parameter::Scattering,
                "z" => options.parameter = Parameter::Immittance([true, true]),
                "y" => options.parameter = Parameter::Immittance([false, false]),
                "h" => options.parameter = Parameter::Immittance([true, false]),
                "g" => options.parameter = Parameter::Immittance([false, true]),
                "ri" => options.form = Form::RealImaginary,
                "ma" => options.form = Form::MagnitudeAngle,
                "db" => options.form = Form::DecibelAngle,
                "r" => after_r = true,
                "ohm" | "ohms" => {}
                _ if after_r => options.references.push(reference(word)?),
                _ => match word.strip_prefix('r').map(reference) {
                    Some(Ok(ohms)) => options.references = vec![ohms],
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

    /// The reference impedance of `port`, counted from 0.
    pub fn reference_ohms(&self, port: usize) -> f64 {
        let given = self.references.get(port).or(self.references.first());
        given.copied().unwrap_or(50.0)
    }

    pub fn is_scattering(&self) -> bool {
        self.parameter == Parameter::Scattering
    }

    fn value(&self, [first, second]: [f64; 2]) -> Result<Complex64, String> {
        let polar = |magnitude| Complex64::from_polar(magnitude, second.to_radians());
        match self.form {
            Form::RealImaginary => Ok(Complex64::new(first, second)),
            Form::MagnitudeAngle if first < 0.0 => Err(format!(
                "the magnitude is {first}; if the file is in RI or DB, \
                 it needs an option line that says so"
            )),
            Form::MagnitudeAngle => Ok(polar(first)),
            Form::DecibelAngle => Ok(polar(10f64.powf(first / 20.0))),
        }
    }

    /// Γ at `port` of a matrix of `ports` rows, whose entries `pair` gives. Version 2 gives them
    /// `in_ohms` and siemens, where version 1 divides them by the reference.
    pub fn gamma(
        &self,
        pair: impl Fn(usize, usize) -> [f64; 2],
        [port, ports]: [usize; 2],
        in_ohms: bool,
    ) -> Result<Complex64, String> {
        let Parameter::Immittance(kinds) = self.parameter else {
            return self.value(pair(port, port));
        };
        let sign = |port: usize| if kinds[port.min(1)] { 1.0 } else { -1.0 };
        let scale = |port| match in_ohms {
            true => self.reference_ohms(port).powf(-0.5 * sign(port)),
            false => 1.0,
        };
        // With m the normalised matrix, S = ±(1 − 2·(1 + m)⁻¹) on the diagonal.
        let mut sum = DMatrix::<Complex64>::identity(ports, ports);
        for (row, column) in (0..ports * ports).map(|at| (at / ports, at % ports)) {
            sum[(row, column)] += self.value(pair(row, column))? * scale(row) * scale(column);
        }
        let mut drive = DVector::zeros(ports);
        drive[port] = Complex64::ONE;
        let response = sum.lu().solve(&drive).ok_or(NOT_FINITE)?;
        Ok(sign(port) * (1.0 - 2.0 * response[port]))
    }

    /// Rounds the product to 15 digits, so that 1.001 GHz and 1001 MHz are one frequency.
    pub fn hertz(&self, frequency: f64) -> Result<f64, String> {
        let hz = frequency * self.unit_hz;
        match hz >= 0.0 && hz.is_finite() {
            true if self.unit_hz == 1.0 => Ok(hz),
            true => Ok(format!("{hz:.14e}").parse().unwrap_or(hz)),
            false => Err(format!("{frequency} is no frequency")),
        }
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
