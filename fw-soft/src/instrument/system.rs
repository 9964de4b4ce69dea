//! `SYSTem` and `STReam`.

use quadprobe_registers::{Bus, soc};

use super::device::Action::{Do, Number, Set};
use super::device::{Commands, Device, Knob, Stream};
use crate::scpi::{Error, Parameter, Result};
use crate::settings::Settings;

impl<B: Bus + 'static> Device<B> {
    #[rustfmt::skip]
    pub(super) const SYSTEM: Commands<B> = &[
        ("SYSTem:ERRor:[NEXT]?", Do(Self::next_error)),
        ("SYSTem:ERRor:COUNt?", Do(|device| device.integer(device.status.error_count() as u32))),
        ("SYSTem:SETup", Set(Self::receive_setup)),
        ("SYSTem:SETup?", Do(Self::send_setup)),
        ("SYSTem:TIMeout", Number(Knob::Timeout)),
        ("SYSTem:UPTime?", Do(Self::uptime)),
        ("SYSTem:VERSion?", Do(|device| device.text("1999.0"))),
        ("STReam:[STATe]", Set(|device, on| on.boolean().map(|on| device.set_stream(on)))),
        ("STReam:[STATe]?", Do(|device| device.integer(device.stream == Stream::On))),
        ("STReam:DETails", Set(|device, on| on.boolean().map(|on| device.format.streams_details = on))),
        ("STReam:DETails?", Do(|device| device.integer(device.format.streams_details))),
    ];

    fn receive_setup(&mut self, block: Parameter) -> Result {
        // Room for a later version, so that it is refused by name.
        let mut buffer = [0; soc::BUILT_IN_BYTES as usize];
        Settings::decode(block.hex(&mut buffer)?)
            .and_then(|setup| self.load_setup(&setup))
            .map_err(|cause| Error::ILLEGAL_VALUE.because(cause.message()))?;
        self.await_whole_frame();
        Ok(())
    }

    fn send_setup(&mut self) {
        self.text("\"");
        if let Some(block) = self.setup.as_ref().map(Settings::oldest_block) {
            block.bytes().iter().for_each(|&byte| self.append_hex(byte));
        }
        self.append(b"\"");
    }

    fn next_error(&mut self) {
        let error = self.status.take_error();
        self.integer(error.code);
        self.text("\"");
        let separator = if error.detail.is_empty() { "" } else { ";" };
        for part in [error.text, separator, error.detail, "\""] {
            self.append(part.as_bytes());
        }
    }

    fn uptime(&mut self) {
        let seconds = self.board.uptime_s();
        self.unsigned_decimal(seconds, 3);
    }
}
