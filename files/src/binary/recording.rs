//! What is known of a recording before its frames are read.

use std::io::{Cursor, Read};

use crate::column::Column;
use crate::error::{Error, Result};
use crate::table::MAX_COLUMNS;
use crate::word::Word;

/// How much of a recording shows what its samples are like.
const PEEK_BYTES: u64 = 1 << 16;

/// Samples whose form is known and which are still to be read.
pub(crate) struct Recording {
    pub(super) name: String,
    pub(super) bytes: Box<dyn Read + Send>,
    pub format: &'static str,
    pub word: Word,
    /// Words a frame.
    pub width: usize,
    pub frame_rate_hz: Option<f64>,
    /// The length that a header promises.
    pub(super) promised_bytes: Option<u64>,
    /// Whether its writer may have been stopped before it could finish the header.
    pub(super) may_be_open: bool,
    /// In hexadecimal.
    pub(super) promised_sha512: Option<String>,
    /// For a sweep, the first frame of each step and its frequency.
    pub(super) steps: Vec<(u64, f64)>,
}

impl Recording {
    /// Little-endian 16-bit samples with no header.
    pub(super) fn new(name: &str, bytes: impl Read + Send + 'static, width: usize) -> Self {
        Self {
            name: name.to_owned(),
            bytes: Box::new(bytes),
            format: "raw",
            word: Word::INT16,
            width,
            frame_rate_hz: None,
            promised_bytes: None,
            may_be_open: false,
            promised_sha512: None,
            steps: Vec::new(),
        }
    }

    pub(super) fn check_width(self) -> Result<Self> {
        if (1..=MAX_COLUMNS).contains(&self.width) {
            return Ok(self);
        }
        let cause = format!(
            "{} samples a frame; the limit is 1 to {MAX_COLUMNS}",
            self.width
        );
        Err(Error::file(self.name, cause))
    }

    /// A column for each word of a frame. Two more cells stand for the frame's number and its
    /// frequency.
    pub fn columns(&self) -> Vec<Column> {
        let channel = |cell: usize| {
            let mut column = Column::numbered(cell);
            column.names.push(format!("CH{}", cell + 1).into());
            column
        };
        let time = self.frame_rate_hz.map(|hz| Column {
            scale: 1.0 / hz,
            ..Column::new(self.width, "time_s")
        });
        let frequency = self
            .steps
            .first()
            .map(|_| Column::new(self.width + 1, "frequency_hz"));
        (0..self.width)
            .map(channel)
            .chain(time)
            .chain(frequency)
            .collect()
    }

    /// The value that stands for the ADC's full scale, where samples are not counts. Integers are
    /// counts. Floats are volts if the setup gives `full_scale`, and otherwise run to ±1 as is
    /// usual, unless the first of them are far beyond that.
    pub fn full_scale(&mut self, of_setup: Option<f64>) -> Result<Option<f64>> {
        if !self.word.is_float() || of_setup.is_some() {
            return Ok(of_setup.filter(|_| self.word.is_float()));
        }
        let mut values = Vec::new();
        self.word.decode(&self.peek()?, &mut values);
        Ok(values.iter().all(|value| value.abs() <= 2.0).then_some(1.0))
    }

    /// The first bytes, which are still to be read.
    pub(super) fn peek(&mut self) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        let read = self.bytes.by_ref().take(PEEK_BYTES).read_to_end(&mut head);
        read.map_err(|error| Error::file(&self.name, error))?;
        let rest = std::mem::replace(&mut self.bytes, Box::new(std::io::empty()));
        self.bytes = Box::new(Cursor::new(head.clone()).chain(rest));
        Ok(head)
    }
}
