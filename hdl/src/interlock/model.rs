//! The model of one channel's interlock. With the extra limits at zero it is the basic one.

use quadprobe_registers::interlock;

use super::blanking::BlankingModel;
use super::comparator::exceeds;
use super::latch::LatchModel;
use super::limits::LimitsModel;
use super::self_check::SelfCheckModel;
use super::smoother::SmootherModel;
use super::stuck::StuckModel;
use super::tally::TallyModel;
use crate::formats::Wave;
use crate::squarer;

/// What the interlock is told of a frame.
#[derive(Clone, Copy, Debug, Default)]
pub struct Evidence {
    pub waves: [Wave; 4],
    pub residual: u64,
    /// The words that equal those of the frame before.
    pub repeats: u8,
    pub clipped: bool,
    /// All weights of the reflected wave are zero.
    pub unweighted: bool,
    /// All check weights are zero.
    pub unchecked: bool,
}

/// What starts afresh whenever the channel is not watched.
#[derive(Clone, Copy, Debug, Default)]
struct History {
    smoother: SmootherModel,
    blanking: BlankingModel,
    count: TallyModel,
    reflected_count: TallyModel,
    stuck: StuckModel,
    check: SelfCheckModel,
}

/// The model, for one channel.
#[derive(Clone, Copy, Debug, Default)]
pub struct InterlockModel {
    pub limits: LimitsModel,
    pub latch: LatchModel,
    history: History,
}

impl InterlockModel {
    /// Obeys a write of `word` to `COMMAND`, but for the limits themselves.
    #[inline]
    pub fn command(&mut self, word: u32) {
        if !self.latch.watched() {
            self.history = History::default();
        }
        self.latch.command(word);
    }

    /// Judges a frame of a watched channel, and says whether it trips.
    #[inline]
    pub fn judge(&mut self, frame: &Evidence) -> bool {
        let (limits, history) = (&self.limits, &mut self.history);
        let powers = squarer::powers(frame.waves);
        let [forward, reflected] = history.smoother.push(powers, limits.smoothing);
        let gate = u64::from(limits.gate);
        let powered = forward.max(reflected) >= gate;
        let mismatched = powered && exceeds(forward, reflected, limits.gamma);
        let too_strong = powers[1] > u64::from(limits.reflected);

        let blanked = history.blanking.push(forward >= gate, limits.blanking);
        let over_vswr = mismatched && !blanked;
        let shared = limits.reflected_frames == 0;
        let bad = over_vswr || shared && too_strong;
        let ripe = (history.count).add(bad, powered && !blanked, limits.frames, limits.recovery);
        let own = !shared && too_strong;
        let own_ripe =
            (history.reflected_count).add(own, true, limits.reflected_frames, limits.recovery);

        let (stuck, alive) = history.stuck.push(frame.repeats, limits.stuck);
        let total = squarer::total(powers);
        let (misfit, failed) = history.check.push(total, frame.residual, limits);
        let blind = frame.unweighted || frame.unchecked && limits.check != 0;

        let causes = interlock::VSWR.put((over_vswr && ripe).into())
            | interlock::REFLECTED.put((shared && too_strong && ripe || own_ripe).into())
            | interlock::CLIPPED.put(frame.clipped.into())
            | interlock::STUCK.put(stuck.into())
            | interlock::SELF_CHECK.put(failed.into())
            | interlock::NO_WEIGHTS.put(blind.into());
        let harmless = !mismatched && !too_strong && alive && !misfit;
        self.latch.judge(causes, harmless)
    }
}
