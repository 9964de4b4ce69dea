//! The register map and the AXI4-Lite port.

use quadprobe_engines::rtl_core::{OKAY, SLVERR};
use quadprobe_registers::*;
use rand::Rng;

use super::cores::{INTERLOCKED, bench};
use super::lockstep::{Lockstep, elements};
use crate::harness::{Bench, Checked, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("registers-read-back", read_back),
    bench("registers-refusals", refusals),
    bench("registers-contention", contention),
    bench("registers-active-limits", active_limits).when(INTERLOCKED),
    bench("interrupts", interrupts),
];

fn read_write() -> impl Iterator<Item = u32> {
    MAP.iter()
        .filter(|register| register.access == Access::ReadWrite)
        .flat_map(elements)
}

/// Reset values, then every bit of every register both ways. All are written before any is read,
/// which shows a write that lands in two places.
fn read_back(rig: &mut Rig) -> Checked {
    let rounds = rig.cases(3);
    let mut core = Lockstep::new(rig)?;
    core.read_all()?;
    core.read(frame::ADDRESS)?;
    core.expect_register(id::REGISTER, MAGIC)?;
    for _ in 0..rounds {
        let words: Vec<u32> = read_write().map(|_| core.rng.random()).collect();
        for flip in [0, u32::MAX] {
            read_write()
                .zip(&words)
                .try_for_each(|(address, word)| core.write(address, word ^ flip))?;
            core.read_all()?;
            read_write().try_for_each(|address| core.read(address).map(drop))?;
        }
    }
    // A random word saturates a limit, so each bit is written alone too.
    for register in MAP.iter().filter(|register| register.saturates) {
        let exists = core.register_at(register.address).is_some();
        for word in (0..32).map(|bit| 1 << bit) {
            core.write(register.address, word)?;
            core.expect_register(
                *register,
                if exists { word.min(register.mask()) } else { 0 },
            )?;
        }
    }
    for index in 0..MAX_CHANNELS as u32 {
        core.write(channel::ADDRESS, index)?;
        core.read(channel::ADDRESS)?;
    }
    Ok(())
}

/// Each word of the address space answers as the map says, and a refused write changes nothing.
fn refusals(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    for address in read_write() {
        let word = core.rng.random();
        core.write(address, word)?;
    }
    for word in 0..1024 {
        let (address, value) = (4 * word + core.rng.random_range(0..4), core.rng.random());
        let register = core.register_at(address);
        if register.is_none_or(|register| register.access == Access::ReadOnly) {
            core.write(address, value)?;
        }
        if ![trace_data::ADDRESS, trace_channel::ADDRESS].contains(&(4 * word)) {
            core.read(address)?;
        }
    }
    let writable = MAP
        .iter()
        .filter(|register| register.access != Access::ReadOnly);
    for (address, strobes) in writable.flat_map(elements).zip((0..15).cycle()) {
        let (value, waits) = (core.rng.random(), core.waits());
        let response = core.core.write(address, value, strobes, waits)?;
        core.expect(
            format_args!("s_axil_bresp for strobes {strobes:#06b}"),
            SLVERR,
            response,
        )?;
    }
    core.read_all()?;
    read_write().try_for_each(|address| core.read(address).map(drop))
}

/// Each channel's committed limits read back, whatever has been staged since, until a reset.
fn active_limits(rig: &mut Rig) -> Checked {
    let limits = || {
        MAP.iter()
            .filter(|register| register.name.starts_with("limit_"))
    };
    let mirrors = || elements(&active_limit::REGISTER).chain(elements(&active_extra::REGISTER));
    for flip in [0, u32::MAX] {
        let mut core = Lockstep::new(rig)?;
        let mut committed = Vec::new();
        for channel in core.some_channels(4) {
            core.write(channel::ADDRESS, channel as u32)?;
            core.expect_register(active_limit::REGISTER, 0)?;
            let words: Vec<u32> = limits().map(|_| core.rng.random::<u32>() ^ flip).collect();
            for (register, word) in limits().zip(&words) {
                core.write(register.address, word & register.mask())?;
            }
            core.write(command::ADDRESS, command::COMMIT_LIMITS.mask())?;
            committed.push((channel, limit_gamma::SQUARED.get(words[0])));
        }
        limits().try_for_each(|register| core.write(register.address, 1))?;
        for (channel, gamma) in committed {
            core.write(channel::ADDRESS, channel as u32)?;
            core.expect_register(active_limit::REGISTER, gamma)?;
            mirrors().try_for_each(|address| core.read(address).map(drop))?;
        }
    }
    Ok(())
}

