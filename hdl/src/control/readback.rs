//! The value of the addressed register.
//!
//! Each source has a register that holds it only while it is addressed, and zero otherwise, and the
//! value is the OR of them all. A flip-flop's clear input costs no logic, so this takes a third of
//! the LUTs of a multiplexer. Latency 1 clock.

use quadprobe_registers::{MAGIC, filter_shift, interlock, trace_position, trace_status};

use super::line::{self, Lines};
use super::settings::Settings;
use crate::axi::RECORD_BITS;
use crate::formats::{OFFSET_BITS, PATHS, WEIGHT_BITS};
use crate::parameters::CoreParameters;
use crate::primitives::*;
use crate::signals::{InterlockStatus, Limits, RecordBits, TraceStatus};

/// The sources that are no arrays and no bundles.
#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Singles {
    constant: Bits<32>,
    events: Bits<4>,
    bad_frames: Bits<32>,
    header: Bits<32>,
    frames: Bits<32>,
    weight: Bits<WEIGHT_BITS>,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Readback {
    /// The index within an array of registers.
    pub element: Signal<In, Bits<3>>,
    /// The line of the addressed register.
    pub selected: Signal<In, Lines>,
    /// The staged weight at the address.
    pub weight: Signal<In, Bits<WEIGHT_BITS>>,
    /// The registers that act as soon as they are written.
    pub settings: Signal<In, Settings>,
    /// The staged limits.
    pub limits: Signal<In, Limits>,
    /// The element of `OFFSET` with this number.
    pub offsets: [Signal<In, Bits<OFFSET_BITS>>; 4],
    /// The `IRQ_STATUS` register.
    pub events: Signal<In, Bits<4>>,
    /// The `BAD_FRAMES` register.
    pub bad_frames: Signal<In, Bits<32>>,
    /// The results that the path with this number has dropped.
    pub dropped: [Signal<In, Bits<32>>; PATHS],
    /// What the `RESULT` registers hold.
    pub snapshot: Signal<In, RecordBits>,
    /// `snapshot` holds a result. If not, those registers read zero.
    pub snapshot_valid: Signal<In, Bit>,
    /// The selected channel's interlock.
    pub interlock: Signal<In, InterlockStatus>,
    /// The channels that have a fault.
    pub tripped: Signal<In, Channels>,
    /// The trace buffer.
    pub trace: Signal<In, TraceStatus>,
    /// The value of the addressed register.
    pub data: Signal<Out, Bits<32>>,
    magic: Parameter<Bits<32>>,
    generated: Parameter<Bits<32>>,
    no_singles: Parameter<Singles>,
    no_settings: Parameter<Settings>,
    no_limits: Parameter<Limits>,
    no_interlock: Parameter<InterlockStatus>,
    no_trace: Parameter<TraceStatus>,
    values: Signal<Local, Bits<RECORD_BITS>>,
    all_tripped: Signal<Local, Bits<64>>,
    single: Reg<Singles>,
    setting: Reg<Settings>,
    limit: Reg<Limits>,
    latch: Reg<InterlockStatus>,
    ring: Reg<TraceStatus>,
    value_words: [Reg<Bits<32>>; 8],
    dropped_words: [Reg<Bits<32>>; PATHS],
    offset_words: [Reg<Bits<OFFSET_BITS>>; 4],
    tripped_words: [Reg<Bits<32>>; 2],
    singles_word: Signal<Local, Bits<32>>,
    settings_word: Signal<Local, Bits<32>>,
    status_word: Signal<Local, Bits<32>>,
    arrays_word: Signal<Local, Bits<32>>,
}

impl Readback {
    pub fn new(parameters: CoreParameters) -> Self {
        Self {
            magic: Parameter::new(MAGIC.to_bits()),
            generated: Parameter::new(parameters.config_word().to_bits()),
            ..Self::default()
        }
    }
}

