//! Matches a file's columns with those that a setup calls for.

use quadprobe_golden::Topology;

use super::binder::{Binder, Offer};
use super::names::near_miss;
use super::polar::{self, Polar};
use super::scaling::{Role, Scaling};
use crate::column::Column;
use crate::setup::{CHOPPER_COLUMNS, RUN_COLUMNS, Setup};
use crate::table::Hints;
use crate::text::quoted;
use crate::units::{Quantity, unit};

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
    pub(super) polar: Polar,
    pub warnings: Vec<String>,
}

/// Finds the topology's columns, then the chopper's, then `channel` and `frequency_hz`.
pub(crate) fn bind(mut offer: Offer, setup: &Setup) -> Result<Binding, String> {
    let sets = setup.column_sets();
    if !offer.named && !setup.renames_columns() {
        name_by_place(&mut offer, &sets)?;
    }
    let binder = Binder::new(&offer, setup, &sets);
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
    let sources = keys.iter().map(|key| binder.source(key));
    let sources = sources.collect::<Result<Vec<_>, _>>()?;
    let (columns, polar) = scale(&sources, setup, &mut warnings)?;
    refuse_shared(&keys, &columns)?;
    warnings.dedup();
    Ok(Binding {
        keys,
        columns,
        polar,
        warnings,
    })
}

/// Scales each column to its role, which for a pair of I and Q may be a magnitude and an angle.
fn scale(
    sources: &[Scaling],
    setup: &Setup,
    warnings: &mut Vec<String>,
) -> Result<(Vec<Column>, Polar), String> {
    let mut roles: Vec<_> = sources
        .iter()
        .map(|source| Role::of(source.key, setup))
        .collect();
    let mut polar = Polar::default();
    for (at, pair) in sources.windows(2).enumerate() {
        let has_unit = pair[1].states(Quantity::Angle);
        let is_polar = has_unit || polar::is_named_so(pair[0].column, pair[1].column);
        if is_polar && setup.topology.spec().is_quadrature(pair[1].key) {
            (roles[at], roles[at + 1]) = (Role::Amplitude, Role::Plain(Quantity::Angle));
            polar.places.push(at);
            let is_mentioned = pair[1]
                .column
                .mentions
                .iter()
                .any(|mention| matches!(unit(&mention.unit), Some((Quantity::Angle, _))));
            if !has_unit && !is_mentioned && pair[1].own_scale().is_none() {
                polar.unitless.push(at + 1);
                warnings.push("angles without a unit are taken as degrees".into());
            }
        }
    }
    let columns = sources
        .iter()
        .zip(roles)
        .map(|(source, role)| source.scaled(role, warnings));
    let columns = columns.collect::<Result<Vec<_>, _>>()?;
    if columns
        .iter()
        .any(|column| column.radix.is_some_and(|radix| radix.is_signed))
    {
        warnings.push("words without a sign are taken as two's complement; if they are offset binary, give each an offset under [columns]".into());
    }
    Ok((columns, polar))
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
