//! Temporary files, which give a pipe or a compressed member the random access that some formats
//! need, while memory stays flat.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::source::Source;

/// The most that is unpacked from one file, or copied from one pipe.
pub(crate) const MAX_UNPACKED_BYTES: u64 = 1 << 30;

pub(crate) fn over_limit(limit_bytes: u64) -> io::Error {
    let mebibytes = limit_bytes >> 20;
    io::Error::other(format!("unpacked, it is over the limit of {mebibytes} MiB"))
}

/// Copies `bytes` to the end of `scratch`, and returns where they start.
pub(crate) fn append(scratch: &mut File, bytes: impl Read) -> io::Result<u64> {
    let start = scratch.seek(SeekFrom::End(0))?;
    let room = MAX_UNPACKED_BYTES.saturating_sub(start);
    match io::copy(&mut bytes.take(room + 1), scratch)? > room {
        true => Err(over_limit(MAX_UNPACKED_BYTES)),
        false => Ok(start),
    }
}

/// The file at `path` from which `source` reads, or a copy if that is a pipe.
pub(crate) fn seekable(source: Source, path: &Path) -> io::Result<File> {
    if !source.is_stream() {
        return File::open(path);
    }
    let mut copy = tempfile::tempfile()?;
    append(&mut copy, source)?;
    copy.rewind()?;
    Ok(copy)
}
