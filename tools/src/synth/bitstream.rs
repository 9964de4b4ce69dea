//! A board's bitstream.
//!
//! The board is placed and routed with a known pattern in its RAM, which is then swapped for
//! the firmware and the settings. So a new setup or calibration takes seconds, and changes no timing.

use std::fs;
use std::path::Path;

use quadprobe_hdl::boards::{self, Description};
use quadprobe_hdl::soc::RAM_FILE;
use quadprobe_registers::soc::RAM_BYTES;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::block_ram;
use super::flow::{Job, Routed};
use super::placer::Placer;
use crate::error::{Error, Result};
use crate::program::Tool;
use crate::soft_core::with_processor;
use crate::{files, process, progress};

impl Job {
    /// The whole of a board.
    pub fn board(board: &Description) -> Result<Self> {
        let mut files = with_processor((board.verilog)())?;
        files.push((RAM_FILE.into(), hex(&pattern())));
        Ok(Self {
            top: board.top.into(),
            files,
            part: board.part,
            target_mhz: f64::from(board.timing.clock_hz) / 1e6,
            placer: Placer::Heap,
            pins: Some(board.pins.into()),
        })
    }

    /// The default board, with the text of another pin file.
    pub fn ulx3s(pins: &str) -> Result<Self> {
        let pins = Some(pins.into());
        Self::board(boards::DEFAULT).map(|job| Self { pins, ..job })
    }
}

impl Routed {
    /// The bitstream of a routed [`Job::board`], with these words in its RAM.
    pub fn bitstream(&self, ram_words: &[u32]) -> Result<Vec<u8>> {
        let _progress = progress::spinner("packing the bitstream");
        let scratch = files::scratch()?;
        let routed = read(&self.configuration())?;
        let filled = block_ram::replace(&String::from_utf8_lossy(&routed), &pattern(), ram_words)?;
        files::write(&scratch.path().join("filled.config"), filled)?;
        let mut ecppack = Tool::ECPPACK.command()?;
        ecppack.args(["--compress", "filled.config", "board.bit"]);
        process::run(ecppack.current_dir(&scratch))?;
        read(&scratch.path().join("board.bit"))
    }
}

fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).map_err(|cause| Error::file(path, cause))
}

pub(super) fn pattern() -> Vec<u32> {
    let random = ChaCha8Rng::seed_from_u64(0).random_iter();
    random.take(RAM_BYTES as usize / 4).collect()
}

pub(super) fn hex(words: &[u32]) -> String {
    words.iter().map(|word| format!("{word:08x}\n")).collect()
}
