//! The common commands of IEEE 488.2, and `STATus`.

use quadprobe_registers::{self as registers, Bus, weight};

use super::device::Action::{Do, Set, Try};
use super::device::{Commands, Device};
use crate::scpi::{EventRegister, Parameter, Result, Status};

const IDENTITY: &str = concat!("quadprobe,reflectometer,0,", env!("CARGO_PKG_VERSION"));

/// Picks one of the two SCPI status registers.
type Select = fn(&mut Status) -> &mut EventRegister;
const QUESTIONABLE: Select = |status| &mut status.questionable;
const OPERATION: Select = |status| &mut status.operation;

impl<B: Bus + 'static> Device<B> {
    pub(super) const COMMON: Commands<B> = &[
        ("*OPC?", Do(|device| device.text("1"))),
        ("*OPC", Do(|device| device.status.complete_operation())),
        ("*WAI", Do(|_| {})),
        ("*IDN?", Do(|device| device.text(IDENTITY))),
        ("*RST", Try(Self::reset)),
        ("*CLS", Do(|device| device.status.clear())),
        (
            "*ESE",
            Set(|device, mask| byte(mask).map(|mask| device.status.event_enable = mask)),
        ),
        (
            "*ESE?",
            Do(|device| device.integer(device.status.event_enable)),
        ),
        ("*ESR?", Do(Self::standard_event)),
        (
            "*SRE",
            Set(|device, mask| byte(mask).map(|mask| device.status.set_service_enable(mask))),
        ),
        (
            "*SRE?",
            Do(|device| device.integer(device.status.service_enable())),
        ),
        ("*STB?", Do(Self::status_byte)),
        ("*TST?", Do(Self::self_test)),
    ];

    pub(super) const STATUS: Commands<B> = &[
        (
            "STATus:QUEStionable:CONDition?",
            Do(|device| device.show(QUESTIONABLE, |register| register.condition())),
        ),
        (
            "STATus:QUEStionable:[EVENt]?",
            Do(|device| device.show(QUESTIONABLE, EventRegister::take_event)),
        ),
        (
            "STATus:QUEStionable:ENABle?",
            Do(|device| device.show(QUESTIONABLE, |register| register.enable)),
        ),
        (
            "STATus:QUEStionable:ENABle",
            Set(|device, mask| device.enable(QUESTIONABLE, mask)),
        ),
        (
            "STATus:OPERation:CONDition?",
            Do(|device| device.show(OPERATION, |register| register.condition())),
        ),
        (
            "STATus:OPERation:[EVENt]?",
            Do(|device| device.show(OPERATION, EventRegister::take_event)),
        ),
        (
            "STATus:OPERation:ENABle?",
            Do(|device| device.show(OPERATION, |register| register.enable)),
        ),
        (
            "STATus:OPERation:ENABle",
            Set(|device, mask| device.enable(OPERATION, mask)),
        ),
        (
            "STATus:PRESet",
            Do(|device| {
                (
                    device.status.questionable.enable,
                    device.status.operation.enable,
                ) = (0, 0)
            }),
        ),
    ];

    /// Takes in what the commands earlier on the line have changed, but no new reading.
    #[inline(never)]
    fn refresh_status(&mut self) {
        self.checked_reading();
        let (now, state) = (self.board.now(), self.follow_interlock());
        self.show_state(now, state);
    }

    fn show(&mut self, select: Select, part: fn(&mut EventRegister) -> u16) {
        self.refresh_status();
        let value = part(select(&mut self.status));
        self.integer(value);
    }

    fn enable(&mut self, select: Select, mask: Parameter) -> Result {
        // SCPI keeps bit 15 clear.
        select(&mut self.status).enable = mask.count(0, 0xffff, 0)? as u16 & 0x7fff;
        Ok(())
    }

    fn standard_event(&mut self) {
        let event = self.status.take_event();
        self.integer(event);
    }

    fn status_byte(&mut self) {
        self.refresh_status();
        self.integer(self.status.byte(self.output.begun()));
    }

    /// The staged weights are free to be written over: every load writes all of them.
    fn self_test(&mut self) {
        let mut core = self.board.core();
        let mut sound = core.read(registers::id::ADDRESS) == registers::MAGIC;
        for seed in [0x1_5555, 0x2_aaaa] {
            let cells = || {
                (0..weight::REGISTER.count).map(|n| (weight::REGISTER.element(n), seed ^ n as u32))
            };
            cells().for_each(|(address, pattern)| core.write(address, pattern));
            sound &= cells().all(|(address, pattern)| core.read(address) == pattern);
        }
        self.integer(!sound);
    }
}

fn byte(mask: Parameter) -> Result<u8> {
    mask.count(0, 255, 0).map(|mask| mask as u8)
}
