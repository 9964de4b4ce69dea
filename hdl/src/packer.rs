//! Packs a path's four values and its closing window into a result. No latency.

use quadprobe_registers::result_header;

use crate::primitives::*;
use crate::signals::{RecordBits, Window};

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Packer {
    /// The result's value with this number.
    pub values: [Signal<In, Signed<64>>; 4],
    /// The frame that closed the window.
    pub window: Signal<In, Window>,
    /// The result.
    pub record: Signal<Out, RecordBits>,
}

impl Logic for Packer {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("packer: lays out a result.");
        self.record.next.value0 = unsigned_cast(self.values[0].val());
        self.record.next.value1 = unsigned_cast(self.values[1].val());
        self.record.next.value2 = unsigned_cast(self.values[2].val());
        self.record.next.value3 = unsigned_cast(self.values[3].val());
        self.record.next.header = bits_word(self.window.val().channel)
            | bits_flag(self.window.val().clipped) << result_header::CLIPPED.shift.to_bits::<5>()
            | bits_flag(self.window.val().bad_frame)
                << result_header::BAD_FRAME.shift.to_bits::<5>()
            | bits_flag(self.window.val().overrun) << result_header::OVERRUN.shift.to_bits::<5>()
            | bits_flag(self.window.val().saturated)
                << result_header::SATURATED.shift.to_bits::<5>()
            | bits_flag(self.window.val().rescaled) << result_header::SCALED.shift.to_bits::<5>()
            | bits_word(self.window.val().tag) << result_header::TAG.shift.to_bits::<5>()
            | bits_word(self.window.val().serial) << result_header::SEQUENCE.shift.to_bits::<5>();
        self.record.next.frames = bits_word(self.window.val().frames);
    }
}