impl Logic for Readback {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("readback: the value of the addressed register.");
        self.values.next = self.snapshot.val().into();
        self.all_tripped.next = bit_cast::<64, 64>(self.tripped.val().to_bits());
        for n in 0..8 {
            self.value_words[n].d.next = 0.into();
            if self.selected.val().get_bit(line::RESULT_DATA)
                && self.element.val().index() == n
                && self.snapshot_valid.val()
            {
                self.value_words[n].d.next = self.values.val().get_bits::<32>(32 * n);
            }
        }
        for n in 0..4 {
            self.dropped_words[n].d.next = 0.into();
            if self.selected.val().get_bit(line::DROPPED)
                && self.element.val().get_bits::<2>(0).index() == n
            {
                self.dropped_words[n].d.next = self.dropped[n].val();
            }
        }
        for n in 0..4 {
            self.offset_words[n].d.next = 0.into();
            if self.selected.val().get_bit(line::OFFSET)
                && self.element.val().get_bits::<2>(0).index() == n
            {
                self.offset_words[n].d.next = self.offsets[n].val();
            }
        }
        for n in 0..2 {
            self.dropped_words[n + 4].d.next = 0.into();
            if self.selected.val().get_bit(line::DROPPED_HIGH)
                && self.element.val().get_bits::<1>(0).index() == n
            {
                self.dropped_words[n + 4].d.next = self.dropped[n + 4].val();
            }
            self.tripped_words[n].d.next = 0.into();
            if self.selected.val().get_bit(line::TRIPPED)
                && self.element.val().get_bits::<1>(0).index() == n
            {
                self.tripped_words[n].d.next = self.all_tripped.val().get_bits::<32>(32 * n);
            }
        }

        self.single.d.next = self.no_singles.val();
        self.setting.d.next = self.no_settings.val();
        self.limit.d.next = self.no_limits.val();
        self.latch.d.next = self.no_interlock.val();
        self.ring.d.next = self.no_trace.val();
        if self.selected.val().get_bit(line::ID) {
            self.single.d.next.constant = self.magic.val();
        }
        if self.selected.val().get_bit(line::CONFIG) {
            self.single.d.next.constant = self.generated.val();
        }
        if self.selected.val().get_bit(line::IRQ_STATUS) {
            self.single.d.next.events = self.events.val();
        }
        if self.selected.val().get_bit(line::BAD_FRAMES) {
            self.single.d.next.bad_frames = self.bad_frames.val();
        }
        if self.selected.val().get_bit(line::WEIGHT) {
            self.single.d.next.weight = self.weight.val();
        }
        if self.selected.val().get_bit(line::RESULT_HEADER) && self.snapshot_valid.val() {
            self.single.d.next.header = self.snapshot.val().header;
        }
        if self.selected.val().get_bit(line::RESULT_FRAMES) && self.snapshot_valid.val() {
            self.single.d.next.frames = self.snapshot.val().frames;
        }
        if self.selected.val().get_bit(line::ENABLE) {
            self.setting.d.next.enable = self.settings.val().enable;
        }
        if self.selected.val().get_bit(line::FRAME) {
            self.setting.d.next.pair = self.settings.val().pair;
        }
        if self.selected.val().get_bit(line::AVERAGE) {
            self.setting.d.next.average = self.settings.val().average;
        }
        if self.selected.val().get_bit(line::IRQ_ENABLE) {
            self.setting.d.next.irq_enable = self.settings.val().irq_enable;
        }
        if self.selected.val().get_bit(line::CHANNEL) {
            self.setting.d.next.channel = self.settings.val().channel;
        }
        if self.selected.val().get_bit(line::TIMEOUT) {
            self.setting.d.next.timeout = self.settings.val().timeout;
        }
        if self.selected.val().get_bit(line::TRACE_AFTER) {
            self.setting.d.next.trace_after = self.settings.val().trace_after;
        }
        if self.selected.val().get_bit(line::TRACE_ADDRESS) {
            self.setting.d.next.trace_address = self.settings.val().trace_address;
        }
        if self.selected.val().get_bit(line::CLIP_LEVEL) {
            self.setting.d.next.clip_level = self.settings.val().clip_level;
        }
        if self.selected.val().get_bit(line::FILTER1_B1) {
            self.setting.d.next.filter1_b1 = self.settings.val().filter1_b1;
        }
        if self.selected.val().get_bit(line::FILTER1_B2) {
            self.setting.d.next.filter1_b2 = self.settings.val().filter1_b2;
        }
        if self.selected.val().get_bit(line::FILTER4_B2) {
            self.setting.d.next.filter4_b2 = self.settings.val().filter4_b2;
        }
        if self.selected.val().get_bit(line::FILTER_SHIFT) {
            self.setting.d.next.shift1 = self.settings.val().shift1;
            self.setting.d.next.shift4 = self.settings.val().shift4;
        }
        if self.selected.val().get_bit(line::LIMIT_GAMMA) {
            self.limit.d.next.gamma = self.limits.val().gamma;
        }
        if self.selected.val().get_bit(line::LIMIT_REFLECTED) {
            self.limit.d.next.reflected = self.limits.val().reflected;
        }
        if self.selected.val().get_bit(line::LIMIT_GATE) {
            self.limit.d.next.gate = self.limits.val().gate;
        }
        if self.selected.val().get_bit(line::LIMIT_FRAMES) {
            self.limit.d.next.frames = self.limits.val().frames;
        }
        if self.selected.val().get_bit(line::INTERLOCK) {
            self.latch.d.next = self.interlock.val();
        }
        if self.selected.val().get_bit(line::TRACE_STATUS) {
            self.ring.d.next.triggered = self.trace.val().triggered;
            self.ring.d.next.frozen = self.trace.val().frozen;
            self.ring.d.next.after = self.trace.val().after;
        }
        if self.selected.val().get_bit(line::TRACE_POSITION) {
            self.ring.d.next.head = self.trace.val().head;
            self.ring.d.next.stored = self.trace.val().stored;
        }
        if self.selected.val().get_bit(line::TRACE_DATA) {
            self.ring.d.next.sample = self.trace.val().sample;
        }
        if self.selected.val().get_bit(line::TRACE_CHANNEL) {
            self.ring.d.next.channel = self.trace.val().channel;
        }

