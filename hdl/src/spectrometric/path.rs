//! The spectrometric path: queue, pulse train, two resonators, and bins 1 and 4 of their outputs.
//!
//! In: the four `Power` of each frame. Out: for each closing frame, the values
//!
//! ```text
//! Vh = Ch · Hh / (128 · 2^shift)        Hh = e^{−jw} / (1 − b1 e^{−jw} − b2 e^{−2jw})
//! ```
//!
//! for h = 1 and 4, once the filters have settled. `Ch` is bin h of the unfiltered train in
//! counts², divided by 16, and w = 2πh/16. `saturated` and `overrun` cover the channel's frames since
//! its last result or restart.
//!
//! A frame every 16 clocks, and every 64 for any one channel. Latency 89 to 104 clocks for a frame
//! that need not wait; 12 multipliers.

use super::bin4::Bin4;
use super::deinterleaver::{self, Deinterleaver};
use super::dft16::{self, Dft16};
use super::formats::{B1_BITS, B2_BITS, FILTERED_BITS, SHIFT_BITS, SLOTS, STATE_BITS};
use super::pulse_train::PulseTrain;
use super::queue::FrameQueue;
use super::resonator::{self, Resonator};
use crate::formats::POWER_BITS;
use crate::packer::Packer;
use crate::primitives::*;
use crate::signals::{RecordBits, Window};

/// Clocks between frames that the path keeps up with.
pub const FRAME_CLOCKS: usize = SLOTS;
/// Clocks between frames of one channel that the path keeps up with.
pub const CHANNEL_CLOCKS: usize = resonator::LANES * SLOTS;
/// The most clocks from a frame that need not wait to its result.
pub const LATENCY: usize = (FRAME_CLOCKS + 3)
    + resonator::LATENCY
    + deinterleaver::LATENCY
    + (SLOTS - 1)
    + dft16::latency(1)
    + 1;

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct SpectrometricPath {
    /// `window` and `powers` are those of a good frame.
    pub done: Signal<In, Bit>,
    /// The frame's channel and its place in the averaging window.
    pub window: Signal<In, Window>,
    /// The power of the probe with this number (UQ2.30).
    pub powers: [Signal<In, Bits<POWER_BITS>>; 4],
    /// The first resonator's coefficient of `y[k−1]` (Q2.24). The fourth's is zero.
    pub b1: Signal<In, Signed<B1_BITS>>,
    /// The first resonator's coefficient of `y[k−2]` (Q1.17).
    pub b2_1: Signal<In, Signed<B2_BITS>>,
    /// The fourth resonator's coefficient of `y[k−2]` (Q1.17).
    pub b2_4: Signal<In, Signed<B2_BITS>>,
    /// The first resonator's input is divided by 2 to this power.
    pub shift1: Signal<In, Bits<SHIFT_BITS>>,
    /// The fourth resonator's input is divided by 2 to this power.
    pub shift4: Signal<In, Bits<SHIFT_BITS>>,
    /// High for one clock: `record` is a result.
    pub valid: Signal<Out, Bit>,
    /// Re V1, Im V1, Re V4 and Im V4 at the frame that closed the window.
    pub record: Signal<Out, RecordBits>,
    /// A closing frame was skipped, so its window has no result.
    pub lost: Signal<Out, Bit>,
    channel_mask: Parameter<Channel>,
    /// The low bits of a resonator's output, which the DFT does not take.
    dropped_bits: Parameter<Bits<8>>,
    queue: FrameQueue,
    next_window: Signal<Local, Window>,
    /// The windows of the frames between the queue and the DFT, of which there are up to six.
    under_way: Fifo<Window>,
    train: PulseTrain,
    first: Resonator,
    fourth: Resonator,
    step: Delay<Bits<6>, { resonator::LATENCY }>,
    starting: Strobe<{ resonator::LATENCY }>,
    frames: Deinterleaver,
    dft: Dft16,
    bin4: Bin4,
    /// Delayed so that a frame's last slot is level with its bin 1.
    slot_saturated: Strobe<{ dft16::latency(1) }>,
    frame_saturated: ResetReg<Bit>,
    /// A frame of the channel has saturated since its last result.
    channel_saturated: Ram<Bit, 6>,
    saturated: Signal<Local, Bit>,
    finishing: Signal<Local, Bit>,
    finished: ResetReg<Bit>,
    finished_window: Reg<Window>,
    packer: Packer,
}

