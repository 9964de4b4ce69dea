//! Matches a file's columns with those that a setup calls for.

use crate::files::column::{Column, Quantity, fold, split_unit, unit};
use crate::files::setup::{CHOPPER_COLUMNS, RUN_COLUMNS, Setup, is_sample};
use crate::files::table::Hints;
use crate::files::text::quoted;

/// Other names by which a column is known, less its unit.
const SYNONYMS: [(&str, &[&str]); 4] = [
    ("channel", &["chan", "ch", "channelid"]),
    ("frequency_hz", &["freq"]),
    ("position_mm", &["pos"]),
    ("time_s", &["second", "xaxis"]),
];

/// The names that the header of a capture for `setup` may have.
pub(in crate::files) fn hints(setup: Option<&Setup>) -> Hints {
    let Some(setup) = setup else {
        let usual = "i0 q0 i1 q1 i2 q2 i3 q3 position_mm i q u u0 u1 u2 u3";
        return Hints::new(usual.split(' ').map(String::from), None);
    };
    let mapped = setup
        .columns
        .values()
        .filter_map(|mapping| mapping.name.clone());
    let names = setup.column_sets().concat().into_iter().chain(mapped);
    Hints::new(names, setup.decimal_mark)
}

/// A file's columns, each scaled to the unit of our key for it.
pub(in crate::files) struct Binding {
    pub keys: Vec<String>,
    pub columns: Vec<Column>,
    pub warnings: Vec<String>,
}

/// What a file has to give.
pub(in crate::files) struct Offer {
    pub columns: Vec<Column>,
    /// Whether the columns have names of their own, and not just numbers.
    pub named: bool,
    /// Whether samples are counts whatever the setup's `full_scale` says.
    pub in_counts: bool,
}

struct Binder<'a> {
    offer: &'a Offer,
    setup: &'a Setup,
    use_mappings: bool,
}

/// Finds the topology's columns, then the chopper's, then `channel` and `frequency_hz`.
pub(in crate::files) fn bind(mut offer: Offer, setup: &Setup) -> Result<Binding, String> {
    let sets = setup.column_sets();
    if !offer.named && !setup.renames_columns() {
        name_by_place(&mut offer, &sets)?;
    }
    let mut binder = Binder {
        offer: &offer,
        setup,
        use_mappings: true,
    };
    // `[columns]` describes another maker's files. One of our own is read as it stands.
    let renamed = setup
        .columns
        .keys()
        .filter(|key| !binder.matches(key).is_empty());
    if setup.renames_columns() && renamed.count() == 0 {
        binder.use_mappings = false;
        binder.use_mappings = !sets.iter().any(|set| binder.missing(set) == 0);
    }
    let nearest = sets
        .iter()
        .min_by_key(|set| (binder.missing(set) > 0, set.len() == binder.missing(set)));
    let mut keys = nearest.cloned().unwrap_or_default();
    binder.refuse_extra_diode(&keys)?;
    let chopper = CHOPPER_COLUMNS
        .iter()
        .filter(|_| setup.chopper_hz.is_some());
    let mut warnings = Vec::new();
    for &key in chopper.chain(&RUN_COLUMNS) {
        if binder.mapped_name(key).is_some() || !binder.matches(key).is_empty() {
            keys.push(key.into());
        } else {
            warnings.extend(binder.near_miss(key));
        }
    }
    let columns = keys.iter().map(|key| binder.column(key));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    refuse_shared(&keys, &columns)?;
    Ok(Binding {
        keys,
        columns,
        warnings,
    })
}

/// Takes the columns of a file without names in our order, if their count leaves no doubt.
fn name_by_place(offer: &mut Offer, sets: &[Vec<String>]) -> Result<(), String> {
    let is_numbered = |column: &&mut Column| column.name().parse::<usize>().is_ok();
    let columns: Vec<_> = offer.columns.iter_mut().filter(is_numbered).collect();
    let Some(set) = sets.iter().find(|set| set.len() == columns.len()) else {
        return Err(format!(
            "the file has {} columns without names, where the setup needs {} ({}); \
             say which is which under [columns], numbering them from 1",
            columns.len(),
            sets[0].len(),
            sets[0].join(",")
        ));
    };
    for (column, key) in columns.into_iter().zip(set) {
        column.names.insert(0, key.clone().into());
    }
    Ok(())
}

fn refuse_shared(keys: &[String], columns: &[Column]) -> Result<(), String> {
    for (index, column) in columns.iter().enumerate() {
        let same = |other: &Column| other.cell == column.cell && other.names == column.names;
        if let Some(first) = columns[..index].iter().position(same) {
            let (name, first, second) = (quoted(&column.name()), &keys[first], &keys[index]);
            return Err(format!(
                "column {name} would be both {first} and {second}; see [columns]"
            ));
        }
    }
    Ok(())
}

