//! What the three engines have in common.

use quadprobe_fw::{Details, Reading, Settings};
use quadprobe_hdl::Iq;
use quadprobe_registers::Path;
use quadprobe_tools::Result;

/// A core that has been loaded with settings, and its solver.
pub(crate) trait Backend: Send {
    /// Sets the length of the open window.
    fn set_window(&mut self, frames: u32) -> Result<()>;
    /// Takes whole frames.
    fn push(&mut self, samples: &[Iq]) -> Result<()>;
    /// The reading of the window that the last frame closed.
    fn read(&mut self) -> Result<Reading>;
    /// The details of that reading.
    fn details(&mut self, reading: &Reading) -> Result<Details>;
}

/// Clocks from a frame to the next, at the fastest that no frame is skipped.
pub(super) fn frame_clocks(settings: &Settings) -> u64 {
    if is_filtered(settings) { 64 } else { 4 }
}

pub(super) fn is_filtered(settings: &Settings) -> bool {
    settings.method.paths().contains(&Path::Spectrometric)
}
