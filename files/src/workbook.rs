//! Excel's `.xlsx` workbooks. A sheet is written out as CSV, a line a row, so that all that holds
//! for a table's titles, headers and units holds for it too.

use std::fmt::Write as _;
use std::fs::File;
use std::io::{self, BufReader, BufWriter, Read, Seek, Write};

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use encoding_rs::UTF_8;
use zip::ZipArchive;

use crate::error::{Error, Result};
use crate::scratch::over_limit;
use crate::source::{Progress, Source};
use crate::table::{Hints, MAX_COLUMNS, Table};
use crate::text::{quoted, shortened};
use crate::toml_file::unknown;

/// Excel's own limit.
const MAX_ROWS: u32 = 1 << 20;
const MAX_UNPACKED_BYTES: u64 = 512 << 20;
/// For each part that is held in memory, such as the text of all cells.
const MAX_HELD_BYTES: u64 = 16 << 20;
/// Sheets pack to about a tenth. Above [`MAX_HELD_BYTES`], a far better ratio is an attack.
const MAX_RATIO: u64 = 100;
/// The sheets, and the rows of each, among which the table is looked for.
const SEARCHED: (usize, u32) = (32, 2200);
const MAX_CELL_CHARACTERS: usize = 256;

type Book = Xlsx<BufReader<File>>;

pub(crate) fn is_workbook(archive: &ZipArchive<File>) -> bool {
    archive
        .file_names()
        .any(|name| name.is_ok_and(|name| name.to_lowercase().ends_with("workbook.xml")))
}

/// Opens the sheet that is `wanted`, or else the first with the most of the names in `hints`.
pub(crate) fn open(
    name: &str,
    archive: ZipArchive<File>,
    wanted: Option<&str>,
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> Result<(Table, Progress)> {
    let file = checked(archive).map_err(|error| Error::file(name, error))?;
    let mut book =
        Book::new(BufReader::new(file)).map_err(|error| Error::file(name, damaged(error)))?;
    let mut sheets = book.sheets_metadata().to_vec();
    sheets.retain(|sheet| sheet.typ == SheetType::WorkSheet);
    sheets.sort_by_key(|sheet| sheet.visible != SheetVisible::Visible);
    let sheets: Vec<_> = sheets.into_iter().map(|sheet| sheet.name).collect();
    let sheet = match (wanted, &sheets[..]) {
        (_, []) => return Err(Error::file(name, "the workbook has no sheet of cells")),
        (Some(wanted), _) => {
            let found = sheets
                .iter()
                .find(|sheet| sheet.to_lowercase() == wanted.to_lowercase());
            found.ok_or_else(|| {
                Error::file(
                    name,
                    unknown("sheet", wanted, &sheets[..sheets.len().min(SEARCHED.0)]),
                )
            })?
        }
        (None, [only]) => only,
        (None, _) => choose(&mut book, &sheets, hints, warnings),
    };
    let name = match sheets.len() {
        1 => name.to_owned(),
        _ => format!("{name} sheet {}", quoted(sheet)),
    };
    table(&mut book, &name, sheet, hints, u32::MAX)
}

fn damaged(cause: impl std::fmt::Display) -> io::Error {
    io::Error::other(format!(
        "the workbook is damaged: {}",
        shortened(&cause.to_string(), 120)
    ))
}

/// Unpacks every member once, since the sizes that an archive states may be false.
fn checked(mut archive: ZipArchive<File>) -> io::Result<File> {
    let mut room = MAX_UNPACKED_BYTES;
    for index in 0..archive.len() {
        let member = archive.by_index(index).map_err(damaged)?;
        let name = member.name().map_err(damaged)?.to_lowercase();
        let is_held =
            !name.contains("worksheets/") && (name.ends_with(".xml") || name.ends_with(".rels"));
        let by_ratio = member
            .compressed_size()
            .saturating_mul(MAX_RATIO)
            .max(MAX_HELD_BYTES);
        let (limit, stated) = (
            if is_held { MAX_HELD_BYTES } else { by_ratio },
            member.size(),
        );
        let allowed = limit.min(room);
        let bytes = match stated > allowed {
            true => stated,
            false => io::copy(&mut member.take(allowed + 1), &mut io::sink()).map_err(damaged)?,
        };
        if bytes > allowed {
            return Err(over_limit(if bytes > room {
                MAX_UNPACKED_BYTES
            } else {
                limit
            }));
        }
        room -= bytes;
    }
    let mut file = archive.into_inner();
    file.rewind()?;
    Ok(file)
}

fn choose<'a>(
    book: &mut Book,
    sheets: &'a [String],
    hints: &Hints,
    warnings: &mut Vec<String>,
) -> &'a String {
    let known = |sheet: &String| {
        let (table, _) = table(book, sheet, sheet, hints, SEARCHED.1).ok()?;
        let names: Vec<_> = table
            .layout
            .columns
            .iter()
            .map(|column| &column.names[0])
            .collect();
        Some(hints.count(&names))
    };
    let merits: Vec<_> = sheets.iter().take(SEARCHED.0).map(known).collect();
    let best = merits.iter().max().copied().flatten();
    let mut fitting = sheets
        .iter()
        .zip(merits)
        .filter(|&(_, merit)| merit == best);
    let first = fitting.next().map_or(&sheets[0], |(sheet, _)| sheet);
    warnings.extend(fitting.next().map(|(second, _)| {
        format!(
            "sheet {} is read, and not {}; choose one with sheet in the setup",
            quoted(first),
            quoted(second)
        )
    }));
    first
}

