//! Blanking: which frames the VSWR limit judges.
//!
//! The source is on while the incident power reaches the gate. Coming on for the first time, or
//! after `frames` frames off, starts `frames` frames that are not judged. A shorter dip starts none,
//! or modulation would blind the interlock for good. A frame with the source off is judged only
//! after `frames` frames off, and if the reflected power reaches the gate. One frame every 2 clocks.

use super::memory::Memory;
use crate::formats::BLANKING_BITS;
use crate::primitives::*;
use crate::signals::Findings;

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct BlankingModel {
    /// Frames off that are still needed before the source counts as gone.
    fading: u32,
    /// Frames still to be blanked.
    rising: u32,
}

impl BlankingModel {
    /// Takes a frame, and says whether it is blanked.
    #[inline]
    pub fn push(&mut self, source_on: bool, frames: u32) -> bool {
        let gone = self.fading == 0;
        if source_on && gone {
            self.rising = frames;
        }
        let blanked = if source_on { self.rising > 0 } else { !gone };
        self.rising = self.rising.saturating_sub(1);
        self.fading = match source_on {
            true => frames,
            false => self.fading.saturating_sub(1),
        };
        blanked
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, LogicStruct)]
struct Countdowns {
    /// Frames off that are still needed before the source counts as gone.
    fading: Bits<BLANKING_BITS>,
    /// Frames still to be blanked.
    rising: Bits<BLANKING_BITS>,
}

/// The circuit.
#[derive(LogicBlock, Default)]
pub struct Blanking {
    /// The channels that are armed and have not tripped.
    pub watched: Signal<In, Channels>,
    /// A frame comes in the next clock, which is the time of the ports below.
    pub coming: Signal<In, Bit>,
    /// Its channel, with `coming`.
    pub channel: Signal<In, Channel>,
    /// The frame's powers against the gate.
    pub findings: Signal<In, Findings>,
    /// The frame's `LIMIT_BLANKING`.
    pub frames: Signal<In, Bits<BLANKING_BITS>>,
    /// The VSWR limit applies to the frame.
    pub judged: Signal<Out, Bit>,
    countdowns: Memory<Countdowns>,
    gone: Signal<Local, Bit>,
    rising: Signal<Local, Bits<BLANKING_BITS>>,
}

impl Blanking {
    pub fn new(channels: usize) -> Self {
        Self {
            countdowns: Memory::new(channels, Countdowns::default()),
            ..Self::default()
        }
    }
}

impl Logic for Blanking {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("blanking: spares the VSWR limit the edges of a pulse.");
        self.countdowns.watched.next = self.watched.val();
        self.countdowns.coming.next = self.coming.val();
        self.countdowns.channel.next = self.channel.val();

        self.gone.next = self.countdowns.past.val().fading == 0;
        if self.findings.val().source_on && self.gone.val() {
            self.rising.next = self.frames.val();
        } else {
            self.rising.next = self.countdowns.past.val().rising;
        }
        if self.rising.val() == 0 {
            self.countdowns.left.next.rising = 0.into();
        } else {
            self.countdowns.left.next.rising = self.rising.val() - 1;
        }

        if self.findings.val().source_on {
            self.judged.next = self.rising.val() == 0;
            self.countdowns.left.next.fading = self.frames.val();
        } else if self.gone.val() {
            self.judged.next = self.findings.val().powered;
            self.countdowns.left.next.fading = 0.into();
        } else {
            self.judged.next = false;
            self.countdowns.left.next.fading = self.countdowns.past.val().fading - 1;
        }
    }
}