        self.singles_word.next = self.single.q.val().constant
            | bits_word(self.single.q.val().events)
            | self.single.q.val().bad_frames
            | self.single.q.val().header
            | self.single.q.val().frames
            | bits_word(self.single.q.val().weight);
        self.settings_word.next = bits_word(self.setting.q.val().enable)
            | bits_flag(self.setting.q.val().pair)
            | bits_word(self.setting.q.val().average)
            | bits_word(self.setting.q.val().irq_enable)
            | bits_word(self.setting.q.val().channel)
            | bits_word(self.setting.q.val().timeout)
            | bits_word(self.setting.q.val().trace_after)
            | bits_word(self.setting.q.val().trace_address)
            | bits_word(self.setting.q.val().clip_level)
            | bits_word(self.setting.q.val().filter1_b1)
            | bits_word(self.setting.q.val().filter1_b2)
            | bits_word(self.setting.q.val().filter4_b2)
            | bits_word(self.setting.q.val().shift1)
            | bits_word(self.setting.q.val().shift4) << filter_shift::SHIFT4.shift.to_bits::<5>()
            | bits_word(self.limit.q.val().gamma)
            | bits_word(self.limit.q.val().reflected)
            | bits_word(self.limit.q.val().gate)
            | bits_word(self.limit.q.val().frames);
        self.status_word.next = bits_flag(self.latch.q.val().permit)
            | bits_flag(self.latch.q.val().armed) << interlock::ARMED.shift.to_bits::<5>()
            | bits_word(self.latch.q.val().causes) << interlock::VSWR.shift.to_bits::<5>()
            | bits_flag(self.ring.q.val().triggered)
            | bits_flag(self.ring.q.val().frozen) << trace_status::FROZEN.shift.to_bits::<5>()
            | bits_word(self.ring.q.val().after) << trace_status::AFTER.shift.to_bits::<5>()
            | bits_word(self.ring.q.val().head)
            | bits_word(self.ring.q.val().stored) << trace_position::STORED.shift.to_bits::<5>()
            | self.ring.q.val().sample
            | bits_word(self.ring.q.val().channel);
        self.arrays_word.next = self.value_words[0].q.val()
            | self.value_words[1].q.val()
            | self.value_words[2].q.val()
            | self.value_words[3].q.val()
            | self.value_words[4].q.val()
            | self.value_words[5].q.val()
            | self.value_words[6].q.val()
            | self.value_words[7].q.val()
            | self.dropped_words[0].q.val()
            | self.dropped_words[1].q.val()
            | self.dropped_words[2].q.val()
            | self.dropped_words[3].q.val()
            | self.dropped_words[4].q.val()
            | self.dropped_words[5].q.val()
            | bits_word(self.offset_words[0].q.val())
            | bits_word(self.offset_words[1].q.val())
            | bits_word(self.offset_words[2].q.val())
            | bits_word(self.offset_words[3].q.val())
            | self.tripped_words[0].q.val()
            | self.tripped_words[1].q.val();
        self.data.next = self.singles_word.val()
            | self.settings_word.val()
            | self.status_word.val()
            | self.arrays_word.val();
    }
}
