//! `quadprobe thesis`.

use quadprobe_golden::thesis::{Figure, figures};
use serde_json::json;

use crate::analysis::table::{aligned, print_json};
use crate::error::{Error, Result};
use crate::stdout;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// Print JSON Lines
    #[arg(long)]
    json: bool,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let figures = figures().map_err(Error::input)?;
        if self.json {
            return print_json(figures.iter().map(|figure| {
                let published = figure.published.parse::<f64>().ok();
                json!({"figure": figure.name, "thesis": published, "quadprobe": figure.computed})
            }));
        }
        let mut rows = vec![["figure", "thesis", "quadprobe"].map(String::from).to_vec()];
        rows.extend(figures.into_iter().map(row));
        stdout::print(&aligned(&rows, 1))
    }
}

/// Ours gets one more decimal than the thesis prints.
fn row(figure: Figure) -> Vec<String> {
    let decimals = figure
        .published
        .split_once('.')
        .map_or(0, |(_, digits)| digits.len())
        + 1;
    vec![
        figure.name,
        figure.published.into(),
        format!("{:.decimals$}", figure.computed),
    ]
}
