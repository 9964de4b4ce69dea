//! `quadprobe locate`.

use std::path::PathBuf;

use crate::analysis::table::{aligned, print_json};
use crate::error::Result;
use crate::locate::{Location, Reflection, Reflections, charts};
use crate::measure::{Key, print_warnings};
use crate::{plot, stdout};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A capture of wideband traffic, or a Touchstone sweep; - is standard input
    capture: PathBuf,
    /// The setup, as TOML; a sweep needs none
    #[arg(long, value_name = "FILE")]
    setup: Option<PathBuf>,
    /// A calibration, which takes out the coupler's own reflection at 0 m
    #[arg(long, value_name = "FILE")]
    cal: Option<PathBuf>,
    /// The speed of a wave in the feeder, over that of light [default: the setup's, or 1]
    #[arg(long, value_name = "SHARE", allow_negative_numbers = true)]
    velocity_factor: Option<f64>,
    /// The feeder's length, over which the setup's line_loss_db is taken out of the sizes
    #[arg(long, value_name = "M", allow_negative_numbers = true)]
    feeder_m: Option<f64>,
    /// Only this channel of a capture
    #[arg(long, value_name = "N")]
    channel: Option<u32>,
    /// The port of a Touchstone file that has several [default: 1]
    #[arg(long, value_name = "N")]
    port: Option<usize>,
    /// Print JSON Lines, one for each reflection
    #[arg(long)]
    json: bool,
    /// Draw Γ against distance and across the band, as .svg or .png
    #[arg(long, value_name = "FILE")]
    plot: Option<PathBuf>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        self.plot.as_deref().map_or(Ok(()), plot::check_path)?;
        let location = Location {
            capture: self.capture,
            setup: self.setup,
            calibration: self.cal,
            channel: self.channel,
            port: self.port,
            velocity_factor: self.velocity_factor,
            feeder_m: self.feeder_m,
        };
        let found = location.reflections()?;
        if let Some(path) = &self.plot {
            let inputs: Vec<_> = found.inputs.iter().map(PathBuf::as_path).collect();
            plot::save_stacked(path, &inputs, &charts(&found))?;
        }
        print_warnings(found.warnings.clone());
        if self.json {
            print_json(found.list)
        } else {
            stdout::print(&tables(&found))
        }
    }
}

/// A table for each channel and frequency, with the limits of its search.
fn tables(found: &Reflections) -> String {
    let mut tables = Vec::new();
    for search in &found.searches {
        let (band, floor) = (&search.band, search.findings.floor);
        // A distance is known to about a hundredth of the resolution.
        let decimals = (2.0 - band.resolution_m.log10().floor()).max(0.0) as usize;
        let row = |r: &Reflection| {
            vec![
                format!("{:.decimals$}", r.distance_m),
                format!("{:.4}", r.gamma_mag),
                format!("{:.1}", r.return_loss_db),
            ]
        };
        let is_own = |r: &&Reflection| Key::new(r.channel, r.frequency_hz) == search.key;
        let mut rows = vec![
            ["distance, m", "|Γ|", "return loss, dB"]
                .map(String::from)
                .to_vec(),
        ];
        rows.extend(found.list.iter().filter(is_own).map(row));
        tables.push(format!(
            "{}{}Searched to {:.*} m, with a resolution of {:.decimals$} m, for a |Γ| of {floor:.4} or more.\n",
            if found.searches.len() > 1 { format!("{}\n", search.key) } else { String::new() },
            if rows.len() > 1 { aligned(&rows, 0) } else { "No reflection.\n".into() },
            decimals.saturating_sub(2),
            band.reach_m.end,
            band.resolution_m,
        ));
    }
    tables.join("\n")
}
