//! The user's cache: folders that are filled once, under a lock, and then only read.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::error::{Error, Result};
use crate::progress::spinner;

/// The environment variable that moves the cache.
pub const CACHE_VARIABLE: &str = "QUADPROBE_CACHE";

/// Written last, so that an entry without it is known to be an interrupted one.
const COMPLETE: &str = ".complete";

/// Where the cache is. The folder may not exist yet, and may be deleted between runs.
pub fn cache_folder() -> Result<PathBuf> {
    match std::env::var_os(CACHE_VARIABLE).filter(|folder| !folder.is_empty()) {
        Some(folder) => std::path::absolute(&folder).map_err(|e| Error::file(folder.as_ref(), e)),
        None => dirs::cache_dir()
            .map(|folder| folder.join("quadprobe"))
            .ok_or_else(|| Error::input(format!("no cache folder: set HOME or {CACHE_VARIABLE}"))),
    }
}

/// The cache's folder `name`, such as `simulators/3fa9`. Unless an earlier call completed it,
/// `fill` is first run on it, empty. Other threads and processes wait for that.
pub fn cached(name: &str, fill: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let entry = Entry::named(name)?;
    entry.ensure(|_| true, fill)?;
    Ok(entry.0)
}

/// The SHA-256 of `bytes`, in hexadecimal.
pub fn sha256(bytes: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(bytes))
}

/// One folder of the cache.
pub(crate) struct Entry(pub(crate) PathBuf);

impl Entry {
    pub(crate) fn named(name: &str) -> Result<Self> {
        Ok(Self(cache_folder()?.join(name)))
    }

    pub(crate) fn is_complete(&self) -> bool {
        self.0.join(COMPLETE).exists()
    }

    /// Fills the entry anew unless it is complete and passes `is_sound`. It is filled in place,
    /// because a Python environment cannot be moved.
    pub(crate) fn ensure(
        &self,
        is_sound: impl Fn(&Path) -> bool,
        fill: impl FnOnce(&Path) -> Result<()>,
    ) -> Result<()> {
        let is_ready = || self.is_complete() && is_sound(&self.0);
        if is_ready() {
            return Ok(());
        }
        let _lock = self.lock().map_err(|e| self.unwritable(e))?;
        if is_ready() {
            return Ok(());
        }
        self.empty().map_err(|e| self.unwritable(e))?;
        fill(&self.0)?;
        fs::write(self.0.join(COMPLETE), "").map_err(|e| self.unwritable(e))
    }

    /// The system releases the lock when its holder dies, so none is ever stale.
    fn lock(&self) -> std::io::Result<File> {
        fs::create_dir_all(&self.0)?;
        let mut path = self.0.clone().into_os_string();
        path.push(".lock");
        let file = File::create(path)?;
        match file.try_lock() {
            Ok(()) => {}
            Err(TryLockError::Error(error)) => return Err(error),
            Err(TryLockError::WouldBlock) => {
                let _progress = spinner("waiting for another run to fill the cache");
                file.lock()?;
            }
        }
        Ok(file)
    }

    fn empty(&self) -> std::io::Result<()> {
        if self.is_complete() {
            fs::remove_file(self.0.join(COMPLETE))?;
        }
        if self.0.exists() {
            fs::remove_dir_all(&self.0)?;
        }
        fs::create_dir_all(&self.0)
    }

    fn unwritable(&self, cause: std::io::Error) -> Error {
        let advice = format!("{cause}; set {CACHE_VARIABLE} to a folder that you can write");
        Error::file(&self.0, advice)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicUsize, Ordering};

    use super::*;

    fn put(folder: &Path, name: &str) -> Result<()> {
        fs::write(folder.join(name), "").map_err(Error::input)
    }

    #[test]
    fn runs_that_start_together_fill_an_entry_once() {
        let cache = tempfile::tempdir().unwrap();
        let entry = Entry(cache.path().join("kind/key"));
        let fills = AtomicUsize::new(0);
        let fill = |folder: &Path| {
            fills.fetch_add(1, Ordering::SeqCst);
            std::thread::sleep(std::time::Duration::from_millis(30));
            put(folder, "product")
        };
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    entry.ensure(|_| true, fill).unwrap();
                    assert!(entry.0.join("product").exists());
                });
            }
        });
        assert_eq!(fills.into_inner(), 1);
    }

    #[test]
    fn an_interrupted_or_unsound_entry_is_filled_from_empty() {
        let cache = tempfile::tempdir().unwrap();
        let entry = Entry(cache.path().join("key"));
        let interrupted = |folder: &Path| put(folder, "half").and(Err(Error::input("killed")));
        entry.ensure(|_| true, interrupted).unwrap_err();
        entry.ensure(|_| true, |f| put(f, "whole")).unwrap();
        assert!(entry.0.join("whole").exists() && !entry.0.join("half").exists());
        entry.ensure(|_| false, |f| put(f, "again")).unwrap();
        assert!(entry.0.join("again").exists() && !entry.0.join("whole").exists());
    }
}
