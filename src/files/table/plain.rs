//! The fast path, for rows of unquoted numbers.
//!
//! One pass finds every cell's end, 64 bytes at a time. Since no cell then waits for the one
//! before it, the processor converts several at once, each as one 64-bit word with no branch on
//! its length or sign.

use super::cells::BLANKS;
use super::rows::Plan;
use crate::files::column::Rows;

const ONES: u64 = 0x0101_0101_0101_0101;
const POWERS_OF_TEN: [f64; 8] = [1.0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7];

/// Lists the places of the separators in `text`, and of every byte that ends a plain row or makes
/// it not plain: line ends, other control bytes, quotes and comment marks.
pub(super) fn find_boundaries(text: &[u8], separator: u8, boundaries: &mut Vec<u32>) {
    boundaries.clear();
    let (blocks, tail) = text.as_chunks::<64>();
    let mut last = [b'0'; 64];
    last[..tail.len()].copy_from_slice(tail);
    for (block, base) in blocks.iter().chain([&last]).zip((0u32..).step_by(64)) {
        let mut mask = boundary_mask(block, separator);
        let length = boundaries.len() + mask.count_ones() as usize;
        // Writing in eights and trimming afterwards avoids a mispredicted branch a block.
        while boundaries.len() < length {
            let places: [u32; 8] = std::array::from_fn(|_| {
                let place = base + mask.trailing_zeros();
                mask &= mask.wrapping_sub(1);
                place
            });
            boundaries.extend_from_slice(&places);
        }
        boundaries.truncate(length);
    }
}

fn boundary_mask(block: &[u8; 64], separator: u8) -> u64 {
    let mut flags = [0u8; 64];
    for (flag, &byte) in flags.iter_mut().zip(block) {
        *flag = u8::from((byte == separator) | ((byte <= b'%') & (byte != b' ')));
    }
    // The multiplication gathers the low bits of eight bytes in the top byte.
    let gather = |flags: &[u8; 8]| u64::from_le_bytes(*flags).wrapping_mul(0x0102_0408_1020_4080);
    let words = flags.as_chunks::<8>().0.iter();
    words.rfold(0, |mask, flags| mask << 8 | gather(flags) >> 56)
}

/// A place in a chunk, at the start of a line.
#[derive(Default)]
pub(super) struct Cursor {
    pub byte: usize,
    /// The first boundary at or after `byte`.
    pub boundary: usize,
    /// Lines before this one in the chunk.
    pub line: u32,
}

/// Reads rows from `cursor` on, and stops at the first line that is not a plain row.
pub(super) fn read_rows(
    plan: &Plan,
    text: &[u8],
    boundaries: &[u32],
    cursor: &mut Cursor,
    rows: &mut Rows,
) {
    let layout = &plan.layout;
    let decimal = layout.marks.decimal();
    let mut values = vec![0.0; plan.picks.len()];
    while let Some(ends) = boundaries.get(cursor.boundary..cursor.boundary + layout.plain_width) {
        let start = |cell: usize| match cell {
            0 => cursor.byte,
            _ => ends[cell - 1] as usize + 1,
        };
        let Some(line_end) = plain_line_end(plan, text, cursor.byte, ends) else {
            return;
        };
        for (value, pick) in values.iter_mut().zip(&plan.picks) {
            let (start, end) = (start(pick.cell), ends[pick.cell] as usize);
            let short = short_number(text, start, end, decimal);
            match short.or_else(|| plan.number(text[start..end].trim_ascii()).ok()) {
                Some(number) => *value = number,
                None => return,
            }
        }
        rows.values.extend_from_slice(&values);
        rows.places.push(cursor.line);
        cursor.byte = start(ends.len()) + line_end - 1;
        cursor.boundary += ends.len() + line_end - 1;
        cursor.line += 1;
    }
}

/// The length of the line end, if `ends` are the ends of the cells of one well-formed line.
fn plain_line_end(plan: &Plan, text: &[u8], start: usize, ends: &[u32]) -> Option<usize> {
    let layout = &plan.layout;
    let (&last, inner) = ends.split_last()?;
    let last = last as usize;
    let separated = inner
        .iter()
        .all(|&end| text[end as usize] == layout.separator);
    // Cells past the header's are empty, so that their ends follow one another.
    let named = ends.len().min(layout.width);
    let unnamed_are_empty = last - ends[named - 1] as usize == ends.len() - named;
    let run_of_blanks = layout.separator == BLANKS
        && (ends[0] as usize == start || ends.windows(2).any(|pair| pair[0] + 1 == pair[1]));
    let plain = separated
        && unnamed_are_empty
        && !run_of_blanks
        && text[start] != b'/'
        && last - start <= super::MAX_LINE_BYTES;
    match text[last..] {
        _ if !plain => None,
        [b'\r', b'\n', ..] => Some(2),
        [b'\n' | b'\r', ..] => Some(1),
        _ => None,
    }
}

/// Converts an optional minus and then up to eight bytes, all digits but for one decimal mark.
/// The result is correctly rounded, being one division of exact numbers.
#[inline]
fn short_number(text: &[u8], start: usize, end: usize, decimal: Option<u8>) -> Option<f64> {
    let negative = text[start] == b'-';
    let length = end.wrapping_sub(start + usize::from(negative));
    if length.wrapping_sub(1) >= 8 {
        return None;
    }
    // The cell's last byte is the word's highest, and zeros stand before its first.
    let word = u64::from_le_bytes(*text[..end].last_chunk()?);
    let digits = (word ^ (ONES * u64::from(b'0'))) & (u64::MAX << (64 - 8 * length));
    let others = (digits.wrapping_add(ONES * 0x76) | digits) & (ONES * 0x80);
    let magnitude = if others == 0 {
        eight_digits(digits)
    } else {
        let at = others.trailing_zeros() as usize / 8;
        let one_mark = others.is_power_of_two() && Some(text[end - 8 + at]) == decimal;
        if !one_mark || length == 1 {
            return None;
        }
        let before = (1 << (8 * at)) - 1;
        let closed_up = (digits & before) << 8 | digits & (!before << 8);
        eight_digits(closed_up) / POWERS_OF_TEN[7 - at]
    };
    let sign = u64::from(negative) << 63;
    Some(f64::from_bits(magnitude.to_bits() | sign))
}

/// Eight digits, one a byte and the first lowest, merged in pairs, fours and then all.
fn eight_digits(digits: u64) -> f64 {
    let pairs = (digits.wrapping_mul(1 + (10 << 8)) >> 8) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(1 + (100 << 16)) >> 16) & 0x0000_ffff_0000_ffff;
    f64::from((fours.wrapping_mul(1 + (10_000 << 32)) >> 32) as u32)
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;

    #[test]
    fn short_numbers_agree_with_the_standard_library() {
        let mut random = rand_chacha::ChaCha8Rng::seed_from_u64(1);
        let alphabet = b"01234567890123456789012345.-/:\xb0";
        for _ in 0..100_000 {
            let length = random.random_range(0..=9);
            let mut byte = |_| alphabet[random.random_range(0..alphabet.len())];
            let cell: Vec<u8> = (0..length).map(&mut byte).collect();
            let text = [b"-1.5,77,", &cell[..], b"\n"].concat();
            let fits = cell.strip_prefix(b"-").unwrap_or(&cell).len() <= 8;
            let expected = String::from_utf8_lossy(&cell).parse::<f64>().ok();
            assert_eq!(
                short_number(&text, 8, 8 + length, Some(b'.')).map(f64::to_bits),
                expected.filter(|_| fits).map(f64::to_bits),
                "{cell:?}"
            );
        }
    }
}
