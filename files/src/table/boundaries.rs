//! Finds the end of every cell in a chunk, 64 bytes at a time.

use multiversion::multiversion;
use wide::u8x16;

/// Lists the places of the separators in `text`, and of every byte that ends a plain row or makes
/// it not plain: line ends, other control bytes, quotes and comment marks.
#[multiversion(targets("x86_64+avx2+bmi1+bmi2+popcnt"))]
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

#[inline(always)]
fn boundary_mask(block: &[u8; 64], separator: u8) -> u64 {
    let lanes = block.as_chunks::<16>().0.iter();
    lanes.rfold(0, |mask, &bytes| {
        let bytes = u8x16::new(bytes);
        let is = |byte| bytes.cmp_eq(u8x16::splat(byte));
        let is_low = bytes.min(u8x16::splat(b'%')).cmp_eq(bytes);
        let flags = is(separator) | (is_low ^ is(b' '));
        mask << 16 | flags.move_mask() as u64
    })
}
