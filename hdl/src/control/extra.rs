//! The registers that only a core with the full interlock has.
//!
//! A value appears 1 clock after `write`, and `read_data` 1 clock after `selected`. The decoder
//! never selects the register of an option that the core lacks, so synthesis removes it.

use quadprobe_registers::{fault_mask, first_fault};

use super::line::{self, Lines};
use super::loader::Loader;
use super::mirror::Mirror;
use crate::formats::*;
use crate::parameters::CoreParameters;
use crate::primitives::*;
use crate::signals::{ExtraLimits, FaultRecord, Load, Supervision, Surroundings};

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct ExtraRegisters {
    /// Carry out a write.
    pub write: Signal<In, Bit>,
    /// The line of the addressed register.
    pub selected: Signal<In, Lines>,
    /// The addressed element of an array.
    pub element: Signal<In, Bits<5>>,
    /// What to write.
    pub data: Signal<In, Bits<32>>,
    /// The addressed register's value, or zero if it is not one of these.
    pub read_data: Signal<Out, Bits<32>>,
    /// The selected channel.
    pub channel: Signal<In, Channel>,
    /// Its limits have been committed since reset.
    pub limited: Signal<In, Bit>,
    /// Commit its limits.
    pub commit_limits: Signal<In, Bit>,
    /// Commit its weights.
    pub commit_weights: Signal<In, Bit>,
    /// The time and the fault inputs.
    pub surroundings: Signal<In, Surroundings>,
    /// The first fault across the channels.
    pub first: Signal<In, FaultRecord>,
    /// The staged limits.
    pub limits: Signal<Out, ExtraLimits>,
    /// The fault mask, and the host's watchdog.
    pub supervision: Signal<Out, Supervision>,
    /// The `CHECK_OFFSET` registers.
    pub offsets: [Signal<Out, Bits<OFFSET_BITS>>; 4],
    /// The copy of `CHECK_WEIGHT`.
    pub load: Signal<Out, Load>,
    no_load: Parameter<Load>,
    staged: ResetReg<ExtraLimits>,
    staged_offsets: [ResetReg<Bits<OFFSET_BITS>>; 4],
    held: ResetReg<Supervision>,
    loader: Vec<Loader>,
    mirror: Mirror,
    limit_words: [Signal<Local, Bits<32>>; 6],
    addressed_offset: Signal<Local, Bits<OFFSET_BITS>>,
    addressed_weight: Signal<Local, Bits<WEIGHT_BITS>>,
    word: Reg<Bits<32>>,
}

impl ExtraRegisters {
    pub fn new(parameters: CoreParameters) -> Self {
        Self {
            held: ResetReg::new(Supervision {
                fault_mask: fault_mask::REGISTER.reset.unwrap_or(0).to_bits(),
                ..Supervision::default()
            }),
            loader: optional(parameters.self_check(), Loader::new),
            mirror: Mirror::new(parameters.channels(), 6),
            ..Self::default()
        }
    }
}

impl Logic for ExtraRegisters {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("extra_registers: the registers of the full interlock.");
        self.held.d.next.host_alive = self.write.val()
            && (self.selected.val().get_bit(line::HOST_ALIVE)
                || self.selected.val().get_bit(line::HOST_TIMEOUT));
        if self.write.val() {
            if self.selected.val().get_bit(line::LIMIT_SMOOTHING) {
                self.staged.d.next.smoothing = self.data.val().get_bits::<SMOOTHING_BITS>(0);
            }
            if self.selected.val().get_bit(line::LIMIT_BLANKING) {
                self.staged.d.next.blanking = self.data.val().get_bits::<BLANKING_BITS>(0);
            }
            if self.selected.val().get_bit(line::LIMIT_RECOVERY) {
                self.staged.d.next.recovery = self.data.val().get_bits::<COUNT_BITS>(0);
            }
            if self.selected.val().get_bit(line::LIMIT_REFLECTED_FRAMES) {
                self.staged.d.next.reflected_frames = self.data.val().get_bits::<COUNT_BITS>(0);
            }
            if self.selected.val().get_bit(line::LIMIT_STUCK) {
                self.staged.d.next.stuck = self.data.val().get_bits::<COUNT_BITS>(0);
            }
            if self.selected.val().get_bit(line::LIMIT_CHECK) {
                self.staged.d.next.check = self.data.val().get_bits::<GAMMA_LIMIT_BITS>(0);
            }
            if self.selected.val().get_bit(line::FAULT_MASK) {
                self.held.d.next.fault_mask = self.data.val().get_bits::<FAULT_BITS>(0);
            }
            if self.selected.val().get_bit(line::HOST_TIMEOUT) {
                self.held.d.next.host_timeout = self.data.val();
            }
        }
        self.limits.next = self.staged.q.val();
        self.supervision.next = self.held.q.val();

