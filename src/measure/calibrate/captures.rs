//! Reads the captures of a head.

use std::collections::BTreeMap;
use std::path::Path;

use quadprobe_golden::Complex64;
use quadprobe_golden::calibration::Signature;

use crate::error::{Error, Result};
use crate::files::{Setup, refuse_overwrite};
use crate::measure::engine::Engine;
use crate::measure::reading::Key;
use crate::measure::rows::{Rows, progress_bar};
use crate::measure::run::{Clip, Run};
use crate::measure::warnings::Warnings;

/// The sums of each channel and frequency. Refuses a capture that clips, or that `output` would
/// replace.
pub(super) fn read(
    path: &Path,
    setup: &Setup,
    output: &Path,
    warnings: &mut Warnings,
) -> Result<BTreeMap<Key, Signature>> {
    let mut rows = Rows::open(path, setup, progress_bar())?;
    rows.serve(Engine::Golden, true);
    refuse_overwrite(output, &rows.paths())?;
    let (mut signatures, mut samples) = (BTreeMap::<_, Signature>::new(), Vec::new());
    let (clip, frame_len) = (Clip::of(setup), setup.topology.spec().frame_len);
    let mut add = |run: Run| {
        if run.clipped || run.values.iter().any(|&value| clip.reaches(value)) {
            let cause = format!(
                "the ADC clipped on {}; lower the level and capture it again",
                run.key
            );
            return Err(Error::file(path.display(), cause));
        }
        samples.clear();
        samples.extend(
            run.values
                .as_chunks()
                .0
                .iter()
                .map(|&[i, q]| Complex64::new(i, q)),
        );
        if !samples.is_empty() {
            signatures
                .entry(run.key)
                .or_default()
                .push(&samples, frame_len);
        }
        Ok(())
    };
    while rows.advance(&mut add)? {}
    rows.finish(warnings);
    match signatures.is_empty() {
        true => Err(rows.error("it has no whole frame")),
        false => Ok(signatures),
    }
}
