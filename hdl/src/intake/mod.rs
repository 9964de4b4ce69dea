//! Intake: turns the sample stream into good frames, each with its place in an averaging window.
//!
//! Times count clocks from the edge that takes a sample. The matrix is on the way to the
//! interlock and cannot wait for the bookkeeping, so it has an early copy of the stream.

pub mod clip;
pub mod context;
pub mod framer;
pub mod windows;

use crate::axi::SampleStream;
use crate::formats::{FRAMES_BITS, PATHS};
use crate::parameters::CoreParameters;
use crate::primitives::*;
use crate::signals::{Bank, Load, Slot, WeightAddress, Window};

/// When the `early_` outputs appear.
pub const EARLY: usize = 1;
/// When `clipped` appears.
pub const CLIPPED: usize = EARLY + clip::LATENCY;
/// When the other outputs appear.
pub const LATENCY: usize = CLIPPED + windows::LATENCY;

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Marks {
    channel: Channel,
    restart: Bit,
    bad_frame: Bit,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Intake {
    /// The samples.
    pub s_axis: SampleStream,
    /// The `ENABLE` register.
    pub enable: Signal<In, Bits<PATHS>>,
    /// The `FRAME` register.
    pub paired: Signal<In, Bit>,
    /// `ENABLE` or `FRAME` is written, so each channel starts afresh.
    pub enable_written: Signal<In, Bit>,
    /// The `AVERAGE` register.
    pub average: Signal<In, Bits<FRAMES_BITS>>,
    /// The `CLIP_LEVEL` register.
    pub clip_level: Signal<In, Bits<15>>,
    /// The `CHANNEL` register: the channel that a load is for.
    pub selected: Signal<In, Channel>,
    /// The copy of the staged weights.
    pub load: Signal<In, Load>,
    /// The bank that a load fills.
    pub target: Signal<Out, Bank>,
    /// A frame was discarded.
    pub bad: Signal<Out, Bit>,
    /// Where the weights for a sample lie; a clock ahead of `early_slot`.
    pub lookup: Signal<Out, WeightAddress>,
    /// `early_slot` is a sample; 1 clock after the edge that took it.
    pub early_valid: Signal<Out, Bit>,
    /// The early copy of the sample and its probe.
    pub early_slot: Signal<Out, Slot>,
    /// The weights of that sample's frame.
    pub early_bank: Signal<Out, Bank>,
    /// `early_slot` ends a good frame.
    pub early_done: Signal<Out, Bit>,
    /// The frame has a clipped sample; 3 clocks after `early_done`.
    pub clipped: Signal<Out, Bit>,
    /// A sample, of a frame that may yet turn out bad.
    pub valid: Signal<Out, Bit>,
    /// The sample and its probe.
    pub slot: Signal<Out, Slot>,
    /// The sample ends a good frame.
    pub done: Signal<Out, Bit>,
    /// `done`, for each path that takes the frame.
    pub done_for: [Signal<Out, Bit>; PATHS],
    /// The frame's channel and its place in the averaging window; read with `done`.
    pub window: Signal<Out, Window>,
    framer: framer::Framer,
    frame: context::Context,
    clip: clip::ClipDetector,
    windows: windows::Windows,
    tags: Ram<Bits<8>, 7>,
    tag: Delay<Bits<8>, { clip::LATENCY - 1 }>,
    marks: Delay<Marks, { clip::LATENCY }>,
    checked: Strobe<{ clip::LATENCY }>,
    placed: Strobe<{ windows::LATENCY }>,
    paths: Delay<Bits<PATHS>, { LATENCY - EARLY }>,
    late_valid: Strobe<{ LATENCY - EARLY }>,
    late_slot: Delay<Slot, { LATENCY - EARLY }>,
}

impl Intake {
    pub fn new(parameters: CoreParameters) -> Self {
        let channels = parameters.channels();
        Self {
            frame: context::Context::new(parameters.path_mask()),
            framer: framer::Framer::new(channels),
            windows: windows::Windows::new(channels),
            tags: Ram::new(2 * channels),
            ..Self::default()
        }
    }
}

impl Logic for Intake {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("intake: turns the sample stream into frames and averaging windows.");
        SampleStream::link(&mut self.s_axis, &mut self.framer.s_axis);
        self.framer.pair.next = self.frame.pair.val();
        self.frame.paired.next = self.paired.val();
        self.framer.spoiled.next = self.frame.spoiled.val();
        self.frame.enable.next = self.enable.val();
        self.frame.enable_written.next = self.enable_written.val();
        self.frame.selected.next = self.selected.val();
        self.frame.load.next = self.load.val();
        self.frame.starting.next = self.framer.starting.val();
        self.frame.next_channel.next = self.framer.next_channel.val();
        self.frame.channel.next = self.framer.channel.val();
        self.frame.complete.next = self.framer.complete.val();
        self.frame.discarded.next = self.framer.bad.val() && self.framer.known.val();
        self.target.next.channel = self.selected.val();
        self.target.next.half = self.frame.spare_bank.val();
        self.bad.next = self.framer.bad.val();

        self.lookup.next.channel = self.framer.next_channel.val();
        self.lookup.next.half = self.frame.next_bank.val();
        self.lookup.next.probe = self.framer.next_probe.val();
        self.early_valid.next = self.framer.valid.val();
        self.early_slot.next = self.framer.slot.val();
        self.early_bank.next.channel = self.framer.channel.val();
        self.early_bank.next.half = self.frame.bank.val();
        self.early_done.next = self.frame.done.val();

        self.clip.valid.next = self.framer.valid.val();
        self.clip.slot.next = self.framer.slot.val();
        self.clip.level.next = self.clip_level.val();
        self.clipped.next = self.clip.clipped.val();

        self.tags.write.next = self.load.val().finish;
        self.tags.write_address.next = self.target.val().into();
        self.tags.write_data.next = self.load.val().tag;
        self.tags.read_address.next = self.early_bank.val().into();
        self.tag.d.next = self.tags.read_data.val();
        self.marks.d.next.channel = self.framer.channel.val();
        self.marks.d.next.restart = self.frame.restart.val();
        self.marks.d.next.bad_frame = self.frame.after_bad.val();
        self.checked.d.next = self.frame.done.val();

        self.windows.length.next = self.average.val();
        self.windows.valid.next = self.checked.q.val();
        self.windows.channel.next = self.marks.q.val().channel;
        self.windows.restart.next = self.marks.q.val().restart;
        self.windows.bad_frame.next = self.marks.q.val().bad_frame;
        self.windows.clipped.next = self.clip.clipped.val();
        self.windows.tag.next = self.tag.q.val();
        self.window.next = self.windows.window.val();

        self.placed.d.next = self.checked.q.val();
        self.paths.d.next = self.frame.paths.val();
        self.late_valid.d.next = self.framer.valid.val();
        self.late_slot.d.next = self.framer.slot.val();
        self.valid.next = self.late_valid.q.val();
        self.slot.next = self.late_slot.q.val();
        self.done.next = self.placed.q.val();
        for path in 0..6 {
            self.done_for[path].next = self.placed.q.val() && self.paths.q.val().get_bit(path);
        }
    }
}
