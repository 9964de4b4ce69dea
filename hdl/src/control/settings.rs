//! The read-write registers, and the strobes of the command registers.
//!
//! A value or a strobe appears 1 clock after `write`.

use quadprobe_registers::{
    Register, average, clip_level, command, enable, filter_shift, filter1_b1, filter1_b2,
    filter4_b2, limit_frames, timeout, trace_after, trace_command,
};

use super::line::{self, Lines};
use crate::formats::{FRAMES_BITS, GAMMA_LIMIT_BITS, OFFSET_BITS, PATHS, TRACE_BITS};
use crate::parameters::{CoreParameters, Feature};
use crate::primitives::*;
use crate::signals::{Commands, Limits};

const B1_BITS: usize = filter1_b1::VALUE.width;
const B2_BITS: usize = filter1_b2::VALUE.width;
const TRACE_ADDRESS_BITS: usize = TRACE_BITS + 2;

/// The registers that act as soon as they are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
pub struct Settings {
    /// `ENABLE`: the paths that take frames.
    pub enable: Bits<PATHS>,
    /// `FRAME.PAIR`: a frame has two samples.
    pub pair: Bit,
    /// `AVERAGE`: the frames in a window.
    pub average: Bits<FRAMES_BITS>,
    /// `IRQ_ENABLE`: the events that raise `irq`.
    pub irq_enable: Bits<4>,
    /// `CHANNEL`: the channel that commands and reads apply to.
    pub channel: Channel,
    /// `TIMEOUT`: the period of the interlock's watchdog, in clocks, less one.
    pub timeout: Bits<32>,
    /// `TRACE_AFTER`: the frames to store after a trigger.
    pub trace_after: Bits<TRACE_BITS>,
    /// `TRACE_ADDRESS`: the stored sample to read.
    pub trace_address: Bits<TRACE_ADDRESS_BITS>,
    /// `CLIP_LEVEL`: the |I| or |Q|, in counts, from which a sample is clipped.
    pub clip_level: Bits<15>,
    /// `FILTER1_B1`: the first resonator's b1 (Q2.24).
    pub filter1_b1: Bits<B1_BITS>,
    /// `FILTER1_B2`: the first resonator's b2 (Q1.17).
    pub filter1_b2: Bits<B2_BITS>,
    /// `FILTER4_B2`: the fourth resonator's b2 (Q1.17).
    pub filter4_b2: Bits<B2_BITS>,
    /// `FILTER_SHIFT.SHIFT1`: the first resonator's input shift.
    pub shift1: Bits<3>,
    /// `FILTER_SHIFT.SHIFT4`: the fourth resonator's input shift.
    pub shift4: Bits<3>,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct SettingsFile {
    /// Writes `data` to the register whose line is high.
    pub write: Signal<In, Bit>,
    /// The line of the addressed register.
    pub selected: Signal<In, Lines>,
    /// The index within an array of registers.
    pub element: Signal<In, Bits<2>>,
    /// The word to write.
    pub data: Signal<In, Bits<32>>,
    /// The registers that act as soon as they are written.
    pub settings: Signal<Out, Settings>,
    /// The limits that the next commit gives to the selected channel.
    pub limits: Signal<Out, Limits>,
    /// The element of `OFFSET` with this number, staged for the next commit.
    pub offsets: [Signal<Out, Bits<OFFSET_BITS>>; 4],
    /// Each is high for one clock.
    pub commands: Signal<Out, Commands>,
    /// High for one clock: `COMMAND.COMMIT_WEIGHTS` was written.
    pub commit_weights: Signal<Out, Bit>,
    /// `ENABLE` or `FRAME` is written; in the clock of the write itself.
    pub enable_written: Signal<Out, Bit>,
    no_commands: Parameter<Commands>,
    channel_mask: Parameter<Channel>,
    always_pair: Parameter<Bit>,
    held: ResetReg<Settings>,
    staged: ResetReg<Limits>,
    staged_offsets: [ResetReg<Bits<OFFSET_BITS>>; 4],
    issued: ResetReg<Commands>,
    commit: ResetReg<Bit>,
}

impl SettingsFile {
    pub fn new(parameters: CoreParameters) -> Self {
        fn reset<const N: usize>(register: Register) -> Bits<N> {
            register.reset.unwrap_or(0).to_bits()
        }
        let pair = parameters.offers(Feature::Pair);
        let held = Settings {
            pair,
            enable: reset(enable::REGISTER),
            average: reset(average::REGISTER),
            timeout: reset(timeout::REGISTER),
            trace_after: reset(trace_after::REGISTER),
            clip_level: reset(clip_level::REGISTER),
            filter1_b1: reset(filter1_b1::REGISTER),
            filter1_b2: reset(filter1_b2::REGISTER),
            filter4_b2: reset(filter4_b2::REGISTER),
            ..Settings::default()
        };
        let staged = Limits {
            frames: reset(limit_frames::REGISTER),
            ..Limits::default()
        };
        Self {
            channel_mask: channel_mask(parameters.channels()),
            always_pair: Parameter::new(pair),
            held: ResetReg::new(held),
            staged: ResetReg::new(staged),
            ..Self::default()
        }
    }
}

impl Logic for SettingsFile {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("settings: the registers that software writes.");
        self.issued.d.next = self.no_commands.val();
        self.commit.d.next = false;
        self.enable_written.next = self.write.val()
            && (self.selected.val().get_bit(line::ENABLE)
                || self.selected.val().get_bit(line::FRAME));
        if self.write.val() {
            if self.selected.val().get_bit(line::ENABLE) {
                self.held.d.next.enable = self.data.val().get_bits::<PATHS>(0);
            }
            if self.selected.val().get_bit(line::FRAME) {
                self.held.d.next.pair = self.data.val().get_bit(0) || self.always_pair.val();
            }
            if self.selected.val().get_bit(line::AVERAGE) {
                self.held.d.next.average = self.data.val().get_bits::<FRAMES_BITS>(0);
            }
            if self.selected.val().get_bit(line::IRQ_ENABLE) {
                self.held.d.next.irq_enable = self.data.val().get_bits::<4>(0);
            }
            if self.selected.val().get_bit(line::CHANNEL) {
                self.held.d.next.channel =
                    self.data.val().get_bits::<6>(0) & self.channel_mask.val();
            }
            if self.selected.val().get_bit(line::COMMAND) {
                self.commit.d.next = self.data.val().get_bit(command::COMMIT_WEIGHTS.shift);
                self.issued.d.next.commit_limits =
                    self.data.val().get_bit(command::COMMIT_LIMITS.shift);
                self.issued.d.next.arm = self.data.val().get_bit(command::ARM.shift);
                self.issued.d.next.disarm = self.data.val().get_bit(command::DISARM.shift);
                self.issued.d.next.clear = self.data.val().get_bit(command::CLEAR.shift);
            }
            if self.selected.val().get_bit(line::SNAPSHOT) {
                self.issued.d.next.snapshot = true;
            }
            if self.selected.val().get_bit(line::LIMIT_GAMMA) {
                self.staged.d.next.gamma = self.data.val().get_bits::<GAMMA_LIMIT_BITS>(0);
            }
            if self.selected.val().get_bit(line::LIMIT_REFLECTED) {
                self.staged.d.next.reflected = self.data.val();
            }
            if self.selected.val().get_bit(line::LIMIT_GATE) {
                self.staged.d.next.gate = self.data.val();
            }
            if self.selected.val().get_bit(line::LIMIT_FRAMES) {
                self.staged.d.next.frames = self.data.val().get_bits::<16>(0);
            }
            if self.selected.val().get_bit(line::TIMEOUT) {
                self.held.d.next.timeout = self.data.val();
            }
            if self.selected.val().get_bit(line::TRACE_COMMAND) {
                self.issued.d.next.trace_restart =
                    self.data.val().get_bit(trace_command::RESTART.shift);
                self.issued.d.next.trace_trigger =
                    self.data.val().get_bit(trace_command::TRIGGER.shift);
                self.issued.d.next.trace_freeze =
                    self.data.val().get_bit(trace_command::FREEZE.shift);
            }
            if self.selected.val().get_bit(line::TRACE_AFTER) {
                self.held.d.next.trace_after = self.data.val().get_bits::<TRACE_BITS>(0);
            }
            if self.selected.val().get_bit(line::TRACE_ADDRESS) {
                self.held.d.next.trace_address = self.data.val().get_bits::<TRACE_ADDRESS_BITS>(0);
            }
            if self.selected.val().get_bit(line::OFFSET) {
                for n in 0..4 {
                    if self.element.val().index() == n {
                        self.staged_offsets[n].d.next = self.data.val().get_bits::<OFFSET_BITS>(0);
                    }
                }
            }
            if self.selected.val().get_bit(line::CLIP_LEVEL) {
                self.held.d.next.clip_level = self.data.val().get_bits::<15>(0);
            }
            if self.selected.val().get_bit(line::FILTER1_B1) {
                self.held.d.next.filter1_b1 = self.data.val().get_bits::<B1_BITS>(0);
            }
            if self.selected.val().get_bit(line::FILTER1_B2) {
                self.held.d.next.filter1_b2 = self.data.val().get_bits::<B2_BITS>(0);
            }
            if self.selected.val().get_bit(line::FILTER4_B2) {
                self.held.d.next.filter4_b2 = self.data.val().get_bits::<B2_BITS>(0);
            }
            if self.selected.val().get_bit(line::FILTER_SHIFT) {
                self.held.d.next.shift1 = self.data.val().get_bits::<3>(filter_shift::SHIFT1.shift);
                self.held.d.next.shift4 = self.data.val().get_bits::<3>(filter_shift::SHIFT4.shift);
            }
        }
        self.settings.next = self.held.q.val();
        self.limits.next = self.staged.q.val();
        for n in 0..4 {
            self.offsets[n].next = self.staged_offsets[n].q.val();
        }
        self.commands.next = self.issued.q.val();
        self.commit_weights.next = self.commit.q.val();
    }
}
