//! The headers of instruments that have a layout of their own.

use super::header::Header;
use super::sample::{Record, Sample};
use crate::column::{Column, Radix};
use crate::number;
use crate::text::string;
use crate::units::split_unit;

pub(super) fn header(sample: &Sample) -> Option<Header> {
    tektronix_tds(sample)
        .or_else(|| rigol_dho(sample))
        .or_else(|| vivado_ila(sample))
}

/// Each waveform has six cells: three of settings, the time, the value and an empty one.
fn tektronix_tds(sample: &Sample) -> Option<Header> {
    let first = sample.records.first()?;
    let starts_waveform = |&cell: &usize| {
        first.cells[cell] == b"Record Length" && (3..5).all(|k| first.is_number(cell + k))
    };
    let starts: Vec<usize> = (0..first.cells.len()).filter(starts_waveform).collect();
    let mut columns = vec![Column::new(starts.first()? + 3, "TIME")];
    for (index, start) in starts.into_iter().enumerate() {
        let source = |record: &Record| match record.cells.get(start..start + 2)? {
            [b"Source", source] => Some(string(source).into_owned()),
            _ => None,
        };
        let source = sample.records.iter().find_map(source);
        let source = source.unwrap_or_else(|| format!("CH{}", index + 1));
        let mut column = Column::new(start + 4, source.as_str());
        // `Sample CH1` is also `CH1`.
        let channel = source.rsplit_once(' ').map(|(_, channel)| channel.into());
        column.names.extend(channel);
        columns.push(column);
    }
    Some(Header::new("Tektronix TDS", Some(first.line), columns, 0))
}

/// Settings follow the names, and head no columns: `CH1V,CH2V,t0 = -5e-3, tInc = 1e-6`.
fn rigol_dho(sample: &Sample) -> Option<Header> {
    let setting = |record: &Record, name: &str| {
        record.cells.iter().enumerate().find_map(|(cell, text)| {
            let text = string(text);
            let (key, value) = text.split_once('=')?;
            let value = number::ungrouped_value(value.trim().trim_end_matches('s'));
            key.trim()
                .eq_ignore_ascii_case(name)
                .then_some((cell, value))
        })
    };
    let mut above_rows = sample
        .records
        .iter()
        .take_while(|record| !sample.is_row(record))
        .enumerate();
    let (index, record, (cell, increment_s)) =
        above_rows.find_map(|(index, record)| Some((index, record, setting(record, "tInc")?)))?;
    let width = setting(record, "t0").map_or(cell, |(start, _)| start.min(cell));
    let column = |(cell, &name): (usize, &&[u8])| {
        let mut column = Column::new(cell, name);
        if let Some(channel) = name.strip_suffix(b"V").or(name.strip_suffix(b"v")) {
            column.names.push(channel.into());
            column.unit = Some("V".into());
        }
        column
    };
    let columns = record.cells[..width]
        .iter()
        .enumerate()
        .map(column)
        .collect();
    (width > 0).then(|| Header {
        rate_hz: increment_s.map(f64::recip),
        ..Header::new("Rigol", Some(record.line), columns, index + 1)
    })
}

/// The row under the names gives each column's radix: `Radix - UNSIGNED,HEX,SIGNED`.
fn vivado_ila(sample: &Sample) -> Option<Header> {
    let records = &sample.records;
    let is_radix_row = |record: &Record| {
        let radices = || {
            record
                .folded()
                .iter()
                .filter(|cell| base(cell).is_some())
                .count()
        };
        record.numeric.is_empty() && 2 * radices() > record.width()
    };
    let index = records.iter().position(is_radix_row)?;
    let names = records[..index].iter().rfind(|record| record.width() > 0)?;
    let radices = records[index].folded();
    let column = |(cell, radix): (usize, &String)| {
        let name = string(names.cells[cell]);
        let mut column = Column::new(cell, names.cells[cell]);
        // `top/adc/i0[15:0]` is also `i0[15:0]`.
        column
            .names
            .extend(name.rsplit_once('/').map(|(_, leaf)| leaf.into()));
        let base = base(radix).flatten();
        column.radix = base.map(|base| Radix {
            base,
            bits: bits(&name),
            is_signed: false,
        });
        column
    };
    let columns = radices
        .iter()
        .take(names.width())
        .enumerate()
        .map(column)
        .collect();
    Some(Header {
        headings: vec![names.folded(), radices],
        ..Header::new("Vivado ILA", Some(names.line), columns, index + 1)
    })
}

/// The base of a radix that has no sign, if the folded `cell` names a radix at all.
fn base(cell: &str) -> Option<Option<u32>> {
    match cell.trim_start_matches("radix").trim_end_matches("decimal") {
        "hex" | "hexa" => Some(Some(16)),
        "unsigned" => Some(Some(10)),
        "octal" => Some(Some(8)),
        "binary" => Some(Some(2)),
        "signed" | "signedmagnitude" => Some(None),
        _ => None,
    }
}

/// The width of a signal called `name[15:0]`.
fn bits(name: &str) -> Option<u32> {
    let (high, low) = split_unit(name).1?.split_once(':')?;
    let [high, low] = [high, low].map(|end| end.trim().parse::<u16>().ok());
    Some(u32::from(high?.abs_diff(low?)) + 1)
}
