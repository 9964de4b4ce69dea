//! Numbers, choices, booleans and strings.

use fixed::types::I32F32;

use super::decimal::Decimal;
use super::error::{Error, Result};
use super::header::is_form_of;

/// The text of one parameter, never empty.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parameter<'a>(pub(super) &'a [u8]);

/// The range of a number, and how it is written.
pub(crate) struct Quantity {
    pub least: I32F32,
    pub most: I32F32,
    /// Decimal places in a reply. With none, a parameter is rounded to a whole number.
    pub places: u32,
    /// Each with its power of ten.
    pub suffixes: &'static [(&'static str, i32)],
}

impl Quantity {
    /// A whole number. Both ends of the range are under 2³¹ − 1.
    pub const fn count(least: u32, most: u32) -> Self {
        Self {
            least: I32F32::const_from_int(least as i64),
            most: I32F32::const_from_int(most as i64),
            places: 0,
            suffixes: &[],
        }
    }
}

/// A number within its range, or `DEFault`.
#[derive(Clone, Copy)]
pub(crate) enum Numeric {
    Value(I32F32),
    Default,
}

impl Parameter<'_> {
    #[inline(never)]
    pub fn number(self, quantity: &Quantity) -> Result<Numeric> {
        let mut value = match self.0 {
            [b'#', base, digits @ ..] => non_decimal(*base, digits).ok_or(Error::DATA_TYPE)?,
            _ => match self.named_number(quantity) {
                Ok(named) => return Ok(named),
                Err(_) => self.decimal(quantity.suffixes)?,
            },
        };
        if quantity.places == 0 {
            value = value.saturating_round();
        }
        let is_within = (quantity.least..=quantity.most).contains(&value);
        (is_within.then_some(Numeric::Value(value))).ok_or(Error::OUT_OF_RANGE)
    }

    /// `MINimum`, `MAXimum` or `DEFault`, which are all that a query takes.
    pub fn named_number(self, quantity: &Quantity) -> Result<Numeric> {
        Ok(match self.choice(&["MINimum", "MAXimum", "DEFault"])? {
            0 => Numeric::Value(quantity.least),
            1 => Numeric::Value(quantity.most),
            _ => Numeric::Default,
        })
    }

    /// A number rounded to a whole one, or `default`.
    #[inline(never)]
    pub fn count(self, least: u32, most: u32, default: u32) -> Result<u32> {
        Ok(match self.number(&Quantity::count(least, most))? {
            Numeric::Value(value) => value.to_num(),
            Numeric::Default => default,
        })
    }

    pub fn boolean(self) -> Result<bool> {
        if self.0[0].is_ascii_alphabetic() {
            Ok(self.choice(&["OFF", "ON"])? == 1)
        } else {
            Ok(self.decimal(&[])?.saturating_round() != 0)
        }
    }

    /// The index of the mnemonic that this is a form of.
    #[inline(never)]
    pub fn choice(self, names: &[&str]) -> Result<usize> {
        if !self.0[0].is_ascii_alphabetic() {
            return Err(Error::DATA_TYPE);
        }
        names
            .iter()
            .position(|name| is_form_of(self.0, name.as_bytes()))
            .ok_or(Error::ILLEGAL_VALUE)
    }

    /// Decodes a quoted string of hex digits into the start of `buffer`.
    pub fn hex(self, buffer: &mut [u8]) -> Result<&[u8]> {
        let digits = match self.0 {
            [b'"', digits @ .., b'"'] | [b'\'', digits @ .., b'\''] => digits,
            [b'"' | b'\'', ..] => return Err(Error::INVALID_STRING),
            _ => return Err(Error::DATA_TYPE),
        };
        let (pairs, []) = digits.as_chunks::<2>() else {
            return Err(Error::INVALID_STRING);
        };
        let bytes = buffer.get_mut(..pairs.len()).ok_or(Error::INVALID_STRING)?;
        let nibble = |digit: u8| char::from(digit).to_digit(16).ok_or(Error::INVALID_STRING);
        for (byte, &[high, low]) in bytes.iter_mut().zip(pairs) {
            *byte = (nibble(high)? << 4 | nibble(low)?) as u8;
        }
        Ok(bytes)
    }

    #[inline(never)]
    fn decimal(self, suffixes: &[(&str, i32)]) -> Result<I32F32> {
        let end = self.0.iter().rposition(|byte| !byte.is_ascii_alphabetic());
        let (digits, suffix) = self.0.split_at(end.map_or(0, |last| last + 1));
        let number = Decimal::parse(digits.trim_ascii_end()).ok_or(Error::DATA_TYPE)?;
        let known = suffixes
            .iter()
            .find(|(name, _)| is_form_of(suffix, name.as_bytes()));
        match known {
            Some(&(_, power)) => Ok(number.times_ten_to(power)),
            None if suffix.is_empty() => Ok(number.times_ten_to(0)),
            None => Err(Error::INVALID_SUFFIX),
        }
    }
}

/// A number such as `#H1F`, `#Q37` or `#B11111`, saturated.
fn non_decimal(base: u8, digits: &[u8]) -> Option<I32F32> {
    let radix = match base.to_ascii_uppercase() {
        b'H' => 16,
        b'Q' => 8,
        b'B' => 2,
        _ => return None,
    };
    let value = digits.iter().try_fold(0u32, |value, &digit| {
        let digit = char::from(digit).to_digit(radix)?;
        Some(value.saturating_mul(radix).saturating_add(digit))
    })?;
    (!digits.is_empty()).then(|| I32F32::saturating_from_num(value))
}