/// A master that always has both a read and a write waiting gets its turn at each, and each
/// answer is for its own request.
fn contention(rig: &mut Rig) -> Checked {
    let clocks = rig.cases(2000);
    let Lockstep {
        mut core, mut rng, ..
    } = Lockstep::new(rig)?;
    let pins = core.pins;
    let mut taken = [0; 5];
    let handshakes = [
        [pins.awvalid, pins.awready],
        [pins.wvalid, pins.wready],
        [pins.arvalid, pins.arready],
        [pins.bvalid, pins.bready],
        [pins.rvalid, pins.rready],
    ];
    for port in [pins.awvalid, pins.wvalid, pins.arvalid] {
        core.set(port, 1);
    }
    core.set(pins.wstrb, 0xf);
    // Every other write and every third read is refused.
    let write = |count: u64| {
        if count.is_multiple_of(2) {
            (timeout::ADDRESS, OKAY)
        } else {
            (id::ADDRESS, SLVERR)
        }
    };
    let read = |count: u64| {
        if count.is_multiple_of(3) {
            (0xffc, SLVERR, 0)
        } else {
            (id::ADDRESS, OKAY, MAGIC)
        }
    };
    for _ in 0..clocks {
        let [addresses, data, reads, writes_answered, reads_answered] = taken;
        core.set(pins.awaddr, write(addresses).0.into());
        core.set(pins.wdata, data);
        core.set(pins.araddr, read(reads).0.into());
        core.set(pins.bready, rng.random_range(0..2));
        core.set(pins.rready, rng.random_range(0..2));
        if writes_answered == addresses.min(data) {
            core.expect("s_axil_bvalid with no write", pins.bvalid, 0)?;
        } else if core.get(pins.bvalid) == 1 {
            core.expect("s_axil_bresp", pins.bresp, write(writes_answered).1)?;
        }
        if reads_answered == reads {
            core.expect("s_axil_rvalid with no read", pins.rvalid, 0)?;
        } else if core.get(pins.rvalid) == 1 {
            core.expect("s_axil_rresp", pins.rresp, read(reads_answered).1)?;
            core.expect("s_axil_rdata", pins.rdata, read(reads_answered).2.into())?;
        }
        for (count, [valid, ready]) in taken.iter_mut().zip(handshakes) {
            *count += core.get(valid) & core.get(ready);
        }
        core.tick()?;
    }
    let [.., writes, reads] = taken;
    rig.expect(
        "writes answered beyond one for each read",
        0,
        writes.saturating_sub(reads + 1),
    )?;
    rig.expect(
        "reads answered beyond one for each write",
        0,
        reads.saturating_sub(writes + 1),
    )?;
    rig.expect(
        "an answer every 40 clocks",
        true,
        40 * (reads + writes) >= clocks as u64,
    )
}

/// Each event sets its own bit, whether enabled or not, and drives the pin until it is cleared.
/// Trips and drops raise theirs in the benches of the interlock and of the result stream.
fn interrupts(rig: &mut Rig) -> Checked {
    let mut core = Lockstep::new(rig)?;
    let (result, bad_frame) = (irq_status::RESULT.mask(), irq_status::BAD_FRAME.mask());
    core.start(&[0], core.modes()[0], 1)?;
    for enabled in 0..16 {
        core.write(irq_enable::ADDRESS, enabled)?;
        core.send(&[0], 1)?;
        core.expect_register(irq_status::REGISTER, result)?;
        core.send_bad_frame(0)?;
        core.expect_register(irq_status::REGISTER, result | bad_frame)?;
        core.write(irq_status::ADDRESS, !bad_frame)?;
        core.expect_register(irq_status::REGISTER, bad_frame)?;
        core.write(irq_status::ADDRESS, bad_frame)?;
    }
    core.expect_register(bad_frames::REGISTER, 16)
}
