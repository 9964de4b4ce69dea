//! The FPGAs.

/// A Lattice ECP5.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Part {
    /// The maker's name for it, with the speed grade.
    pub name: &'static str,
    /// The options that choose it in nextpnr.
    pub nextpnr: &'static str,
    /// Its JTAG identity, which each bitstream for it holds.
    pub idcode: u32,
}

#[allow(non_upper_case_globals, reason = "the released names")]
impl Part {
    /// The slowest LFE5U-25F, on which the core's figures are measured.
    pub const Ecp5_25F: Self = Self {
        name: "LFE5U-25F-6",
        nextpnr: "--25k --package CABGA381 --speed 6",
        idcode: 0x4111_1043,
    };
    /// The slowest LFE5U-85F.
    pub const Ecp5_85F: Self = Self {
        name: "LFE5U-85F-6",
        nextpnr: "--85k --package CABGA381 --speed 6",
        idcode: 0x4111_3043,
    };

    /// The maker's name for the part.
    pub fn name(self) -> &'static str {
        self.name
    }
}
