//! The interlock's options for a site: outside faults, the host's watchdog, the common permit and
//! the first-fault record.

use quadprobe_hdl::Feature;
use quadprobe_hdl::interlock::outside;
use quadprobe_registers::command::{CLEAR, DISARM};
use quadprobe_registers::interlock::{ARMED, EXTERNAL, HOST, VSWR};
use quadprobe_registers::*;

use super::cores::{FULL, bench};
use super::interlock::{MATCHED, MISMATCHED, RUNNING, USUAL, tripped_on, wait_for_trip};
use super::lockstep::Lockstep;
use crate::harness::{Bench, Checked, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("first-fault", first).when(FULL),
    bench("fault-inputs", inputs).when(|core| core.offers(Feature::FaultInputs)),
    bench("host-watchdog", host).when(|core| core.offers(Feature::HostWatchdog)),
    bench("common-permit", common).when(|core| core.offers(Feature::CommonPermit)),
];

/// A core with up to `most` channels that have their permits, and no results.
fn running(rig: &mut Rig, most: usize) -> Checked<(Lockstep<'_>, Vec<usize>)> {
    let mut core = Lockstep::new(rig)?;
    let channels = core.some_channels(most);
    core.write(enable::ADDRESS, 0)?;
    core.guard(&channels, USUAL)?;
    (channels.iter()).try_for_each(|&channel| core.recover(channel))?;
    Ok((core, channels))
}

fn read_time(core: &mut Lockstep, register: Register) -> Checked<u64> {
    let [low, high] = [0, 1].map(|n| core.read(register.element(n)));
    Ok(u64::from(high?) << 32 | u64::from(low?))
}

/// The record names the channel that tripped first, and the clock in which its permit fell.
fn first(rig: &mut Rig) -> Checked {
    // The clock of reset is the last with a count of 0.
    let start = rig.dut.cycle() + 1;
    let (mut core, mut channels) = running(rig, 4)?;
    core.expect_register(first_fault::REGISTER, 0)?;
    for _ in 0..channels.len() {
        channels.rotate_left(1);
        core.waves(channels[0], MISMATCHED, 1)?;
        let fallen = core.core.cycle() + core.parameters.trip_latency() as u64;
        (channels.iter()).try_for_each(|&channel| core.waves(channel, MISMATCHED, 1))?;
        (channels.iter()).try_for_each(|&channel| core.recover(channel))?;
        let record = VSWR.mask() | first_fault::CHANNEL.put(channels[0] as u32);
        core.expect_register(first_fault::REGISTER, record)?;
        let stamp = read_time(&mut core, fault_time::REGISTER)?;
        core.expect("FAULT_TIME", fallen - start, stamp)?;
        let before = core.core.cycle() - start;
        let now = read_time(&mut core, time::REGISTER)?;
        let is_timely = (before..core.core.cycle() - start).contains(&now);
        core.expect("whether TIME is that of its read", true, is_timely)?;
    }
    Ok(())
}

/// Each input trips every armed channel unless it is masked, and no clear succeeds while it lasts.
fn inputs(rig: &mut Rig) -> Checked {
    let [fault] = rig.ports(["fault"])?;
    let (mut core, channels) = running(rig, 3)?;
    let drive = |core: &mut Lockstep, inputs: u8| {
        core.core.set(fault, inputs.into());
        core.model.set_fault_inputs(inputs);
    };
    for input in (0..8).map(|bit| 1 << bit) {
        core.write(fault_mask::ADDRESS, input.into())?;
        drive(&mut core, !input);
        core.catch_up()?;
        core.expect_register(fault_inputs::REGISTER, (!input).into())?;
        core.expect_state(channels[0], RUNNING)?;

        drive(&mut core, u8::MAX);
        let seen = core.core.cycle() + 1;
        let clocks = wait_for_trip(&mut core, 20)? - seen;
        core.expect("clocks to a trip", outside::LATENCY as u64, clocks)?;
        core.catch_up()?;
        let record = EXTERNAL.mask() | first_fault::INPUTS.put(input.into());
        core.expect_register(first_fault::REGISTER, record)?;
        core.command(channels[0], CLEAR.mask())?;
        core.waves(channels[0], MATCHED, 1)?;
        drive(&mut core, 0);
        for &channel in &channels {
            core.expect_state(channel, tripped_on(EXTERNAL.mask()))?;
            core.recover(channel)?;
        }
    }
    Ok(())
}

/// Writes of `HOST_ALIVE` keep the permits, and nothing else does.
fn host(rig: &mut Rig) -> Checked {
    let (mut core, channels) = running(rig, 3)?;
    for bit in 10..32 {
        core.write(host_timeout::ADDRESS, (1 << bit) + 20)?;
        core.idle(60)?;
    }
    for period in [300, 1001] {
        core.write(host_timeout::ADDRESS, period)?;
        for _ in 0..3 {
            core.idle(period as usize - 30)?;
            core.write(host_alive::ADDRESS, 0)?;
        }
        let fed = core.core.cycle();
        core.recover(channels[0])?;
        let clocks = wait_for_trip(&mut core, 2 * u64::from(period))? - fed;
        // The write takes effect a few clocks before its answer is taken.
        let is_timely = clocks.abs_diff(period.into()) < 10;
        core.expect(
            format_args!("whether {clocks} clocks is {period}"),
            true,
            is_timely,
        )?;
        core.model.host_time_out();
        core.catch_up()?;
        core.idle(2 * period as usize)?;
        core.expect_state(channels[0], tripped_on(HOST.mask()))?;
        core.write(command::ADDRESS, CLEAR.mask())?;
        core.idle(period as usize - 100)?;
        core.expect_state(channels[0], ARMED.mask())?;
        core.write(host_timeout::ADDRESS, 0)?;
        (channels.iter()).try_for_each(|&channel| core.recover(channel))?;
    }
    Ok(())
}

/// The pin is high only while every channel has its permit, and falls a clock after one does.
fn common(rig: &mut Rig) -> Checked {
    let [all] = rig.ports(["permit_all"])?;
    let (mut core, channels) = running(rig, MAX_CHANNELS)?;
    for channel in channels {
        core.waves(channel, MISMATCHED, 1)?;
        core.idle(core.parameters.trip_latency())?;
        core.core.expect("permit_all", all, 1)?;
        core.idle(1)?;
        core.core.expect("permit_all", all, 0)?;
        core.recover(channel)?;
        core.write(command::ADDRESS, DISARM.mask())?;
        core.core.expect("permit_all", all, 0)?;
        core.recover(channel)?;
    }
    core.core.reset()?;
    core.core.expect("permit_all", all, 0)
}
