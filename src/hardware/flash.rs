//! `quadprobe flash`: loads a bitstream through openFPGALoader.

use std::io::Read;
use std::path::{Path, PathBuf};

use quadprobe_tools::Tool;

use super::board::{BITSTREAM, Board};
use crate::{Error, Result};

#[derive(clap::Args)]
pub(crate) struct Args {
    /// A bitstream, or the folder that `synth --board` wrote
    bitstream: PathBuf,
    /// The board
    #[arg(long, value_enum, default_value_t)]
    board: Board,
    /// Load the FPGA only, which forgets at power-off, and leave the flash memory alone
    #[arg(long)]
    volatile: bool,
    /// The USB serial number of the board, when several are plugged in
    #[arg(long, value_name = "SERIAL")]
    usb_serial: Option<String>,
}

pub(crate) fn run(args: Args) -> Result<()> {
    let mut path = args.bitstream;
    if path.is_dir() {
        path.push(BITSTREAM);
    }
    check(&path, args.board).map_err(|cause| Error::file(path.display(), cause))?;

    let mut loader = Tool::OPENFPGALOADER.command()?;
    loader.args(["--board", args.board.loader_name(), "--file-type", "bit"]);
    if !args.volatile {
        loader.args(["--write-flash", "--verify"]);
    }
    loader.args(
        args.usb_serial
            .map(|serial| format!("--ftdi-serial={serial}")),
    );
    // Behind `./`, a name that starts with a dash is no option.
    let status = loader.arg(Path::new(".").join(path)).status();
    let status = status.map_err(|cause| Error::file("openFPGALoader", cause))?;
    if status.success() {
        return Ok(());
    }
    Err(Error::input(format!(
        "openFPGALoader failed ({status}): check the cable at US1, and that you may open the USB device"
    )))
}

/// A wrong file would replace a working bitstream before the FPGA refused it.
fn check(path: &Path, board: Board) -> std::io::Result<()> {
    const PREAMBLE: [u8; 4] = [0xff, 0xff, 0xbd, 0xb3];
    const VERIFY_ID: [u8; 4] = [0xe2, 0, 0, 0];
    const PROGRAM_DONE: [u8; 4] = [0x5e, 0, 0, 0];
    const PADDING: u8 = 0xff;
    /// The size of the board's flash memory.
    const MOST_BYTES: u64 = 16 << 20;
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take(MOST_BYTES)
        .read_to_end(&mut bytes)?;
    let head = &bytes[..bytes.len().min(1024)];
    let holds = |part: &[u8]| memchr::memmem::find(head, part).is_some();
    let padding = bytes.iter().rev().take_while(|&&byte| byte == PADDING);
    let unpadded = &bytes[..bytes.len() - padding.count()];
    let fault = if !holds(&PREAMBLE) {
        "not an ECP5 bitstream; make one with `quadprobe synth --board`"
    } else if !holds([VERIFY_ID, board.idcode().to_be_bytes()].as_flattened()) {
        "the bitstream is for another FPGA than this board's"
    } else if !unpadded.ends_with(&PROGRAM_DONE) {
        "the bitstream is cut short"
    } else {
        return Ok(());
    };
    Err(std::io::Error::other(fault))
}
