//! How fast frames may come if the core is to drop no result and skip no frame.

use quadprobe_hdl::{Beat, CoreParameters, Feature, intake, phase, power, spectrometric};
use quadprobe_registers::{MAX_CHANNELS, Path, enable, frame};

/// The result stream sends one result in this many clocks.
pub const RESULT_CLOCKS: u64 = 3;
/// Covers the result queues, the interlock, the trace buffer and the interrupt.
const OUTPUT_CLOCKS: usize = 24;

pub struct Pacer {
    parameters: CoreParameters,
    enable: u32,
    pair: bool,
    /// An open frame keeps the paths that it began with.
    was_filtering: bool,
    frame_clocks: u64,
    channel_clocks: u64,
    /// The earliest cycles for the end of any frame, and of each channel's.
    next_frame: u64,
    next_of_channel: [u64; MAX_CHANNELS],
}

impl Pacer {
    /// For a core just after reset.
    pub fn new(parameters: CoreParameters) -> Self {
        let mut pacer = Self {
            parameters,
            enable: 0,
            pair: parameters.offers(Feature::Pair),
            was_filtering: false,
            frame_clocks: 0,
            channel_clocks: 0,
            next_frame: 0,
            next_of_channel: [0; MAX_CHANNELS],
        };
        pacer.follow(enable::ADDRESS, enable::REGISTER.reset.unwrap_or(0));
        pacer
    }

    /// Follows a write of `word` to `address`.
    pub fn follow(&mut self, address: u32, word: u32) {
        match address {
            enable::ADDRESS => self.enable = word & self.parameters.path_mask(),
            frame::ADDRESS => {
                self.pair = frame::PAIR.is_set(word) || self.parameters.offers(Feature::Pair);
            }
            _ => return,
        }
        self.was_filtering |= self.is_active(Path::Spectrometric);
        (self.frame_clocks, self.channel_clocks) = match self.is_active(Path::Spectrometric) {
            true => (
                spectrometric::FRAME_CLOCKS as u64,
                spectrometric::CHANNEL_CLOCKS as u64,
            ),
            false => (RESULT_CLOCKS * u64::from(self.plan().0.count_ones()), 0),
        };
    }

    /// Whether `path` gives results.
    pub fn is_active(&self, path: Path) -> bool {
        self.plan().0 & path.mask() != 0
    }

    /// Samples in a good frame.
    pub fn frame_length(&self) -> usize {
        self.plan().1
    }

    fn plan(&self) -> (u32, usize) {
        intake::context::plan(self.enable, self.pair)
    }

    /// The idle clocks to put before `beat`, which could otherwise go in at `cycle`.
    #[inline]
    pub fn wait(&mut self, cycle: u64, beat: Beat) -> usize {
        if !beat.last {
            return 0;
        }
        let of_channel = &mut self.next_of_channel[beat.channel % MAX_CHANNELS];
        let end = cycle.max(self.next_frame).max(*of_channel);
        (self.next_frame, *of_channel) = (end + self.frame_clocks, end + self.channel_clocks);
        (end - cycle) as usize
    }

    /// Clocks after a sample by which all that it causes has happened.
    pub fn drain_clocks(&self) -> usize {
        let path = match self.was_filtering {
            true => power::LATENCY + spectrometric::LATENCY + spectrometric::CHANNEL_CLOCKS,
            false => phase::LATENCY,
        };
        intake::LATENCY + path + OUTPUT_CLOCKS
    }
}
