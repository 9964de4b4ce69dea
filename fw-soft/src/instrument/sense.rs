//! `SENSe`, `SYSTem` and `STReam`: the setup, and the choices made on top of it.

use fixed::types::{I32F32, U32F32};
use quadprobe_registers::{Bus, command, trace_command};

use super::Action::{Do, Set, Try};
use super::reply::NOT_A_NUMBER;
use super::watch::Stream;
use super::{Commands, DEFAULT_TIMEOUT_S, Device, NO_SETUP};
use crate::scpi::{Error, Parameter, Quantity, Result, short_form};
use crate::{Driver, Method, Settings, SettingsError, Topology, soc};

/// In the order of [`Method::ALL`].
const METHODS: &[&str] = &[
    "COHerent",
    "SPECtrometric",
    "PHASe",
    "AVERage",
    "FIT",
    "ANALytic",
];
pub(super) const SECONDS: &[(&str, i32)] = &[("S", 0), ("MS", -3), ("US", -6)];
const TIMEOUT: Quantity = Quantity {
    least: I32F32::from_bits((1 << 32) / 1000),
    most: I32F32::const_from_int(86_400),
    suffixes: SECONDS,
};

impl<B: Bus + 'static> Device<B> {
    pub(super) const SENSE: Commands<B> = &[
        ("[SENSe]:METHod", Set(Self::set_method)),
        (
            "[SENSe]:METHod?",
            Try(|device| {
                device.describe(|device, settings| {
                    device.text(short_form(METHODS[settings.method as usize].as_bytes()))
                })
            }),
        ),
        ("[SENSe]:AVERage:COUNt", Set(Self::set_average)),
        (
            "[SENSe]:AVERage:COUNt?",
            Try(|device| {
                device.describe(|device, settings| device.integer(settings.average_frames))
            }),
        ),
        (
            "[SENSe]:TOPology?",
            Try(|device| device.describe(Self::topology)),
        ),
        (
            "[SENSe]:FREQuency?",
            Try(|device| {
                device.describe(|device, settings| device.wide_integer(settings.frequency_hz))
            }),
        ),
        (
            "[SENSe]:FRAMe:RATE?",
            Try(|device| device.describe(Self::frame_rate)),
        ),
        (
            "[SENSe]:CORRection:[STATe]?",
            Try(|device| device.describe(|device, settings| device.integer(settings.calibrated))),
        ),
    ];

    pub(super) const SYSTEM: Commands<B> = &[
        ("SYSTem:ERRor:[NEXT]?", Do(Self::next_error)),
        (
            "SYSTem:ERRor:COUNt?",
            Do(|device| device.integer(device.status.error_count() as u32)),
        ),
        ("SYSTem:SETup", Set(Self::receive_setup)),
        ("SYSTem:SETup?", Do(Self::send_setup)),
        (
            "SYSTem:TIMeout",
            Set(|device, time| {
                time.number(&TIMEOUT)
                    .map(|seconds| device.timeout_s = seconds.unsigned_abs())
            }),
        ),
        (
            "SYSTem:TIMeout?",
            Do(|device| device.unsigned_decimal(device.timeout_s, 3)),
        ),
        ("SYSTem:UPTime?", Do(Self::uptime)),
        ("SYSTem:VERSion?", Do(|device| device.text("1999.0"))),
        (
            "STReam:[STATe]",
            Set(|device, on| on.boolean().map(|on| device.set_stream(on))),
        ),
        (
            "STReam:[STATe]?",
            Do(|device| device.integer(device.stream == Stream::On)),
        ),
    ];

    /// Replaces the head. The interlock is disarmed, since its limits were chosen for the old one.
    #[inline(never)]
    pub(super) fn load_setup(
        &mut self,
        setup: Settings,
    ) -> core::result::Result<(), SettingsError> {
        self.board
            .core()
            .write(command::ADDRESS, command::DISARM.mask());
        self.board.start_frames(&setup);
        self.watch.frames_seen_at = self.board.now();
        self.apply(&setup)?;
        self.setup = Some(setup);
        self.board
            .core()
            .write(trace_command::ADDRESS, trace_command::RESTART.mask());
        Ok(())
    }

    /// Loads the core with these settings and the limits, and forgets the latest reading.
    #[inline(never)]
    fn apply(&mut self, settings: &Settings) -> core::result::Result<(), SettingsError> {
        let clocks = if self.watchdog_s.is_zero() {
            4 * self.board.frame_interval_clocks()
        } else {
            self.board.clocks_in(self.watchdog_s)
        };
        self.limits.timeout_clocks = clocks.try_into().unwrap_or(u32::MAX);
        self.driver = Some(Driver::load(
            &mut self.board.core(),
            settings,
            &self.limits,
            self.driver.as_ref(),
        )?);
        self.watch.reading = None;
        Ok(())
    }

    /// Changes the settings in use.
    #[inline(never)]
    pub(super) fn revise(&mut self, change: &dyn Fn(&mut Settings)) -> Result {
        const UNSUITED: Error = Error::CONFLICT.because("the setup does not allow this method");
        let mut settings = *self.driver.as_ref().ok_or(NO_SETUP)?.settings();
        let topology = settings.topology();
        change(&mut settings);
        if settings.topology() != topology {
            return Err(UNSUITED);
        }
        self.apply(&settings).map_err(|_| UNSUITED)?;
        self.await_whole_frame();
        Ok(())
    }

    pub(super) fn reset(&mut self) -> Result {
        self.stream = Stream::Off;
        self.timeout_s = DEFAULT_TIMEOUT_S;
        self.setup
            .map_or(Ok(()), |setup| self.revise(&|settings| *settings = setup))
    }

    fn set_method(&mut self, name: Parameter) -> Result {
        let method = Method::ALL[name.choice(METHODS)?];
        self.revise(&|settings| settings.method = method)
    }

    fn set_average(&mut self, frames: Parameter) -> Result {
        let frames = frames.count(1, Settings::MAX_AVERAGE_FRAMES)?;
        self.revise(&|settings| settings.average_frames = frames)
    }

    /// Answers a query about the settings in use.
    #[inline(never)]
    fn describe(&mut self, answer: fn(&mut Self, &Settings)) -> Result {
        let settings = self.driver.as_ref().map(|driver| *driver.settings());
        let settings = settings
            .ok_or(NO_SETUP)
            .inspect_err(|_| self.text(NOT_A_NUMBER))?;
        answer(self, &settings);
        Ok(())
    }

    fn topology(&mut self, settings: &Settings) {
        self.text(match settings.topology() {
            Topology::Switched => "SWIT",
            Topology::Dual => "DUAL",
        });
    }

    fn frame_rate(&mut self, settings: &Settings) {
        let hertz = U32F32::const_from_int(1_000_000_000) / u64::from(settings.frame_period_ns);
        self.unsigned_decimal(hertz, 3);
    }

    fn receive_setup(&mut self, block: Parameter) -> Result {
        // Room for a later version, so that it is refused by name.
        let mut buffer = [0; soc::BUILT_IN_BYTES as usize];
        Settings::decode(block.hex(&mut buffer)?)
            .and_then(|setup| self.load_setup(setup))
            .map_err(|cause| Error::ILLEGAL_VALUE.because(cause.message()))?;
        self.await_whole_frame();
        Ok(())
    }

    fn send_setup(&mut self) {
        self.text("\"");
        if let Some(setup) = self.setup {
            setup
                .encode()
                .into_iter()
                .for_each(|byte| self.append_hex(byte));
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