impl Binder<'_> {
    fn mapped_name(&self, key: &str) -> Option<&str> {
        let mapping = self.setup.columns.get(key).filter(|_| self.use_mappings)?;
        mapping.name.as_deref()
    }

    /// The columns that answer best to `key`.
    fn matches(&self, key: &str) -> Vec<&Column> {
        let wanted = self.mapped_name(key).unwrap_or(key).trim();
        let (folded, stem) = (fold(wanted), fold(split_unit(wanted).0));
        let synonyms = SYNONYMS.iter().find(|(name, _)| *name == wanted);
        let synonyms = synonyms.map_or(&[][..], |(_, synonyms)| synonyms);
        let tests: [&dyn Fn(&str) -> bool; 4] = [
            &|name| name.to_lowercase() == wanted.to_lowercase(),
            &|name| !folded.is_empty() && fold(name) == folded,
            &|name| !stem.is_empty() && fold(split_unit(name).0) == stem,
            &|name| synonyms.contains(&&*fold(split_unit(name).0)),
        ];
        let passing = |test: &dyn Fn(&str) -> bool| -> Vec<&Column> {
            let columns = self.offer.columns.iter();
            columns.filter(|column| column.is_called(test)).collect()
        };
        let best = tests
            .into_iter()
            .map(passing)
            .find(|found| !found.is_empty());
        best.unwrap_or_default()
    }

    fn missing(&self, keys: &[String]) -> usize {
        keys.iter()
            .filter(|key| self.matches(key).is_empty())
            .count()
    }

    fn column(&self, key: &str) -> Result<Column, String> {
        let mut column = match self.matches(key)[..] {
            [column] => column.clone(),
            [] => return Err(self.absent(key)),
            [first, second, ..] => {
                let (first, second) = (first.cell + 1, second.cell + 1);
                return Err(format!(
                    "columns {first} and {second} could both be {key}; rename one"
                ));
            }
        };
        let (scale, offset) = match self.setup.columns.get(key).filter(|_| self.use_mappings) {
            Some(mapping) => (mapping.scale, mapping.offset),
            None => (unit_factor(key, &column)?, 0.0),
        };
        let full_scale = self.setup.full_scale.filter(|_| !self.offer.in_counts);
        let counts = self.setup.counts_per_unit(key, full_scale);
        column.offset = (column.offset * scale + offset) * counts;
        column.scale *= scale * counts;
        Ok(column)
    }

    fn absent(&self, key: &str) -> String {
        let columns = &self.offer.columns;
        let mut names: Vec<_> = columns.iter().take(12).map(|c| quoted(&c.name())).collect();
        names.extend((columns.len() > names.len()).then(|| "...".into()));
        let names = names.join(", ");
        match self.mapped_name(key) {
            Some(name) => format!("no column {} for {key}; the file has {names}", quoted(name)),
            None => format!(
                "column {key} is missing; the file has {names}; \
                 rename one, or map it under [columns] in the setup"
            ),
        }
    }

    /// A capture with more detectors than the setup has probes belongs to another head.
    fn refuse_extra_diode(&self, keys: &[String]) -> Result<(), String> {
        let (count, next) = (keys.len(), format!("u{}", keys.len()));
        let is_diodes = keys.first().is_some_and(|key| key == "u0");
        let is_complete = self.missing(keys) == 0 && !self.setup.renames_columns();
        match is_diodes && is_complete && !self.matches(&next).is_empty() {
            true => Err(format!(
                "the file has a column {next}, but the setup has {count} probes"
            )),
            false => Ok(()),
        }
    }

    /// A misspelt optional column would otherwise mix rows that do not belong together.
    fn near_miss(&self, key: &str) -> Option<String> {
        let is_near = |name: &String| {
            let is_numbered = name.ends_with(|c: char| c.is_ascii_digit());
            !is_numbered && name.len() < 32 && strsim::osa_distance(&fold(name), &fold(key)) <= 1
        };
        let name = self.offer.columns.iter().map(Column::name).find(is_near)?;
        Some(format!(
            "column {} is not read; did you mean {key}?",
            quoted(&name)
        ))
    }
}

/// Converts from the unit in a column's name, or in the row of units, to that of `key`.
fn unit_factor(key: &str, column: &Column) -> Result<f64, String> {
    let quantity = match key {
        "position_mm" => Quantity::Length,
        "frequency_hz" => Quantity::Frequency,
        "time_s" => Quantity::Time,
        _ if is_sample(key) => Quantity::Voltage,
        _ => return Ok(1.0),
    };
    let name = column.name();
    let (stem, last) = split_unit(&name);
    let stated = [split_unit(stem).1, last, column.unit.as_deref()];
    if let Some(log) = stated
        .iter()
        .flatten()
        .find(|text| fold(text).starts_with("db"))
    {
        return Err(format!(
            "column {} is in {log}; convert it to a linear unit",
            quoted(&name)
        ));
    }
    let known = stated.into_iter().flatten().filter_map(unit);
    let mut factors = known.filter(|unit| unit.0 == quantity).map(|unit| unit.1);
    let has_default = matches!(quantity, Quantity::Voltage | Quantity::Time);
    match factors.next() {
        Some(factor) if factors.all(|other| other == factor) => Ok(factor),
        Some(_) => Err(format!(
            "column {} is given two different units",
            quoted(&name)
        )),
        None if has_default || fold(&name) == fold(key) => Ok(1.0),
        None => Err(format!(
            "column {} has no known unit; name it {key}, or scale it under [columns]",
            quoted(&name)
        )),
    }
}
