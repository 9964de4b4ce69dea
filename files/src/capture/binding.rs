//! Matches a file's columns with those that a setup calls for.

use quadprobe_golden::{Sensor, Topology};

use super::names::{at_place, called, near_miss, unit_factor};
use crate::column::{Column, unit};
use crate::setup::{CHOPPER_COLUMNS, RUN_COLUMNS, Setup};
use crate::table::Hints;
use crate::text::quoted;

/// The names that the header of a capture for `setup` may have.
pub(crate) fn hints(setup: Option<&Setup>) -> Hints {
    let Some(setup) = setup else {
        let specs = Topology::ALL.iter().map(|topology| topology.spec());
        let usual =
            specs.flat_map(|spec| [spec.columns, spec.scalar_columns, spec.real_columns].concat());
        // Unless a setup says so, `V` is a unit and not a name.
        let usual = usual.filter(|name| unit(name).is_none());
        let usual = usual.chain(["u0", "u1", "u2", "u3"]).map(String::from);
        return Hints::new(usual, None);
    };
    let mapped = setup
        .columns
        .values()
        .filter_map(|mapping| mapping.name.clone());
    let names = setup.column_sets().concat().into_iter().chain(mapped);
    Hints::new(names, setup.decimal_mark)
}

/// A file's columns, each scaled to the unit of our key for it.
pub(crate) struct Binding {
    pub keys: Vec<String>,
    pub columns: Vec<Column>,
    pub warnings: Vec<String>,
}

/// What a file has to give.
pub(crate) struct Offer {
    pub columns: Vec<Column>,
    /// Whether the columns have names of their own, and not just numbers.
    pub named: bool,
    /// The value that stands for the ADC's full scale, where samples are not counts.
    pub full_scale: Option<f64>,
}

struct Binder<'a> {
    offer: &'a Offer,
    setup: &'a Setup,
    use_mappings: bool,
}

/// Finds the topology's columns, then the chopper's, then `channel` and `frequency_hz`.
pub(crate) fn bind(mut offer: Offer, setup: &Setup) -> Result<Binding, String> {
    let sets = setup.column_sets();
    if !offer.named && !setup.renames_columns() {
        name_by_place(&mut offer, &sets)?;
    }
    let mut binder = Binder {
        offer: &offer,
        setup,
        use_mappings: true,
    };
    binder.use_mappings = !binder.is_our_own(&sets);
    let nearest = sets
        .iter()
        .min_by_key(|set| (binder.missing(set) > 0, set.len() == binder.missing(set)));
    let mut keys = nearest.cloned().unwrap_or_default();
    binder.refuse_other_head(&keys)?;
    let chopper = CHOPPER_COLUMNS
        .iter()
        .filter(|_| setup.chopper_hz.is_some());
    let mut warnings = Vec::new();
    for &key in chopper.chain(&RUN_COLUMNS) {
        if binder.mapped_name(key).is_some() || !binder.matches(key).is_empty() {
            keys.push(key.into());
        } else {
            warnings.extend(near_miss(&offer.columns, key));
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

    fn matches(&self, key: &str) -> Vec<&Column> {
        let (columns, wanted) = (&self.offer.columns, self.mapped_name(key).unwrap_or(key));
        let mut found = called(columns, wanted);
        found.extend(at_place(columns, wanted).filter(|_| found.is_empty()));
        found
    }

    /// `[columns]` describes another maker's files. One of our own, which has none of those
    /// names and all of ours, is read as it stands.
    fn is_our_own(&self, sets: &[Vec<String>]) -> bool {
        let columns = &self.offer.columns;
        let mapped = || self.setup.columns.keys();
        let has_name = |name: &str| !called(columns, name).is_empty();
        mapped().any(|key| self.matches(key).is_empty())
            && !mapped().any(|key| has_name(self.mapped_name(key).unwrap_or(key)))
            && sets.iter().any(|set| set.iter().all(|key| has_name(key)))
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
                    "columns {first} and {second} could both be {key}; \
                     rename one, or give its number as the name under [columns]"
                ));
            }
        };
        let mapping = self.setup.columns.get(key).filter(|_| self.use_mappings);
        let offset = mapping.map_or(0.0, |mapping| mapping.offset);
        let scale = match mapping.and_then(|mapping| mapping.scale) {
            Some(scale) => scale,
            None => unit_factor(key, &column, mapping.is_some())?,
        };
        let counts = self.setup.counts_per_unit(key, self.offer.full_scale);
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
            None => {
                let advice = self
                    .other_sampling()
                    .unwrap_or("rename one, or map it under [columns] in the setup");
                format!("column {key} is missing; the file has {names}; {advice}")
            }
        }
    }

    /// A capture with more detectors than the setup has belongs to another head.
    fn refuse_other_head(&self, keys: &[String]) -> Result<(), String> {
        let (topology, count) = (self.setup.topology, keys.len());
        let has = |key: &str| !self.matches(key).is_empty();
        if self.setup.renames_columns() || self.missing(keys) > 0 {
            return Ok(());
        }
        if topology.spec().sensor == Sensor::Diodes && has(&format!("u{count}")) {
            return Err(format!(
                "the file also has u{count}, but the setup has {count} probes"
            ));
        }
        let is_larger = |other: &&Topology| {
            let theirs = other.spec().columns;
            let includes_ours = keys.iter().all(|key| theirs.contains(&key.as_str()));
            theirs.len() > count && includes_ours && theirs.iter().all(|key| has(key))
        };
        match Topology::ALL.iter().find(is_larger) {
            Some(other) => Err(format!(
                "the file has all of {}, but the setup is {topology}, not {other}",
                other.spec().columns.join(",")
            )),
            None => Ok(()),
        }
    }

    /// What to do if the file has I and Q where the setup calls for real samples, or the reverse.
    fn other_sampling(&self) -> Option<&'static str> {
        let spec = self.setup.topology.spec();
        let (others, advice) = match self.setup.sampling {
            Some(_) => (
                spec.columns,
                "these are I and Q, so remove if_hz from the setup",
            ),
            None => (
                spec.real_columns,
                "these are real samples, so add if_hz, sample_rate_hz and frame_samples to the setup",
            ),
        };
        let has_others = others.iter().all(|key| !self.matches(key).is_empty());
        (has_others && !others.is_empty()).then_some(advice)
    }
}
