//! The trips on disk. Each has a JSON file that describes it, and files that hold its frames.

use std::fs;
use std::path::{Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::write_file;
use crate::monitor::evidence::File;
use crate::monitor::threads::tell;
use crate::monitor::trip::{Trip, VERSION};

pub(super) const DESCRIPTION: &str = "json";

pub(super) struct Shelf(PathBuf);

impl Shelf {
    pub(super) fn open(folder: PathBuf) -> Result<Self> {
        fs::create_dir_all(&folder).map_err(|error| Error::file(folder.display(), error))?;
        Ok(Self(folder))
    }

    /// Every trip, without its waveform. One that cannot be read is reported and left alone.
    pub(super) fn list(&self) -> Result<Vec<Trip>> {
        let entries =
            fs::read_dir(&self.0).map_err(|error| Error::file(self.0.display(), error))?;
        let paths = entries.flatten().map(|entry| entry.path());
        let described =
            paths.filter(|path| path.extension().is_some_and(|ending| ending == DESCRIPTION));
        let trip = |path: PathBuf| {
            let trip = self
                .read_trip(&path)
                .inspect_err(|error| tell(format_args!("warning: {error}")));
            trip.ok().map(|trip| Trip {
                waveform: None,
                ..trip
            })
        };
        Ok(described.filter_map(trip).collect())
    }

    pub(super) fn trip(&self, id: &str) -> Result<Trip> {
        self.read_trip(&self.path(id, DESCRIPTION))
    }

    fn read_trip(&self, path: &Path) -> Result<Trip> {
        let fail = |cause: &dyn std::fmt::Display| Error::file(path.display(), cause);
        let bytes = fs::read(path).map_err(|error| fail(&error))?;
        let trip: Trip = serde_json::from_slice(&bytes)
            .map_err(|error| fail(&format!("not a trip: {error}")))?;
        if trip.version != VERSION {
            return Err(fail(&format!(
                "a trip of version {}; this quadprobe reads {VERSION}",
                trip.version
            )));
        }
        match self.path(&trip.id, DESCRIPTION) == path {
            true => Ok(trip),
            false => Err(fail(&"the trip's id is not the file's name")),
        }
    }

    pub(super) fn path(&self, id: &str, ending: &str) -> PathBuf {
        self.0.join(format!("{id}.{ending}"))
    }

    /// Each file appears whole, and the description last, so it never names a file that is missing.
    pub(super) fn save(&self, trip: &Trip, files: &[File]) -> Result<()> {
        let description = (
            DESCRIPTION,
            serde_json::to_string(trip).map_err(Error::input)? + "\n",
        );
        for (ending, text) in files.iter().chain([&description]) {
            write_file(&self.path(&trip.id, ending), &[], text.as_bytes())?;
        }
        // This makes the names outlast a power cut, on systems where a folder can be opened.
        fs::File::open(&self.0)
            .and_then(|folder| folder.sync_all())
            .ok();
        Ok(())
    }
}
