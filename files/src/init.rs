//! A commented setup to start from.

use quadprobe_golden::Topology::{self, Diodes, Dual, Slide, SlidePair, Switched};

/// The paragraphs of a setup, each with the topologies that it is for. `##` starts prose and `#`
/// a key that is left at its default.
const PARAGRAPHS: [(&[Topology], &str); 17] = [
    (
        Topology::ALL,
        "## The source, unless the capture has a frequency_hz column.\nfrequency_hz = 1.5e9",
    ),
    (
        &[Switched, Dual, SlidePair, Diodes],
        "## The line is filled with air unless one of these says otherwise: the wavelength in it at\n\
         ## that frequency, its velocity factor, or a waveguide's cut-off.\n\
         wavelength_mm = 200.0\n# velocity_factor = 1.0\n# cutoff_hz = 0.0",
    ),
    (
        &[Slide],
        "## The wavelength in the line. Left out, it is fitted to the sweep.\n# wavelength_mm = 200.0",
    ),
    (
        &[Switched],
        "## From the load plane, ascending. Only the coherent method works unless they are an eighth\n\
         ## of a wavelength apart.\nprobe_positions_mm = [30.0, 55.0, 80.0, 105.0]",
    ),
    (
        &[Dual],
        "## From the load plane, ascending, and an eighth of a wavelength apart.\n\
         probe_positions_mm = [30.0, 55.0, 80.0, 105.0]",
    ),
    (
        &[Diodes],
        "## Four or more, from the load plane, ascending.\n\
         probe_positions_mm = [30.0, 55.0, 80.0, 105.0]",
    ),
    (
        &[Switched, Dual],
        "## A frame is one sample of every probe.\nframe_rate_hz = 1000.0",
    ),
    (
        &[Slide, Diodes],
        "## A scalar detector follows the power (\"square-law\") or the amplitude (\"linear\").\n\
         # detector = \"square-law\"",
    ),
    (
        &[Switched, Dual, Slide, SlidePair],
        "## Set this if the demodulator's Q has the opposite sign.\n# invert_q = false",
    ),
    (
        Topology::ALL,
        "## Give the ADC's full scale if the capture is in volts and not in counts.\n\
         # full_scale = 5.0",
    ),
    (
        Topology::ALL,
        "## The line's impedance.\n# reference_ohms = 50.0",
    ),
    (
        &[Switched],
        "## The spectrometric method's resonators. They settle together when q4 is 4 times q1.\n\
         # resonator_q1 = 30.0\n# resonator_q4 = 120.0",
    ),
    (
        &[Switched],
        "## How long the board waits after it moves the probe switch.\n# switch_settling_us = 200.0",
    ),
    (
        &[Slide, SlidePair],
        "## For a keyed source: its rate, and the rate of the capture's rows.\n\
         # chopper_hz = 1000.0\n# frame_rate_hz = 48000.0",
    ),
    (
        &[Slide, SlidePair],
        "## For a capture with other names or units: ours = theirs * scale + offset.\n\
         # [columns]\n# position_mm = { name = \"CH1\", scale = 1.0, offset = 0.0 }",
    ),
    (
        &[Switched, Dual],
        "## For a capture with other names or units: ours = theirs * scale + offset.\n\
         # [columns]\n# i1 = { name = \"CH1\", scale = 1.0, offset = 0.0 }",
    ),
    (
        &[Diodes],
        "## For a capture with other names or units: ours = theirs * scale + offset.\n\
         # [columns]\n# u0 = { name = \"CH1\", scale = 1.0, offset = 0.0 }",
    ),
];

/// The text of a setup for `topology`, with every key explained.
pub fn template(topology: Topology) -> String {
    let mut text = format!("## A quadprobe setup.\nversion = 1\ntopology = \"{topology}\"\n");
    for (_, paragraph) in PARAGRAPHS
        .iter()
        .filter(|(those, _)| those.contains(&topology))
    {
        text.extend(["\n", paragraph, "\n"]);
    }
    text
}
