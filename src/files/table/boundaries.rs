//! Finds the end of every cell in a chunk, 64 bytes at a time.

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
