//! The full interlock on what real transmitters send, against its specification.

use quadprobe_hdl::{CoreParameters, Iq};
use quadprobe_registers::command::{ARM, CLEAR, COMMIT_LIMITS, DISARM};
use quadprobe_registers::interlock::{ARMED, NO_WEIGHTS, REFLECTED, SELF_CHECK, STUCK, VSWR};
use quadprobe_registers::*;
use rand::Rng;
use rand::seq::IndexedRandom;

use super::cores::{FULL, bench};
use super::interlock::*;
use super::lockstep::Lockstep;
use crate::harness::{Bench, Checked, Rig, unsigned};

pub(super) const BENCHES: &[Bench] = &[
    bench("interlock-mixture", mixture).when(FULL),
    bench("interlock-smoothing", smoothing).when(FULL),
    bench("interlock-blanking", blanking).when(FULL),
    bench("interlock-leak", leak).when(FULL),
    bench("interlock-stuck", stuck).when(FULL),
    bench("interlock-self-check", self_check).when(CoreParameters::self_check),
    bench("interlock-long-limits", long_limits).when(FULL),
];

/// Runs of equal frames, each with its length.
type Runs<'a> = &'a [(Waves, usize)];

const OFF: Waves = [0; 4];
/// A cavity that empties: no drive, and a reflected wave over the gate.
const RINGING: Waves = [0, 0, 900, 0];
/// Over the reflected-power limit, but not over the VSWR limit.
const STRONG: Waves = [4095, 4095, 2100, 1];
/// [`USUAL`], with a reflected-power limit that [`STRONG`] exceeds.
const fn counting(frames: u32) -> Limits {
    [USUAL[0], 2100 * 2100, USUAL[2], frames]
}
const EXTRA: [Register; 6] = [
    limit_smoothing::REGISTER,
    limit_blanking::REGISTER,
    limit_recovery::REGISTER,
    limit_reflected_frames::REGISTER,
    limit_stuck::REGISTER,
    limit_check::REGISTER,
];

impl Lockstep<'_> {
    /// Stages small extra limits, a third of them off. A basic core refuses them.
    pub fn stage_any_extra_limits(&mut self) -> Checked {
        EXTRA.iter().try_for_each(|register| {
            let word = match register.address {
                limit_check::ADDRESS => unsigned(&mut self.rng, 17) as u32,
                _ => self.rng.random_range(1..7),
            };
            let is_on = self.rng.random_range(0..3) > 0;
            self.write(register.address, word * u32::from(is_on))
        })
    }

    /// Arms `channel` afresh, with the `extra` limits that are given and the others off.
    fn rearm(&mut self, channel: usize, limits: Limits, extra: &[(u32, u32)]) -> Checked {
        self.command(channel, DISARM.mask())?;
        self.stage_limits(limits)?;
        let off = EXTRA.map(|register| (register.address, 0));
        (off.iter().chain(extra)).try_for_each(|&(address, word)| self.write(address, word))?;
        self.write(
            command::ADDRESS,
            COMMIT_LIMITS.mask() | CLEAR.mask() | ARM.mask(),
        )
    }

    /// Plays runs of equal frames, and expects the very last frame to trip for `cause`.
    fn expect_trip(&mut self, channel: usize, runs: Runs, cause: Field) -> Checked {
        let mut frames: Vec<_> = (runs.iter().flat_map(|&(waves, n)| vec![waves; n])).collect();
        let last = frames.pop().unwrap_or(OFF);
        (frames.into_iter()).try_for_each(|waves| self.waves(channel, waves, 1))?;
        self.expect_state(channel, RUNNING)?;
        self.waves(channel, last, 1)?;
        self.expect_state(channel, tripped_on(cause.mask()))
    }

    /// Makes probes 2 and 3 the residual, as `guard` makes probes 0 and 1 the waves.
    fn stage_check_weights(&mut self) -> Checked {
        let weight = |n: usize| if n % 9 == 4 { WEIGHT_OF_A_UNIT } else { 0 };
        self.fill(check_weight::REGISTER, |_, n| weight(n))
    }
}

/// A core with one guarded channel and no results, fed at the full rate.
fn guarded(rig: &mut Rig) -> Checked<(Lockstep<'_>, usize)> {
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    core.write(enable::ADDRESS, 0)?;
    core.stage_check_weights()?;
    core.guard(&[channel], USUAL)?;
    Ok((core, channel))
}

