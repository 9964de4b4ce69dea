//! The part of the settings that describes the head to the core.

use quadprobe_registers::head::Head;

use crate::settings::Settings;

impl From<&Settings> for Head {
    fn from(settings: &Settings) -> Self {
        Self {
            weights: settings.weights,
            offsets: settings.offsets,
            exponent: settings.weight_exponent,
        }
    }
}
