//! Frames as the blocks behind the matrix see them.

use quadprobe_hdl::formats::{WAVE_BITS, Wave};
use rand::Rng;

use crate::harness::signed;

/// The ports that [`clocks`] drives.
pub(super) const PORTS: [&str; 5] = ["done", "waves_0", "waves_1", "waves_2", "waves_3"];

/// Four waves of one random size, the largest often.
pub(super) fn any(rng: &mut impl Rng) -> [Wave; 4] {
    let size = rng.random_range(2..WAVE_BITS + 6).min(WAVE_BITS);
    [(); 4].map(|()| Wave::from_bits(signed(rng, size) as i32))
}

/// The clock that carries `waves`, and one to three of noise after it.
pub(super) fn clocks(rng: &mut impl Rng, waves: [Wave; 4]) -> Vec<[i64; 5]> {
    let row = |done, waves: [Wave; 4]| {
        let [a_re, a_im, b_re, b_im] = waves.map(|wave| wave.to_bits().into());
        [done, a_re, a_im, b_re, b_im]
    };
    let idle = rng.random_range(1..4);
    let noise = (0..idle).map(|_| row(0, any(rng)));
    std::iter::once(row(1, waves)).chain(noise).collect()
}
