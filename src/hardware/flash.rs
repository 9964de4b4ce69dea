//! Loads a bitstream through openFPGALoader.

use std::io::Read;
use std::path::{Path, PathBuf};

use quadprobe_hdl::boards::Description;
use quadprobe_tools::Tool;

use super::board::BITSTREAM;
use crate::error::{Error, Result};

/// Where a bitstream goes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Place {
    /// The FPGA alone, which forgets at power-off.
    Fpga,
    /// The flash memory, where the bootloader looks for a bitstream.
    BehindBootloader,
    /// The start of the flash memory, in place of any bootloader.
    StartOfFlash,
}

/// Loads the bitstream at `path`, which may also be the folder that `synth` wrote.
pub(crate) fn flash(
    board: &Description,
    mut path: PathBuf,
    place: Place,
    usb_serial: Option<&str>,
) -> Result<()> {
    if path.is_dir() {
        path.push(BITSTREAM);
    }
    check(&path, board).map_err(|cause| Error::file(path.display(), cause))?;

    let mut loader = Tool::OPENFPGALOADER.command()?;
    loader.args(["--board", board.loader.name, "--file-type", "bit"]);
    let (write, offset) = (
        ["--write-flash", "--verify"],
        format!("{:#x}", board.loader.bootloader_bytes),
    );
    match place {
        Place::Fpga => &mut loader,
        Place::BehindBootloader => loader.args(write).args(["--offset", &offset]),
        Place::StartOfFlash => loader.args(write).arg("--unprotect-flash"),
    };
    loader.args(usb_serial.map(|serial| format!("--ftdi-serial={serial}")));
    // Behind `./`, a name that starts with a dash is no option.
    let status = loader.arg(Path::new(".").join(path)).status();
    let status = status.map_err(|cause| Error::file("openFPGALoader", cause))?;
    if status.success() {
        return Ok(());
    }
    Err(Error::input(format!(
        "openFPGALoader failed ({status}): check the cable at {}, and that you may open the USB device",
        board.loader.connector
    )))
}

/// A wrong file would replace a working bitstream before the FPGA refused it.
fn check(path: &Path, board: &Description) -> std::io::Result<()> {
    const PREAMBLE: [u8; 4] = [0xff, 0xff, 0xbd, 0xb3];
    const VERIFY_ID: [u8; 4] = [0xe2, 0, 0, 0];
    const PROGRAM_DONE: [u8; 4] = [0x5e, 0, 0, 0];
    const PADDING: u8 = 0xff;
    let mut bytes = Vec::new();
    std::fs::File::open(path)?
        .take((board.loader.flash_bytes - board.loader.bootloader_bytes).into())
        .read_to_end(&mut bytes)?;
    let head = &bytes[..bytes.len().min(1024)];
    let holds = |part: &[u8]| memchr::memmem::find(head, part).is_some();
    let padding = bytes.iter().rev().take_while(|&&byte| byte == PADDING);
    let unpadded = &bytes[..bytes.len() - padding.count()];
    let fault = if !holds(&PREAMBLE) {
        "not an ECP5 bitstream; make one with `quadprobe synth --board`"
    } else if !holds([VERIFY_ID, board.part.idcode.to_be_bytes()].as_flattened()) {
        "the bitstream is for another FPGA than this board's"
    } else if !unpadded.ends_with(&PROGRAM_DONE) {
        "the bitstream is cut short"
    } else {
        return Ok(());
    };
    Err(std::io::Error::other(fault))
}
