//! The bit-accurate model of `quadprobe_core`.

use std::collections::VecDeque;

use quadprobe_registers::{
    Field, Path, Record, bad_frames, enable, fault_inputs, fault_mask, first_fault, frame,
    host_timeout, interlock, irq_enable, irq_status, trace_after,
};

use super::channel::{ChannelModel, Committed};
use super::stored::Stored;
use crate::formats::Iq;
use crate::intake::context;
use crate::interlock::first_fault as record;
use crate::interlock::latch::LatchModel;
use crate::parameters::{CoreParameters, Feature};
use crate::trace::TraceModel;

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
pub(super) struct OpenFrame {
    pub channel: usize,
    samples: Vec<Iq>,
    paths: u32,
    length: usize,
    committed: Option<Committed>,
    restart: bool,
    pub commits: u32,
    pub reenabled: bool,
    pub traced: bool,
}

/// The bit-accurate model of `quadprobe_core`, with its registers behind
/// [`Bus`](quadprobe_registers::Bus).
///
/// It has no clock. It gives the results of a core whose result stream is always ready and whose
/// frames come no faster than each enabled path can take them, so it never drops or skips.
#[derive(Clone, Debug)]
pub struct CoreModel {
    pub(super) parameters: CoreParameters,
    pub(super) stored: Stored,
    pub(super) channels: Vec<ChannelModel>,
    pub(super) open: Option<OpenFrame>,
    skipping: bool,
    pub(super) trace: TraceModel,
    results: VecDeque<Record>,
}

impl CoreModel {
    /// A core just after reset.
    #[inline]
    pub fn new(parameters: CoreParameters) -> Self {
        let mut stored = Stored::at_reset();
        *stored.word(frame::ADDRESS) = parameters.offers(Feature::Pair).into();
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
        let (paths, length) = self.plan();
        let between_frames = self.open.is_none() && !self.skipping;
        if between_frames && frame.len() == length && channel < self.channels.len() {
            return self.process(channel, frame, paths, true);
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
    #[inline]
    pub fn push(&mut self, beat: Beat) {
        if self.skipping {
            self.skipping = !beat.last;
            return;
        }
        let Some(mut open) = self.open.take().or_else(|| self.start(beat.channel)) else {
            return self.discard(beat);
        };
        open.samples.push(beat.sample);
        let ends = open.samples.len() == open.length;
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
    #[inline]
    pub fn take_result(&mut self) -> Option<Record> {
        self.results.pop_front()
    }

    /// The `permit` port, channel 0 lowest.
    #[inline]
    pub fn permit(&self) -> u64 {
        self.channel_set(LatchModel::permit)
    }

    /// The `irq` port.
    #[inline]
    pub fn irq(&self) -> bool {
        self.stored.get(irq_status::ADDRESS) & self.stored.get(irq_enable::ADDRESS) != 0
    }

    /// Lets two periods of the watchdog pass without a frame.
    #[inline]
    pub fn time_out(&mut self) {
        self.alarm(interlock::STALLED);
    }

    /// Lets `HOST_TIMEOUT` pass without a write of `HOST_ALIVE`.
    #[doc(hidden)]
    #[inline]
    pub fn host_time_out(&mut self) {
        if self.stored.get(host_timeout::ADDRESS) != 0 {
            self.alarm(interlock::HOST);
        }
    }

    /// Sets the `fault` port, if the core has it.
    #[doc(hidden)]
    #[inline]
    pub fn set_fault_inputs(&mut self, inputs: u8) {
        if self.parameters.offers(Feature::FaultInputs) {
            *self.stored.word(fault_inputs::ADDRESS) = inputs.into();
            self.obey_fault_inputs();
        }
    }

    #[inline]
    fn obeyed_inputs(&self) -> u32 {
        self.stored.get(fault_inputs::ADDRESS) & self.stored.get(fault_mask::ADDRESS)
    }

    #[inline]
    pub(super) fn obey_fault_inputs(&mut self) {
        if self.obeyed_inputs() != 0 {
            self.alarm(interlock::EXTERNAL);
        }
    }

    /// Trips every watched channel.
    #[inline]
    fn alarm(&mut self, cause: Field) {
        for index in 0..self.channels.len() {
            if (self.channels[index].interlock.latch).judge(cause.mask(), false) {
                self.trip(index);
            }
        }
    }

    /// The paths that take a frame which starts now, and its length.
    #[inline]
    fn plan(&self) -> (u32, usize) {
        let enabled = self.stored.get(enable::ADDRESS) & self.parameters.path_mask();
        context::plan(enabled, self.stored.get(frame::ADDRESS) != 0)
    }

    #[inline]
    fn start(&self, index: usize) -> Option<OpenFrame> {
        let channel = self.channels.get(index)?;
        let (paths, length) = self.plan();
        Some(OpenFrame {
            channel: index,
            samples: Vec::with_capacity(4),
            paths,
            length,
            committed: channel.committed,
            restart: channel.restart,
            commits: 0,
            reenabled: false,
            traced: true,
        })
    }

    /// Processes a frame under the settings that it started with.
    #[inline]
    fn finish(&mut self, open: OpenFrame) {
        let channel = &mut self.channels[open.channel];
        let current = std::mem::replace(&mut channel.committed, open.committed);
        channel.restart = open.restart;
        self.process(open.channel, &open.samples, open.paths, open.traced);
        let channel = &mut self.channels[open.channel];
        channel.committed = current;
        channel.restart |= open.commits > 0 || open.reenabled;
    }

    #[inline]
    fn discard(&mut self, beat: Beat) {
        self.skipping = !beat.last;
        let count = self.stored.word(bad_frames::ADDRESS);
        *count = count.saturating_add(1);
        self.raise(irq_status::BAD_FRAME);
    }

    #[inline]
    fn process(&mut self, index: usize, frame: &[Iq], paths: u32, traced: bool) {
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
            self.trip(index);
        }
    }

    #[inline]
    fn trip(&mut self, index: usize) {
        if self.channel_set(LatchModel::tripped) == 1 << index {
            let causes = self.channels[index].interlock.latch.causes();
            *self.stored.word(first_fault::ADDRESS) =
                record::word(index, causes, self.obeyed_inputs());
        }
        self.trace.trigger();
        self.raise(irq_status::TRIP);
    }

    #[inline]
    fn raise(&mut self, event: Field) {
        *self.stored.word(irq_status::ADDRESS) |= event.mask();
    }

    #[inline]
    pub(super) fn channel_set(&self, member: impl Fn(&LatchModel) -> bool) -> u64 {
        let latches = self.channels.iter().map(|channel| &channel.interlock.latch);
        (latches.enumerate())
            .map(|(n, latch)| u64::from(member(latch)) << n)
            .sum()
    }
}
