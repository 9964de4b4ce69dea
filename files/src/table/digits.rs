//! Converts short numbers, each as one 64-bit word, in loops that the compiler vectorises.
//!
//! A short number is an optional minus and then up to eight bytes, all digits but for one decimal
//! mark. The result is correctly rounded, being one division of exact numbers.

use multiversion::multiversion;

const ONES: u64 = 0x0101_0101_0101_0101;

/// A batch of cells, as [`load`] gives them.
#[derive(Default)]
pub(super) struct Cells {
    /// The eight bytes that end with the cell.
    pub words: Vec<u64>,
    /// The length, above the first byte.
    pub shapes: Vec<u64>,
}

/// A cell with its sign set apart.
struct Trimmed {
    /// The digits' values, one a byte, with zeros in front.
    digits: u64,
    /// The length less one, which is above 7 for an empty or a long cell.
    last: u64,
    /// The sign bit of an `f64`.
    sign: u64,
}

impl Cells {
    #[inline(always)]
    fn trimmed(&self) -> impl Iterator<Item = Trimmed> {
        self.words.iter().zip(&self.shapes).map(|(word, shape)| {
            let negative = u64::from(shape & 0xff == u64::from(b'-'));
            let last = (shape >> 8).wrapping_sub(1 + negative);
            Trimmed {
                digits: (word ^ (ONES * u64::from(b'0'))) & u64::MAX << (8 * (!last & 7)),
                last,
                sign: negative << 63,
            }
        })
    }
}

/// The word and the shape of the cell `text[start..end]`, where `end` is at least 8.
#[inline(always)]
pub(super) fn load(text: &[u8], start: usize, end: usize) -> (u64, u64) {
    let word = text[..end].last_chunk().copied().unwrap_or_default();
    let length = end.wrapping_sub(start) as u64;
    (
        u64::from_le_bytes(word),
        length << 8 | u64::from(text[start]),
    )
}

/// Loads the cell between each boundary and the next, which is quicker than picking cells.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub(super) fn load_all(text: &[u8], boundaries: &[u32], cells: &mut Cells) {
    let places = cells.words.iter_mut().zip(&mut cells.shapes);
    for ((word, shape), ends) in places.zip(boundaries.windows(2)) {
        (*word, *shape) = load(text, ends[0] as usize + 1, ends[1] as usize);
    }
}

/// The top bit of each byte that is above 9.
fn non_digits(digits: u64) -> u64 {
    (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80)
}

/// Appends each cell's value, or NaN if it is no short number, and says whether all were.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
pub(super) fn convert(cells: &Cells, decimal: Option<u8>, values: &mut Vec<f64>) -> bool {
    let filled = values.len();
    values.resize(filled + cells.words.len(), 0.0);
    let values = &mut values[filled..];
    // Most captures hold whole counts, which take half the work.
    let mut odd = 0;
    for (value, Trimmed { digits, last, sign }) in values.iter_mut().zip(cells.trimmed()) {
        odd |= non_digits(digits) | last & !7;
        *value = f64::from_bits(eight_digits(digits).to_bits() | sign);
    }
    if odd == 0 {
        return true;
    }
    let marks = ONES * u64::from(decimal.unwrap_or(b'0') ^ b'0');
    for (value, Trimmed { digits, last, sign }) in values.iter_mut().zip(cells.trimmed()) {
        let one = non_digits(digits) >> 7;
        let has_mark = one != 0;
        let mark = (one << 8).wrapping_sub(one);
        let before = if has_mark { one.wrapping_sub(1) } else { 0 };
        let closed_up = (digits & before) << 8 | digits & !(before | mark);
        let size = eight_digits(closed_up) / eight_digits(one).max(1.0);
        let odd = one & before | (digits ^ marks) & mark | last & !7;
        let is_bare_mark = has_mark & (last == 0);
        *value = if (odd != 0) | is_bare_mark {
            f64::NAN
        } else {
            f64::from_bits(size.to_bits() | sign)
        };
    }
    !values.iter().fold(false, |any, value| any | value.is_nan())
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
