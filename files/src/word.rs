//! The binary forms of one sample.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Signed,
    /// In a recording, zero is at the middle of the range.
    Unsigned,
    /// Unsigned, with zero between the two middle codes, as an RTL-SDR has it.
    Centred,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Word {
    kind: Kind,
    pub bytes: usize,
    big_endian: bool,
}

/// Names of types that follow no rule, from GNU Radio, NumPy and Universal Radio Hacker.
const ALIASES: [(&str, &str); 6] = [
    ("cfile complex complex64", "f32"),
    ("complex128", "f64"),
    ("complex16s iq8", "i8"),
    ("complex16u", "u8"),
    ("complex32s iq16", "i16"),
    ("complex32u", "u16"),
];

impl Word {
    pub const INT16: Self = Self {
        kind: Kind::Signed,
        bytes: 2,
        big_endian: false,
    };

    pub fn new(kind: Kind, bytes: usize, big_endian: bool) -> Option<Self> {
        let exists = match kind {
            Kind::Float => matches!(bytes, 4 | 8),
            _ => matches!(bytes, 1..=4 | 8),
        };
        exists.then_some(Self {
            kind,
            bytes,
            big_endian,
        })
    }

    /// The word of a type as SigMF, SDR programs or NumPy spell it: `ci16_le`, `cu8`, `fc32`,
    /// `float32`. Whether the samples are complex makes no difference to it.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase();
        let (name, big_endian) = match name.strip_suffix("be") {
            Some(name) => (name, true),
            None => (
                name.strip_suffix("le")
                    .filter(|_| name != "cfile")
                    .unwrap_or(&name),
                false,
            ),
        };
        let name = name.trim_end_matches('_');
        let alias = ALIASES
            .iter()
            .find(|(names, _)| names.split(' ').any(|alias| alias == name));
        let name = alias.map_or(name, |(_, name)| name);
        let (letters, bits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
        let kind = match letters
            .strip_prefix(['c', 'r'])
            .or(letters.strip_suffix('c'))
            .unwrap_or(letters)
        {
            "i" | "s" | "int" => Kind::Signed,
            "u" | "uint" => Kind::Unsigned,
            "f" | "float" => Kind::Float,
            _ => return None,
        };
        let bits = bits.parse::<usize>().ok().filter(|bits| bits % 8 == 0)?;
        Self::new(kind, bits / 8, big_endian && bits > 8)
    }

    /// A name that [`Word::named`] takes.
    pub fn name(self) -> String {
        let letter = match self.kind {
            Kind::Signed => 'i',
            Kind::Unsigned | Kind::Centred => 'u',
            Kind::Float => 'f',
        };
        let order = if self.big_endian { "_be" } else { "" };
        format!("{letter}{}{order}", 8 * self.bytes)
    }

    /// This word as SDR programs mean it in a raw file.
    pub fn in_raw_file(self) -> Self {
        match (self.kind, self.bytes) {
            (Kind::Unsigned, 1) => Self {
                kind: Kind::Centred,
                ..self
            },
            _ => self,
        }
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

    /// The number in `word`, as it stands.
    pub fn number(self, word: &[u8]) -> f64 {
        let append = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        let bits = match self.big_endian {
            true => word.iter().fold(0, append),
            false => word.iter().rfold(0, append),
        };
        let unused = 64 - 8 * self.bytes;
        match (self.kind, self.bytes) {
            (Kind::Float, 4) => f32::from_bits(bits as u32).into(),
            (Kind::Float, _) => f64::from_bits(bits),
            (Kind::Signed, _) => ((bits << unused) as i64 >> unused) as f64,
            (Kind::Unsigned | Kind::Centred, _) => bits as f64,
        }
    }

    fn value(self, word: &[u8]) -> f64 {
        let counts_a_step = 32768.0 / (1u64 << (8 * self.bytes - 1)) as f64;
        let counts = match self.kind {
            Kind::Float => return self.number(word),
            Kind::Centred => return (self.number(word) - 127.5) * 32767.0 / 127.5,
            Kind::Signed => self.number(word) * counts_a_step,
            Kind::Unsigned => self.number(word) * counts_a_step - 32768.0,
        };
        match counts {
            // The top code of an 8-bit converter must count as clipped too.
            32512.0 if self.bytes == 1 => 32767.0,
            counts => counts,
        }
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let kind = match self.kind {
            Kind::Signed => "signed",
            Kind::Unsigned | Kind::Centred => "unsigned",
            Kind::Float => "float",
        };
        let order = if self.big_endian { ", big-endian" } else { "" };
        write!(f, "{}-bit {kind}{order}", 8 * self.bytes)
    }
}
