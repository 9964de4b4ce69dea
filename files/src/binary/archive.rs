//! The members of a SigMF archive, which is a tar file.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::error::{Error, Result};
use crate::source::Source;

/// The one member of an archive whose path passes `test`. Messages call it `part`.
pub(super) fn member(path: &Path, part: &str, test: impl Fn(&Path) -> bool) -> Result<Source> {
    let name = path.display().to_string();
    let mut file = File::open(path).map_err(|error| Error::file(&name, error))?;
    let places = member_places(&file, test).map_err(|_| {
        Error::file(
            &name,
            "the SigMF archive is damaged, cut short or compressed",
        )
    })?;
    let [(start, length)] = places[..] else {
        let count = places.len();
        let cause = format!("the archive has {count} {part} files; unpack it and name one");
        return Err(Error::file(name, cause));
    };
    let sought = file.seek(SeekFrom::Start(start));
    sought.map_err(|error| Error::file(&name, error))?;
    Source::new(&name, file.take(length), Some(length))
}

fn member_places(file: &File, test: impl Fn(&Path) -> bool) -> io::Result<Vec<(u64, u64)>> {
    let file_bytes = file.metadata()?.len();
    let mut places = Vec::new();
    for entry in tar::Archive::new(file).entries_with_seek()? {
        let entry = entry?;
        let (start, length) = (entry.raw_file_position(), entry.size());
        if start.saturating_add(length) > file_bytes {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        places.extend(test(&entry.path()?).then_some((start, length)));
    }
    Ok(places)
}
