//! What a column's name says: which of ours it is.

use crate::column::Column;
use crate::text::{fold, quoted};
use crate::units::split_unit;

/// Other names by which a column is known, less its unit.
const SYNONYMS: [(&str, &[&str]); 4] = [
    ("channel", &["chan", "ch", "channelid"]),
    ("frequency_hz", &["freq"]),
    ("position_mm", &["pos"]),
    ("time_s", &["second", "xaxis"]),
];

/// The columns that answer to `wanted`, under the strictest comparison that finds any.
pub(super) fn called<'a>(columns: &'a [Column], wanted: &str) -> Vec<&'a Column> {
    let wanted = wanted.trim();
    let synonyms = SYNONYMS.iter().find(|(name, _)| *name == wanted);
    // Only our own names may change their unit. `Probe (3)` is not `Probe (1)`.
    let folded = fold(wanted);
    let stem = fold(synonyms.map_or(wanted, |_| split_unit(wanted).0));
    let synonyms = synonyms.map_or(&[][..], |(_, synonyms)| synonyms);
    let tests: [&dyn Fn(&str) -> bool; 4] = [
        &|name| name.to_lowercase() == wanted.to_lowercase(),
        &|name| !folded.is_empty() && fold(name) == folded,
        &|name| !stem.is_empty() && fold(split_unit(name).0) == stem,
        &|name| synonyms.contains(&&*fold(split_unit(name).0)),
    ];
    let passing = |test| -> Vec<&Column> {
        columns
            .iter()
            .filter(|column| column.is_called(test))
            .collect()
    };
    let best = tests
        .into_iter()
        .map(passing)
        .find(|found| !found.is_empty());
    best.unwrap_or_default()
}

/// A number gives a column's place, unless the file numbers its columns in another way.
pub(super) fn at_place<'a>(columns: &'a [Column], name: &str) -> Option<&'a Column> {
    let place: usize = name.parse().ok()?;
    let agrees = |column: &Column| {
        column
            .name()
            .parse()
            .ok()
            .is_none_or(|n: usize| n == column.cell + 1)
    };
    let column = columns.iter().find(|column| column.cell + 1 == place)?;
    columns.iter().all(agrees).then_some(column)
}

/// Warns of a misspelt optional column, which would mix rows that do not belong together.
pub(super) fn near_miss(columns: &[Column], key: &str) -> Option<String> {
    let is_near = |name: &String| {
        // Oscilloscopes have `Channel1` and `Channel A`.
        let is_input = name.ends_with(|c: char| c.is_ascii_digit()) || name.contains(' ');
        !is_input && name.len() < 32 && strsim::osa_distance(&fold(name), &fold(key)) <= 1
    };
    let name = columns.iter().map(Column::name).find(is_near)?;
    Some(format!(
        "column {} is not read; did you mean {key}?",
        quoted(&name)
    ))
}
