//! The register map of `quadprobe_downconverter`, which has a bus port of its own.

/// The contents of the `ID` register: "QPDC".
pub const MAGIC: u32 = 0x5150_4443;
/// Low bits of a weighted sum that are dropped at a `FRAME.SHIFT` of 0.
pub const LEAST_SHIFT: usize = 9;

crate::table::register_map! {
    0x000 id[1] ReadOnly, Some(crate::downconverter::MAGIC), "Identifies the down-converter." {
        VALUE[31:0] "0x51504443, ASCII QPDC."
    }
    0x004 control[1] ReadWrite, Some(0), "Starts and stops conversion. While it runs, a write to any other register is refused." {
        ENABLE[0:0] "The first frame begins with the next sample. While this is 0, samples are taken and dropped."
    }
    0x008 frame[1] ReadWrite, Some(1), "The length of a frame and the scale of the taps." {
        LAST[7:0] "Samples in a frame, less one. A write of 0 is refused."
        SHIFT[11:8] "An output is the weighted sum / 2^(9 + SHIFT)."
    }
    0x00c clip_level[1] ReadWrite, Some(32767), "Where the ADC clips." {
        LEVEL[14:0] "A sample of this magnitude or more drives I of its input to full scale for that frame."
    }
    0x800 tap[512] WriteOnly, None, "The taps, which both inputs share. Element 2k weighs sample k into I, and the next one weighs it into Q." {
        VALUE[17:0] "Signed."
    }
}
