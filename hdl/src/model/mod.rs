//! The bit-accurate model of `quadprobe_core`.

mod channel;
mod registers;

use std::collections::VecDeque;

use quadprobe_registers::{
    Field, Path, Record, bad_frames, enable, irq_enable, irq_status, trace_after,
};

use crate::CoreParameters;
use crate::formats::Iq;
use crate::interlock::latch::LatchModel;
use crate::trace::TraceModel;
use channel::{ChannelModel, Committed};
use registers::Stored;

/// One beat of the sample stream.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Beat {
    /// TDATA.
    pub sample: Iq,
    /// TID.
    pub channel: usize,
    /// TLAST.
    pub last: bool,
}

/// A frame whose last beat has not come, with the settings that it started under.
#[derive(Clone, Debug)]
struct OpenFrame {
    channel: usize,
    samples: Vec<Iq>,
    enable: u32,
    committed: Option<Committed>,
    restart: bool,
    commits: u32,
    reenabled: bool,
    traced: bool,
}

/// The bit-accurate model of `quadprobe_core`, with its registers behind
/// [`Bus`](quadprobe_registers::Bus).
///
/// It has no clock. It gives the results of a core whose result stream is always ready and whose
/// frames come no faster than each enabled path can take them, so it never drops or skips.
#[derive(Clone, Debug)]
pub struct CoreModel {
    parameters: CoreParameters,
    stored: Stored,
    channels: Vec<ChannelModel>,
    open: Option<OpenFrame>,
    skipping: bool,
    trace: TraceModel,
    results: VecDeque<Record>,
}

impl CoreModel {
    /// A core just after reset.
    pub fn new(parameters: CoreParameters) -> Self {
        let stored = Stored::at_reset();
        Self {
            parameters,
            channels: vec![ChannelModel::default(); parameters.channels()],
            open: None,
            skipping: false,
            trace: TraceModel::new(parameters.trace_slots(), stored.get(trace_after::ADDRESS)),
            results: VecDeque::new(),
            stored,
        }
    }

    /// Takes `frame` as beats of `channel`, with TLAST on the last.
    #[inline]
    pub fn push_frame(&mut self, channel: usize, frame: &[Iq]) {
        let enable = self.stored.get(enable::ADDRESS);
        let between_frames = self.open.is_none() && !self.skipping;
        if between_frames && frame.len() == frame_length(enable) && channel < self.channels.len() {
            return self.process(channel, frame, enable, true);
        }
        for (n, &sample) in frame.iter().enumerate() {
            let last = n + 1 == frame.len();
            self.push(Beat {
                sample,
                channel,
                last,
            });
        }
    }

    /// Takes one beat of the sample stream.
    pub fn push(&mut self, beat: Beat) {
        if self.skipping {
            self.skipping = !beat.last;
            return;
        }
        let Some(mut open) = self.open.take().or_else(|| self.start(beat.channel)) else {
            return self.discard(beat);
        };
        open.samples.push(beat.sample);
        let ends = open.samples.len() == frame_length(open.enable);
        if beat.last != ends || beat.channel != open.channel || open.commits > 1 {
            self.channels[open.channel].after_bad = true;
            self.discard(beat);
        } else if ends {
            self.finish(open);
        } else {
            self.open = Some(open);
        }
    }

    /// The oldest result on the stream. Results pile up until they are taken.
    pub fn take_result(&mut self) -> Option<Record> {
        self.results.pop_front()
    }

    /// The `permit` port, channel 0 lowest.
    pub fn permit(&self) -> u64 {
        self.channel_set(LatchModel::permit)
    }

    /// The `irq` port.
    pub fn irq(&self) -> bool {
        self.stored.get(irq_status::ADDRESS) & self.stored.get(irq_enable::ADDRESS) != 0
    }

    /// Lets two periods of the watchdog pass without a frame.
    pub fn time_out(&mut self) {
        for index in 0..self.channels.len() {
            if self.channels[index].interlock.latch.time_out() {
                self.trip();
            }
        }
    }

    fn start(&self, index: usize) -> Option<OpenFrame> {
        let channel = self.channels.get(index)?;
        Some(OpenFrame {
            channel: index,
            samples: Vec::with_capacity(4),
            enable: self.stored.get(enable::ADDRESS),
            committed: channel.committed,
            restart: channel.restart,
            commits: 0,
            reenabled: false,
            traced: true,
        })
    }

    /// Processes a frame under the settings that it started with.
    fn finish(&mut self, open: OpenFrame) {
        let channel = &mut self.channels[open.channel];
        let current = std::mem::replace(&mut channel.committed, open.committed);
        channel.restart = open.restart;
        self.process(open.channel, &open.samples, open.enable, open.traced);
        let channel = &mut self.channels[open.channel];
        channel.committed = current;
        channel.restart |= open.commits > 0 || open.reenabled;
    }

    fn discard(&mut self, beat: Beat) {
        self.skipping = !beat.last;
        let count = self.stored.word(bad_frames::ADDRESS);
        *count = count.saturating_add(1);
        self.raise(irq_status::BAD_FRAME);
    }

    #[inline]
    fn process(&mut self, index: usize, frame: &[Iq], enable: u32, traced: bool) {
        let wanted = if enable::DUAL.is_set(enable) {
            Path::Dual.mask()
        } else {
            enable
        };
        let paths = wanted & self.parameters.path_mask();
        let channel = &mut self.channels[index];
        let Some(outcome) = channel.process(index, frame, paths, &self.stored) else {
            return;
        };
        if outcome.results != 0 {
            let closed = Path::ALL
                .iter()
                .filter(|path| outcome.results & path.mask() != 0);
            self.results
                .extend(closed.map(|&path| channel.latest[path as usize]));
            self.raise(irq_status::RESULT);
        }
        if traced {
            self.trace.store(index, frame);
        }
        if outcome.trip {
            self.trip();
        }
    }

    fn trip(&mut self) {
        self.trace.trigger();
        self.raise(irq_status::TRIP);
    }

    fn raise(&mut self, event: Field) {
        *self.stored.word(irq_status::ADDRESS) |= event.mask();
    }

    fn channel_set(&self, member: impl Fn(&LatchModel) -> bool) -> u64 {
        let latches = self.channels.iter().map(|channel| &channel.interlock.latch);
        (latches.enumerate())
            .map(|(n, latch)| u64::from(member(latch)) << n)
            .sum()
    }
}

#[inline]
fn frame_length(enable: u32) -> usize {
    if enable::DUAL.is_set(enable) { 2 } else { 4 }
}