        self.addressed_offset.next = 0.into();
        self.addressed_weight.next = 0.into();
        for n in 0..4 {
            self.offsets[n].next = self.staged_offsets[n].q.val();
            if self.selected.val().get_bit(line::CHECK_OFFSET)
                && self.element.val().get_bits::<2>(0).index() == n
            {
                self.addressed_offset.next = self.staged_offsets[n].q.val();
                if self.write.val() {
                    self.staged_offsets[n].d.next = self.data.val().get_bits::<OFFSET_BITS>(0);
                }
            }
        }
        self.load.next = self.no_load.val();
        for n in 0..self.loader.len() {
            self.loader[n].element.next = self.element.val();
            self.loader[n].write.next =
                self.write.val() && self.selected.val().get_bit(line::CHECK_WEIGHT);
            self.loader[n].weight.next = self.data.val().get_bits::<WEIGHT_BITS>(0);
            self.loader[n].commit.next = self.commit_weights.val();
            self.loader[n].tag.next = 0.into();
            self.load.next = self.loader[n].load.val();
            if self.selected.val().get_bit(line::CHECK_WEIGHT) {
                self.addressed_weight.next = self.loader[n].staged.val();
            }
        }

        self.word.d.next =
            bits_word(self.addressed_offset.val()) | bits_word(self.addressed_weight.val());
        self.limit_words[0].next = bits_word(self.staged.q.val().smoothing);
        self.limit_words[1].next = bits_word(self.staged.q.val().blanking);
        self.limit_words[2].next = bits_word(self.staged.q.val().recovery);
        self.limit_words[3].next = bits_word(self.staged.q.val().reflected_frames);
        self.limit_words[4].next = bits_word(self.staged.q.val().stuck);
        self.limit_words[5].next = bits_word(self.staged.q.val().check);
        for n in 0..6 {
            self.mirror.staged[n].next = self.limit_words[n].val();
            if self.selected.val().get_bit(line::LIMIT_SMOOTHING + n) {
                self.word.d.next = self.limit_words[n].val();
            }
        }
        self.mirror.commit.next = self.commit_limits.val();
        self.mirror.channel.next = self.channel.val();
        self.mirror.addressed.next =
            self.selected.val().get_bit(line::ACTIVE_EXTRA) && self.limited.val();
        self.mirror.element.next = self.element.val().get_bits::<3>(0);

        for n in 0..2 {
            if self.element.val().get_bits::<1>(0).index() == n {
                if self.selected.val().get_bit(line::TIME) {
                    self.word.d.next = self.surroundings.val().now.get_bits::<32>(32 * n);
                }
                if self.selected.val().get_bit(line::FAULT_TIME) {
                    self.word.d.next = self.first.val().stamp.get_bits::<32>(32 * n);
                }
            }
        }
        if self.selected.val().get_bit(line::FIRST_FAULT) {
            self.word.d.next = bits_word(self.first.val().causes)
                << first_fault::CAUSES.shift.to_bits::<5>()
                | bits_word(self.first.val().channel) << first_fault::CHANNEL.shift.to_bits::<5>()
                | bits_word(self.first.val().inputs) << first_fault::INPUTS.shift.to_bits::<5>();
        }
        if self.selected.val().get_bit(line::FAULT_MASK) {
            self.word.d.next = bits_word(self.held.q.val().fault_mask);
        }
        if self.selected.val().get_bit(line::FAULT_INPUTS) {
            self.word.d.next = bits_word(self.surroundings.val().inputs);
        }
        if self.selected.val().get_bit(line::HOST_TIMEOUT) {
            self.word.d.next = self.held.q.val().host_timeout;
        }
        self.read_data.next = self.word.q.val() | self.mirror.data.val();
    }
}
