//! Finds the file's column for one of ours.

use quadprobe_golden::{Sensor, Topology};

use super::names::{at_place, called};
use super::polar;
use super::scaling::Scaling;
use crate::column::Column;
use crate::setup::Setup;
use crate::text::quoted;

/// What a file has to give.
pub(crate) struct Offer {
    pub columns: Vec<Column>,
    /// Whether the columns have names of their own, and not just numbers.
    pub named: bool,
    /// The value that stands for the ADC's full scale, where samples are not counts.
    pub full_scale: Option<f64>,
}

pub(super) struct Binder<'a> {
    offer: &'a Offer,
    setup: &'a Setup,
    use_mappings: bool,
    /// Whether magnitudes and angles are looked for where I and Q are missing.
    use_polar: bool,
}

impl<'a> Binder<'a> {
    pub fn new(offer: &'a Offer, setup: &'a Setup, sets: &[Vec<String>]) -> Self {
        let mut binder = Self {
            offer,
            setup,
            use_mappings: true,
            use_polar: false,
        };
        binder.use_mappings = !binder.is_our_own(sets);
        binder.use_polar =
            setup.sampling.is_none() && sets.iter().all(|set| binder.missing(set) > 0);
        binder
    }

    pub fn mapped_name(&self, key: &str) -> Option<&str> {
        let mapping = self.setup.columns.get(key).filter(|_| self.use_mappings)?;
        mapping.name.as_deref()
    }

    pub fn matches(&self, key: &str) -> Vec<&Column> {
        let (columns, wanted) = (&self.offer.columns, self.mapped_name(key).unwrap_or(key));
        let mut found = called(columns, wanted);
        found.extend(at_place(columns, wanted).filter(|_| found.is_empty()));
        found.extend(
            self.polar_match(key)
                .filter(|_| found.is_empty() && wanted == key),
        );
        found
    }

    fn polar_match(&self, key: &str) -> Option<&Column> {
        let pairs = self.setup.topology.spec().columns.rchunks_exact(2);
        let pair = pairs
            .filter(|_| self.use_polar)
            .find(|pair| pair.contains(&key))?;
        let columns = &self.offer.columns;
        let is_absent = pair.iter().all(|key| called(columns, key).len() != 1);
        let found = polar::find(columns, pair[0]).filter(|_| is_absent)?;
        Some(found[usize::from(key == pair[1])])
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

    pub fn missing(&self, keys: &[String]) -> usize {
        keys.iter()
            .filter(|key| self.matches(key).is_empty())
            .count()
    }

    pub fn source<'b>(&'b self, key: &'b str) -> Result<Scaling<'b>, String> {
        let column = match self.matches(key)[..] {
            [column] => column,
            [] => return Err(self.absent(key)),
            [first, second, ..] => {
                let (first, second) = (first.cell + 1, second.cell + 1);
                return Err(format!(
                    "columns {first} and {second} could both be {key}; \
                     rename one, or give its number as the name under [columns]"
                ));
            }
        };
        Ok(Scaling {
            key,
            column,
            mapping: self.setup.columns.get(key).filter(|_| self.use_mappings),
            setup: self.setup,
            full_scale: self.offer.full_scale,
        })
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
    pub fn refuse_other_head(&self, keys: &[String]) -> Result<(), String> {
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