fn table(
    book: &mut Book,
    name: &str,
    sheet: &str,
    hints: &Hints,
    rows: u32,
) -> Result<(Table, Progress)> {
    let (text, bytes) = as_csv(book, sheet, rows).map_err(|error| Error::file(name, error))?;
    let source = Source::new(name, text, Some(bytes))?;
    let progress = source.progress();
    let mut table = Table::open(source, UTF_8, hints)?;
    table.layout.style = "workbook";
    Ok((table, progress))
}

/// A temporary file with the first `rows` of a sheet, and its length.
fn as_csv(book: &mut Book, sheet: &str, rows: u32) -> io::Result<(File, u64)> {
    let mut cells = book.worksheet_cells_reader(sheet).map_err(damaged)?;
    let (mut out, mut text, mut bytes) = (BufWriter::new(tempfile::tempfile()?), String::new(), 1);
    let mut last: Option<(u32, u32)> = None;
    while let Some(cell) = cells
        .next_cell()
        .map_err(damaged)?
        .filter(|cell| cell.get_position().0 < rows)
    {
        let (row, column) = cell.get_position();
        if *cell.get_value() == DataRef::Empty {
            continue;
        }
        if row >= MAX_ROWS || column as usize >= MAX_COLUMNS {
            return Err(io::Error::other(format!(
                "the sheet is over the limit of {MAX_ROWS} rows or {MAX_COLUMNS} columns"
            )));
        }
        let (last_row, last_column) = last.unwrap_or_default();
        if last.replace((row, column)) >= Some((row, column)) {
            return Err(damaged("its cells are out of order"));
        }
        text.clear();
        text.extend((last_row..row).map(|_| '\n'));
        text.extend((if row == last_row { last_column } else { 0 }..column).map(|_| ','));
        write_cell(cell.get_value(), &mut text);
        out.write_all(text.as_bytes())?;
        bytes += text.len() as u64;
        if bytes > MAX_UNPACKED_BYTES {
            return Err(over_limit(MAX_UNPACKED_BYTES));
        }
    }
    out.write_all(b"\n")?;
    let mut file = out.into_inner()?;
    file.rewind()?;
    Ok((file, bytes))
}

fn write_cell(value: &DataRef, out: &mut String) {
    let mut write_text = |text: &str| {
        let text = shortened(text, MAX_CELL_CHARACTERS).replace(char::is_control, " ");
        match text.contains([',', '"']) {
            true => out.extend(["\"", &text.replace('"', "\"\""), "\""]),
            false => out.push_str(&text),
        }
    };
    let number = match value {
        DataRef::Float(number) => *number,
        DataRef::Int(number) => *number as f64,
        DataRef::Bool(truth) => f64::from(*truth),
        DataRef::DateTime(days) => days.as_f64(),
        DataRef::SharedString(text) => return write_text(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            return write_text(text);
        }
        DataRef::Error(_) | DataRef::Empty => return write_text("#N/A"),
    };
    // With an exponent, the point of 1.250 cannot be taken to group thousands.
    let written = match number.fract() == 0.0 && number.abs() < 1e15 {
        true => write!(out, "{number}"),
        false => write!(out, "{number:e}"),
    };
    written.expect("a string takes any text");
}
