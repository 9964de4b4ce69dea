//! The watchdog on each channel's frames.

use quadprobe_registers::command::{ARM, CLEAR, DISARM};
use quadprobe_registers::interlock::{ARMED, STALLED};
use quadprobe_registers::{command, enable, irq_enable, irq_status, timeout};
use rand::Rng;

use super::cores::{INTERLOCKED, bench};
use super::interlock::{MATCHED, USUAL, frame, tripped_on, wait_for_trip};
use super::lockstep::{BULK_CLOCKS, Lockstep};
use crate::harness::{Bench, Checked, Failure, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("interlock-watchdog", watchdog).when(INTERLOCKED),
    bench("interlock-long-watchdog", long_watchdog).when(INTERLOCKED),
];

/// Frames a period apart keep the permit. When they stop, it falls within one to two periods, at
/// the end of one, even if bad frames still come.
fn watchdog(rig: &mut Rig) -> Checked {
    let (rounds, period) = (rig.cases(6), rig.rng.random_range(300..400));
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    core.guard(&[channel], USUAL)?;
    core.write(enable::ADDRESS, 0)?;
    core.write(command::ADDRESS, DISARM.mask())?;
    core.write(timeout::ADDRESS, period as u32 - 1)?;
    let (length, latency) = (core.pacer.frame_length(), core.parameters.trip_latency());
    let mut phase = None;
    for round in 0..rounds {
        let wait = core.rng.random_range(0..3 * period);
        core.idle(wait as usize)?;
        core.write(command::ADDRESS, CLEAR.mask() | ARM.mask())?;
        // Odd rounds put every frame on the clock that ends a period.
        let first_end = core.core.cycle() + (length + latency) as u64;
        let aligned = phase.map(|phase: u64| (phase + period - first_end % period) % period);
        let wait = aligned.filter(|&wait| round % 2 == 1 && wait + 40 < period);
        core.idle(wait.unwrap_or(0) as usize)?;
        for _ in 0..3 {
            core.waves(channel, MATCHED, 1)?;
            core.idle(period as usize - length)?;
        }
        let judged = core.core.cycle() - period + (length + latency) as u64;
        core.frame(channel, &frame(MATCHED)[..3])?;
        let fallen = wait_for_trip(&mut core, 2 * period)?;
        expect_one_to_two_periods(fallen, fallen - judged, period)?;
        core.expect(
            "the trip's place in the period",
            *phase.get_or_insert(fallen % period),
            fallen % period,
        )?;
        core.model.time_out();
        core.catch_up()?;
        core.expect_state(channel, tripped_on(STALLED.mask()))?;
        core.read_all()?;
    }
    Ok(())
}

fn expect_one_to_two_periods(cycle: u64, clocks: u64, period: u64) -> Checked {
    if (period..=2 * period).contains(&clocks) {
        return Ok(());
    }
    let bounds = format_args!("{period} to {}", 2 * period);
    Err(Failure::new(
        cycle,
        "clocks without a frame before the trip",
        bounds,
        clocks,
    ))
}

/// Each high bit of `TIMEOUT` holds the watchdog off. A period of over 2¹⁷ clocks ends on time, and
/// trips a channel that was armed and never fed. The timer's own bench counts on from there.
fn long_watchdog(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let channel = core.any_channel();
    core.guard(&[channel], USUAL)?;
    for bit in 14..32 {
        core.write(timeout::ADDRESS, (1 << bit) + 20)?;
        core.idle(80)?;
        core.expect_state(channel, ARMED.mask())?;
    }
    let period = (1 << 17) + 100;
    core.write(timeout::ADDRESS, period as u32 - 1)?;
    core.write(irq_enable::ADDRESS, irq_status::TRIP.mask())?;
    core.write(command::ADDRESS, DISARM.mask())?;
    core.write(command::ADDRESS, ARM.mask())?;
    let (armed, irq) = (core.core.cycle(), core.core.pins.irq);
    while core.core.get(irq) == 0 && core.core.cycle() - armed < 3 * period {
        core.core.dut().run_until(irq, 1, BULK_CLOCKS as u64);
    }
    expect_one_to_two_periods(core.core.cycle(), core.core.cycle() - armed, period)?;
    core.model.time_out();
    core.catch_up()?;
    core.expect_state(channel, tripped_on(STALLED.mask()))
}
