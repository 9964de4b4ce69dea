//! `quadprobe flash`.

use std::path::PathBuf;

use quadprobe_hdl::boards::{self, Description};

use super::options::board::board_parser;
use crate::error::Result;
use crate::hardware::flash::{Place, flash};

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// A bitstream, or the folder that `synth --board` wrote
    bitstream: PathBuf,
    /// The board
    #[arg(long, value_parser = board_parser(), default_value = boards::DEFAULT.name)]
    board: &'static Description,
    /// Load the FPGA only, which forgets at power-off, and leave the flash memory alone
    #[arg(long)]
    volatile: bool,
    /// Write at the start of the flash memory: for a board with no bootloader, or to erase it
    #[arg(long, conflicts_with = "volatile")]
    replace_bootloader: bool,
    /// The USB serial number of the board, when several are plugged in
    #[arg(long, value_name = "SERIAL")]
    usb_serial: Option<String>,
}

impl Arguments {
    pub(crate) fn run(self) -> Result<()> {
        let place = match (self.volatile, self.replace_bootloader) {
            (true, _) => Place::Fpga,
            (_, true) => Place::StartOfFlash,
            _ => Place::BehindBootloader,
        };
        flash(
            self.board,
            self.bitstream,
            place,
            self.usb_serial.as_deref(),
        )?;
        if place == Place::BehindBootloader && self.board.loader.bootloader_bytes > 0 {
            eprintln!(
                "note: the bitstream lies behind the bootloader. A board that has none still starts \
                 its old bitstream: flash it with --replace-bootloader"
            );
        }
        Ok(())
    }
}
