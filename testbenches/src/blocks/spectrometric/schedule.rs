//! When the pulse train takes a frame.

use quadprobe_hdl::spectrometric::resonator::LANES;
use quadprobe_hdl::spectrometric::{CHANNEL_CLOCKS, FRAME_CLOCKS};

/// The schedule since a reset.
#[derive(Default)]
pub(super) struct Schedule {
    /// The present clock.
    pub clock: usize,
    /// The channels of the frames that will still be under way at the next start, newest first.
    under_way: [Option<usize>; LANES - 1],
    taking: bool,
}

impl Schedule {
    /// Runs one clock in which a frame of this channel is on offer. Tells whether it is taken.
    pub fn step(&mut self, offered: Option<usize>) -> bool {
        let (taken, to_go) = (self.taking, FRAME_CLOCKS - self.clock % FRAME_CLOCKS);
        self.taking = to_go == 2 && offered.is_some() && !self.under_way.contains(&offered);
        if to_go == 1 {
            self.under_way.rotate_right(1);
            self.under_way[0] = offered.filter(|_| taken);
        }
        self.clock += 1;
        taken
    }

    /// The lane of a frame that was taken in the clock before.
    pub fn lane(&self) -> usize {
        self.clock % CHANNEL_CLOCKS / FRAME_CLOCKS
    }
}
