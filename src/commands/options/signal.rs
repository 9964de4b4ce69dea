//! The options that describe a modelled source and its feeder.

use num_complex::Complex64;
use quadprobe_golden::traffic::{Feeder, Modulation, Source};

use super::flaws::within;
use crate::error::{Error, Result};
use crate::files::Setup;
use crate::measure::parse_gamma;

const MOST_REFLECTIONS: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, clap::ValueEnum)]
enum Kind {
    /// An unmodulated carrier
    Steady,
    /// Regular pulses
    Pulsed,
    /// Bursts of random timing and length
    Burst,
    /// Amplitude modulation by a tone
    Am,
    /// Frequency modulation by a tone
    Fm,
    /// A flat band of noise, as OFDM nearly is
    #[value(alias = "noise")]
    NoiseLike,
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "The source")]
pub(crate) struct SourceArgs {
    /// What it sends. Kinds combine, as in pulsed,noise-like
    #[arg(
        long,
        value_name = "KIND,..",
        value_delimiter = ',',
        ignore_case = true,
        default_value = "steady"
    )]
    source: Vec<Kind>,
    /// How far its carrier is above the demodulator's frequency, or above if_hz
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    offset_hz: Option<f64>,
    /// From one pulse or burst to the next [default: 128]
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    period_frames: Option<f64>,
    /// The part of the time that a pulse or burst is on [default: 0.25]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    duty: Option<f64>,
    /// The tone of AM or FM [default: 1/64 of the frame rate]
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    tone_hz: Option<f64>,
    /// The depth of AM [default: 0.5]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    am_depth: Option<f64>,
    /// The peak deviation of FM [default: 1/16 of the frame rate]
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    deviation_hz: Option<f64>,
    /// The whole width of a noise-like signal [default: 0.6 of the frame rate]
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    bandwidth_hz: Option<f64>,
    /// Harmonics 2, 3 and so on, in real samples at an IF, such as -20,-26
    #[arg(
        long,
        value_name = "DB,..",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    harmonics_dbc: Vec<f64>,
}

impl SourceArgs {
    pub(crate) fn source(&self, setup: &Setup, seed: u64) -> Result<Source> {
        self.refuse_idle_options()?;
        // In cycles a frame, up to `most`.
        let frequency = |option: &str, hz: Option<f64>, default: f64, [least, most]: [f64; 2]| {
            let Some(hz) = hz else { return Ok(default) };
            let rate_hz = setup.frame_rate_hz.ok_or_else(|| {
                Error::file(setup.name(), format_args!("{option} needs frame_rate_hz"))
            })?;
            within(option, hz, least * rate_hz, most * rate_hz).map(|hz| hz / rate_hz)
        };
        let offset = frequency("--offset-hz", self.offset_hz, 0.0, [-0.5, 0.5])?;
        let tone = frequency("--tone-hz", self.tone_hz, 1.0 / 64.0, [1e-9, 0.5])?;
        let deviation = frequency("--deviation-hz", self.deviation_hz, 1.0 / 16.0, [0.0, 0.5])?;
        let bandwidth = frequency("--bandwidth-hz", self.bandwidth_hz, 0.6, [1e-9, 1.0])?;
        let period = within(
            "--period-frames",
            self.period_frames.unwrap_or(128.0),
            2.0,
            1e12,
        )?;
        let duty = within(
            "--duty",
            self.duty.unwrap_or(0.25),
            1.0 / period,
            1.0 - 1.0 / period,
        )
        .or_else(|error| self.duty.map_or(Ok(1.0 / period), |_| Err(error)))?;
        let depth = within("--am-depth", self.am_depth.unwrap_or(0.5), 0.0, 1.0)?;
        let all = [
            (offset != 0.0, Modulation::Offset { frequency: offset }),
            (self.has(Kind::Pulsed), Modulation::Pulsed { period, duty }),
            (self.has(Kind::Burst), Modulation::Burst { period, duty }),
            (self.has(Kind::Am), Modulation::Am { tone, depth }),
            (self.has(Kind::Fm), Modulation::Fm { tone, deviation }),
            (self.has(Kind::NoiseLike), Modulation::Noise { bandwidth }),
        ];
        let wanted = all
            .into_iter()
            .filter_map(|(on, modulation)| on.then_some(modulation));
        Ok(Source::new(wanted.collect(), seed))
    }

