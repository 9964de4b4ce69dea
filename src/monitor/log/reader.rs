//! Reading a log back, as the monitor wrote it or as an editor or a spreadsheet saved it.

use std::fmt;
use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;
use std::time::SystemTime;

use encoding_rs_io::DecodeReaderBytesBuilder;
use quadprobe_golden::{Complex64, Flags};

use super::row::{self, Version};
use crate::error::{Error, Result};
use crate::instrument::{Reading, Watts};

/// A row that has a reading or a latched fault.
pub(in crate::monitor) struct Row {
    pub(in crate::monitor) time: SystemTime,
    pub(in crate::monitor) instrument: String,
    pub(in crate::monitor) reading: Option<Reading>,
    pub(in crate::monitor) tripped: bool,
}

/// Hands each such row to `take`. Half a row at the end, as a power cut leaves, is passed over.
pub(in crate::monitor) fn read(path: &Path, mut take: impl FnMut(Row) -> Result<()>) -> Result<()> {
    let file = File::open(path).map_err(|error| Error::file(path.display(), error))?;
    let text = DecodeReaderBytesBuilder::new().strip_bom(true).build(file);
    let mut text = BufReader::new(text);
    let (mut layout, mut line) = (None, Vec::new());
    for number in 1.. {
        let fail = |cause: &dyn fmt::Display| Error::line(path.display(), number, cause);
        line.clear();
        let length = text
            .by_ref()
            .take(row::MAX_BYTES)
            .read_until(b'\n', &mut line);
        let length = length.map_err(|error| fail(&error))?;
        let cells = line.trim_ascii();
        // Logs that were joined have several headers.
        if let Some(header) = Layout::of(cells) {
            layout = Some(header);
        } else if length == 0 && layout.is_some() {
            break;
        } else if length as u64 == row::MAX_BYTES {
            return Err(fail(&"the line is longer than any row of a monitor log"));
        } else if length == 0 || !cells.is_empty() {
            let layout = layout
                .as_ref()
                .ok_or_else(|| fail(&"not the header of a monitor log"))?;
            if line.ends_with(b"\n") || layout.delimiter != b',' || layout.version.is_whole(cells) {
                layout
                    .row(cells)
                    .map_err(|cause| fail(&cause))?
                    .map(&mut take)
                    .transpose()?;
            }
        }
    }
    Ok(())
}

struct Layout {
    version: Version,
    delimiter: u8,
}

impl Layout {
    fn of(line: &[u8]) -> Option<Self> {
        let rest = line
            .strip_prefix(b"time")
            .or(line.strip_prefix(b"\"time\""))?;
        let delimiter = *rest.first()?;
        let names = row::cells(line, delimiter);
        let is_it = |version: &Version| names.iter().eq(version.columns());
        let version = Version::ALL.into_iter().find(is_it)?;
        Some(Self { version, delimiter })
    }

    fn row(&self, line: &[u8]) -> std::result::Result<Option<Row>, String> {
        let (cells, columns) = (row::cells(line, self.delimiter), self.version.columns());
        if cells.len() != columns.len() {
            return Err(format!(
                "the row has {} cells, not {}",
                cells.len(),
                columns.len()
            ));
        }
        let text = |name: &str| {
            columns
                .iter()
                .position(|column| *column == name)
                .map_or("", |n| &cells[n])
        };
        let tripped = text("interlock") == "tripped";
        let reading = match text("status") {
            "live" => Some(reading(text)?),
            "stale" | "gap" if tripped => None,
            "stale" | "gap" => return Ok(None),
            other => {
                return Err(format!(
                    "the status `{other:.20}` is none of live, stale and gap"
                ));
            }
        };
        let time = humantime::parse_rfc3339_weak(text("time"));
        Ok(Some(Row {
            time: time.map_err(|_| "the time is not of the form 2027-01-15T08:00:00.250Z")?,
            instrument: row::from_text(text("instrument")).to_owned(),
            reading,
            tripped,
        }))
    }
}

fn reading<'a>(text: impl Fn(&str) -> &'a str) -> std::result::Result<Reading, String> {
    let number = |name: &str| match text(name).replace(',', ".").parse::<f64>() {
        _ if text(name).is_empty() => Ok(None),
        Ok(value) if value.is_finite() => Ok(Some(value)),
        _ => Err(format!("column {name} is not a number")),
    };
    let gamma = number("gamma_re")?
        .zip(number("gamma_im")?)
        .map(|(re, im)| Complex64::new(re, im));
    let flags = text("flags").split(' ').filter_map(Flags::from_name);
    let flags = flags.fold(Flags::NONE, |all, flag| all | flag);
    let mut reading = Reading::new(gamma.unwrap_or_default(), number("incident_dbfs")?, flags);
    if gamma.is_none() && reading.usable_gamma().is_some() {
        return Err("a live row lacks gamma_re or gamma_im".into());
    }
    reading.details.reflected_dbfs = number("reflected_dbfs")?;
    reading.details.worst_gamma_mag = number("worst_gamma_mag")?;
    reading.watts = Watts {
        forward_w: number("forward_w")?,
        reflected_w: number("reflected_w")?,
        peak_forward_w: number("peak_forward_w")?,
        peak_reflected_w: number("peak_reflected_w")?,
    };
    Ok(reading)
}
