//! Replies and streamed lines: values, their separators and the ends of lines.
//!
//! Numbers are printed by hand because `core::fmt` would cost more time than the solve.

use fixed::types::{I8F24, I12F20, I32F32, U32F32};
use quadprobe_registers::Bus;

use super::device::Device;

pub(super) const INFINITY: &str = "9.9E37";
pub(super) const NOT_A_NUMBER: &str = "9.91E37";
const MINUS_INFINITY: &str = "-9.9E37";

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

    /// A value that there may not be.
    #[inline(never)]
    pub(super) fn optional(&mut self, value: Option<I32F32>, places: u32) {
        match value {
            Some(value) if places == 0 => self.integer(value.to_num::<i32>()),
            Some(value) => self.decimal(value, places),
            None => self.text(NOT_A_NUMBER),
        }
    }

    /// A number from 1 to 10, times a power of ten.
    pub(super) fn scientific(&mut self, (digits, power): (I8F24, i32)) {
        self.decimal(digits, 5);
        self.append(if power < 0 { b"E-" } else { b"E+" });
        self.append_digits(power.unsigned_abs(), 2);
    }

    /// Starts a definite-length block of this many bytes.
    pub(super) fn start_block(&mut self, bytes: u32) {
        self.text([b'#', b'1' + bytes.checked_ilog10().unwrap_or(0) as u8]);
        self.append_digits(bytes, 1);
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