impl SpectrometricPath {
    pub fn new(channels: usize) -> Self {
        Self {
            channel_mask: channel_mask(channels),
            dropped_bits: (STATE_BITS - FILTERED_BITS).into(),
            queue: FrameQueue::new(channels),
            under_way: Fifo::new(8),
            first: Resonator::new(channels),
            fourth: Resonator::new(channels),
            channel_saturated: Ram::unregistered(channels),
            ..Self::default()
        }
    }
}

impl Logic for SpectrometricPath {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("spectrometric_path: harmonics 1 and 4 of the filtered pulse train.");
        self.queue.done.next = self.done.val();
        self.queue.window.next = self.window.val();
        for probe in 0..4 {
            self.queue.powers[probe].next = self.powers[probe].val();
        }
        self.lost.next = self.queue.lost.val();
        self.next_window.next = self.queue.head.val().window;
        self.train.offered.next = self.queue.offered.val();
        self.train.channel.next = self.next_window.val().channel & self.channel_mask.val();
        self.train.restart.next = self.next_window.val().restart;
        self.train.powers.next = self.queue.head.val().powers;
        self.queue.taken.next = self.train.taken.val();
        self.under_way.push.next = self.train.taken.val();
        self.under_way.tail.next = self.next_window.val();

        self.first.pulse.next = self.train.pulse.val();
        self.first.b1.next = self.b1.val();
        self.first.b2.next = self.b2_1.val();
        self.first.shift.next = self.shift1.val();
        self.fourth.pulse.next = self.train.pulse.val();
        self.fourth.b1.next = 0.into();
        self.fourth.b2.next = self.b2_4.val();
        self.fourth.shift.next = self.shift4.val();
        self.step.d.next = self.train.step.val();
        self.starting.d.next = self.train.starting.val();

        self.frames.step.next = self.step.q.val();
        self.frames.starting.next = self.starting.q.val();
        self.frames.interleaved.next.first = unsigned_cast(
            self.first
                .y
                .val()
                .get_bits::<FILTERED_BITS>(self.dropped_bits.val().index()),
        );
        self.frames.interleaved.next.fourth = unsigned_cast(
            self.fourth
                .y
                .val()
                .get_bits::<FILTERED_BITS>(self.dropped_bits.val().index()),
        );
        self.frames.interleaved.next.saturated =
            self.first.saturated.val() || self.fourth.saturated.val();
        self.dft.valid.next = self.frames.valid.val();
        self.dft.sample.next = signed_cast(self.frames.ordered.val().first);
        self.bin4.valid.next = self.frames.valid.val();
        self.bin4.sample.next = signed_cast(self.frames.ordered.val().fourth);

        self.finishing.next = self.dft.bin_valid.val() && self.dft.bin.val() == 1;
        self.under_way.pop.next = self.finishing.val();
        self.finished.d.next = self.finishing.val();
        self.finished_window.d.next = self.under_way.head.val();
        self.slot_saturated.d.next = self.frames.valid.val() && self.frames.ordered.val().saturated;
        self.frame_saturated.d.next =
            self.slot_saturated.q.val() || (self.frame_saturated.q.val() && !self.finished.q.val());

        self.channel_saturated.read_address.next = self.finished_window.q.val().channel;
        self.saturated.next = self.frame_saturated.q.val()
            || (self.channel_saturated.read_data.val() && !self.finished_window.q.val().restart);
        self.channel_saturated.write.next = self.finished.q.val();
        self.channel_saturated.write_address.next = self.finished_window.q.val().channel;
        self.channel_saturated.write_data.next =
            self.saturated.val() && !self.finished_window.q.val().close;

        self.packer.values[0].next = signed_bit_cast(self.dft.re.val());
        self.packer.values[1].next = signed_bit_cast(self.dft.im.val());
        self.packer.values[2].next = signed_bit_cast(self.bin4.re.val());
        self.packer.values[3].next = signed_bit_cast(self.bin4.im.val());
        self.packer.window.next = self.finished_window.q.val();
        self.packer.window.next.saturated = self.saturated.val();
        self.valid.next = self.finished.q.val() && self.finished_window.q.val().close;
        self.record.next = self.packer.record.val();
    }
}
