//! Converts short numbers, each as one 64-bit word, in loops that the compiler vectorises.
//!
//! A short number is an optional minus and then up to eight bytes, all digits but for one decimal
//! mark. The result is correctly rounded, being one division of exact numbers.

const ONES: u64 = 0x0101_0101_0101_0101;
const SIGN: u64 = 1 << 63;

/// For each length, the bytes of a word that belong to the cell.
const KEPT: [u64; 16] = {
    let mut kept = [0; 16];
    let mut length = 1;
    while length <= 8 {
        kept[length] = u64::MAX << (64 - 8 * length);
        length += 1;
    }
    kept
};

/// A batch of cells, as [`load`] gives them.
#[derive(Default)]
pub(super) struct Cells {
    /// The digits' values, one a byte, with zeros in front.
    pub words: Vec<u64>,
    /// The sign in the top bit, and the length less one: above 7 for an empty or a long cell.
    pub shapes: Vec<u64>,
}

/// The word and the shape of the cell `text[start..end]`, where `end` is at least 8.
#[inline]
pub(super) fn load(text: &[u8], start: usize, end: usize) -> (u64, u64) {
    let negative = text[start] == b'-';
    let length = end.wrapping_sub(start + usize::from(negative));
    let word = u64::from_le_bytes(text[end - 8..end].try_into().unwrap_or_default());
    let digits = (word ^ (ONES * u64::from(b'0'))) & KEPT[length & 15];
    (
        digits,
        u64::from(negative) << 63 | length.wrapping_sub(1) as u32 as u64,
    )
}

/// The top bit of each byte that is above 9.
fn non_digits(digits: u64) -> u64 {
    (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80)
}

/// Appends each cell's value, or NaN if it is no short number, and says whether all were.
pub(super) fn convert(cells: &Cells, decimal: Option<u8>, values: &mut Vec<f64>) -> bool {
    let pairs = || cells.words.iter().zip(&cells.shapes);
    let odd = pairs().fold(0, |odd, (&digits, &shape)| {
        odd | non_digits(digits) | shape & !(SIGN | 7)
    });
    if odd == 0 {
        values.extend(pairs().map(|(&digits, &shape)| {
            f64::from_bits(eight_digits(digits).to_bits() | shape & SIGN)
        }));
        return true;
    }
    let (filled, marks) = (
        values.len(),
        ONES * u64::from(decimal.unwrap_or(b'0') ^ b'0'),
    );
    values.extend(pairs().map(|(&digits, &shape)| {
        let one = non_digits(digits) >> 7;
        let has_mark = one != 0;
        let mark = (one << 8).wrapping_sub(one);
        let before = if has_mark { one.wrapping_sub(1) } else { 0 };
        let closed_up = (digits & before) << 8 | digits & !(before | mark);
        let value = eight_digits(closed_up) / eight_digits(one).max(1.0);
        let odd = one & before | (digits ^ marks) & mark | shape & !(SIGN | 7);
        let is_bare_mark = has_mark & (shape & 7 == 0);
        if (odd != 0) | is_bare_mark {
            f64::NAN
        } else {
            f64::from_bits(value.to_bits() | shape & SIGN)
        }
    }));
    !values[filled..]
        .iter()
        .fold(false, |any, value| any | value.is_nan())
}

/// Eight digits, one a byte and the first lowest, merged in pairs, fours and then all.
#[inline]
fn eight_digits(digits: u64) -> f64 {
    let pairs = digits.wrapping_mul(10).wrapping_add(digits >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = pairs.wrapping_mul(100).wrapping_add(pairs >> 16) & 0x0000_ffff_0000_ffff;
    let all = (fours & 0xffff) * 10_000 + (fours >> 32);
    const TWO_TO_52: f64 = (1u64 << 52) as f64;
    f64::from_bits(TWO_TO_52.to_bits() | all) - TWO_TO_52
}
