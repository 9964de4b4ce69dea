//! One channel's limits, for the models.

/// The values of the `LIMIT` registers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct LimitsModel {
    pub gamma: u32,
    pub reflected: u32,
    pub gate: u32,
    pub frames: u32,
    pub smoothing: u32,
    pub blanking: u32,
    pub recovery: u32,
    pub reflected_frames: u32,
    pub stuck: u32,
    pub check: u32,
}

impl LimitsModel {
    /// As `ACTIVE_LIMIT` shows them.
    #[inline]
    pub fn basic(&self) -> [u32; 4] {
        [self.gamma, self.reflected, self.gate, self.frames]
    }

    /// As `ACTIVE_EXTRA` shows them.
    #[inline]
    pub fn extra(&self) -> [u32; 8] {
        let (frames, stuck) = (self.reflected_frames, self.stuck);
        [
            self.smoothing,
            self.blanking,
            self.recovery,
            frames,
            stuck,
            self.check,
            0,
            0,
        ]
    }
}
