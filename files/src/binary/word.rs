//! The binary forms of one sample.

use std::fmt;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Signed,
    /// Zero is at the middle of the range.
    Unsigned,
    Float,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Word {
    kind: Kind,
    pub bytes: usize,
    big_endian: bool,
}

impl Word {
    pub const INT16: Self = Self {
        kind: Kind::Signed,
        bytes: 2,
        big_endian: false,
    };

    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let exists = match kind {
            Kind::Float => matches!(bytes, 4 | 8),
            _ => matches!(bytes, 1..=4),
        };
        exists.then_some(Self {
            kind,
            bytes,
            big_endian,
        })
    }

    pub fn is_float(self) -> bool {
        self.kind == Kind::Float
    }

    /// Appends the value of each whole word: a float as it is, an integer in 16-bit counts.
    pub fn decode(self, bytes: &[u8], values: &mut Vec<f64>) {
        if self == Self::INT16 {
            let words = bytes.as_chunks().0.iter();
            values.extend(words.map(|&word| f64::from(i16::from_le_bytes(word))));
        } else {
            values.extend(bytes.chunks_exact(self.bytes).map(|word| self.value(word)));
        }
    }

    fn value(self, word: &[u8]) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = match self.big_endian {
            true => word.iter().fold(0, append),
            false => word.iter().rfold(0, append),
        };
        match (self.kind, self.bytes) {
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
            (kind, bytes) => {
                let top_aligned = (bits as u32) << (32 - 8 * bytes);
                let signed = top_aligned ^ u32::from(kind == Kind::Unsigned) << 31;
                match f64::from(signed as i32) / 65536.0 {
                    // The top code of an 8-bit converter must count as clipped too.
                    32512.0 if bytes == 1 => 32767.0,
                    counts => counts,
                }
            }
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = match self.kind {
            Kind::Signed => "signed",
            Kind::Unsigned => "unsigned",
            Kind::Float => "float",
        };
        let order = if self.big_endian { ", big-endian" } else { "" };
        write!(f, "{}-bit {kind}{order}", 8 * self.bytes)
    }
}
