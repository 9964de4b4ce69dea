//! Framer: numbers the samples of each frame, and decides which frames are good.
//!
//! A frame is bad if it is short or long, changes channel, names a channel that the core lacks, or
//! stalls for so long that two commits overtake it. The rest of it, up to TLAST, is skipped.
//! Latency: the outputs follow 1 clock after the edge that takes a sample. One sample a clock.

use crate::axi::SampleStream;
use crate::formats::SAMPLE_BITS;
use crate::primitives::*;
use crate::signals::Slot;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Framer {
    /// The samples.
    pub s_axis: SampleStream,
    /// The open frame has two samples; read from its second sample on.
    pub pair: Signal<In, Bit>,
    /// The open frame's weights have been overwritten.
    pub spoiled: Signal<In, Bit>,
    /// A frame's first sample is in `slot` in the next clock.
    pub starting: Signal<Out, Bit>,
    /// The TID of the next clock's sample.
    pub next_channel: Signal<Out, Channel>,
    /// The place of the next clock's sample in its frame.
    pub next_probe: Signal<Out, Bits<2>>,
    /// `slot` is a sample, of a frame that may yet turn out bad.
    pub valid: Signal<Out, Bit>,
    /// The sample and its probe.
    pub slot: Signal<Out, Slot>,
    /// The frame's channel.
    pub channel: Signal<Out, Channel>,
    /// The sample ends a good frame.
    pub complete: Signal<Out, Bit>,
    /// The sample shows its frame to be bad.
    pub bad: Signal<Out, Bit>,
    /// The frame's channel exists.
    pub known: Signal<Out, Bit>,
    /// 7 bits, so that no comparison with it is constant.
    channels: Parameter<Bits<7>>,
    /// Lets synthesis drop the bits that no channel's number has.
    channel_mask: Parameter<Channel>,
    running: ResetReg<Bit>,
    beat_valid: ResetReg<Bit>,
    beat_data: Reg<Bits<32>>,
    beat_last: Reg<Bit>,
    beat_id: Reg<Channel>,
    probe: ResetReg<Bits<2>>,
    skipping: ResetReg<Bit>,
    active: Signal<Local, Bit>,
    exists: Signal<Local, Bit>,
    ends: Signal<Local, Bit>,
    wrong: Signal<Local, Bit>,
    sample_valid: ResetReg<Bit>,
    sample: Reg<Slot>,
    frame_channel: Reg<Channel>,
    frame_known: Reg<Bit>,
    frame_complete: ResetReg<Bit>,
    frame_bad: ResetReg<Bit>,
}

impl Framer {
    pub fn new(channels: usize) -> Self {
        Self {
            channels: channels.into(),
            channel_mask: channel_mask(channels),
            ..Self::default()
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("framer: numbers the samples of each frame, and finds bad frames.");
        self.running.d.next = true;
        self.s_axis.tready.next = self.running.q.val();
        self.beat_valid.d.next = self.s_axis.tvalid.val() && self.running.q.val();
        self.beat_data.d.next = self.s_axis.tdata.val();
        self.beat_last.d.next = self.s_axis.tlast.val();
        self.beat_id.d.next = self.s_axis.tid.val();

        self.active.next = self.beat_valid.q.val() && !self.skipping.q.val();
        self.starting.next = self.active.val() && self.probe.q.val() == 0;
        self.next_channel.next = self.beat_id.q.val() & self.channel_mask.val();
        self.next_probe.next = self.probe.q.val();
        self.exists.next = bit_cast::<7, 6>(self.beat_id.q.val()) < self.channels.val();
        self.ends.next = self.probe.q.val() == 3 || self.probe.q.val() == 1 && self.pair.val();
        if self.probe.q.val() == 0 {
            self.wrong.next = self.beat_last.q.val() || !self.exists.val();
        } else {
            self.wrong.next = self.beat_last.q.val() != self.ends.val()
                || self.beat_id.q.val() != self.frame_channel.q.val()
                || self.spoiled.val();
        }

        if self.beat_valid.q.val() {
            if self.beat_last.q.val() {
                self.probe.d.next = 0.into();
                self.skipping.d.next = false;
            } else {
                self.probe.d.next = self.probe.q.val() + 1;
                self.skipping.d.next = self.skipping.q.val() || self.wrong.val();
            }
        }
        if self.starting.val() {
            self.frame_channel.d.next = self.next_channel.val();
            self.frame_known.d.next = self.exists.val();
        }
        self.sample_valid.d.next = self.active.val();
        self.sample.d.next.i = self.beat_data.q.val().get_bits::<SAMPLE_BITS>(0);
        self.sample.d.next.q = self.beat_data.q.val().get_bits::<SAMPLE_BITS>(16);
        self.sample.d.next.probe = self.probe.q.val();
        self.frame_complete.d.next = self.active.val() && self.ends.val() && !self.wrong.val();
        self.frame_bad.d.next = self.active.val() && self.wrong.val();

        self.valid.next = self.sample_valid.q.val();
        self.slot.next = self.sample.q.val();
        self.channel.next = self.frame_channel.q.val();
        self.known.next = self.frame_known.q.val();
        self.complete.next = self.frame_complete.q.val();
        self.bad.next = self.frame_bad.q.val();
    }
}
