//! Readings as a table for people.

use quadprobe_golden::Flags;

use crate::measure::reading::{Reading, short_frequency};

/// A heading, the column's width, and the cell of a reading that has one.
type Column = (&'static str, usize, fn(&Reading) -> Option<String>);

const FRAME: Column = ("frame", 8, |r| Some(r.first_frame.to_string()));
const WAVELENGTH: Column = ("λ mm", 8, |r| r.wavelength_mm.map(|mm| format!("{mm:.3}")));
const LEVEL: Column = ("dBFS", 6, |r| r.incident_dbfs.map(|db| format!("{db:.1}")));
const PLACE: [Column; 2] = [
    ("ch", 2, |r| Some(r.channel.to_string())),
    ("frequency", 11, |r| r.frequency_hz.map(short_frequency)),
];
const LOAD: [Column; 5] = [
    ("|Γ|", 7, |r| Some(format!("{:.5}", r.magnitude()))),
    ("angle °", 8, |r| {
        Some(fixed(r.gamma.arg().to_degrees(), 3).replace("-180.000", "180.000"))
    }),
    ("VSWR", 7, |r| Some(r.vswr().map_or("∞".into(), number))),
    ("RL dB", 6, |r| {
        Some(r.return_loss_db().map_or("∞".into(), |db| fixed(db, 2)))
    }),
    ("impedance Ω", 16, |r| Some(impedance(r))),
];
/// Each of these is shown where the first reading has it.
const OPTIONAL: [Column; 6] = [
    ("forward", 9, |r| r.forward_w.map(watts)),
    ("reflected", 9, |r| r.reflected_w.map(watts)),
    ("peak", 9, |r| r.peak_forward_w.map(watts)),
    ("u(Γ)", 7, |r| r.uncertainty.map(|u| format!("{u:.1e}"))),
    ("residual", 8, |r| {
        r.residual.map(|residual| format!("{residual:.1e}"))
    }),
    ("coherence", 9, |r| {
        r.coherence.map(|coherence| format!("{coherence:.4}"))
    }),
];

/// The columns that suit a capture.
pub(super) struct Table(Vec<Column>);

impl Table {
    /// `windows` is whether a channel and frequency has several readings.
    pub(super) fn new(first: &Reading, windows: bool) -> Self {
        let mut columns = PLACE.to_vec();
        columns.extend(windows.then_some(FRAME));
        columns.extend(LOAD);
        if first.method.is_some() {
            let has_adc = first.incident_dbfs.is_some() || first.wavelength_mm.is_none();
            columns.push(if has_adc { LEVEL } else { WAVELENGTH });
            columns.extend(
                OPTIONAL
                    .into_iter()
                    .filter(|column| column.2(first).is_some()),
            );
        }
        Self(columns)
    }

    pub(super) fn heading(&self) -> String {
        self.line(|column| column.0.into(), "flags")
    }

    pub(super) fn row(&self, reading: &Reading) -> String {
        let cell = |column: &Column| column.2(reading).unwrap_or("-".into());
        self.line(cell, &flag_list(reading.flags, ", "))
    }

    fn line(&self, cell: impl Fn(&Column) -> String, flags: &str) -> String {
        let padded = |column: &Column| format!("{:>1$}  ", cell(column), column.1);
        let line = self.0.iter().map(padded).collect::<String>() + flags;
        format!("{}\n", line.trim_end())
    }
}

pub(super) fn flag_list(flags: Flags, separator: &str) -> String {
    flags.names().collect::<Vec<_>>().join(separator)
}

fn impedance(reading: &Reading) -> String {
    reading.impedance_ohms().map_or("∞".into(), |z| {
        let sign = if z.im <= -0.0005 { '-' } else { '+' };
        format!("{} {sign} j{}", number(z.re), number(z.im.abs()))
    })
}

/// A power with the prefix that suits it: `1.250 kW`.
fn watts(power_w: f64) -> String {
    let units = [
        (1e6, "MW"),
        (1e3, "kW"),
        (1.0, "W"),
        (1e-3, "mW"),
        (1e-6, "µW"),
    ];
    let unit = units.into_iter().find(|unit| power_w >= unit.0);
    let (scale, name) = unit.unwrap_or((1e-9, "nW"));
    format!("{} {name}", number(power_w / scale))
}

/// A value that rounds to zero has no sign.
fn fixed(value: f64, decimals: usize) -> String {
    let is_zero = value.abs() < 0.5 * 0.1f64.powi(decimals as i32);
    format!("{:.decimals$}", if is_zero { 0.0 } else { value })
}

/// About four significant digits, in seven characters or fewer.
fn number(value: f64) -> String {
    match value.abs() {
        ..10.0 => fixed(value, 3),
        ..100.0 => format!("{value:.2}"),
        ..1e4 => format!("{value:.1}"),
        _ => format!("{value:.1e}"),
    }
}
