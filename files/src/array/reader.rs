//! Fetches an array's columns, a batch of rows at a time.

use std::io::{self, Read, Seek, SeekFrom};

use super::arrange::Array;
use super::variable::Lane;
use crate::column::{Column, RowReader, Rows};
use crate::error::{Error, Result};

const BATCH_BYTES: u64 = 128 << 10;
const MOST_BATCH_VALUES: u64 = 1 << 16;

pub(crate) struct ArrayReader {
    array: Array,
    picks: Vec<Lane>,
    next_row: u64,
    /// The bytes that were read last. Where rows lie whole, they serve every column.
    window: Vec<u8>,
    window_start: u64,
}

impl ArrayReader {
    /// Starts to read `columns`, unscaled, from every row.
    pub fn new(array: Array, columns: &[Column]) -> Self {
        Self {
            picks: columns
                .iter()
                .map(|column| array.lanes[column.cell])
                .collect(),
            array,
            next_row: 0,
            window: Vec::new(),
            window_start: 0,
        }
    }

    /// The bytes of `lane` from the next row's number to the end of the `count`-th.
    fn fetch(&mut self, lane: Lane, count: u64) -> io::Result<&[u8]> {
        let start = lane.start + self.next_row * lane.stride;
        let end = start + (count - 1) * lane.stride + lane.word.bytes as u64;
        if start < self.window_start || end > self.window_start + self.window.len() as u64 {
            let margin = lane.stride.min(BATCH_BYTES);
            self.window_start = start.saturating_sub(margin);
            self.window.clear();
            let file = &mut self.array.file;
            file.seek(SeekFrom::Start(self.window_start))?;
            file.take(end + margin - self.window_start)
                .read_to_end(&mut self.window)?;
        }
        let [start, end] = [start, end].map(|at| (at - self.window_start) as usize);
        self.window
            .get(start..end)
            .ok_or(io::ErrorKind::UnexpectedEof.into())
    }

    fn fill(&mut self, values: &mut [f64], count: u64) -> io::Result<()> {
        let width = self.picks.len();
        for index in 0..width {
            let lane = self.picks[index];
            let words = self.fetch(lane, count)?.chunks(lane.stride as usize);
            for (value, word) in values[index..].iter_mut().step_by(width).zip(words) {
                *value = lane.word.number(&word[..lane.word.bytes]);
            }
        }
        Ok(())
    }
}

impl RowReader for ArrayReader {
    fn next_rows(&mut self, mut rows: Rows, _: &mut Vec<String>) -> Result<Option<Rows>> {
        let widest = self.picks.iter().map(|lane| lane.stride).max().unwrap_or(1);
        let batch = (BATCH_BYTES / widest).clamp(1, MOST_BATCH_VALUES / self.picks.len() as u64);
        let count = batch.min(self.array.rows - self.next_row);
        if count == 0 {
            return Ok(None);
        }
        rows.values.resize(count as usize * self.picks.len(), 0.0);
        let filled = self.fill(&mut rows.values, count);
        filled.map_err(|error| Error::file(&self.array.name, error))?;
        rows.places.clear();
        rows.places.extend(0..count as u32);
        rows.origin = self.next_row + 1;
        self.next_row += count;
        self.array.progress.add(count);
        Ok(Some(rows))
    }
}
