//! The writes that load settings and limits into the selected channel of a core.

use quadprobe_registers::{
    self as registers, Bus, INTERLOCK_SHIFT, Path, Register, command, config, offset,
};

use crate::limits::Limits;
use crate::settings::{Filters, Settings, SettingsError};

/// The paths to read on a core with this `CONFIG`: the method's own, and those that check it as far
/// as the core has them.
pub(crate) fn readable_paths(settings: &Settings, config: u32) -> &'static [Path] {
    let (method, present) = (settings.method, config >> config::PATHS.shift);
    let (own, all) = (method.paths(), method.checked_paths());
    if !settings.checked {
        return own;
    }
    let checks = all[own.len()..].iter();
    &all[..own.len() + checks.take_while(|path| present & path.mask() != 0).count()]
}

/// Stages and commits everything. Refuses, before any write, a limit that the core lacks.
pub(crate) fn write(
    bus: &mut impl Bus,
    config: u32,
    settings: &Settings,
    limits: &Limits,
    tag: u32,
) -> Result<(), SettingsError> {
    let words = limits.words(settings);
    let is_lost = |(register, word): (&Register, u32)| word != 0 && !register.exists_in(config);
    if words.writes().any(is_lost) {
        return Err(SettingsError::Range);
    }
    let (paths, topology) = (readable_paths(settings, config), settings.topology());
    let enable = paths.iter().fold(0, |all, path| all | path.mask());
    let is_pair = topology.is_linear() && topology.frame_samples() == 2;
    bus.write(registers::frame::ADDRESS, is_pair.into());
    bus.write(registers::enable::ADDRESS, enable);
    bus.write(registers::clip_level::ADDRESS, settings.clip_level.into());
    bus.write(registers::average::ADDRESS, settings.average_frames);
    write_filters(bus, &settings.filters);
    stage_matrices(bus, config, settings, limits);
    for (register, word) in words.writes().filter(|write| write.0.exists_in(config)) {
        bus.write(register.address, word);
    }
    let timeout = limits.timeout_clocks.saturating_sub(1);
    bus.write(registers::timeout::ADDRESS, timeout);
    let commit = command::COMMIT_WEIGHTS.mask() | command::COMMIT_LIMITS.mask();
    bus.write(command::ADDRESS, commit | command::TAG.put(tag));
    Ok(())
}

fn write_filters(bus: &mut impl Bus, filters: &Filters) {
    use registers::{filter_shift, filter1_b1, filter1_b2, filter4_b2};
    write_signed(bus, &filter1_b1::REGISTER, &[filters.first_b1]);
    write_signed(bus, &filter1_b2::REGISTER, &[filters.first_b2]);
    write_signed(bus, &filter4_b2::REGISTER, &[filters.fourth_b2]);
    let [first, fourth] = filters.shifts.map(u32::from);
    bus.write(
        filter_shift::ADDRESS,
        filter_shift::SHIFT1.put(first) | filter_shift::SHIFT4.put(fourth),
    );
}

fn stage_matrices(bus: &mut impl Bus, config: u32, settings: &Settings, limits: &Limits) {
    use registers::{check_offset, check_weight, weight};
    let (weights, offsets) = if settings.topology().is_linear() {
        (settings.weights, settings.offsets)
    } else {
        limits.dual_matrix(settings)
    };
    write_signed(bus, &weight::REGISTER, weights.as_flattened());
    write_signed(bus, &offset::REGISTER, &offsets);
    if check_weight::REGISTER.exists_in(config) {
        // The core cuts these rows short before it squares them. Half a step makes that a rounding.
        const HALF_STEP: i32 = 1 << (INTERLOCK_SHIFT - 1);
        const LARGEST: i32 = (offset::VALUE.mask() >> 1) as i32;
        let half_step = HALF_STEP * i32::from(settings.has_self_check());
        let offsets = (settings.check_offsets).map(|offset| (offset + half_step).min(LARGEST));
        let weights = settings.check_weights.as_flattened();
        write_signed(bus, &check_weight::REGISTER, weights);
        write_signed(bus, &check_offset::REGISTER, &offsets);
    }
}

#[inline(never)]
fn write_signed(bus: &mut impl Bus, register: &Register, values: &[i32]) {
    let mask = register.mask();
    for (index, &value) in values.iter().enumerate() {
        bus.write(register.element(index), value as u32 & mask);
    }
}