/// A late reflection passes, though it fills every dip; a real fault trips when theory says.
fn smoothing(rig: &mut Rig) -> Checked {
    let (mut core, channel) = guarded(rig)?;
    let (drive, echo) = ([2000, 0, 0, 0], [0, 0, 0, 900]);
    core.rearm(channel, USUAL, &[])?;
    core.expect_trip(channel, &[(drive, 1), (echo, 1)], VSWR)?;
    for shift in 4..9 {
        core.rearm(channel, USUAL, &[(limit_smoothing::ADDRESS, shift)])?;
        let keep = 1.0 - 0.5_f64.powi(shift as i32);
        let mut runs = [(drive, 1), (echo, 1)].repeat(20);
        runs.push((MATCHED, 16 << shift));
        // R = 1500²·(1 − keepⁿ) must pass a quarter of 2000².
        let frames = (1.0 - 1e6 / 1500.0_f64.powi(2)).ln() / keep.ln();
        runs.push((MISMATCHED, frames.ceil() as usize));
        core.expect_trip(channel, &runs, VSWR)?;
    }
    Ok(())
}

/// The edges of a pulse pass. A short dip blanks nothing, and the reflected power is never blanked.
fn blanking(rig: &mut Rig) -> Checked {
    let (mut core, channel) = guarded(rig)?;
    for n in [1, 2, 7, 40] {
        let pulse = [(OFF, 1), (MISMATCHED, n), (MATCHED, 3), (RINGING, n)];
        let endings: [(Runs, Field); 4] = [
            (&[(MISMATCHED, n + 1)], VSWR),
            (&[(RINGING, 1)], VSWR),
            (&[(MATCHED, n), (OFF, n - 1), (MISMATCHED, 1)], VSWR),
            (&[(STRONG, 1)], REFLECTED),
        ];
        for (ending, cause) in endings {
            core.rearm(channel, counting(1), &[(limit_blanking::ADDRESS, n as u32)])?;
            core.expect_trip(channel, &[&pulse, ending].concat(), cause)?;
        }
    }
    core.rearm(channel, USUAL, &[(limit_blanking::ADDRESS, 9)])?;
    core.waves(channel, MISMATCHED, 9)?;
    core.expect_state(channel, ARMED.mask())
}

/// Dips hold the count, good frames wear it down, and the reflected power can have its own.
fn leak(rig: &mut Rig) -> Checked {
    let (mut core, channel) = guarded(rig)?;
    let (start, leaky) = ([(MATCHED, 4)], (limit_recovery::ADDRESS, 4));
    let cases: [(Runs, u32, Field); 5] = [
        (&[(OFF, 9), (MISMATCHED, 1)].repeat(5), 0, VSWR),
        // Of six bad frames, one is taken off by the fourth good one.
        (&[(MATCHED, 1), (MISMATCHED, 1)].repeat(6), 0, VSWR),
        (
            &[
                (MISMATCHED, 4),
                (MATCHED, 40),
                (STRONG, 2),
                (MISMATCHED, 2),
                (STRONG, 1),
            ],
            0,
            REFLECTED,
        ),
        (&[(STRONG, 2), (MISMATCHED, 4), (STRONG, 2)], 3, REFLECTED),
        (&[(STRONG, 8), (MISMATCHED, 5)], 9, VSWR),
    ];
    for (runs, own, cause) in cases {
        core.rearm(
            channel,
            counting(5),
            &[leaky, (limit_reflected_frames::ADDRESS, own)],
        )?;
        core.expect_trip(channel, &[&start, runs].concat(), cause)?;
    }
    Ok(())
}

/// A matched frame whose words all differ from those of the step before, but for `frozen`.
fn live_frame(step: usize, frozen: Option<usize>, length: usize) -> Vec<Iq> {
    let noise = |word| {
        if frozen == Some(word) {
            0
        } else {
            (1 << (step % 5)) as i16
        }
    };
    let sample = |n: usize| Iq::new(noise(2 * n) + 16_000 * i16::from(n == 0), noise(2 * n + 1));
    (0..length).map(sample).collect()
}

/// Any one word that stops trips on its count, and one that never moved gets no permit meanwhile.
fn stuck(rig: &mut Rig) -> Checked {
    let (mut core, channel) = guarded(rig)?;
    for pair in [0, 1] {
        core.write(frame::ADDRESS, pair)?;
        let length = core.pacer.frame_length();
        for (word, live) in (0..2 * length).flat_map(|word| [(word, 0), (word, 9)]) {
            let frames = [1, 2, 3, 20][(word + live) % 4];
            core.rearm(channel, USUAL, &[(limit_stuck::ADDRESS, frames as u32)])?;
            let last = live + frames.max(2) - 1;
            let frame = |step| live_frame(step, (step >= live).then_some(word), length);
            (0..last).try_for_each(|step| core.frame(channel, &frame(step)))?;
            core.expect_state(channel, if live > 0 { RUNNING } else { ARMED.mask() })?;
            core.frame(channel, &frame(last))?;
            core.expect_state(channel, tripped_on(STUCK.mask()))?;
        }
    }
    // A word does not repeat across a frame that lacks it.
    core.rearm(channel, USUAL, &[(limit_stuck::ADDRESS, 2)])?;
    for (step, pair) in [0, 1, 0, 1, 0].into_iter().enumerate() {
        core.write(frame::ADDRESS, pair)?;
        core.frame(
            channel,
            &live_frame(step, Some(7), core.pacer.frame_length()),
        )?;
    }
    core.expect_state(channel, RUNNING)
}

