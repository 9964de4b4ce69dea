//! The options that describe flawed hardware, shared by `budget` and `simulate`.

use num_complex::Complex64;
use quadprobe_golden::{CouplerErrors, Demodulator, Flaws, ProbeLoading};

use crate::error::{Error, Result};

/// Demodulators whose imbalance is built in, from their data sheets.
#[derive(Clone, Copy, Debug, clap::ValueEnum)]
enum Preset {
    /// 0.05 dB and 0.2°
    Adl5382,
    /// 0.2 dB and 1.5°
    U2794b,
}

impl Preset {
    /// Gain imbalance in dB, and quadrature error in degrees.
    fn imbalance(self) -> (f64, f64) {
        match self {
            Self::Adl5382 => (0.05, 0.2),
            Self::U2794b => (0.2, 1.5),
        }
    }
}

#[derive(Clone, Debug, Default, clap::Args)]
#[command(next_help_heading = "Flaws of the hardware")]
pub(crate) struct FlawArgs {
    /// Take the demodulator's imbalance from its data sheet
    #[arg(long, value_name = "PART", ignore_case = true)]
    demodulator: Option<Preset>,
    /// The demodulator's gain of I over that of Q
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    gain_imbalance_db: Option<f64>,
    /// The demodulator's departure from quadrature
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    quadrature_error_deg: Option<f64>,
    /// Load the line as the thesis's probe does at this depth, 0 to 5
    #[arg(long, value_name = "MM")]
    probe_depth_mm: Option<u32>,
    /// How much farther from the load each probe is than stated, such as 0,0.1,-0.1,0
    #[arg(
        long,
        value_name = "MM,..",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    misplacement_mm: Vec<f64>,
    /// How far the source is above its stated frequency
    #[arg(long, value_name = "PERCENT", allow_negative_numbers = true)]
    frequency_offset_percent: Option<f64>,
    /// How far the forward wave leaks into a coupler's reflected arm, such as 20 or 20@135
    #[arg(long, value_name = "DB[@DEG]", allow_hyphen_values = true)]
    directivity_db: Option<String>,
    /// The gain of a coupler's reflected arm over that of its forward arm
    #[arg(long, value_name = "DB[@DEG]", allow_hyphen_values = true)]
    tracking_db: Option<String>,
    /// The return loss that the load sees, looking back into a coupler
    #[arg(long, value_name = "DB[@DEG]", allow_hyphen_values = true)]
    source_match_db: Option<String>,
    /// DC offset of I and of Q, in counts
    #[arg(
        long,
        value_name = "I,Q",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    dc_offset: Vec<f64>,
    /// RMS noise on each of I and Q, in counts of a 16-bit ADC
    #[arg(long, value_name = "COUNTS", allow_negative_numbers = true)]
    noise: Option<f64>,
    /// The ADC's resolution, 2 to 32; 0 for one that neither rounds nor clips
    #[arg(long, value_name = "BITS")]
    adc_bits: Option<u32>,
}

impl FlawArgs {
    /// The flaws that the options name. The two defaults stand in for options that were left out.
    pub(crate) fn flaws(&self, default_noise: f64, default_adc_bits: Option<u32>) -> Result<Flaws> {
        let mut flaws = Flaws::default();
        flaws.demodulator = self.imbalance()?;
        flaws.loading = ProbeLoading::at_depth(self.probe_depth_mm.unwrap_or(0))
            .map_err(|cause| Error::input(format_args!("--probe-depth-mm: {cause}")))?;
        for &error_mm in &self.misplacement_mm {
            flaws
                .misplacement_mm
                .push(within("--misplacement-mm", error_mm, -1e4, 1e4)?);
        }
        let offset_percent = self.frequency_offset_percent.unwrap_or(0.0);
        flaws.frequency_offset =
            within("--frequency-offset-percent", offset_percent, -50.0, 50.0)? / 100.0;
        flaws.coupler = self.coupler()?;
        flaws.dc_offset = self.offset()?;
        flaws.noise = within(
            "--noise",
            self.noise.unwrap_or(default_noise),
            0.0,
            32_768.0,
        )?;
        flaws.adc_bits = match self.adc_bits {
            None => default_adc_bits,
            Some(0) => None,
            Some(bits) => Some(within("--adc-bits", bits.into(), 2.0, 32.0)? as u32),
        };
        Ok(flaws)
    }

    fn imbalance(&self) -> Result<Demodulator> {
        let (gain_db, error_deg) = self.demodulator.map_or((0.0, 0.0), Preset::imbalance);
        let gain_db = self.gain_imbalance_db.unwrap_or(gain_db);
        let error_deg = self.quadrature_error_deg.unwrap_or(error_deg);
        Ok(Demodulator::from_db(
            within("--gain-imbalance-db", gain_db, -20.0, 20.0)?,
            within("--quadrature-error-deg", error_deg, -45.0, 45.0)?,
        ))
    }

    fn coupler(&self) -> Result<CouplerErrors> {
        let mut errors = CouplerErrors::default();
        let (loss, gain) = ((-1.0, 0.0), (1.0, -60.0));
        for (option, text, (sign, least_db), term) in [
            (
                "--directivity-db",
                &self.directivity_db,
                loss,
                &mut errors.directivity,
            ),
            (
                "--tracking-db",
                &self.tracking_db,
                gain,
                &mut errors.tracking,
            ),
            (
                "--source-match-db",
                &self.source_match_db,
                loss,
                &mut errors.source_match,
            ),
        ] {
            let Some(text) = text else { continue };
            let (db, degrees) = text.split_once('@').unwrap_or((text, "0"));
            let number = |text: &str| text.trim().parse::<f64>().ok().filter(|x| x.is_finite());
            let (db, degrees) = number(db).zip(number(degrees)).ok_or_else(|| {
                Error::input(format_args!(
                    "{option} {text}: write DB or DB@DEG, such as 20@135"
                ))
            })?;
            let size = 10f64.powf(sign * within(option, db, least_db, 120.0)? / 20.0);
            *term = Complex64::from_polar(size, degrees.to_radians());
        }
        Ok(errors)
    }

    fn offset(&self) -> Result<Complex64> {
        let counts = |value| within("--dc-offset", value, -32_768.0, 32_768.0);
        match self.dc_offset[..] {
            [] => Ok(Complex64::ZERO),
            [i] => Ok(counts(i)?.into()),
            [i, q] => Ok(Complex64::new(counts(i)?, counts(q)?)),
            _ => Err(Error::input("--dc-offset takes at most two numbers: I,Q")),
        }
    }
}

/// Refuses an option's value outside `least..=most`, or one that is not a number.
pub(crate) fn within(option: &str, value: f64, least: f64, most: f64) -> Result<f64> {
    if (least..=most).contains(&value) {
        return Ok(value);
    }
    Err(Error::input(format_args!(
        "{option} must be from {least} to {most}, not {value}"
    )))
}
