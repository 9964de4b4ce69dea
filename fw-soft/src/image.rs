//! The built firmware, so that using it takes no RISC-V toolchain.

use quadprobe_registers::soc;

use crate::settings::{Settings, SettingsError};

/// The firmware's code and constants, from address 0.
pub const BYTES: &[u8] = include_bytes!(env!("QUADPROBE_FIRMWARE_IMAGE"));

/// What a board does with its built-in settings before anyone has spoken to it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PowerUp {
    /// Measure, and send nothing unasked.
    Quiet,
    /// Measure, and stream the readings until the first byte arrives.
    Stream,
}

/// The whole RAM at power-up, a word at a time: the firmware, and any built-in settings.
pub fn ram_words(built_in: Option<(&Settings, PowerUp)>) -> impl Iterator<Item = u32> + use<> {
    let block = built_in_block(built_in);
    let byte = move |address: u32| match address.checked_sub(soc::BUILT_IN) {
        Some(offset) => block[offset as usize],
        None => BYTES.get(address as usize).copied().unwrap_or(0),
    };
    (0..soc::RAM_BYTES / 4)
        .map(move |word| u32::from_le_bytes([0, 1, 2, 3].map(|n| byte(4 * word + n))))
}

/// The bytes at [`soc::BUILT_IN`]: a word for [`PowerUp`], then the stored settings.
pub fn built_in_block(
    built_in: Option<(&Settings, PowerUp)>,
) -> [u8; soc::BUILT_IN_BYTES as usize] {
    let mut block = [0; soc::BUILT_IN_BYTES as usize];
    if let Some((settings, power_up)) = built_in {
        block[0] = power_up as u8;
        block[4..][..Settings::BYTES].copy_from_slice(&settings.encode());
    }
    block
}

/// The settings in the bytes at [`soc::BUILT_IN`], if any were put there.
pub(crate) fn built_in(block: &[u8]) -> Option<(Result<Settings, SettingsError>, PowerUp)> {
    let stored = block.get(4..4 + Settings::BYTES)?;
    let streams = block[0] == PowerUp::Stream as u8;
    let power_up = if streams {
        PowerUp::Stream
    } else {
        PowerUp::Quiet
    };
    stored
        .iter()
        .any(|&byte| byte != 0)
        .then(|| (Settings::decode(stored), power_up))
}