    /// Each harmonic's amplitude over that of the carrier.
    pub(crate) fn harmonics(&self) -> Result<Vec<f64>> {
        let ratio =
            |&db| within("--harmonics-dbc", db, -300.0, 0.0).map(|db| 10f64.powf(db / 20.0));
        self.harmonics_dbc.iter().map(ratio).collect()
    }

    fn has(&self, kind: Kind) -> bool {
        self.source.contains(&kind)
    }

    /// An option that would change nothing is a mistake.
    fn refuse_idle_options(&self) -> Result<()> {
        let keyed = (
            self.has(Kind::Pulsed) || self.has(Kind::Burst),
            "pulsed or burst",
        );
        let options = [
            ("--period-frames", self.period_frames, keyed),
            ("--duty", self.duty, keyed),
            (
                "--tone-hz",
                self.tone_hz,
                (self.has(Kind::Am) || self.has(Kind::Fm), "am or fm"),
            ),
            ("--am-depth", self.am_depth, (self.has(Kind::Am), "am")),
            (
                "--deviation-hz",
                self.deviation_hz,
                (self.has(Kind::Fm), "fm"),
            ),
            (
                "--bandwidth-hz",
                self.bandwidth_hz,
                (self.has(Kind::NoiseLike), "noise-like"),
            ),
        ];
        match options
            .into_iter()
            .find(|(_, value, (used, _))| value.is_some() && !used)
        {
            Some((option, _, (_, kinds))) => Err(Error::input(format_args!(
                "{option} needs --source {kinds}"
            ))),
            None => Ok(()),
        }
    }
}

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "The feeder")]
pub(crate) struct FeederArgs {
    /// Its length, from the sensor to the load
    #[arg(
        long,
        value_name = "M",
        default_value_t = 0.0,
        allow_negative_numbers = true
    )]
    feeder_m: f64,
    /// Its loss, one way [default: the setup's line_loss_db]
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    feeder_loss_db: Option<f64>,
    /// The speed of a wave in it, over that of light [default: the setup's, or 1]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    velocity_factor: Option<f64>,
    /// A fault along it, such as 12.5=0.1@90. May be repeated
    #[arg(long, value_name = "M=MAG@DEG", allow_hyphen_values = true)]
    reflection: Vec<String>,
    /// The first frame, counted from 0, that shows an arc in place of the load
    #[arg(long, value_name = "N")]
    arc_frame: Option<u64>,
    /// What the arc reflects [default: short]
    #[arg(long, value_name = "MAG@DEG", requires = "arc_frame")]
    arc_load: Option<String>,
}

impl FeederArgs {
    pub(crate) fn feeder(&self, setup: &Setup) -> Result<Feeder> {
        let loss_db = self.feeder_loss_db.unwrap_or(setup.line_loss_db);
        let velocity_factor = self
            .velocity_factor
            .or(setup.velocity_factor)
            .unwrap_or(1.0);
        if self.reflection.len() > MOST_REFLECTIONS {
            return Err(Error::input(format_args!(
                "--reflection may be given {MOST_REFLECTIONS} times at most"
            )));
        }
        Ok(Feeder {
            length_m: within("--feeder-m", self.feeder_m, 0.0, 1e6)?,
            loss_db: within("--feeder-loss-db", loss_db, 0.0, 100.0)?,
            velocity_factor: within("--velocity-factor", velocity_factor, 1e-3, 1.0)?,
            faults: self
                .reflection
                .iter()
                .map(|text| self.fault(text))
                .collect::<Result<_>>()?,
        })
    }

    /// The arc's first frame, and its Γ.
    pub(crate) fn arc(&self) -> Result<Option<(u64, Complex64)>> {
        let gamma = parse_gamma(self.arc_load.as_deref().unwrap_or("short"))?;
        Ok(self.arc_frame.map(|frame| (frame, gamma)))
    }

    fn fault(&self, text: &str) -> Result<(f64, Complex64)> {
        let refuse = |cause| Err(Error::input(format_args!("--reflection {text}: {cause}")));
        let parts = text.split_once('=');
        let Some((Ok(distance_m), gamma)) = parts.map(|(m, gamma)| (m.trim().parse(), gamma))
        else {
            return refuse("write METRES=MAG@DEG, such as 12.5=0.1@90");
        };
        match parse_gamma(gamma)? {
            _ if !(0.0..=self.feeder_m).contains(&distance_m) => {
                refuse("it lies off the feeder, whose length is --feeder-m")
            }
            gamma if gamma.norm() > 1.0 + 1e-9 => refuse("its magnitude must be 1 or less"),
            gamma => Ok((distance_m, gamma)),
        }
    }
}
