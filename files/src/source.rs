//! A file or standard input, whose first bytes can be looked at before it is read.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use crate::error::{Error, Result};

/// Enough to tell one format from another.
pub(crate) const HEAD_BYTES: u64 = 4096;

/// Pipes that were looked into and wait for their reader, since a pipe cannot be opened twice.
static PEEKED: Mutex<Vec<(PathBuf, Result<Source>)>> = Mutex::new(Vec::new());

/// How far a source has been read, by whichever thread reads it.
#[derive(Clone)]
pub(crate) struct Progress {
    read: Arc<AtomicU64>,
    /// Unknown for a pipe.
    pub total: Option<u64>,
}

impl Progress {
    pub fn new(total: Option<u64>) -> Self {
        Self {
            read: Arc::default(),
            total,
        }
    }

    pub fn add(&self, bytes: u64) {
        self.read.fetch_add(bytes, Ordering::Relaxed);
    }

    pub fn read(&self) -> u64 {
        self.read.load(Ordering::Relaxed)
    }
}

pub(crate) struct Source {
    name: String,
    bytes: io::Chain<Cursor<Vec<u8>>, Box<dyn Read + Send>>,
    progress: Progress,
}

impl Source {
    /// Opens `path`; `-` is standard input.
    pub fn open(path: &Path) -> Result<Self> {
        let mut peeked = PEEKED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(at) = peeked.iter().position(|(known, _)| known == path) {
            return peeked.swap_remove(at).1;
        }
        drop(peeked);
        if path == Path::new("-") {
            return Self::new(&name_of(path), io::stdin(), None);
        }
        let fail = |error| Error::file(path.display(), error);
        let file = File::open(path).map_err(fail)?;
        let metadata = file.metadata().map_err(fail)?;
        let length = metadata.is_file().then_some(metadata.len());
        Self::new(&path.display().to_string(), file, length)
    }

    /// The first bytes at `path`, which the next [`Source::open`] still gets; none if it fails.
    pub fn peek(path: &Path) -> Vec<u8> {
        let source = Self::open(path);
        let head = source.as_ref().map_or(Vec::new(), |s| s.head().to_vec());
        if path == Path::new("-") || (path.exists() && !path.is_file()) {
            let mut peeked = PEEKED.lock().unwrap_or_else(PoisonError::into_inner);
            peeked.push((path.to_owned(), source));
        }
        head
    }

    pub fn new(name: &str, bytes: impl Read + Send + 'static, total: Option<u64>) -> Result<Self> {
        let mut bytes: Box<dyn Read + Send> = Box::new(bytes);
        let mut head = Vec::new();
        let read = bytes.by_ref().take(HEAD_BYTES).read_to_end(&mut head);
        if read.map_err(|error| Error::file(name, error))? == 0 {
            return Err(Error::file(name, "the file is empty"));
        }
        Ok(Self {
            name: name.to_owned(),
            bytes: Cursor::new(head).chain(bytes),
            progress: Progress::new(total),
        })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn head(&self) -> &[u8] {
        self.bytes.get_ref().0.get_ref()
    }

    /// Whether this is standard input or a pipe, whose name tells nothing.
    pub fn is_stream(&self) -> bool {
        self.progress.total.is_none()
    }

    pub fn progress(&self) -> Progress {
        self.progress.clone()
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.progress.add(count as u64);
        Ok(count)
    }
}

/// What messages call the file at `path`.
pub(crate) fn name_of(path: &Path) -> String {
    match path == Path::new("-") {
        true => "standard input".into(),
        false => path.display().to_string(),
    }
}

/// The file name's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &Path) -> String {
    let extension = path.extension().unwrap_or_default();
    extension.to_string_lossy().to_lowercase()
}
