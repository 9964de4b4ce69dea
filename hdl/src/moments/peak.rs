//! Peak path: each window's largest |a|² and |b|², the |a|² that went with that |b|², and the sum
//! of the residual power.
//!
//! Exact; cannot overflow. Latency 2 clocks; one frame every 2 clocks.

use super::products::MOMENT_BITS;
use crate::accumulator::{self, Accumulator};
use crate::formats::FRAMES_BITS;
use crate::packer::Packer;
use crate::primitives::*;
use crate::signals::{RecordBits, Window};
use crate::squarer::SQUARE_BITS;

/// The model, for one channel: the result's values.
#[derive(Clone, Copy, Debug, Default)]
pub struct PeakModel(pub [i64; 4]);

impl PeakModel {
    /// Adds a frame's powers, afresh if it is the `first` of its window.
    #[inline]
    pub fn add(&mut self, first: bool, incident: i64, reflected: i64, residual: u64) {
        if first {
            self.0 = [incident, reflected, incident, 0];
        }
        let [most_incident, most_reflected, incident_then, residuals] = &mut self.0;
        *most_incident = incident.max(*most_incident);
        if reflected > *most_reflected {
            (*most_reflected, *incident_then) = (reflected, incident);
        }
        *residuals += residual as i64;
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Peaks {
    incident: Bits<MOMENT_BITS>,
    reflected: Bits<MOMENT_BITS>,
    incident_then: Bits<MOMENT_BITS>,
}

/// The circuit. A name's number is its clock, counted from the frame.
#[derive(LogicBlock, Default)]
pub struct Peak {
    /// The path takes this frame.
    pub done: Signal<In, Bit>,
    /// The frame's place in its window.
    pub window: Signal<In, Window>,
    /// The frame's |a|² and |b|².
    pub powers: [Signal<In, Signed<MOMENT_BITS>>; 2],
    /// The frame's residual power, whose top bit is zero.
    pub residual: Signal<In, Bits<SQUARE_BITS>>,
    /// A window has closed, 2 clocks after `done`.
    pub valid: Signal<Out, Bit>,
    /// Its result.
    pub record: Signal<Out, RecordBits>,
    store: Ram<Peaks, 6>,
    done1: Strobe<1>,
    window1: Reg<Window>,
    powers1: [Reg<Bits<MOMENT_BITS>>; 2],
    past1: Reg<Peaks>,
    lower1: [Below<MOMENT_BITS>; 2],
    present1: Signal<Local, Peaks>,
    closing2: Strobe<1>,
    window2: Reg<Window>,
    peaks2: Reg<Peaks>,
    residuals: Accumulator<SQUARE_BITS, { SQUARE_BITS + FRAMES_BITS }>,
    packer: Packer,
}

impl Peak {
    pub fn new(channels: usize) -> Self {
        const { assert!(accumulator::LATENCY == 2) };
        Self {
            store: Ram::unregistered(channels),
            residuals: Accumulator::new(channels),
            ..Self::default()
        }
    }
}

impl Logic for Peak {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("peak: the strongest frames of each window, and its residual power.");
        self.residuals.valid.next = self.done.val();
        self.residuals.channel.next = self.window.val().channel;
        self.residuals.first.next = self.window.val().first;
        self.residuals.value.next = signed_cast(self.residual.val());
        self.store.read_address.next = self.window.val().channel;
        self.past1.d.next = self.store.read_data.val();
        self.done1.d.next = self.done.val();
        self.window1.d.next = self.window.val();
        for n in 0..2 {
            self.powers1[n].d.next = unsigned_cast(self.powers[n].val());
            self.lower1[n].b.next = self.powers1[n].q.val();
        }

        self.lower1[0].a.next = self.past1.q.val().incident;
        self.lower1[1].a.next = self.past1.q.val().reflected;
        self.present1.next = self.past1.q.val();
        if self.window1.q.val().first || self.lower1[0].below.val() {
            self.present1.next.incident = self.powers1[0].q.val();
        }
        if self.window1.q.val().first || self.lower1[1].below.val() {
            self.present1.next.reflected = self.powers1[1].q.val();
            self.present1.next.incident_then = self.powers1[0].q.val();
        }
        self.store.write.next = self.done1.q.val();
        self.store.write_address.next = self.window1.q.val().channel;
        self.store.write_data.next = self.present1.val();
        self.closing2.d.next = self.done1.q.val() && self.window1.q.val().close;
        self.window2.d.next = self.window1.q.val();
        self.peaks2.d.next = self.present1.val();

        self.packer.values[0].next =
            signed_cast(bit_cast::<64, MOMENT_BITS>(self.peaks2.q.val().incident));
        self.packer.values[1].next =
            signed_cast(bit_cast::<64, MOMENT_BITS>(self.peaks2.q.val().reflected));
        self.packer.values[2].next = signed_cast(bit_cast::<64, MOMENT_BITS>(
            self.peaks2.q.val().incident_then,
        ));
        self.packer.values[3].next = self.residuals.sum.val();
        self.packer.window.next = self.window2.q.val();
        self.valid.next = self.closing2.q.val();
        self.record.next = self.packer.record.val();
    }
}
