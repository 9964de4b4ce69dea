//! A trip's frames as a capture, and the setup with which `measure` and `protect` read it as the
//! instrument did.
//!
//! An instrument holds weights, not the setup and calibration that they came from. Without a
//! calibration the weights give the probes' positions back. With one, the capture holds the two
//! corrected waves, as an ideal coupler would give them, and the raw frames go beside it.

use std::f64::consts::TAU;
use std::fmt::Display;

use quadprobe_fw::Settings;
use quadprobe_golden::{Complex64, Topology};

use super::waves;
use crate::instrument::{self, Frames, Limits};

const LIGHT_MM_PER_S: f64 = 299_792_458e3;
/// Where the frequency is unknown. Positions are then degrees.
const NOMINAL_WAVELENGTH_MM: f64 = 360.0;

/// The ending of a file's name, and its text.
pub(super) type File = (&'static str, String);

pub(super) fn files(frames: &Frames, settings: &Settings, limits: &Limits) -> Vec<File> {
    let topology = instrument::topology(settings);
    let raw = capture(topology, frames.rows());
    let is_corrected = settings.calibrated || settings.offsets != [0; 4];
    if !(is_corrected && topology.spec().is_linear()) {
        let setup = setup(topology, &raw_keys(topology, settings), settings, limits);
        return vec![("csv", raw), ("toml", setup)];
    }
    let corrected = frames.rows().map(|frame| {
        let [a, b] = waves::linear(frame, settings);
        [a.re, a.im, b.re, b.im].map(|part| part.round() as i32)
    });
    let note = "# The capture holds the waves after the instrument's calibration.\n";
    vec![
        ("csv", capture(Topology::Coupler, corrected)),
        ("toml", setup(Topology::Coupler, note, settings, limits)),
        ("raw.csv", raw),
    ]
}

fn capture<T: Display>(topology: Topology, rows: impl Iterator<Item = impl AsRef<[T]>>) -> String {
    let mut text = topology.spec().columns.join(",") + "\n";
    for row in rows {
        let cells: Vec<_> = row.as_ref().iter().map(T::to_string).collect();
        text += &(cells.join(",") + "\n");
    }
    text
}

fn setup(topology: Topology, head_keys: &str, settings: &Settings, limits: &Limits) -> String {
    let numbers = [
        ("frequency_hz", frequency_hz(settings)),
        (
            "frame_rate_hz",
            Some(1e9 / f64::from(settings.frame_period_ns)),
        ),
        ("reference_ohms", Some(settings.reference_ohms.to_num())),
        ("line_loss_db", Some(settings.line_loss_db.to_num())),
        (
            "full_scale_dbm",
            settings.full_scale_dbm.map(|dbm| dbm.to_num()),
        ),
    ];
    let line = |(key, value): (&str, Option<f64>)| Some(format!("{key} = {:?}\n", value?));
    let numbers: String = numbers.into_iter().filter_map(line).collect();
    format!(
        "# The instrument's settings and limits when its frames were read.\n\
         topology = \"{topology}\"\n{numbers}{head_keys}\n{}",
        limits.as_table()
    )
}

fn frequency_hz(settings: &Settings) -> Option<f64> {
    (settings.frequency_hz > 0).then_some(settings.frequency_hz as f64)
}

/// The keys that describe frames as the ADC gave them.
fn raw_keys(topology: Topology, settings: &Settings) -> String {
    let keys = format!(
        "invert_q = {}\nclip_counts = {}\n",
        settings.invert_q, settings.clip_level
    );
    if topology.spec().has_arms() {
        return keys;
    }
    let wavelength_mm =
        frequency_hz(settings).map_or(NOMINAL_WAVELENGTH_MM, |hz| LIGHT_MM_PER_S / hz);
    let positions_mm = probe_turns(settings).map(|turns| turns * wavelength_mm);
    format!(
        "{keys}# An air line that has the probes' phases. The real distances may differ.\n\
         wavelength_mm = {wavelength_mm:?}\nprobe_positions_mm = {positions_mm:?}\n{}",
        dark_keys(topology, settings)
    )
}

/// The keys that take the DC offsets off a `dual` head's columns.
fn dark_keys(topology: Topology, settings: &Settings) -> String {
    let spec = topology.spec();
    let key = |(column, dark): (&&str, f64)| {
        let inverted = settings.invert_q && spec.is_quadrature(column);
        format!(
            "columns.{column}.offset = {:?}\n",
            if inverted { dark } else { -dark }
        )
    };
    let darks = spec
        .columns
        .iter()
        .zip(settings.dark.map(|dark| dark.to_num()));
    darks.filter(|&(_, dark)| dark != 0.0).map(key).collect()
}

/// The probes' distances from the load plane in wavelengths: the least that ascend.
fn probe_turns(settings: &Settings) -> [f64; 4] {
    let turns = |phasor: Complex64| (phasor.arg() / TAU).rem_euclid(1.0);
    if !instrument::topology(settings).spec().is_linear() {
        let [re, im] = settings.rotation.map(|part| part.to_num());
        return [0.0, 0.125, 0.25, 0.375].map(|step| turns(Complex64::new(re, im)) / 2.0 + step);
    }
    // The rows a and b invert the columns e^{jβl} and e^{−jβl}. So the first column is the part of
    // conj(a) that b does not see.
    let weight = |row: usize, n: usize| f64::from(settings.weights[row][2 * n]);
    let [a, b] =
        [0, 2].map(|row| [0, 1, 2, 3].map(|n| Complex64::new(weight(row, n), weight(row + 1, n))));
    let b_dot = |row: [Complex64; 4]| (0..4).map(|n| b[n] * row[n].conj()).sum::<Complex64>();
    let mut found = [0, 1, 2, 3].map(|n| turns(a[n].conj() * b_dot(b) - b[n].conj() * b_dot(a)));
    for n in 1..4 {
        found[n] += (found[n - 1] - found[n]).floor() + 1.0;
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::Setup;

    #[test]
    fn the_weights_give_uneven_probes_back() {
        let text =
            "topology = 'switched'\nwavelength_mm = 200\nprobe_positions_mm = [170, 190, 231, 260]";
        let setup = Setup::parse(text, "uneven").unwrap();
        let settings = crate::measure::board_settings(&setup, None, None, 0).unwrap();
        for (turns, mm) in probe_turns(&settings).iter().zip(&setup.probe_positions_mm) {
            assert!((200.0 * turns - mm).abs() < 1e-3, "{turns}");
        }
    }
}
