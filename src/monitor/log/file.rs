//! The log's file, which holds whole rows whatever becomes of the disk.

use std::fs::{File, TryLockError};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use same_file::Handle;

use super::row::{self, HEADER};

/// More than any row.
const TAIL_BYTES: u64 = 16 * 1024;

pub(super) struct LogFile(File);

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
        let mut log = Self(file);
        log.check_header()?;
        log.mend_last_row()?;
        Ok(log)
    }

    fn check_header(&mut self) -> io::Result<()> {
        let mut start = Vec::new();
        (&self.0)
            .take(HEADER.len() as u64 + 4)
            .read_to_end(&mut start)?;
        let start = start.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&start);
        let sound = match start.strip_prefix(HEADER.as_bytes()) {
            Some(rest) => matches!(rest.first(), None | Some(b'\r' | b'\n')),
            None => HEADER.as_bytes().starts_with(start),
        };
        let refusal = "line 1 is not the header of a version 1 monitor log; choose another file";
        sound.then_some(()).ok_or_else(|| io::Error::other(refusal))
    }

    /// A power cut can leave half a row, whose last number would read as another; an editor can
    /// leave a whole row without its line end.
    fn mend_last_row(&mut self) -> io::Result<()> {
        let length = self.0.metadata()?.len();
        let mut tail = Vec::new();
        self.0
            .seek(SeekFrom::Start(length.saturating_sub(TAIL_BYTES)))?;
        self.0.read_to_end(&mut tail)?;
        let last = &tail[whole_lines(&tail)..];
        if last.is_empty() {
            Ok(())
        } else if row::is_whole(last) || last.len() as u64 == TAIL_BYTES {
            self.0.write_all(b"\n")
        } else {
            self.0.set_len(length - last.len() as u64)
        }
    }

    /// Appends as many of `rows` as the disk takes, and removes those from `rows`.
    pub(super) fn append(&mut self, rows: &mut Vec<u8>) -> io::Result<()> {
        // The file is also empty after a rotation that copies and truncates it.
        if self.0.metadata()?.len() == 0 {
            self.append_lines(&mut format!("{HEADER}\n").into_bytes())?;
        }
        self.append_lines(rows)
    }

    fn append_lines(&mut self, lines: &mut Vec<u8>) -> io::Result<()> {
        let start = self.0.metadata()?.len();
        let Err(error) = self.0.write_all(lines) else {
            lines.clear();
            return Ok(());
        };
        let end = self.0.metadata()?.len();
        let written = (end.saturating_sub(start) as usize).min(lines.len());
        let kept = whole_lines(&lines[..written]);
        lines.drain(..kept);
        self.0.set_len(end - (written - kept) as u64)?;
        Err(error)
    }

    /// False once the file has been renamed or removed.
    pub(super) fn is_at(&self, path: &Path) -> bool {
        let ours = self.0.try_clone().and_then(Handle::from_file);
        // Opening anything else could wait for ever.
        path.is_file() && ours.ok() == Handle::from_path(path).ok()
    }

    pub(super) fn sync(&self) -> io::Result<()> {
        self.0.sync_data()
    }
}

/// The length of the part of `bytes` that ends with a line end.
fn whole_lines(bytes: &[u8]) -> usize {
    memchr::memrchr2(b'\n', b'\r', bytes).map_or(0, |end| end + 1)
}
