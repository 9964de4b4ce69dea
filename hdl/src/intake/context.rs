//! Frame context: fixes, at a frame's first sample, the settings that the whole frame will use.
//!
//! This is what makes a commit atomic. The outputs are level with the framer's.

use quadprobe_registers::{Path, enable};

use crate::formats::PATHS;
use crate::primitives::*;
use crate::signals::Load;

/// The paths that take a frame of two samples through the matrix, as bits of `ENABLE`.
const LINEAR: u32 = Path::Coherent.mask() | Path::Power.mask() | Path::Peak.mask();

/// The model: the paths that take a frame, and its length, given `FRAME.PAIR` and the bits of
/// `ENABLE` that are set for paths that the core has.
#[inline]
pub fn plan(enabled: u32, pair: bool) -> (u32, usize) {
    match (enable::DUAL.is_set(enabled), pair) {
        (true, _) => (Path::Dual.mask(), 2),
        (false, true) => (enabled & LINEAR, 2),
        (false, false) => (enabled, 4),
    }
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Context {
    /// The `ENABLE` register.
    pub enable: Signal<In, Bits<PATHS>>,
    /// The `FRAME` register.
    pub paired: Signal<In, Bit>,
    /// One of those two takes a written value at the end of this clock.
    pub enable_written: Signal<In, Bit>,
    /// The channel that `load` is for.
    pub selected: Signal<In, Channel>,
    /// The copy of the staged weights.
    pub load: Signal<In, Load>,
    /// A frame's first sample comes in the next clock.
    pub starting: Signal<In, Bit>,
    /// The channel of the next clock's sample.
    pub next_channel: Signal<In, Channel>,
    /// The channel of this clock's frame.
    pub channel: Signal<In, Channel>,
    /// The sample ends a good frame.
    pub complete: Signal<In, Bit>,
    /// A frame of `channel` is being discarded.
    pub discarded: Signal<In, Bit>,
    /// The bank that the selected channel does not use.
    pub spare_bank: Signal<Out, Bit>,
    /// `bank`, a clock ahead.
    pub next_bank: Signal<Out, Bit>,
    /// The bank of the frame's weights.
    pub bank: Signal<Out, Bit>,
    /// The frame has two samples.
    pub pair: Signal<Out, Bit>,
    /// The frame's weights have been overwritten.
    pub spoiled: Signal<Out, Bit>,
    /// The sample ends a good frame of a channel that has weights.
    pub done: Signal<Out, Bit>,
    /// The paths that take the frame.
    pub paths: Signal<Out, Bits<PATHS>>,
    /// The frame restarts its channel's window.
    pub restart: Signal<Out, Bit>,
    /// A frame of this channel was discarded since its last good one.
    pub after_bad: Signal<Out, Bit>,
    none: Parameter<Channels>,
    present: Parameter<Bits<PATHS>>,
    linear: Parameter<Bits<PATHS>>,
    banks: ResetReg<Channels>,
    loaded: ResetReg<Channels>,
    to_restart: ResetReg<Channels>,
    damaged: ResetReg<Channels>,
    committed: Signal<Local, Channels>,
    restarted: Signal<Local, Bit>,
    spare: Reg<Bit>,
    frame_bank: Reg<Bit>,
    frame_loaded: Reg<Bit>,
    frame_enable: Reg<Bits<PATHS>>,
    frame_paired: Reg<Bit>,
    frame_restart: Reg<Bit>,
    frame_damaged: Reg<Bit>,
    frame_spoiled: Reg<Bit>,
    /// Settings changed during the frame, so the next frame restarts too.
    superseded: Reg<Bit>,
}

impl Context {
    /// The context of a core with the paths `present`, as bits of `ENABLE`.
    pub fn new(present: u32) -> Self {
        Self {
            present: Parameter::new(present.to_bits()),
            linear: Parameter::new(LINEAR.to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Context {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("context: the settings that each frame uses from start to end.");
        self.committed.next =
            (self.none.val()).replace_bit(self.selected.val().index(), self.load.val().finish);
        self.banks.d.next = self.banks.q.val() ^ self.committed.val();
        self.loaded.d.next = self.loaded.q.val() | self.committed.val();
        self.spare.d.next = !self.banks.q.val().get_bit(self.selected.val().index());

        self.done.next = self.complete.val() && self.frame_loaded.q.val();
        self.restarted.next = self.done.val() && !self.superseded.q.val();
        if self.enable_written.val() {
            self.to_restart.d.next = !self.none.val();
        } else {
            self.to_restart.d.next = self.committed.val()
                | self.to_restart.q.val()
                    & !(self.none.val())
                        .replace_bit(self.channel.val().index(), self.restarted.val());
        }

        if self.discarded.val() || self.complete.val() {
            self.damaged.d.next = !self.committed.val()
                & (self.damaged.q.val())
                    .replace_bit(self.channel.val().index(), self.discarded.val());
        } else {
            self.damaged.d.next = !self.committed.val() & self.damaged.q.val();
        }
        self.frame_damaged.d.next = self.damaged.q.val().get_bit(self.channel.val().index());

        if self.starting.val() {
            self.next_bank.next = self.banks.q.val().get_bit(self.next_channel.val().index());
            self.frame_loaded.d.next = self.loaded.q.val().get_bit(self.next_channel.val().index());
            self.frame_enable.d.next = self.enable.val() & self.present.val();
            self.frame_paired.d.next = self.paired.val();
            self.frame_restart.d.next = (self.to_restart.q.val())
                .get_bit(self.next_channel.val().index())
                && !(self.restarted.val() && self.next_channel.val() == self.channel.val());
            self.superseded.d.next = self.enable_written.val()
                || self.load.val().finish && self.selected.val() == self.next_channel.val();
            self.frame_spoiled.d.next = false;
        } else {
            self.next_bank.next = self.frame_bank.q.val();
            self.superseded.d.next = self.superseded.q.val()
                || self.enable_written.val()
                || self.load.val().finish && self.selected.val() == self.channel.val();
            self.frame_spoiled.d.next = self.frame_spoiled.q.val()
                || self.load.val().active
                    && self.selected.val() == self.channel.val()
                    && self.frame_bank.q.val() == self.spare.q.val();
        }
        self.frame_bank.d.next = self.next_bank.val();

        self.pair.next =
            self.frame_paired.q.val() || self.frame_enable.q.val().get_bit(enable::DUAL.shift);
        if self.frame_enable.q.val().get_bit(enable::DUAL.shift) {
            self.paths.next = 0b1000.into();
        } else if self.frame_paired.q.val() {
            self.paths.next = self.frame_enable.q.val() & self.linear.val();
        } else {
            self.paths.next = self.frame_enable.q.val();
        }
        self.spare_bank.next = self.spare.q.val();
        self.bank.next = self.frame_bank.q.val();
        self.spoiled.next = self.frame_spoiled.q.val();
        self.restart.next = self.frame_restart.q.val();
        self.after_bad.next = self.frame_damaged.q.val();
    }
}
