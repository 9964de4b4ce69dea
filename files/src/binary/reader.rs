//! Reads a recording's frames, and checks at the end that none is missing.

use std::io::{ErrorKind, Read};

use sha2::{Digest, Sha512};

use super::recording::Recording;
use crate::column::{Column, RowReader, Rows};
use crate::error::{Error, Result};

/// Several of the widest frames.
const BUFFER_BYTES: usize = 1 << 16;

pub(crate) struct SampleReader {
    recording: Recording,
    cells: Vec<usize>,
    buffer: Vec<u8>,
    /// The start of `buffer` that holds bytes not yet decoded.
    filled: usize,
    words: Vec<f64>,
    frames: u64,
    sha512: Option<Sha512>,
}

impl SampleReader {
    /// Starts to read `columns`, unscaled, from every frame.
    pub fn new(recording: Recording, columns: &[Column]) -> Self {
        Self {
            cells: columns.iter().map(|column| column.cell).collect(),
            buffer: vec![0; BUFFER_BYTES],
            filled: 0,
            words: Vec::new(),
            frames: 0,
            sha512: recording.promised_sha512.as_ref().map(|_| Sha512::new()),
            recording,
        }
    }

    fn frame_bytes(&self) -> usize {
        self.recording.width * self.recording.word.bytes
    }

    /// Reads until there is a whole frame, and says whether there is one.
    fn fill(&mut self) -> Result<bool> {
        while self.filled < self.frame_bytes() {
            let space = &mut self.buffer[self.filled..];
            match self.recording.bytes.read(space) {
                Ok(0) => return Ok(false),
                Ok(count) => {
                    self.sha512
                        .iter_mut()
                        .for_each(|hash| hash.update(&space[..count]));
                    self.filled += count;
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Error::file(&self.recording.name, error)),
            }
        }
        Ok(true)
    }

    fn check_end(&mut self, warnings: &mut Vec<String>) -> Result<()> {
        let recording = &self.recording;
        let (frames, frame_bytes) = (self.frames, self.frame_bytes());
        let length = frames * frame_bytes as u64 + self.filled as u64;
        let sha512 = self
            .sha512
            .take()
            .map(|hash| format!("{:x}", hash.finalize()));
        let mut warn =
            |cause: String| warnings.push(Error::file(&recording.name, cause).to_string());
        if let Some(promised) = recording.promised_bytes.filter(|&p| p < length) {
            warn(format!(
                "the header counts {promised} bytes of samples, but {length} follow; all are read"
            ));
        }
        let is_open = recording.may_be_open && recording.promised_bytes.is_none_or(|p| p < length);
        if is_open && self.filled > 0 {
            warn(format!(
                "the file stops inside frame {}, which is left out",
                frames + 1
            ));
        }
        let cause = if let Some(promised) = recording.promised_bytes.filter(|&p| p > length) {
            format!("the file is cut short: it has {length} of its {promised} bytes of samples")
        } else if self.filled > 0 && !is_open {
            format!(
                "frame {} has {} of its {frame_bytes} bytes; the file is cut short, \
                 or a frame is not {} samples",
                frames + 1,
                self.filled,
                recording.width
            )
        } else if recording.steps.last().is_some_and(|step| step.0 >= frames) {
            "the file is cut short: it ends before its last frequency starts".into()
        } else if sha512 != recording.promised_sha512 {
            "the samples do not match core:sha512; the file is damaged or cut short".into()
        } else {
            return Ok(());
        };
        Err(Error::file(&recording.name, cause))
    }

    fn frequency_hz(&self, frame: u64) -> f64 {
        let steps = &self.recording.steps;
        steps[steps
            .partition_point(|step| step.0 <= frame)
            .saturating_sub(1)]
        .1
    }
}

impl RowReader for SampleReader {
    fn next_rows(&mut self, mut rows: Rows, warnings: &mut Vec<String>) -> Result<Option<Rows>> {
        if !self.fill()? {
            return self.check_end(warnings).map(|()| None);
        }
        let (width, count) = (self.recording.width, self.filled / self.frame_bytes());
        let used = count * self.frame_bytes();
        self.words.clear();
        self.recording
            .word
            .decode(&self.buffer[..used], &mut self.words);
        self.buffer.copy_within(used..self.filled, 0);
        self.filled -= used;

        rows.values.clear();
        for (words, frame) in self.words.chunks_exact(width).zip(self.frames..) {
            rows.values
                .extend(self.cells.iter().map(|&cell| match words.get(cell) {
                    Some(&value) => value,
                    None if cell == width => frame as f64,
                    None => self.frequency_hz(frame),
                }));
        }
        rows.places.clear();
        rows.places.extend(0..count as u32);
        rows.origin = self.frames + 1;
        self.frames += count as u64;
        Ok(Some(rows))
    }
}
