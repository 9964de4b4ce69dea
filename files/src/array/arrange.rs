//! Makes columns of one length out of a file's variables.

use std::fs::File;

use super::variable::{Lane, Part, Variable, Variables};
use crate::column::Column;
use crate::error::{Error, Result};
use crate::source::Progress;
use crate::table::{Hints, MAX_COLUMNS};
use crate::text::quoted;
use crate::word::Word;

/// A matrix with more columns than this, and fewer rows than columns, lies on its side.
const MOST_LIKELY_COLUMNS: u64 = 64;

/// Columns whose places in a file are known, and whose rows are still to be read.
pub(crate) struct Array {
    pub format: &'static str,
    pub columns: Vec<Column>,
    /// Whether the columns are to be told by their names, and not by their order.
    pub is_named: bool,
    /// In rows.
    pub progress: Progress,
    pub(super) name: String,
    pub(super) file: File,
    pub(super) rows: u64,
    /// For each of `columns`.
    pub(super) lanes: Vec<Lane>,
}

/// A variable seen as a table. Steps and offsets are in elements.
struct Grid<'a> {
    variable: &'a Variable,
    rows: u64,
    row_step: u64,
    offsets: Vec<u64>,
}

impl<'a> Grid<'a> {
    /// `widths` are the counts of columns that the setup could use.
    fn new(variable: &'a Variable, widths: &[usize]) -> Self {
        let mut axes = variable.axes();
        let fits = |length: u64| widths.contains(&(length as usize * variable.parts.len()));
        if let [(first, _), (second, _)] = axes[..]
            && !fits(second)
            && (fits(first) || (first < second && second > MOST_LIKELY_COLUMNS))
        {
            axes.reverse();
        }
        let (rows, row_step) = axes.first().copied().unwrap_or((1, 1));
        let spread = |offsets: Vec<u64>, &(length, step): &(u64, u64)| {
            let each = offsets
                .into_iter()
                .flat_map(|offset| (0..length).map(move |index| offset + index * step));
            each.take(MAX_COLUMNS + 1).collect()
        };
        Self {
            variable,
            rows,
            row_step,
            offsets: axes.iter().skip(1).fold(vec![0], spread),
        }
    }

    /// Takes a vector for frames of `width` numbers, one after another, if it can be.
    fn interleave(&mut self, width: usize) -> bool {
        let count = (width / self.variable.parts.len()) as u64;
        let is_whole = count > 1
            && width.is_multiple_of(self.variable.parts.len())
            && self.rows.is_multiple_of(count);
        if is_whole {
            (self.rows, self.row_step, self.offsets) =
                (self.rows / count, count, (0..count).collect());
        }
        is_whole
    }

    /// The name and the lane of each column.
    fn columns(&self) -> impl Iterator<Item = (String, Lane)> {
        self.offsets
            .iter()
            .enumerate()
            .flat_map(move |(index, offset)| {
                self.variable.parts.iter().map(
                    move |Part {
                              field,
                              suffix,
                              lane,
                          }| {
                        let stem = field.as_ref().unwrap_or(&self.variable.name);
                        let index = if self.offsets.len() > 1 {
                            index.to_string()
                        } else {
                            String::new()
                        };
                        let lane = Lane {
                            start: lane.start + offset * lane.stride,
                            stride: lane.stride * self.row_step,
                            word: lane.word,
                        };
                        (format!("{stem}{index}{suffix}"), lane)
                    },
                )
            })
    }

    fn is_known(&self, hints: &Hints) -> bool {
        let names: Vec<_> = self
            .columns()
            .take(MAX_COLUMNS)
            .map(|(name, _)| name)
            .collect();
        hints.count(&names) > 0
    }

    fn has_fields(&self) -> bool {
        self.variable.parts.iter().any(|part| part.field.is_some())
    }
}

impl Array {
    pub fn new(
        name: &str,
        variables: Variables,
        hints: &Hints,
        widths: &[usize],
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        warnings.extend(variables.warnings);
        let filled = variables
            .all
            .iter()
            .filter(|variable| variable.elements() > 0);
        let mut grids: Vec<_> = filled.map(|variable| Grid::new(variable, widths)).collect();
        let leader = grids.iter().rev().max_by_key(|grid| {
            (
                grid.rows > 1 && grid.is_known(hints),
                grid.variable.elements(),
            )
        });
        let rows = leader
            .ok_or_else(|| Error::file(name, "the file has no array of numbers"))?
            .rows;
        let others = grids
            .iter()
            .filter(|grid| grid.rows != rows && grid.rows > 1);
        warnings.extend(others.take(3).map(|grid| {
            format!(
                "{} is not read: it has {} rows, not {rows}",
                quoted(&grid.variable.name),
                grid.rows
            )
        }));
        grids.retain(|grid| grid.rows == rows);
        let is_named = grids
            .iter()
            .any(|grid| grid.has_fields() || grid.is_known(hints));
        if let ([vector], Some(&width), false) = (&mut grids[..], widths.first(), is_named)
            && vector.offsets.len() == 1
            && vector.interleave(width)
        {
            warnings.push(format!(
                "the array has one axis; every {width} numbers are taken as a row"
            ));
        }
        // The only matrix, or the only variable, has its columns in our order.
        grids.sort_by_key(|grid| grid.offsets.len() == 1);
        let is_numbered = !grids[0].has_fields()
            && grids
                .get(1)
                .is_none_or(|next| next.offsets.len() == 1 && grids[0].offsets.len() > 1);
        let (mut columns, mut lanes) = (Vec::new(), Vec::new());
        for (index, grid) in grids.iter().enumerate() {
            for (name, lane) in grid.columns().take(MAX_COLUMNS + 1 - lanes.len()) {
                let mut column = Column::new(lanes.len(), name);
                if index == 0 && is_numbered {
                    column
                        .names
                        .splice(..0, Column::numbered(lanes.len()).names);
                }
                columns.push(column);
                lanes.push(lane);
            }
        }
        if lanes.len() > MAX_COLUMNS {
            return Err(Error::file(
                name,
                format!("it is over the limit of {MAX_COLUMNS} columns"),
            ));
        }
        let rows = grids[0].rows;
        Ok(Self {
            format: variables.format,
            columns,
            is_named: is_named || !is_numbered,
            progress: Progress::new(Some(rows)),
            name: name.to_owned(),
            file: variables.file,
            rows,
            lanes,
        })
    }

    /// That of the first column.
    pub fn word(&self) -> Word {
        self.lanes[0].word
    }
}
