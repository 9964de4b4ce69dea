//! Decimal numbers, such as `-1.25E+3` or `2.5 E0`. The parser of `fixed` would add 9 KiB to the image.

use fixed::types::I32F32;

/// Once `digits` is this large, further digits are dropped: nine are kept.
const FULL: i32 = 100_000_000;

/// `digits · 10^power`.
pub(super) struct Decimal {
    digits: i32,
    power: i32,
}

impl Decimal {
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut parts = text.splitn(2, |&byte| matches!(byte, b'e' | b'E'));
        let mut number = Self::parse_plain(parts.next()?.trim_ascii_end())?;
        if let Some(exponent) = parts.next() {
            // Nine digits of an exponent are as good as all of them.
            number.power += Self::parse_plain(exponent.trim_ascii_start())
                .filter(|_| !exponent.contains(&b'.'))?
                .digits;
        }
        Some(number)
    }

    #[inline(never)]
    fn parse_plain(text: &[u8]) -> Option<Self> {
        let (sign, text) = match text {
            [b'-', rest @ ..] => (-1, rest),
            [b'+', rest @ ..] | rest => (1, rest),
        };
        let (mut digits, mut power, mut after_point) = (0, 0, false);
        for &byte in text {
            match byte {
                b'.' if !after_point => after_point = true,
                b'0'..=b'9' if digits < FULL => {
                    digits = 10 * digits + i32::from(byte - b'0');
                    power -= i32::from(after_point);
                }
                b'0'..=b'9' => power += i32::from(!after_point),
                _ => return None,
            }
        }
        (text.len() > usize::from(after_point)).then_some(Self {
            digits: sign * digits,
            power,
        })
    }

    /// The number times a further power of ten, saturated.
    pub fn times_ten_to(&self, power: i32) -> I32F32 {
        // Twenty steps take any number to zero, or to saturation.
        let power = (self.power + power).clamp(-20, 20);
        let step = |value: I32F32| {
            if power < 0 {
                value / 10
            } else {
                value.saturating_mul_int(10)
            }
        };
        (0..power.abs()).fold(self.digits.into(), |value, _| step(value))
    }
}
