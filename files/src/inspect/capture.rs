//! What is understood of a capture.

use serde_json::{Value, json};

use super::report::{Report, Span};
use crate::capture::{Body, Capture, Opened, hints};
use crate::column::{Column, Rows};
use crate::error::{Error, Result};
use crate::setup::Setup;

pub(super) fn report(opened: Opened, setup: Option<&Setup>) -> Result<Report> {
    let mut report = form(&opened);
    match setup {
        Some(setup) => as_measured(Capture::new(opened, setup)?, &mut report)?,
        None => as_written(opened, &mut report)?,
    }
    Ok(report)
}

fn form(opened: &Opened) -> Report {
    let (format, facts): (_, Vec<(_, Value)>) = match &opened.body {
        Body::Table(table) => {
            let layout = &table.layout;
            let separator = match layout.separator {
                b',' => "comma",
                b';' => "semicolon",
                b'\t' => "tab",
                b'|' => "bar",
                _ => "blanks",
            };
            let facts = vec![
                ("encoding", json!(table.encoding)),
                ("separator", json!(separator)),
                (
                    "decimal_mark",
                    json!(layout.marks.decimal().map(char::from)),
                ),
                ("header_line", json!(layout.header_line)),
            ];
            (layout.style, facts)
        }
        Body::Binary(recording) => {
            let facts = vec![
                ("samples", json!(recording.word.to_string())),
                ("frame_rate_hz", json!(recording.frame_rate_hz)),
            ];
            (recording.format, facts)
        }
        Body::Array(array) => (
            array.format,
            vec![("samples", json!(array.word().to_string()))],
        ),
    };
    let mut report = Report::new(&opened.name, format);
    report.facts.extend(facts);
    report
}

/// Our columns, in the units in which they are measured.
fn as_measured(mut capture: Capture, report: &mut Report) -> Result<()> {
    let span = |(key, column): (&String, &Column)| Span {
        source: Some(column.name()),
        ..Span::new(key)
    };
    report.columns = capture.sources().map(span).collect();
    let has_channel = capture.sources().any(|(key, _)| key == "channel");

    while let Some(block) = capture.next_block()? {
        let channel = has_channel.then_some(f64::from(block.channel));
        for row in block.rows() {
            report.add_row(row.iter().copied().chain(channel).chain(block.frequency_hz));
        }
    }
    report.warnings = capture.warnings().to_vec();
    Ok(())
}

/// The file's own numeric columns.
fn as_written(opened: Opened, report: &mut Report) -> Result<()> {
    let no_rows = || Error::file(&opened.name, "the file has no rows of numbers");
    let mut columns = opened.body.numeric_columns();
    if columns.is_empty() {
        return Err(no_rows());
    }
    let ours = hints(None);
    for column in &mut columns {
        column.is_optional = ours.count(&column.names[..1]) == 0;
        report.columns.push(Span {
            unit: column.unit.clone(),
            ..Span::new(&column.name())
        });
    }
    report.warnings.extend(opened.warnings);
    let mut reader = opened.body.read(&columns)?;
    let mut spent = Rows::default();
    while let Some(rows) = reader.next_rows(spent, &mut report.warnings)? {
        for row in rows.values.chunks_exact(columns.len()) {
            report.add_row(
                row.iter()
                    .zip(&columns)
                    .map(|(cell, c)| cell * c.scale + c.offset),
            );
        }

        spent = rows;
    }
    report.warn_of_gaps(&opened.name);
    if report.is_empty() {
        Err(no_rows())
    } else {
        Ok(())
    }
}
