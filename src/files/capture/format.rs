//! Tells a capture's format from its first bytes and its name.

use std::path::{Path, PathBuf};

use super::binding::{Offer, hints};
use crate::files::column::{Column, RowReader};
use crate::files::setup::Setup;
use crate::files::source::{Progress, Source};
use crate::files::table::Table;
use crate::files::text;
use crate::{Error, Result};

/// A capture whose format is known and whose rows are still to be read.
pub(in crate::files) struct Opened {
    pub name: String,
    pub paths: Vec<PathBuf>,
    pub progress: Progress,
    pub body: Body,
    pub warnings: Vec<String>,
}

pub(in crate::files) enum Body {
    Table(Table),
}

impl Opened {
    pub fn open(path: &Path, setup: Option<&Setup>) -> Result<Self> {
        let source = Source::open(path)?;
        let (name, progress) = (source.name().to_owned(), source.progress());
        if let Some(cause) = text::foreign_format(source.head()) {
            return Err(Error::file(name, cause));
        }
        let encoding = text::encoding(source.head());
        let encoding = encoding.ok_or_else(|| Error::file(&name, "the file is not text"))?;
        Ok(Self {
            name,
            paths: vec![path.to_owned()],
            progress,
            body: Body::Table(Table::open(source, encoding, &hints(setup))?),
            warnings: Vec::new(),
        })
    }

    pub(super) fn offer(&self) -> Offer {
        let Body::Table(table) = &self.body;
        Offer {
            columns: table.layout.columns.clone(),
            named: table.layout.header_line.is_some(),
            in_counts: false,
        }
    }

    pub(super) fn header_line(&self) -> Option<u64> {
        let Body::Table(table) = &self.body;
        table.layout.header_line
    }
}

impl Body {
    pub fn row_unit(&self) -> &'static str {
        "line"
    }

    pub fn read(self, columns: &[Column]) -> Result<Box<dyn RowReader>> {
        let Self::Table(table) = self;
        table.read(columns)
    }
}
