//! A connection to one instrument.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use quadprobe::Setup;
use quadprobe::instrument::{self, Frames, Session};

use crate::convert::{error, json, named, seconds};

/// The values in a frame, and all values as 16-bit words in this machine's byte order.
type Block = (usize, Vec<u8>);

#[pyclass(frozen, module = "quadprobe._native")]
pub struct Board(Mutex<Option<Session>>);

impl Board {
    /// Threads take turns.
    fn talk<T: Send>(
        &self,
        py: Python,
        talk: impl FnOnce(&mut Session) -> quadprobe::Result<T> + Send,
    ) -> PyResult<T> {
        py.detach(|| {
            let mut session = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            talk(
                session
                    .as_mut()
                    .ok_or_else(|| error("the board is closed"))?,
            )
            .map_err(error)
        })
    }
}

#[pymethods]
impl Board {
    #[new]
    fn new(py: Python, address: &str, baud: u32, timeout_s: f64) -> PyResult<Self> {
        let timeout = seconds("timeout_s", timeout_s)?;
        let session = py.detach(|| Session::open(address, baud, timeout));
        Ok(Self(Mutex::new(Some(session.map_err(error)?))))
    }

    fn close(&self, py: Python) {
        py.detach(|| drop(self.0.lock().unwrap_or_else(PoisonError::into_inner).take()));
    }

    fn identity(&self, py: Python) -> PyResult<String> {
        self.talk(py, |session| Ok(session.identity().to_owned()))
    }

    fn send(&self, py: Python, line: &str) -> PyResult<Option<String>> {
        self.talk(py, |session| session.run(line))
    }

    fn read(&self, py: Python) -> PyResult<String> {
        json(&self.talk(py, Session::read)?)
    }

    fn status(&self, py: Python) -> PyResult<String> {
        json(&self.talk(py, Session::status)?)
    }

    fn push(
        &self,
        py: Python,
        setup: PathBuf,
        calibration: Option<PathBuf>,
        method: Option<&str>,
        average: Option<u32>,
        disarm: bool,
    ) -> PyResult<Vec<String>> {
        let method = named(method)?;
        self.talk(py, |session| {
            let settings = instrument::settings(
                &Setup::read(&setup)?,
                calibration.as_deref(),
                method,
                average,
            )?;
            session.push(&settings, disarm)
        })
    }

    fn set_limits(
        &self,
        py: Python,
        setup: Option<PathBuf>,
        limits: HashMap<String, f64>,
    ) -> PyResult<Vec<String>> {
        let limits: Vec<_> = limits
            .iter()
            .map(|(key, &value)| (key.as_str(), value))
            .collect();
        self.talk(py, |session| {
            let setup = setup.as_deref().map(Setup::read).transpose()?;
            session.set_limits(setup.as_ref(), &limits)
        })
    }

    fn record(&self, py: Python, frames: u64) -> PyResult<Vec<Block>> {
        let mut blocks = Vec::new();
        self.talk(py, |session| {
            session.record(frames, |frames| {
                blocks.push(block(&frames));
                Ok(())
            })
        })?;
        Ok(blocks)
    }

    fn trip(&self, py: Python) -> PyResult<Option<(Block, usize)>> {
        let record = self.talk(py, Session::trip)?;
        Ok(record.map(|record| (block(&record.frames), record.trigger)))
    }
}

fn block(frames: &Frames) -> Block {
    let bytes = frames.values.iter().flat_map(|value| value.to_ne_bytes());
    (frames.width, bytes.collect())
}
