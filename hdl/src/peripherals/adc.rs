//! AD7606 reader: resets the ADC, starts conversions, and reads DOUTA and DOUTB in SPI mode 2.
//!
//! Time is counted in steps, each half a period of SCLK. A conversion that does not end resets the
//! ADC, so one that is powered late or loses power recovers. It may have come up just after that
//! reset, so its first answer is not read but followed by another. Every pin comes from a register
//! whose zero is its level in reset, so none glitches at power-up.
//!
//! CS is low for as long as the ADC does not answer. On a header with swapped rows no BUSY arrives,
//! and the wire that was meant for the permit lies on CS.

use crate::primitives::*;
use crate::soc::Literal;

/// The shortest step. The ADC allows 40 ns; the rest is margin for loose wires.
pub const STEP_NS: u64 = 50;
/// 64 bits on each of the two lines.
pub const READ_STEPS: u32 = 128;

type Steps<const COUNT: u32> = Literal<13, COUNT>;

/// At least this long, although the first step may be cut short.
const fn steps(nanoseconds: u64) -> u32 {
    nanoseconds.div_ceil(STEP_NS) as u32 + 1
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Resetting,
    Waking,
    Idle,
    Converting,
    Reading,
}

#[derive(LogicBlock, Default)]
pub struct AdcReader {
    /// Clocks in half a period of SCLK.
    pub step_clocks: Signal<In, Bits<8>>,
    /// Asks for a conversion; held until `converted`.
    pub convert: Signal<In, Bit>,
    /// High for one clock: the analog inputs may change.
    pub converted: Signal<Out, Bit>,
    /// High for one clock: the words below hold the conversion, until the next is read.
    pub read: Signal<Out, Bit>,
    /// V1 above V2.
    pub words_a: Signal<Out, Bits<32>>,
    /// V5 above V6.
    pub words_b: Signal<Out, Bits<32>>,
    /// The ADC's RESET.
    pub reset: Signal<Out, Bit>,
    /// Its CONVST: a rising edge starts a conversion.
    pub convst: Signal<Out, Bit>,
    /// Its CS, active low.
    pub cs_n: Signal<Out, Bit>,
    /// Its SCLK.
    pub sclk: Signal<Out, Bit>,
    /// Its BUSY: high during a conversion.
    pub busy: Signal<In, Bit>,
    /// Its DOUTA: V1 first, top bit first.
    pub douta: Signal<In, Bit>,
    /// Its DOUTB: V5 first, top bit first.
    pub doutb: Signal<In, Bit>,
    phase: ResetReg<Phase>,
    divider: ResetReg<Bits<8>>,
    steps: ResetReg<Bits<13>>,
    busy_seen: Delay<Bit, 2>,
    released: ResetReg<Bit>,
    /// CONVST, which stays high until BUSY answers.
    starting: ResetReg<Bit>,
    ended: Signal<Local, Bit>,
    /// The last conversion did not end.
    lost: ResetReg<Bit>,
    deselected: ResetReg<Bit>,
    sclk_low: ResetReg<Bit>,
    finished: ResetReg<Bit>,
    shifted_a: Reg<Bits<32>>,
    shifted_b: Reg<Bits<32>>,
    reset_steps: Steps<{ steps(3_000) }>,
    wake_steps: Steps<{ steps(253_000) }>,
    timeout_steps: Steps<{ steps(50_000) }>,
    read_steps: Steps<READ_STEPS>,
}

impl Logic for AdcReader {
    #[hdl_gen]
    fn update(&mut self) {
        comment!("board_adc: resets, starts and reads an AD7606.");
        self.reset.next = !self.released.q.val();
        self.convst.next = self.starting.q.val();
        self.cs_n.next = self.deselected.q.val();
        self.sclk.next = !self.sclk_low.q.val();
        self.busy_seen.d.next = self.busy.val();
        self.read.next = self.finished.q.val();
        self.words_a.next = self.shifted_a.q.val();
        self.words_b.next = self.shifted_b.q.val();
        self.ended.next = self.phase.q.val() == Phase::Converting
            && !self.starting.q.val()
            && !self.busy_seen.q.val();
        self.converted.next = self.ended.val() && !self.lost.q.val();

        self.divider.d.next = self.divider.q.val() - 1;
        if self.divider.q.val() == 0 {
            self.divider.d.next = self.step_clocks.val() - 1;
            self.steps.d.next = self.steps.q.val() + 1;
        }
        self.finished.d.next = false;

        match self.phase.q.val() {
            Phase::Resetting => {
                if self.steps.q.val() == self.reset_steps.val() {
                    self.released.d.next = true;
                    self.steps.d.next = 0.into();
                    self.phase.d.next = Phase::Waking;
                }
            }
            Phase::Waking => {
                if self.steps.q.val() == self.wake_steps.val() {
                    self.phase.d.next = Phase::Idle;
                }
            }
            Phase::Idle => {
                self.steps.d.next = 0.into();
                if self.convert.val() {
                    self.starting.d.next = true;
                    self.phase.d.next = Phase::Converting;
                }
            }
            Phase::Converting => {
                if self.converted.val() {
                    self.deselected.d.next = false;
                    self.divider.d.next = self.step_clocks.val() - 1;
                    self.steps.d.next = 0.into();
                    self.phase.d.next = Phase::Reading;
                } else if self.ended.val() || self.steps.q.val() == self.timeout_steps.val() {
                    self.lost.d.next = !self.ended.val();
                    self.deselected.d.next = false;
                    self.starting.d.next = false;
                    self.released.d.next = false;
                    self.steps.d.next = 0.into();
                    self.phase.d.next = Phase::Resetting;
                } else if self.busy_seen.q.val() {
                    self.starting.d.next = false;
                    self.deselected.d.next = true;
                }
            }
            Phase::Reading => {
                if self.divider.q.val() == 0 && self.steps.q.val() == self.read_steps.val() {
                    self.deselected.d.next = true;
                    self.finished.d.next = true;
                    self.phase.d.next = Phase::Idle;
                } else if self.divider.q.val() == 0 {
                    self.sclk_low.d.next = !self.sclk_low.q.val();
                    // A bit is taken as late as can be: with the rise of SCLK that replaces it.
                    if self.sclk_low.q.val() && self.steps.q.val() < 64 {
                        self.shifted_a.d.next = (self.shifted_a.q.val() << 1) + self.douta.val();
                        self.shifted_b.d.next = (self.shifted_b.q.val() << 1) + self.doutb.val();
                    }
                }
            }
        }
    }
}
