//! Magnitudes and angles, in place of I and Q.

use std::f64::consts::TAU;

use crate::column::Column;
use crate::text::words;
use crate::units::{Quantity, split_unit, unit};

const MAGNITUDES: &str = "mag magn magnitude logmag linmag amp ampl amplitude abs level betrag";
const ANGLES: &str = "phase pha ph ang angle arg phi theta φ winkel";

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Magnitude,
    Angle,
}

/// Which part a word or a unit speaks of.
fn part(word: &str) -> Option<Part> {
    let is_among = |words: &str| words.split(' ').any(|known| known == word);
    match unit(word) {
        Some((Quantity::Angle, _)) => Some(Part::Angle),
        Some((quantity, _)) if quantity.is_level() => Some(Part::Magnitude),
        _ if is_among(ANGLES) => Some(Part::Angle),
        _ => is_among(MAGNITUDES).then_some(Part::Magnitude),
    }
}

/// The part that `name` speaks of, and the rest of it: `fwd` of `fwd_mag`, `0` of `phase0`.
fn read_name(name: &str) -> (Option<Part>, String) {
    let (mut found, mut rest) = (None, String::new());
    for word in words(name) {
        let letters = word.trim_end_matches(|c: char| c.is_ascii_digit());
        found = part(letters).or(found);
        rest += &word[part(letters).map_or(0, |_| letters.len())..];
    }
    (found, rest)
}

fn part_of(column: &Column) -> Option<Part> {
    let by_unit = column
        .stated_units()
        .iter()
        .find_map(|text| unit(text).and(part(text)));
    by_unit.or(read_name(&column.name()).0)
}

/// The magnitude and the angle that stand for our columns `in_phase` and its Q.
pub(super) fn find<'a>(columns: &'a [Column], in_phase: &str) -> Option<[&'a Column; 2]> {
    let tag = in_phase.strip_suffix("_i").or(in_phase.strip_prefix('i'))?;
    let only = |wanted| {
        let mut found = columns.iter().filter(|column| {
            let name = column.name();
            let has_tag = [&name, split_unit(&name).0]
                .iter()
                .any(|name| read_name(name).1 == tag);
            part_of(column) == Some(wanted) && (has_tag || tag.is_empty())
        });
        found.next().filter(|_| found.next().is_none())
    };
    Some([only(Part::Magnitude)?, only(Part::Angle)?])
}

/// Whether two columns that are to give I and Q are named like a magnitude and an angle.
pub(super) fn is_named_so(first: &Column, second: &Column) -> bool {
    [first, second].map(part_of) == [Part::Magnitude, Part::Angle].map(Some)
}

/// Turns the magnitudes and angles of rows into I and Q.
#[derive(Default)]
pub(super) struct Polar {
    /// The place in a row of each magnitude. Its angle in degrees comes next.
    pub places: Vec<usize>,
    /// Those of the angles that have no unit.
    pub unitless: Vec<usize>,
    largest_unitless: f64,
}

impl Polar {
    pub fn convert(&mut self, values: &mut [f64], width: usize) {
        if self.places.is_empty() {
            return;
        }
        for row in values.chunks_exact_mut(width) {
            for &at in &self.unitless {
                self.largest_unitless = self.largest_unitless.max(row[at].abs());
            }
            for &at in &self.places {
                let (sin, cos) = row[at + 1].to_radians().sin_cos();
                (row[at], row[at + 1]) = (row[at] * cos, row[at] * sin);
            }
        }
    }

    /// Whether the angles so far could be radians as well as degrees.
    pub fn may_be_radians(&self) -> bool {
        self.largest_unitless > 0.0 && self.largest_unitless < TAU + 0.01
    }
}
