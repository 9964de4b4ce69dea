//! Where the numbers of a variable lie in a file.

use std::fs::File;

use crate::word::Word;

/// The variables of one file.
pub(crate) struct Variables {
    pub(super) format: &'static str,
    /// The file itself, or what was unpacked from it.
    pub(super) file: File,
    pub(super) all: Vec<Variable>,
    pub(super) warnings: Vec<String>,
}

/// More would be no capture.
pub(super) const MAX_VARIABLES: usize = 4096;

pub(super) struct Variable {
    pub name: String,
    pub shape: Vec<u64>,
    /// Whether the first index is the one that runs fastest.
    pub is_column_major: bool,
    /// The numbers of the first element: one, the two of a complex number, or a record's.
    pub parts: Vec<Part>,
}

#[derive(Clone)]
pub(super) struct Part {
    /// A record's name for it.
    pub field: Option<String>,
    /// `_i` or `_q` for half of a complex number.
    pub suffix: &'static str,
    pub lane: Lane,
}

/// Numbers at equal distances in the file.
#[derive(Clone, Copy)]
pub(super) struct Lane {
    pub start: u64,
    pub stride: u64,
    pub word: Word,
}

impl Variable {
    pub fn elements(&self) -> u64 {
        self.shape
            .iter()
            .fold(1, |count, &length| count.saturating_mul(length))
    }

    /// The length of each axis that has more than one element, and its step in elements.
    pub fn axes(&self) -> Vec<(u64, u64)> {
        let axis = |(at, &length): (usize, &u64)| {
            let faster = if self.is_column_major {
                &self.shape[..at]
            } else {
                &self.shape[at + 1..]
            };
            (length, faster.iter().product())
        };
        let axes = self
            .shape
            .iter()
            .enumerate()
            .filter(|(_, length)| **length > 1);
        axes.map(axis).collect()
    }
}
