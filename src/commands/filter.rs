//! `quadprobe filter`.

use std::path::PathBuf;

use quadprobe_golden::Head;

use super::options::flaws::within;
use crate::analysis::filter::{Pair, charts, table};
use crate::analysis::table::print_json;
use crate::error::Result;
use crate::files::Setup;
use crate::{plot, stdout};

const DEFAULT_FRAME_RATE_HZ: f64 = 1000.0;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A setup, for its frame rate and its resonators' Q
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// Frames a second [default: 1000]
    #[arg(long, value_name = "HZ", allow_negative_numbers = true)]
    frame_rate_hz: Option<f64>,
    /// Q of the resonator at harmonic 1 [default: 30]
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    q1: Option<f64>,
    /// Q of the resonator at harmonic 4 [default: 4 times --q1, for equal bandwidths]
    #[arg(long, value_name = "Q", allow_negative_numbers = true)]
    q4: Option<f64>,
    /// Print JSON Lines, one for each resonator
    #[arg(long)]
    json: bool,
    /// Draw the responses, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let (frame_rate_hz, quality) = self.choices()?;
        let pair = Pair::design(frame_rate_hz, quality)?;
        if let Some(path) = &self.plot {
            let inputs: Vec<_> = self.setup.as_deref().into_iter().collect();
            plot::save(path, &inputs, &charts(&pair))?;
        }
        if self.json {
            print_json(pair.designs)
        } else {
            stdout::print(&table(&pair))
        }
    }

    /// The options win over the setup.
    fn choices(&self) -> Result<(f64, [f64; 2])> {
        let setup = self.setup.as_deref().map(Setup::read).transpose()?;
        let rate_hz = self
            .frame_rate_hz
            .or(setup.as_ref().and_then(|setup| setup.frame_rate_hz));
        let rate_hz = within(
            "--frame-rate-hz",
            rate_hz.unwrap_or(DEFAULT_FRAME_RATE_HZ),
            0.001,
            1e9,
        )?;
        let stated = setup.map_or(Head::DEFAULT_QUALITY, |s| [s.resonator_q1, s.resonator_q4]);
        let [q1, q4] = self.q1.map_or(stated, |q1| [q1, 4.0 * q1]);
        Ok((rate_hz, [q1, self.q4.unwrap_or(q4)]))
    }
}
