//! Units that only the lines above the rows state: `Vertical Units,V,mV`, `# position in cm`.

use super::sample::Sample;
use crate::column::{Column, Mention};
use crate::text::{string, words};
use crate::units::{Quantity, unit};

/// The word for a unit, or its start, in several languages.
const UNIT_WORDS: [&str; 7] = ["unit", "einheit", "unidad", "единиц", "изм", "单位", "単位"];
/// How many words may part a column's name from its unit.
const REACH: usize = 3;

/// Notes on each column the units that were said of it, or of the whole file.
pub(super) fn note_units(sample: &Sample, header_line: Option<u64>, columns: &mut [Column]) {
    let subjects: Vec<_> = columns.iter().map(subjects).collect();
    let above_rows = sample
        .records
        .iter()
        .take_while(|record| !sample.is_row(record) || Some(record.line) < header_line);
    for record in above_rows.filter(|record| Some(record.line) != header_line) {
        let words = words(&string(record.text));
        let mention = |at: usize, is_own| Mention {
            unit: words[at].clone(),
            line: record.line,
            is_own,
        };
        let is_of_units = words
            .iter()
            .any(|word| UNIT_WORDS.iter().any(|part| word.contains(part)));
        let mut general = Vec::new();
        for at in (1..words.len())
            .filter(|&at| is_stated_unit(&words, at, is_of_units))
            .take(2 * columns.len() + 4)
        {
            let mut near = words[..at].iter().rev().take(REACH);
            match near.find(|&word| subjects.iter().any(|names| names.contains(word))) {
                Some(subject) => {
                    let named = columns
                        .iter_mut()
                        .zip(&subjects)
                        .filter(|(_, names)| names.contains(subject));
                    named.for_each(|(column, _)| add(column, mention(at, true)));
                }
                None if is_of_units || words[at - 1] == "in" => general.push(at),
                None => {}
            }
        }
        let quantity = |at: &usize| unit(&words[*at]).map(|unit| unit.0);
        let are_alike = general.len() > 1
            && general
                .iter()
                .all(|at| quantity(at) == quantity(&general[0]));
        // There is a unit for each column, or for each channel after a column of times.
        let is_by_place =
            general.len() == columns.len() || (are_alike && general.len() + 1 == columns.len());
        for (place, column) in columns.iter_mut().rev().enumerate() {
            let units = general
                .iter()
                .rev()
                .enumerate()
                .filter(|(own, _)| !is_by_place || *own == place);
            units.for_each(|(_, &at)| add(column, mention(at, is_by_place)));
        }
    }
}

fn add(column: &mut Column, mention: Mention) {
    let is_new = |old: &Mention| old.is_own != mention.is_own || old.unit != mention.unit;
    if column.mentions.iter().all(is_new) {
        column.mentions.push(mention);
    }
}

/// The words by which prose may refer to a column: `position` or `positions`, and `u` for `u0`.
fn subjects(column: &Column) -> Vec<String> {
    let firsts = column
        .names
        .iter()
        .filter_map(|name| words(&string(name)).into_iter().next());
    let forms = firsts
        .filter(|word| unit(word).is_none() && !is_number(word))
        .flat_map(|word| {
            [
                word.trim_end_matches(char::is_numeric).to_owned(),
                format!("{word}s"),
                word,
            ]
        });
    forms.collect()
}

fn is_number(word: &str) -> bool {
    word.starts_with(|c: char| c.is_ascii_digit())
}

/// Whether a word is a unit, and not that of a value as in `step 5 mm` or `power in dBm: 10`.
fn is_stated_unit(words: &[String], at: usize, is_of_units: bool) -> bool {
    let next = words.get(at + 1);
    let has_value =
        is_number(&words[at - 1]) || (!is_of_units && next.is_some_and(|word| is_number(word)));
    let is_preposition = words[at] == "in" && (next.is_some() || !is_of_units);
    !has_value && !is_preposition && unit(&words[at]).is_some_and(|unit| unit.0 != Quantity::Other)
}
