//! Verilator's line and toggle coverage, merged over the benches and the instances of a module.

use std::collections::BTreeMap;

use crate::harness::lexer::tokens;

/// How many of some points were reached.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    /// Points reached.
    pub hit: usize,
    /// All points.
    pub total: usize,
}

/// A branch or block of statements, or one bit of a register.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub struct Point {
    /// The file's name.
    pub file: String,
    /// The line, counted from 1.
    pub line: u32,
    column: u32,
    /// Whether this is a bit, which counts once it has changed.
    pub is_toggle: bool,
    /// The bit's name, or the kind of branch.
    pub name: String,
}

/// Which points the suite has reached.
#[derive(Clone, Debug, Default)]
pub struct Coverage(BTreeMap<Point, bool>);

impl Coverage {
    /// Adds the counts of one of Verilator's coverage files.
    pub(super) fn merge(&mut self, text: &str) {
        for (point, is_hit) in text.lines().filter_map(parse) {
            *self.0.entry(point).or_default() |= is_hit;
        }
    }

    /// Lines, then toggles, of the files that `takes` accepts.
    pub fn tally(&self, takes: impl Fn(&str) -> bool) -> [Tally; 2] {
        let mut tallies = [Tally::default(); 2];
        for (point, &is_hit) in self.0.iter().filter(|(point, _)| takes(&point.file)) {
            let tally = &mut tallies[usize::from(point.is_toggle)];
            tally.hit += usize::from(is_hit);
            tally.total += 1;
        }
        tallies
    }

    /// The files that have points, in order.
    pub fn files(&self) -> Vec<&str> {
        let mut files: Vec<_> = self.0.keys().map(|point| point.file.as_str()).collect();
        files.dedup();
        files
    }

    /// The points that no bench reached.
    pub fn missed(&self) -> impl Iterator<Item = &Point> {
        self.0
            .iter()
            .filter(|(_, is_hit)| !**is_hit)
            .map(|(point, _)| point)
    }
}

/// `source` with toggle counters only on its registers, or on nothing. Wires mostly repeat those
/// under other names, and would make the simulator several times as large. Every line gets a mark
/// of one length, so that a point has the same column in every build.
pub(super) fn marked(source: &str, has_toggles: bool) -> String {
    let (mut text, mut done) = (String::new(), 0);
    for token in tokens(source) {
        let before = &source[done..token.offset];
        if !before.contains('\n') {
            continue;
        }
        let line = source[token.offset..].lines().next().unwrap_or_default();
        let is_counted = match token.text {
            "output" => has_toggles && line.contains(" = "),
            "input" | "wire" | "integer" => false,
            "reg" => has_toggles && !line.contains("];"),
            _ => true,
        };
        let state = if is_counted { "on " } else { "off" };
        text += &format!("{before}/*verilator coverage_{state}*/");
        done = token.offset;
    }
    text + &source[done..]
}

/// A line is `C '…' COUNT`; within the quotes, \x01 begins a key and \x02 its value.
fn parse(line: &str) -> Option<(Point, bool)> {
    let (fields, count) = line.strip_prefix("C '")?.rsplit_once("' ")?;
    let fields: BTreeMap<_, _> = fields
        .split('\x01')
        .filter_map(|field| field.split_once('\x02'))
        .collect();
    let point = Point {
        file: fields.get("f")?.trim_start_matches("./").into(),
        line: fields.get("l")?.parse().ok()?,
        column: fields.get("n")?.parse().ok()?,
        is_toggle: fields.get("page")?.starts_with("v_toggle"),
        name: (*fields.get("o")?).into(),
    };
    Some((point, count != "0"))
}

#[test]
fn a_point_is_hit_if_any_instance_hits_it() {
    let entry = |page: &str, name: &str, count: u32| {
        format!(
            "C '\x01f\x02./a.v\x01l\x027\x01n\x023\x01page\x02{page}/a\x01o\x02{name}\x01h\x02top.{count}' {count}\n"
        )
    };
    let mut coverage = Coverage::default();
    coverage.merge(
        &[
            entry("v_branch", "if", 0),
            entry("v_toggle", "x[0]", 4),
            entry("v_toggle", "x[1]", 0),
        ]
        .concat(),
    );
    coverage.merge(&[entry("v_branch", "if", 2), entry("v_toggle", "x[0]", 0)].concat());
    assert_eq!(
        coverage.tally(|_| true),
        [Tally { hit: 1, total: 1 }, Tally { hit: 1, total: 2 }]
    );
    assert_eq!(
        coverage
            .missed()
            .map(|point| &point.name)
            .collect::<Vec<_>>(),
        ["x[1]"]
    );
    assert_eq!(coverage.files(), ["a.v"]);
}
