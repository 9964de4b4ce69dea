//! Workbooks, and the limits on them and on arrays. `outside` has arrays that NumPy and SciPy wrote.

use std::io::{Cursor, Write};

use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::binary::{FRAMES, raw};
use crate::{DUAL, SLIDE, assert_refused, assert_rows, inspect, pipe, warnings};

fn archive(members: &[(String, Vec<u8>)]) -> Vec<u8> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in members {
        let stored =
            SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        writer.start_file(name, stored).unwrap();
        writer.write_all(bytes).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A workbook of named sheets, each given as lines of cells between bars.
pub fn workbook(sheets: &[(&str, &str)]) -> Vec<u8> {
    const OFFICE: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!("<Relationship Id='r{id}' Type='{OFFICE}/{kind}' Target='{target}'/>")
    };
    let (mut members, mut list, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (name, text)) in sheets.iter().enumerate() {
        let mut cells = String::new();
        for (line, row) in text.lines().zip(1..) {
            cells += &format!("<row r='{row}'>");
            for (cell, column) in line
                .split('|')
                .zip('A'..)
                .filter(|(cell, _)| !cell.is_empty())
            {
                cells += &match cell.parse::<f64>() {
                    Ok(_) => format!("<c r='{column}{row}'><v>{cell}</v></c>"),
                    Err(_) => {
                        format!("<c r='{column}{row}' t='inlineStr'><is><t>{cell}</t></is></c>")
                    }
                };
            }
            cells += "</row>";
        }
        members.push((
            format!("xl/worksheets/{id}.xml"),
            format!("<worksheet><sheetData>{cells}</sheetData></worksheet>"),
        ));
        list += &format!("<sheet name='{name}' sheetId='{id}' r:id='r{id}'/>");
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
    }
    members.extend([
        (
            "_rels/.rels".into(),
            format!(
                "<Relationships>{}</Relationships>",
                link(0, "officeDocument", "xl/workbook.xml")
            ),
        ),
        (
            "xl/workbook.xml".into(),
            format!("<workbook xmlns:r='{OFFICE}'><sheets>{list}</sheets></workbook>"),
        ),
        (
            "xl/_rels/workbook.xml.rels".into(),
            format!("<Relationships>{links}</Relationships>"),
        ),
    ]);
    archive(
        &members
            .into_iter()
            .map(|(name, text)| (name, text.into()))
            .collect::<Vec<_>>(),
    )
}

pub fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': {descr}, 'fortran_order': False, 'shape': {shape}, }}\n");
    [
        b"\x93NUMPY\x01\0",
        &(header.len() as u16).to_le_bytes()[..],
        header.as_bytes(),
        data,
    ]
    .concat()
}

#[test]
fn a_sheet_is_read_like_any_table() {
    let sheet = "Bench 3, second try\n\n|position|u|note\n|cm|mV\n|2|1.125|say \"a,b\"\n|3|250\n|Total|251.125";
    let rows = [[20.0, 0.001125], [30.0, 0.25]];
    let book = workbook(&[("Notes", "year|room\n2024|12"), ("Data", sheet)]);
    let report = inspect("c.xlsx", &book, SLIDE);
    assert_rows(&report, &rows, "the sheet that has our columns");
    assert_eq!(
        (&report["format"], &report["header_line"]),
        (&"workbook".into(), &3.into())
    );
    assert_rows(
        &serde_json::from_slice(&pipe(&book, SLIDE).stdout).unwrap(),
        &rows,
        "a pipe",
    );
    let holed = workbook(&[("A", "position_mm|u\n1|2\n1|low\n1|2")]);
    assert_refused("c.xlsx", holed, SLIDE, "c.xlsx line 3: column u is \"low\"");
}

#[test]
fn of_two_sheets_that_fit_the_setup_chooses() {
    let book = workbook(&[
        ("Short", "position_mm|u\n1|2"),
        ("Load", "position_mm|u\n3|4"),
    ]);
    assert!(warnings(&inspect("c.xlsx", &book, SLIDE)).contains("choose one with sheet"));
    assert_rows(
        &inspect("c.xlsx", &book, &format!("{SLIDE}sheet = 'load'")),
        &[[3.0, 4.0]],
        "sheet",
    );
    assert_refused(
        "c.xlsx",
        &book,
        &format!("{SLIDE}sheet = 'Lod'"),
        "unknown sheet",
    );
}

#[test]
fn an_archive_that_unpacks_past_a_limit_is_refused() {
    let stating = |mut bytes: Vec<u8>, size: u32| {
        let entry = bytes
            .windows(4)
            .position(|start| start == b"PK\x01\x02")
            .unwrap();
        bytes[entry + 24..][..4].copy_from_slice(&size.to_le_bytes());
        bytes
    };
    let book = workbook(&[("A", "position_mm|u\n1|2")]);
    assert_refused(
        "c.xlsx",
        stating(book.clone(), 600 << 20),
        SLIDE,
        "limit of 512 MiB",
    );
    assert_refused("c.xlsx", stating(book, 100 << 20), SLIDE, "limit of 16 MiB");
    let arrays = archive(&[("a.npy".into(), npy("'<i2'", "(2, 4)", &raw()))]);
    assert_rows(&inspect("c.npz", &arrays, DUAL), &FRAMES, "as it is");
    assert_refused("c.npz", stating(arrays, 2 << 30), DUAL, "limit of 1024 MiB");
    assert_refused(
        "c.zip",
        archive(&[("c.csv".into(), vec![1])]),
        DUAL,
        "unpack it",
    );
}

#[test]
fn a_damaged_or_unfit_array_is_refused() {
    let deep = format!("{}'<i2'{}", "[('a', ".repeat(2000), ")]".repeat(2000));
    for (bytes, cause) in [
        (npy("'<i2'", "(3, 4)", &raw()), "it has 16 of its 24 bytes"),
        (
            npy("'<i2'", "(99999999999, 99999999999)", &raw()),
            "header is damaged",
        ),
        (npy(&deep, "(2,)", &raw()), "header is damaged"),
        (npy("'|O'", "(2,)", &raw()), "does not hold numbers"),
        (npy("'<i2'", "(0, 4)", &[]), "no array of numbers"),
        (
            npy("'|i1'", "(3, 5)", &[1; 15]),
            "has 5 columns without names",
        ),
        (
            npy("'|i1'", "(2, 2, 600)", &[1; 2400]),
            "limit of 1024 columns",
        ),
        (
            npy("'<f4'", "(2, 4)", &[[0; 16], [0xff; 16]].concat()),
            "row 2: column i1 reads NaN",
        ),
    ] {
        assert_refused("c.npy", bytes, DUAL, cause);
    }
    let twice = inspect("c.npy", npy("'<i2'", "(2, 4)", &raw()).repeat(2), DUAL);
    assert!(warnings(&twice).contains("after the first array"));
}

#[test]
fn an_array_is_read_across_batches_either_way_round() {
    let rows: Vec<_> = (0..40_000)
        .map(|n| [n % 999, n % 7, -n / 2, 3].map(f64::from))
        .collect();
    let by_column = (0..4).flat_map(|cell| rows.iter().map(move |row| row[cell]));
    for (shape, values) in [
        ("(40000, 4)", rows.concat()),
        ("(4, 40000)", by_column.collect()),
    ] {
        let data: Vec<_> = values
            .iter()
            .flat_map(|&value| (value as i16).to_le_bytes())
            .collect();
        let piped = pipe(&npy("'<i2'", shape, &data), DUAL).stdout;
        assert_rows(&serde_json::from_slice(&piped).unwrap(), &rows, shape);
    }
}
