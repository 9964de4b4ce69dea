//! The monitor's watch on instruments, for the EPICS server.

use std::path::PathBuf;

use pyo3::prelude::*;
use quadprobe::monitor::{Monitor, Roster, Timing};

use crate::convert::{error, seconds};

#[pyclass(frozen, module = "quadprobe._native")]
pub struct Fleet(Monitor);

#[pymethods]
impl Fleet {
    #[new]
    fn new(
        entries: Vec<String>,
        list: Option<PathBuf>,
        baud: u32,
        history_s: f64,
        stale_after_s: f64,
        timeout_s: f64,
    ) -> PyResult<Self> {
        let timing = Timing {
            history_span: seconds("the history", history_s)?,
            stale_after: seconds("the time until stale", stale_after_s)?,
            timeout: seconds("the timeout", timeout_s)?,
        };
        let roster = Roster::new(&entries, list.as_deref()).map_err(error)?;
        let mut monitor = Monitor::new(timing).map_err(error)?;
        monitor.watch(roster, baud).map_err(error)?;
        Ok(Self(monitor))
    }

    fn state(&self, py: Python, selected: usize) -> String {
        py.detach(|| self.0.state(selected))
    }

    fn command(&self, py: Python, name: &str, line: &str) -> PyResult<()> {
        py.detach(|| self.0.command(name, line)).map_err(error)
    }
}
