//! Packs a path's four values and its closing window into a result. No latency.

use quadprobe_registers::result_header;

use crate::formats::FRAMES_BITS;
use crate::primitives::*;
use crate::signals::{RecordBits, Window};

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Packer {
    pub values: [Signal<In, Signed<64>>; 4],
    pub window: Signal<In, Window>,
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
        self.record.next.header = bit_cast::<32, 6>(self.window.val().channel)
            | bit_cast::<32, 1>(self.window.val().clipped.into())
                << result_header::CLIPPED.shift.to_bits::<5>()
            | bit_cast::<32, 1>(self.window.val().bad_frame.into())
                << result_header::BAD_FRAME.shift.to_bits::<5>()
            | bit_cast::<32, 1>(self.window.val().overrun.into())
                << result_header::OVERRUN.shift.to_bits::<5>()
            | bit_cast::<32, 1>(self.window.val().saturated.into())
                << result_header::SATURATED.shift.to_bits::<5>()
            | bit_cast::<32, 8>(self.window.val().tag) << result_header::TAG.shift.to_bits::<5>()
            | bit_cast::<32, 8>(self.window.val().serial)
                << result_header::SEQUENCE.shift.to_bits::<5>();
        self.record.next.frames = bit_cast::<32, FRAMES_BITS>(self.window.val().frames);
    }
}
