//! A design without pins, placed to find its size and clock.

use std::path::Path;

use quadprobe_tools::synth::Job;

use super::summary::Summary;
use crate::error::{Error, Result};

/// Places and routes `job` with each seed, and chooses the run with the median clock.
pub(crate) fn measure(job: &Job, seeds: &[u32]) -> Result<Summary> {
    let reports: Vec<_> = job
        .route(seeds)?
        .into_iter()
        .map(|run| run.report)
        .collect();
    Ok(Summary::median(job, &reports))
}

/// The Verilog of a folder, with what it may include.
pub(crate) fn read_folder(folder: &Path) -> Result<Vec<(String, String)>> {
    let unreadable = |cause| Error::file(folder.display(), cause);
    let mut files = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let (name, path) = (entry.file_name().display().to_string(), entry.path());
        let endings = [".v", ".sv", ".vh", ".svh", ".hex", ".mem"];
        if endings.iter().any(|ending| name.ends_with(ending)) {
            let bytes = std::fs::read(&path).map_err(|e| Error::file(path.display(), e))?;
            files.push((name, String::from_utf8_lossy(&bytes).into_owned()));
        }
    }
    if files.is_empty() {
        return Err(Error::file(folder.display(), "it holds no .v file"));
    }
    files.sort();
    Ok(files)
}
