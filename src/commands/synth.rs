//! `quadprobe synth`.

pub(crate) use crate::hardware::synth::Args as Arguments;

impl Arguments {
    pub(crate) fn run(self) -> crate::error::Result<()> {
        crate::hardware::synth::run(self)
    }
}
