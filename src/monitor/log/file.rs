//! The log's file, which holds whole rows whatever becomes of the disk.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use same_file::Handle;

use super::row::{MAX_BYTES, Version};

pub(super) struct LogFile {
    file: File,
    /// That of its header, in which it is continued.
    pub(super) version: Version,
}

impl LogFile {
    /// Opens a log to append to, or creates one. Any other file is refused, unchanged.
    pub(super) fn open(path: &Path) -> io::Result<Self> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return Err(io::Error::other("a log must be an ordinary file"));
        }
        let file = File::options()
            .read(true)
            .append(true)
            .create(true)
            .open(path)?;
        // Some network file systems have no locks, which is no reason to keep no log.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return Err(io::Error::other("another monitor is writing this log"));
        }
        let version = version_of(&file)?;
        let mut log = Self { file, version };
        log.mend_last_row()?;
        Ok(log)
    }

    /// A power cut can leave half a row, whose last number would read as another; an editor can
    /// leave a whole row without its line end.
    fn mend_last_row(&mut self) -> io::Result<()> {
        let length = self.file.metadata()?.len();
        let mut tail = Vec::new();
        self.file
            .seek(SeekFrom::Start(length.saturating_sub(MAX_BYTES)))?;
        self.file.read_to_end(&mut tail)?;
        let last = &tail[whole_lines(&tail)..];
        if last.is_empty() {
            Ok(())
        } else if self.version.is_whole(last) || last.len() as u64 == MAX_BYTES {
            self.file.write_all(b"\n")
        } else {
            self.file.set_len(length - last.len() as u64)
        }
    }

    /// Appends as many of `rows` as the disk takes, and removes those from `rows`.
    pub(super) fn append(&mut self, rows: &mut Vec<u8>) -> io::Result<()> {
        // The file is also empty after a rotation that copies and truncates it.
        if self.file.metadata()?.len() == 0 {
            self.version = Version::NEWEST;
            self.append_lines(&mut (self.version.header() + "\n").into_bytes())?;
        }
        if self.version == Version::NEWEST {
            return self.append_lines(rows);
        }
        let ends: Vec<_> = memchr::memchr_iter(b'\n', rows).collect();
        let mut older = self.version.cut(rows);
        let outcome = self.append_lines(&mut older);
        let written = ends.len() - memchr::memchr_iter(b'\n', &older).count();
        rows.drain(..written.checked_sub(1).map_or(0, |last| ends[last] + 1));
        outcome
    }

    fn append_lines(&mut self, lines: &mut Vec<u8>) -> io::Result<()> {
        let start = self.file.metadata()?.len();
        let Err(error) = self.file.write_all(lines) else {
            lines.clear();
            return Ok(());
        };
        let end = self.file.metadata()?.len();
        let written = (end.saturating_sub(start) as usize).min(lines.len());
        let kept = whole_lines(&lines[..written]);
        lines.drain(..kept);
        self.file.set_len(end - (written - kept) as u64)?;
        Err(error)
    }

    /// False once the file has been renamed or removed.
    pub(super) fn is_at(&self, path: &Path) -> bool {
        let ours = self.file.try_clone().and_then(Handle::from_file);
        // Opening anything else could wait for ever.
        path.is_file() && ours.ok() == Handle::from_path(path).ok()
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        self.file.sync_data()
    }
}

/// The version of a log's header. A file with no more than part of one starts afresh.
fn version_of(file: &File) -> io::Result<Version> {
    let mut start = Vec::new();
    file.take(MAX_BYTES).read_to_end(&mut start)?;
    let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start);
    let is_it = |version: &Version| {
        let rest = start.strip_prefix(version.header().as_bytes());
        rest.is_some_and(|rest| matches!(rest.first(), None | Some(b'\r' | b'\n')))
    };
    let is_cut = Version::NEWEST.header().as_bytes().starts_with(start);
    let version = Version::ALL
        .into_iter()
        .find(is_it)
        .or(is_cut.then_some(Version::NEWEST));
    version.ok_or_else(|| {
        io::Error::other("line 1 is not the header of a monitor log; choose another file")
    })
}

/// The length of the part of `bytes` that ends with a line end.
fn whole_lines(bytes: &[u8]) -> usize {
    memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |end| end + 1)
}
