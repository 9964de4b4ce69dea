//! Tells a capture's format from its first bytes and its name.

use std::io;
use std::path::{Path, PathBuf};

use zip::ZipArchive;

use super::binding::hints;
use super::body::Body;
use crate::array::{Array, Variables, mat, npy};
use crate::binary::sigmf::{self, Sigmf};
use crate::binary::{raw, wav};
use crate::error::{Error, Result};
use crate::scratch::seekable;
use crate::setup::Setup;
use crate::source::{Progress, Source, extension};
use crate::table::Table;
use crate::touchstone::Touchstone;
use crate::{text, workbook};

const ZIP_MAGIC: &[u8] = b"PK\x03\x04";

/// A capture whose format is known and whose rows are still to be read.
pub(crate) struct Opened {
    pub name: String,
    pub paths: Vec<PathBuf>,
    pub progress: Progress,
    pub body: Body,
    pub warnings: Vec<String>,
}

impl Opened {
    pub fn open(path: &Path, setup: Option<&Setup>) -> Result<Self> {
        match sigmf::is_named(path) {
            true => Self::sigmf(path, setup),
            false => Self::single(Source::open(path)?, path, setup),
        }
    }

    /// Any capture but a SigMF recording.
    pub(super) fn single(source: Source, path: &Path, setup: Option<&Setup>) -> Result<Self> {
        let mut opener = Opener {
            name: source.name().to_owned(),
            path,
            setup,
            progress: source.progress(),
            warnings: Vec::new(),
        };
        Ok(Self {
            body: opener.body(source)?,
            name: opener.name,
            paths: vec![path.to_owned()],
            progress: opener.progress,
            warnings: opener.warnings,
        })
    }

    fn sigmf(path: &Path, setup: Option<&Setup>) -> Result<Self> {
        let sigmf = Sigmf::open(path)?;
        let setup_hz = setup.and_then(|setup| setup.frequency_hz);
        let both = sigmf.frequency_hz().zip(setup_hz);
        let differing = both.filter(|(own, setup)| *own > 0.0 && (own / setup - 1.0).abs() > 1e-3);
        let warning = differing.map(|(own, setup)| {
            format!("core:frequency is {own} Hz; the setup's {setup} Hz is used")
        });
        let samples_a_frame = setup.map_or(1, |setup| setup.topology.spec().frame_len as u64);
        let needs_frequency = setup.is_none_or(|s| s.frequency_hz.or(s.wavelength_mm).is_none());
        let mut warnings = Vec::from_iter(warning);
        if let Some(setup) = setup.filter(|_| sigmf.is_complex()) {
            if setup.sampling.is_some() {
                let cause = "the samples are complex, so remove if_hz from the setup";
                return Err(Error::file(path.display(), cause));
            }
            if setup.topology.spec().has_arms() && sigmf.channels() == 1 {
                warnings.push(
                    "there is one channel; its samples are taken as the two arms in turn".into(),
                );
            }
        }
        Ok(Self {
            name: path.display().to_string(),
            paths: sigmf.paths.clone(),
            progress: sigmf.progress(),
            body: Body::Binary(sigmf.recording(samples_a_frame, needs_frequency)?),
            warnings,
        })
    }
}

/// Says what the file is, if it is text of a kind that is given in place of a capture by mistake.
fn other_text(head: &[u8], extension: &str) -> Option<String> {
    match extension {
        "toml" => Some("the file is TOML, not a capture; give a setup after --setup".into()),
        "json" | "jsonl" => Some("the file is JSON, not a capture".into()),
        _ => Touchstone::starts(head).then(|| "the file is Touchstone, not a capture".into()),
    }
}

/// What is needed to open a single file, and what is learnt on the way.
struct Opener<'a> {
    name: String,
    path: &'a Path,
    setup: Option<&'a Setup>,
    progress: Progress,
    warnings: Vec<String>,
}

impl Opener<'_> {
    fn body(&mut self, source: Source) -> Result<Body> {
        match source.head() {
            head if wav::is_wav(head) => wav::open(source).map(Body::Binary),
            head if head.starts_with(npy::MAGIC) => {
                self.array(seekable(source, self.path).and_then(npy::open))
            }
            head if head.starts_with(mat::MAGIC) => self.array(mat::open(source)),
            head if head.starts_with(ZIP_MAGIC) => self.archive(source),
            _ => self.table_or_raw(source),
        }
    }

    fn array(&mut self, variables: io::Result<Variables>) -> Result<Body> {
        let variables = variables.map_err(|error| Error::file(&self.name, error))?;
        let sets = self.setup.map(Setup::column_sets).unwrap_or_default();
        let widths: Vec<_> = sets.iter().map(Vec::len).collect();
        let array = Array::new(
            &self.name,
            variables,
            &hints(self.setup),
            &widths,
            &mut self.warnings,
        )?;
        self.progress = array.progress.clone();
        Ok(Body::Array(array))
    }

    fn archive(&mut self, source: Source) -> Result<Body> {
        let file = seekable(source, self.path).map_err(|error| Error::file(&self.name, error))?;
        let archive = ZipArchive::new(file).map_err(|_| {
            Error::file(
                &self.name,
                "the workbook or zip archive is damaged or cut short",
            )
        })?;
        if npy::is_archive(&archive) {
            return self.array(npy::open_archive(archive));
        }
        if !workbook::is_workbook(&archive) {
            let cause =
                "the zip archive is neither .xlsx nor .npz; unpack it, or save it as .xlsx or CSV";
            return Err(Error::file(&self.name, cause));
        }
        let sheet = self.setup.and_then(|setup| setup.sheet.as_deref());
        let (table, progress) = workbook::open(
            &self.name,
            archive,
            sheet,
            &hints(self.setup),
            &mut self.warnings,
        )?;
        (self.name, self.progress) = (table.name.clone(), progress);
        Ok(Body::Table(Box::new(table)))
    }

    fn table_or_raw(&mut self, source: Source) -> Result<Body> {
        let (head, extension) = (source.head(), &extension(self.path));
        if let Some(cause) = text::foreign_format(head).or_else(|| other_text(head, extension)) {
            return Err(Error::file(&self.name, cause));
        }
        let word = raw::expected(extension, source.is_stream(), self.setup);
        let encoding = text::encoding(head).filter(|&encoding| match word {
            // Steady bytes may all be letters.
            Some(word) if word.bytes == 1 => text::has_number_lines(&encoding.decode(head).0),
            Some(_) => text::is_surely_text(head, encoding),
            None => true,
        });
        match (encoding, word) {
            (Some(encoding), _) => Ok(Body::Table(Box::new(Table::open(
                source,
                encoding,
                &hints(self.setup),
            )?))),
            (None, Some(word)) => {
                raw::open(source, word, extension, self.setup, &mut self.warnings).map(Body::Binary)
            }
            (None, None) if extension == "mat" => Err(Error::file(
                &self.name,
                "the MATLAB file is not of versions 5 to 7; save it with -v7",
            )),
            (None, None) => Err(Error::file(
                &self.name,
                "the file is in no format that is read; if it holds raw samples, \
                 end its name with their type, such as .cs16 or .cf32",
            )),
        }
    }
}
