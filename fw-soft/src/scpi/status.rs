//! The error queue and the status registers.

use super::error::Error;

const QUEUE_LEN: usize = 16;
const OPERATION_COMPLETE: u8 = 1 << 0;
const POWER_ON: u8 = 1 << 7;
const SUMMARY: u8 = 1 << 6;

/// A condition, the bits of it that have risen, and which of those reach the status byte.
#[derive(Default)]
pub(crate) struct EventRegister {
    condition: u16,
    event: u16,
    pub enable: u16,
}

impl EventRegister {
    pub fn update(&mut self, condition: u16) {
        self.event |= condition & !self.condition;
        self.condition = condition;
    }

    pub fn condition(&self) -> u16 {
        self.condition
    }

    pub fn take_event(&mut self) -> u16 {
        core::mem::take(&mut self.event)
    }

    fn summary(&self) -> bool {
        self.event & self.enable != 0
    }
}

pub(crate) struct Status {
    /// Oldest first.
    errors: [Error; QUEUE_LEN],
    error_count: usize,
    event: u8,
    pub event_enable: u8,
    service_enable: u8,
    pub questionable: EventRegister,
    pub operation: EventRegister,
}

impl Status {
    pub fn at_power_on() -> Self {
        Self {
            errors: [Error::NONE; QUEUE_LEN],
            error_count: 0,
            event: POWER_ON,
            event_enable: 0,
            service_enable: 0,
            questionable: EventRegister::default(),
            operation: EventRegister::default(),
        }
    }

    /// Queues an error. A full queue keeps its oldest entries, and its last says that it overflowed.
    pub fn report(&mut self, error: Error) {
        self.event |= error.event();
        if let Some(place) = self.errors.get_mut(self.error_count) {
            *place = error;
            self.error_count += 1;
        } else {
            self.errors[QUEUE_LEN - 1] = Error::QUEUE_OVERFLOW;
            self.event |= Error::QUEUE_OVERFLOW.event();
        }
    }

    pub fn take_error(&mut self) -> Error {
        let Some(left) = self.error_count.checked_sub(1) else {
            return Error::NONE;
        };
        let oldest = self.errors[0];
        self.errors.copy_within(1.., 0);
        self.error_count = left;
        oldest
    }

    pub fn error_count(&self) -> usize {
        self.error_count
    }

    pub fn complete_operation(&mut self) {
        self.event |= OPERATION_COMPLETE;
    }

    pub fn take_event(&mut self) -> u8 {
        core::mem::take(&mut self.event)
    }

    pub fn service_enable(&self) -> u8 {
        self.service_enable
    }

    pub fn set_service_enable(&mut self, mask: u8) {
        self.service_enable = mask & !SUMMARY;
    }

    pub fn clear(&mut self) {
        self.error_count = 0;
        self.event = 0;
        self.questionable.event = 0;
        self.operation.event = 0;
    }

    pub fn byte(&self, reply_begun: bool) -> u8 {
        let byte = u8::from(self.error_count > 0) << 2
            | u8::from(self.questionable.summary()) << 3
            | u8::from(reply_begun) << 4
            | u8::from(self.event & self.event_enable != 0) << 5
            | u8::from(self.operation.summary()) << 7;
        if byte & self.service_enable == 0 {
            byte
        } else {
            byte | SUMMARY
        }
    }
}
