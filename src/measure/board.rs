//! From a setup and a calibration to the settings of a board.

use std::path::Path;

use quadprobe_engines::meter;
use quadprobe_fw::fixed::traits::ToFixed;
use quadprobe_fw::{Limit, Limits, Settings};
use quadprobe_golden::{Head, Method};

use super::reading::Key;
use super::rig::{Rig, head};
use super::warnings::{self, Warnings};
use crate::error::{Error, Result};
use crate::files::Setup;

/// What a board needs to measure `setup` at its frequency, with one channel of a calibration.
/// Prints any warning about the geometry.
pub(crate) fn board_settings(
    setup: &Setup,
    cal: Option<&Path>,
    method: Option<Method>,
    channel: u32,
) -> Result<Settings> {
    head(setup)?;
    let (rig, key) = (
        Rig::new(setup.clone(), method, cal)?,
        Key::new(channel, setup.frequency_hz),
    );
    let mut warnings = Warnings::default();
    let settings = head_settings(setup, &rig.weighted_head(key, &mut warnings)?, rig.method)?;
    warnings::print(warnings.take());
    Ok(settings)
}

/// The settings of `head`, with all that `setup` says besides.
pub(crate) fn head_settings(setup: &Setup, head: &Head, method: Method) -> Result<Settings> {
    let mut settings = meter::settings(head, method)?;
    let nanoseconds = |key: &str, value: f64, least: f64| {
        let fits = (least..=f64::from(u32::MAX)).contains(&value.round());
        let beyond = || {
            Error::file(
                setup.name(),
                format_args!("{key} is beyond a board's timer"),
            )
        };
        fits.then(|| value.round() as u32).ok_or_else(beyond)
    };
    if let Some(rate_hz) = setup.frame_rate_hz {
        settings.frame_period_ns = nanoseconds("frame_rate_hz", 1e9 / rate_hz, 1.0)?;
    }
    if let Some(settling_us) = setup.switch_settling_us {
        settings.switch_settling_ns = nanoseconds("switch_settling_us", 1e3 * settling_us, 0.0)?;
    }
    settings.frequency_hz = setup.frequency_hz.map_or(0, |hz| hz.round() as u64);
    settings.clip_level = setup.clip_counts;
    settings.invert_q = setup.invert_q;
    settings.calibrated = head.is_calibrated();
    settings.full_scale_dbm = setup.full_scale_dbm.map(ToFixed::saturating_to_fixed);
    settings.line_loss_db = setup.line_loss_db.saturating_to_fixed();
    settings.reference_ohms = setup.reference_ohms.saturating_to_fixed();
    if let Some(table) = setup.interlock {
        (settings.limits, settings.armed) = (Some(limits(setup, &settings)?), table.armed);
    }
    Ok(settings)
}

/// The limits of the `[interlock]` table of `setup`, or of an empty one. Refuses any that the core
/// cannot hold with these settings.
pub(crate) fn limits(setup: &Setup, settings: &Settings) -> Result<Limits> {
    let (table, mut limits) = (setup.interlock_or_default(), Limits::default());
    let refuse = |cause| Error::file(setup.name(), cause);
    for (limit, value) in [
        (Limit::Vswr, Some(table.vswr)),
        (Limit::Gate, Some(table.gate_dbfs)),
        (Limit::Frames, Some(table.frames.into())),
        (Limit::RecoveryFrames, Some(table.recovery_frames.into())),
        (Limit::BlankingFrames, Some(table.blanking_frames.into())),
        (Limit::SmoothingFrames, Some(table.smoothing_frames.into())),
        (Limit::Reflected, table.reflected_dbfs),
        (Limit::ReflectedFrames, Some(table.reflected_frames.into())),
        (Limit::StuckFrames, Some(table.stuck_frames.into())),
        (Limit::SelfCheck, table.self_check),
    ] {
        if let Some(value) = value {
            limits.set(limit, value).map_err(refuse)?;
        }
    }
    limits.registers(settings).map_err(refuse)?;
    Ok(limits)
}
