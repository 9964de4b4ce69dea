//! Output files that appear whole or not at all, and never in place of an input.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use same_file::Handle;
use tempfile::TempPath;

use crate::error::{Error, Result};

/// A file being written. Dropped without [`Output::finish`], it leaves the path as it was.
pub struct Output {
    name: String,
    writer: BufWriter<Box<dyn Write + Send>>,
    /// `None` for standard output, a pipe or a device, which cannot be replaced.
    draft: Option<Draft>,
}

struct Draft {
    file: fs::File,
    path: TempPath,
    destination: PathBuf,
}

impl Output {
    /// Starts to write `path`; `-` is standard output. Refuses a path that is one of `inputs`.
    pub fn create(path: &Path, inputs: &[&Path]) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::new("standard output", io::stdout(), None));
        }
        refuse_overwrite(path, inputs)?;
        Self::open(path).map_err(|error| Error::file(path.display(), error))
    }

    fn new(name: &str, writer: impl Write + Send + 'static, draft: Option<Draft>) -> Self {
        Self {
            name: name.to_owned(),
            writer: BufWriter::with_capacity(1 << 16, Box::new(writer)),
            draft,
        }
    }

    fn open(path: &Path) -> io::Result<Self> {
        let name = path.display().to_string();
        let existing = fs::metadata(path).ok();
        if let Some(metadata) = &existing {
            // Opening also refuses a folder and a write-protected file.
            let file = OpenOptions::new().write(true).open(path)?;
            if !metadata.is_file() {
                return Ok(Self::new(&name, file, None));
            }
        }
        // Writing through a symbolic link keeps the link.
        let destination = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let (file, path) = tempfile::Builder::new()
            .prefix(".quadprobe-")
            .make_in(destination.parent().unwrap_or(path), |path| {
                fs::File::create_new(path)
            })?
            .into_parts();
        if let Some(metadata) = existing {
            file.set_permissions(metadata.permissions())?;
        }
        let writer = file.try_clone()?;
        let draft = Draft {
            file,
            path,
            destination,
        };
        Ok(Self::new(&name, writer, Some(draft)))
    }

    /// Puts the file in place.
    pub fn finish(mut self) -> Result<()> {
        let publish = |draft: Draft| {
            draft.file.sync_all()?;
            Ok(draft.path.persist(draft.destination)?)
        };
        self.writer
            .flush()
            .and_then(|()| self.draft.map_or(Ok(()), publish))
            .map_err(|error| Error::file(self.name, error))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}

/// Writes a whole file as [`Output`] does.
pub fn write_file(path: &Path, inputs: &[&Path], bytes: &[u8]) -> Result<()> {
    let mut output = Output::create(path, inputs)?;
    let written = output.write_all(bytes);
    written.map_err(|error| Error::file(&output.name, error))?;
    output.finish()
}

/// Refuses `path` if it is one of `inputs` under any name, or is what `-` reads.
pub fn refuse_overwrite(path: &Path, inputs: &[&Path]) -> Result<()> {
    // Only regular files are opened: opening a named pipe would wait for its other end.
    let identity = |path: &Path| path.is_file().then(|| Handle::from_path(path).ok())?;
    let Some(output) = identity(path) else {
        return Ok(());
    };
    let is_output = |input: &&Path| match input.to_str() {
        Some("-") => Handle::stdin().is_ok_and(|input| input == output),
        _ => identity(input).is_some_and(|input| input == output),
    };
    if inputs.iter().any(is_output) {
        let cause = "this file is also an input; choose another name for the output";
        return Err(Error::file(path.display(), cause));
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unfinished_output_changes_nothing() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("out");
        fs::write(&path, "old").unwrap();
        let mut output = Output::create(&path, &[]).unwrap();
        output.write_all(&[0; 1 << 20]).unwrap();
        drop(output);
        assert_eq!(fs::read(&path).unwrap(), b"old");
        write_file(&path, &[], b"new").unwrap();
        assert_eq!(fs::read(&path).unwrap(), b"new");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn an_input_is_refused_under_any_name() {
        let folder = tempfile::tempdir().unwrap();
        let [input, hard, soft] = ["in", "hard", "soft"].map(|name| folder.path().join(name));
        fs::write(&input, "data").unwrap();
        fs::hard_link(&input, &hard).unwrap();
        std::os::unix::fs::symlink(&input, &soft).unwrap();
        for path in [&input, &hard, &soft, &folder.path().join("./in")] {
            let error = write_file(path, &[&input], b"x").unwrap_err();
            assert!(error.to_string().contains("also an input"), "{error}");
        }
        assert_eq!(fs::read(&input).unwrap(), b"data");
        write_file(&soft, &[], b"through").unwrap();
        assert!(soft.is_symlink());
        assert_eq!(fs::read(&input).unwrap(), b"through");
    }
}
