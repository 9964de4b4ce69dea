//! The host's end of the serial line: eight data bits, no parity, one stop bit.

use std::collections::VecDeque;

const STOP_BIT: u32 = 9;

/// A serial adaptor with a baud rate of its own.
pub(super) struct Serial {
    bit_ns: f64,
    to_send: VecDeque<u16>,
    /// When the start bit began, and the ten bits from it on.
    sending: Option<(u64, u16)>,
    /// When the start bit began, how many bits have been sampled, and those bits.
    receiving: Option<(u64, u32, u16)>,
    received: Vec<u8>,
}

impl Serial {
    pub fn new(baud: f64) -> Self {
        Self {
            bit_ns: 1e9 / baud,
            to_send: VecDeque::new(),
            sending: None,
            receiving: None,
            received: Vec::new(),
        }
    }

    pub fn send(&mut self, bytes: &[u8]) {
        let framed = bytes
            .iter()
            .map(|&byte| 1 << STOP_BIT | u16::from(byte) << 1);
        self.to_send.extend(framed);
    }

    /// Holds the line low for a whole character, and then high for as long.
    #[cfg(test)]
    pub fn send_break(&mut self) {
        self.to_send.extend([0, u16::MAX]);
    }

    /// The bytes that have arrived and have not been taken.
    pub fn received(&mut self) -> &mut Vec<u8> {
        &mut self.received
    }

    /// The level that the adaptor drives.
    pub fn transmit(&mut self, now_ns: u64) -> bool {
        if let Some((start_ns, bits)) = self.sending {
            let bit = ((now_ns - start_ns) as f64 / self.bit_ns) as u32;
            if bit <= STOP_BIT {
                return bits >> bit & 1 == 1;
            }
        }
        self.sending = self.to_send.pop_front().map(|bits| (now_ns, bits));
        self.sending.is_none_or(|(_, bits)| bits & 1 == 1)
    }

    /// Watches the board's line, sampling each bit in its middle.
    pub fn receive(&mut self, now_ns: u64, level: bool) -> Result<(), &'static str> {
        let Some((start_ns, count, bits)) = &mut self.receiving else {
            self.receiving = (!level).then_some((now_ns, 0, 0));
            return Ok(());
        };
        if ((now_ns - *start_ns) as f64) < (f64::from(*count) + 0.5) * self.bit_ns {
            return Ok(());
        }
        *bits |= u16::from(level) << *count;
        *count += 1;
        if *count > STOP_BIT {
            if *bits & 1 == 1 || !level {
                return Err("the UART sent a character without its start or stop bit");
            }
            self.received.push((*bits >> 1) as u8);
            self.receiving = None;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn across(sender_baud: f64) -> Result<Vec<u8>, &'static str> {
        let (mut sender, mut receiver) = (Serial::new(sender_baud), Serial::new(1e6));
        sender.send(b"\x00U\xff");
        for now_ns in (0..50_000).step_by(20) {
            receiver.receive(now_ns, sender.transmit(now_ns))?;
        }
        Ok(receiver.received)
    }

    #[test]
    fn bytes_arrive_at_the_right_baud_rate_and_a_wrong_one_is_caught() {
        assert_eq!(across(1.03e6).unwrap(), b"\x00U\xff");
        assert!(across(0.9e6).is_err());
    }
}
