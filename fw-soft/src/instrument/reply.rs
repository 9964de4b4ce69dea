//! Replies and streamed lines: values, their separators and the ends of lines.
//!
//! Numbers are printed by hand because `core::fmt` would cost more time than the solve.

use fixed::types::{I12F20, I32F32, U32F32};
use quadprobe_registers::Bus;

use super::Device;

pub(super) const INFINITY: &str = "9.9E37";
pub(super) const NOT_A_NUMBER: &str = "9.91E37";
const MINUS_INFINITY: &str = "-9.9E37";

/// The line that is being sent.
#[derive(Default)]
pub(super) struct Output {
    /// What goes before the next value; `None` at the start of a line.
    separator: Option<u8>,
    checksum: u8,
}

impl Output {
    pub fn begun(&self) -> bool {
        self.separator.is_some()
    }

    pub fn next_command(&mut self) {
        self.separator = self.separator.and(Some(b';'));
    }
}

impl<B: Bus> Device<B> {
    /// Adds to the value in progress.
    #[inline(never)]
    pub(super) fn append(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.output.checksum ^= byte;
            self.board.send(byte);
        }
    }

    #[inline(never)]
    pub(super) fn append_hex(&mut self, byte: u8) {
        self.append(&[byte >> 4, byte & 15].map(|nibble| b"0123456789ABCDEF"[usize::from(nibble)]));
    }

    /// Starts a value.
    pub(super) fn text(&mut self, text: impl AsRef<[u8]>) {
        self.separate();
        self.append(text.as_ref());
    }

    #[inline(never)]
    fn separate(&mut self) {
        if let Some(separator) = self.output.separator.replace(b',') {
            self.append(&[separator]);
        }
    }

    pub(super) fn integer(&mut self, value: impl Into<i64>) {
        let value = value.into();
        self.text(if value < 0 { "-" } else { "" });
        self.append_wide(value.unsigned_abs());
    }

    pub(super) fn wide_integer(&mut self, value: u64) {
        self.separate();
        self.append_wide(value);
    }

    #[inline(never)]
    fn append_wide(&mut self, value: u64) {
        const BILLION: u64 = 1_000_000_000;
        if let Ok(narrow) = value.try_into() {
            self.append_digits(narrow, 1);
        } else {
            self.append_wide(value / BILLION);
            self.append_digits((value % BILLION) as u32, 9);
        }
    }

    #[inline(never)]
    fn append_digits(&mut self, mut value: u32, least: usize) {
        let mut digits = [b'0'; 10];
        let mut start = digits.len();
        while value > 0 {
            start -= 1;
            digits[start] += (value % 10) as u8;
            value /= 10;
        }
        self.append(&digits[start.min(digits.len() - least)..]);
    }

    pub(super) fn decimal(&mut self, value: impl Into<I32F32>, places: u32) {
        let value = value.into();
        self.rounded(value.is_negative(), value.unsigned_abs(), places);
    }

    pub(super) fn unsigned_decimal(&mut self, value: U32F32, places: u32) {
        self.rounded(false, value, places);
    }

    /// A power, which is minus infinity if there is none.
    #[inline(never)]
    pub(super) fn level(&mut self, dbfs: Option<I12F20>) {
        match dbfs {
            Some(dbfs) => self.decimal(dbfs, 4),
            None => self.text(MINUS_INFINITY),
        }
    }

    #[inline(never)]
    fn rounded(&mut self, negative: bool, size: U32F32, places: u32) {
        let scale = 10u32.pow(places);
        let fraction = ((size.frac().to_bits() * u64::from(scale) + (1 << 31)) >> 32) as u32;
        let carries = fraction == scale;
        let whole = ((size.to_bits() >> 32) as u32).saturating_add(carries.into());
        self.text(if negative && (whole | fraction) != 0 {
            "-"
        } else {
            ""
        });
        self.append_digits(whole, 1);
        self.append(b".");
        self.append_digits(if carries { 0 } else { fraction }, places as usize);
    }

    pub(super) fn end_line(&mut self) {
        if self.output.separator.take().is_some() {
            self.board.send(b'\n');
        }
    }

    /// Sends a line that nobody asked for: a mark, its kind, its values and a checksum.
    pub(super) fn streamed_line(&mut self, kind: &str, values: impl FnOnce(&mut Self)) {
        self.board.send(b'!');
        self.output.checksum = 0;
        self.text(kind);
        values(self);
        let checksum = self.output.checksum;
        self.board.send(b'*');
        self.append_hex(checksum);
        self.end_line();
    }
}