/// The limit holds at its boundary, one unit past it trips on the count, and a weak frame holds it.
fn self_check(rig: &mut Rig) -> Checked {
    let (mut core, channel) = guarded(rig)?;
    let with_residual =
        |waves: Waves, residual: Waves| [&frame(waves)[..2], &frame(residual)[..2]].concat();
    // The waves' power is 2000², and the limit a 16th of it.
    let (waves, limit) = ([1920, 0, 0, 560], (limit_check::ADDRESS, 1 << 13));
    let [good, weak] = [(waves, [300, 0, 0, 400]), ([499, 0, 0, 0], [900; 4])]
        .map(|(waves, residual)| with_residual(waves, residual));
    for residual in [[300, 1, 0, 400], [0, 500, -1, 0]] {
        let bad = with_residual(waves, residual);
        core.rearm(channel, USUAL, &[limit])?;
        core.flood(channel, &bad, 9)?;
        core.expect_state(channel, ARMED.mask())?;
        for (frame, count) in [(&good, 20), (&bad, 31), (&weak, 50), (&good, 1), (&bad, 1)] {
            core.flood(channel, frame, count)?;
        }
        core.expect_state(channel, RUNNING)?;
        core.frame(channel, &bad)?;
        core.expect_state(channel, tripped_on(SELF_CHECK.mask()))?;
    }
    core.fill(check_weight::REGISTER, |_, _| 0)?;
    core.commit(channel)?;
    core.rearm(channel, USUAL, &[limit])?;
    core.frame(channel, &good)?;
    core.expect_state(channel, tripped_on(NO_WEIGHTS.mask()))
}

/// Every high bit of a count or of the blanking takes effect.
fn long_limits(rig: &mut Rig) -> Checked {
    let (mut core, channel) = guarded(rig)?;
    for bit in 4..limit_blanking::FRAMES.width {
        let long = (1 << bit) + 2;
        core.rearm(channel, counting(1), &[(limit_blanking::ADDRESS, long)])?;
        [(MATCHED, 1), (MISMATCHED, 9), (RINGING, 9)]
            .iter()
            .try_for_each(|&(waves, n)| core.waves(channel, waves, n))?;
        core.expect_state(channel, RUNNING)?;

        core.rearm(channel, counting(2), &[(limit_recovery::ADDRESS, long)])?;
        core.expect_trip(
            channel,
            &[(MISMATCHED, 1), (MATCHED, 9), (MISMATCHED, 1)],
            VSWR,
        )?;

        let counts = [
            (limit_reflected_frames::ADDRESS, long),
            (limit_stuck::ADDRESS, long),
        ];
        core.rearm(channel, counting(1), &counts)?;
        core.waves(channel, STRONG, 9)?;
        core.expect_state(channel, ARMED.mask())?;
    }
    Ok(())
}

/// Every feature at once, on channels that interleave at the full rate, against the model.
fn mixture(rig: &mut Rig) -> Checked {
    let rounds = rig.cases(60);
    let (mut core, _) = guarded(rig)?;
    let channels = core.some_channels(3);
    core.guard(&channels, USUAL)?;
    for round in 0..rounds {
        core.write(frame::ADDRESS, round as u32 % 2)?;
        core.idleness = [0.0, 0.0, 0.2][round % 3];
        for &channel in &channels {
            let frames = core.rng.random_range(1..9);
            core.stage_limits(counting(frames))?;
            core.stage_any_extra_limits()?;
            core.command(channel, COMMIT_LIMITS.mask() | CLEAR.mask())?;
        }
        for _ in 0..25 {
            let kinds = [
                MATCHED, MATCHED, MATCHED, OFF, OFF, MISMATCHED, RINGING, STRONG,
            ];
            let waves = kinds[core.rng.random_range(0..kinds.len())];
            let busy = &channels[..core.rng.random_range(1..=channels.len())];
            for _ in 0..core.rng.random_range(1..7) {
                let mut noisy = |part: i16| {
                    part - core.rng.random_range(0..60) * part.signum()
                        - core.rng.random_range(0..7)
                };
                let frame =
                    frame(waves).map(|z| Iq::new(noisy(z.i.to_bits()), noisy(z.q.to_bits())));
                let channel = busy.choose(&mut core.rng).copied().unwrap_or(0);
                core.frame(channel, &frame[..core.pacer.frame_length()])?;
            }
        }
        core.read(first_fault::ADDRESS)?;
        for &channel in &channels {
            core.write(channel::ADDRESS, channel as u32)?;
            core.read(interlock::ADDRESS)?;
        }
    }
    Ok(())
}
