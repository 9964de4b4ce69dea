//! Probe-switch sequencer: paces the frames, and turns conversions into the core's samples.
//!
//! `switched`: four conversions, of V1 + jV5. The switch moves on as soon as a conversion ends, and
//! settles while that one is read. `dual`, `coupler` and `vi`: one conversion, which gives V1 + jV5
//! and then V2 + jV6.

use crate::primitives::*;
use crate::soc::{Beat, Schedule};

#[derive(LogicBlock, Default)]
pub struct Sequencer {
    /// The sequencer's registers.
    pub schedule: Signal<In, Schedule>,
    /// Asks the ADC reader for a conversion; held until `converted`.
    pub convert: Signal<Out, Bit>,
    /// High for one clock: the analog inputs may change.
    pub converted: Signal<In, Bit>,
    /// High for one clock: `words_a` and `words_b` hold the conversion.
    pub read: Signal<In, Bit>,
    /// V1 above V2.
    pub words_a: Signal<In, Bits<32>>,
    /// V5 above V6.
    pub words_b: Signal<In, Bits<32>>,
    /// The probe switch's position.
    pub probe: Signal<Out, Bits<2>>,
    /// The samples.
    pub beat: Signal<Out, Beat>,
    in_frame: ResetReg<Bit>,
    dual: Reg<Bit>,
    invert_q: Reg<Bit>,
    /// Clocks since the frame began and since the switch moved. Each stops at its limit.
    frame_age: ResetReg<Bits<32>>,
    switch_age: ResetReg<Bits<24>>,
    settled: Signal<Local, Bit>,
    position: ResetReg<Bits<2>>,
    awaiting_read: ResetReg<Bit>,
    second_detector: ResetReg<Bit>,
    i: Signal<Local, Bits<16>>,
    q: Signal<Local, Bits<16>>,
    upright_q: Signal<Local, Bits<16>>,
    ends_frame: Signal<Local, Bit>,
    sample: ResetReg<Beat>,
}

impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("board_sequencer: moves the probe switch, waits, and asks for conversions.");
        if self.frame_age.q.val() < self.schedule.val().frame_clocks {
            self.frame_age.d.next = self.frame_age.q.val() + 1;
        } else if self.schedule.val().run && !self.in_frame.q.val() {
            self.frame_age.d.next = 1.into();
            self.in_frame.d.next = true;
            self.dual.d.next = self.schedule.val().dual;
            self.invert_q.d.next = self.schedule.val().invert_q;
        }

        self.settled.next = self.switch_age.q.val() >= self.schedule.val().settle_clocks;
        if !self.settled.val() {
            self.switch_age.d.next = self.switch_age.q.val() + 1;
        }
        self.probe.next = self.position.q.val();
        self.convert.next =
            self.in_frame.q.val() && self.settled.val() && !self.awaiting_read.q.val();
        if self.converted.val() {
            self.awaiting_read.d.next = true;
            if !self.dual.q.val() {
                self.position.d.next = self.position.q.val() + 1;
                self.switch_age.d.next = 0.into();
            }
        }

        self.second_detector.d.next = self.read.val() && self.dual.q.val();
        if self.second_detector.q.val() {
            self.i.next = self.words_a.val().get_bits::<16>(0);
            self.q.next = self.words_b.val().get_bits::<16>(0);
        } else {
            self.i.next = self.words_a.val().get_bits::<16>(16);
            self.q.next = self.words_b.val().get_bits::<16>(16);
        }
        if !self.invert_q.q.val() {
            self.upright_q.next = self.q.val();
        } else if self.q.val() == 0x8000 {
            self.upright_q.next = 0x7fff.into();
        } else {
            self.upright_q.next = !self.q.val() + 1;
        }

        self.ends_frame.next = self.second_detector.q.val()
            || (self.read.val() && !self.dual.q.val() && self.position.q.val() == 0);
        if self.ends_frame.val() || (self.read.val() && !self.dual.q.val()) {
            self.awaiting_read.d.next = false;
        }
        if self.ends_frame.val() {
            self.in_frame.d.next = false;
        }
        self.sample.d.next.valid = self.read.val() || self.second_detector.q.val();
        self.sample.d.next.last = self.ends_frame.val();
        self.sample.d.next.data =
            (bit_cast::<32, 16>(self.upright_q.val()) << 16) | bit_cast::<32, 16>(self.i.val());
        self.beat.next = self.sample.q.val();
    }
}
