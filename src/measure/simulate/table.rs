//! Writes samples as the CSV that a setup describes.

use std::io::{self, Write};

use crate::files::{Setup, column_names};
use crate::measure::reading::Key;

pub(super) struct Table<'a, W> {
    out: W,
    setup: &'a Setup,
    /// The columns of the samples.
    columns: Vec<String>,
    has_channels: bool,
    has_frequencies: bool,
    has_adc: bool,
    /// The cells before the samples of the rows in hand.
    prefix: String,
    /// Whether a sample has reached the end of the ADC's range.
    pub(super) clipped: bool,
}

impl<'a, W: Write> Table<'a, W> {
    /// Writes the header, with the columns that it takes to tell `keys` apart.
    pub(super) fn new(
        mut out: W,
        setup: &'a Setup,
        keys: &[Key],
        has_adc: bool,
    ) -> io::Result<Self> {
        let has_channels = keys.iter().any(|key| key.channel > 0);
        let has_frequencies = keys
            .iter()
            .any(|key| key.frequency_hz() != setup.frequency_hz);
        let text = |text, present: bool| if present { text } else { "" };
        let mut columns = column_names(setup);
        writeln!(
            out,
            "{}{}{}{}",
            text("channel,", has_channels),
            text("frequency_hz,", has_frequencies),
            columns.join(","),
            text(",chopper,time_s", setup.chopper_hz.is_some()),
        )?;
        Ok(Self {
            out,
            setup,
            columns: columns.split_off(usize::from(setup.topology.spec().is_sliding())),
            has_channels,
            has_frequencies,
            has_adc,
            prefix: String::new(),
            clipped: false,
        })
    }

    /// Says where the next rows belong.
    pub(super) fn place(&mut self, key: Key, position_mm: Option<f64>) {
        let cells = [
            (
                "channel",
                self.has_channels.then_some(f64::from(key.channel)),
            ),
            (
                "frequency_hz",
                key.frequency_hz().filter(|_| self.has_frequencies),
            ),
            ("position_mm", position_mm),
        ];
        let cell = |(column, value): (_, Option<f64>)| {
            Some(format!("{},", self.setup.file_value(column, value?)))
        };
        self.prefix = cells.into_iter().filter_map(cell).collect();
    }

    /// Writes whole rows of samples in counts, each with `suffix` after it.
    pub(super) fn rows(&mut self, values: &[f64], suffix: &str) -> io::Result<()> {
        let clip = f64::from(self.setup.clip_counts);
        for row in values.chunks_exact(self.columns.len()) {
            self.out.write_all(self.prefix.as_bytes())?;
            for (n, (column, &(mut counts))) in self.columns.iter().zip(row).enumerate() {
                if self.has_adc && counts.abs() >= clip - 0.5 {
                    (counts, self.clipped) = (counts.clamp(-clip - 1.0, clip), true);
                }
                let separator = if n == 0 { "" } else { "," };
                write!(
                    self.out,
                    "{separator}{}",
                    self.setup.file_value(column, counts) + 0.0
                )?;
            }
            writeln!(self.out, "{suffix}")?;
        }
        Ok(())
    }
}
