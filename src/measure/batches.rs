//! A capture as frames with their calibrated head, for what needs no meter.

use std::path::Path;

use quadprobe_golden::{Complex64, Head};

use super::engine::Engine;
use super::rig::{Rig, check_has_head};
use super::rows::{Rows, progress_bar};
use super::run::Run;
use super::warnings::Warnings;
use crate::error::Result;
use crate::files::Setup;

/// Consecutive frames of one channel and frequency.
pub(crate) struct Batch<'a> {
    pub(crate) channel: u32,
    pub(crate) frequency_hz: Option<f64>,
    pub(crate) head: &'a Head,
    /// Whole frames, I and Q in turn, in counts.
    pub(crate) values: &'a [f64],
    /// The same frames as an integer engine's core gets them.
    pub(crate) counts: &'a [f64],
    /// Whether each of the frames was made from clipped samples, which it need not show.
    pub(crate) clipped: bool,
}

impl Batch<'_> {
    /// The waves a and b of each frame, for a linear head.
    pub(crate) fn waves(&self) -> impl Iterator<Item = [Complex64; 2]> {
        self.values
            .as_chunks()
            .0
            .chunks_exact(self.head.frame_len())
            .map(|frame: &[[f64; 2]]| {
                let sample = |n| {
                    frame
                        .get(n)
                        .map_or(Complex64::ZERO, |&[i, q]: &[f64; 2]| Complex64::new(i, q))
                };
                self.head
                    .frame_waves(&std::array::from_fn::<_, 4, _>(sample))
            })
    }
}

/// Gives `visit` all of a capture as `engine` would get it, and returns the warnings.
pub(crate) fn stream_frames(
    capture: &Path,
    setup: &Setup,
    calibration: Option<&Path>,
    engine: Engine,
    visit: impl FnMut(Batch) -> Result<()>,
) -> Result<Vec<String>> {
    stream(capture, setup, calibration, engine, true, visit)
}

/// The same, but frames of real samples keep the turn that they share, as they do in logic.
pub(crate) fn stream_turning_frames(
    capture: &Path,
    setup: &Setup,
    calibration: Option<&Path>,
    engine: Engine,
    visit: impl FnMut(Batch) -> Result<()>,
) -> Result<Vec<String>> {
    stream(capture, setup, calibration, engine, false, visit)
}

fn stream(
    capture: &Path,
    setup: &Setup,
    calibration: Option<&Path>,
    engine: Engine,
    unturn: bool,
    mut visit: impl FnMut(Batch) -> Result<()>,
) -> Result<Vec<String>> {
    check_has_head(setup, "this command")?;
    let rig = Rig::new(setup.clone(), None, calibration)?;
    let mut rows = Rows::open(capture, setup, progress_bar())?;
    rows.serve(engine, unturn);
    let (mut heads, mut warnings) = (Vec::new(), Warnings::default());
    let mut deal = |run: Run| {
        if run.series == heads.len() {
            heads.push(rig.weighted_head(run.key, &mut warnings)?);
        }
        if run.values.is_empty() {
            return Ok(());
        }
        visit(Batch {
            channel: run.key.channel,
            frequency_hz: run.key.frequency_hz(),
            head: &heads[run.series],
            values: run.values,
            counts: run.counts,
            clipped: run.clipped,
        })
    };
    while rows.advance(&mut deal)? {}
    rows.finish(&mut warnings);
    Ok(warnings.take())
}
