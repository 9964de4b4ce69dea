//! The instruments to watch, from the command line and from a list.

use std::path::Path;

use crate::error::{Error, Result};
use crate::files;
use crate::instrument::Address;

/// Each takes a thread and a file descriptor, of which a process commonly has 1024.
const MAX_INSTRUMENTS: usize = 500;
const MAX_NAME_CHARS: usize = 200;

/// Instruments, each with a name and an address of its own.
#[derive(Default)]
pub struct Roster(pub(super) Vec<(String, Address)>);

impl Roster {
    /// From entries of the form `[NAME=]ADDRESS`, and a file that has one a line.
    pub fn new(entries: &[String], list: Option<&Path>) -> Result<Self> {
        let mut roster = Self::default();
        for entry in entries {
            roster.add(entry).map_err(Error::input)?;
        }
        let Some(path) = list else { return Ok(roster) };
        for (number, line) in (1..).zip(files::read_text(path)?.lines().map(str::trim)) {
            if !line.is_empty() && !line.starts_with('#') {
                roster
                    .add(line)
                    .map_err(|cause| Error::line(path.display(), number, cause))?;
            }
        }
        match roster.0.is_empty() {
            true => Err(Error::file(path.display(), "the list names no instrument")),
            false => Ok(roster),
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Adds `ADDRESS` or `NAME=ADDRESS`. The name may hold `=` too.
    fn add(&mut self, entry: &str) -> std::result::Result<(), String> {
        let (name, address) = entry.rsplit_once('=').unwrap_or((entry, entry));
        let (name, address) = (name.trim(), address.trim().parse::<Address>()?);
        if !(1..=MAX_NAME_CHARS).contains(&name.chars().count()) {
            return Err(format!(
                "the name of {address} must have 1 to {MAX_NAME_CHARS} characters"
            ));
        }
        if self.0.iter().any(|(other, _)| other == name) {
            return Err(format!("`{name}` is given twice"));
        }
        if self.0.iter().any(|(_, other)| *other == address) {
            return Err(format!("{address} is given twice"));
        }
        if self.0.len() == MAX_INSTRUMENTS {
            return Err(format!(
                "one monitor watches at most {MAX_INSTRUMENTS} instruments; start another"
            ));
        }
        self.0.push((name.to_owned(), address));
        Ok(())
    }
}
