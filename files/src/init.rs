//! A commented setup to start from.

use quadprobe_golden::{Method, Sensor, Spec, Topology};

use crate::setup::fits_wavelength;

/// A paragraph of a setup, after the test for the topologies that it suits. `##` starts prose, and
/// `#` a key that is optional.
type Paragraph = (fn(&Spec) -> bool, &'static str);

const PARAGRAPHS: &[Paragraph] = &[
    (
        |_| true,
        "## The source, unless the capture has a frequency_hz column.\nfrequency_hz = 1.5e9",
    ),
    (
        |spec| !spec.has_arms() && !fits_wavelength(spec),
        "## The line is filled with air unless one of these says otherwise: the wavelength in it at\n\
         ## that frequency, its velocity factor, or a waveguide's cut-off.\n\
         wavelength_mm = 200.0\n# velocity_factor = 1.0\n# cutoff_hz = 0.0",
    ),
    (
        fits_wavelength,
        "## The wavelength in the line. Left out, it is fitted to the sweep.\n# wavelength_mm = 200.0",
    ),
    (
        |spec| spec.sensor == Sensor::Probes,
        "## From the load plane, ascending. The methods spectrometric, phase and average need them an\n\
         ## eighth of a wavelength apart.\nprobe_positions_mm = [30.0, 55.0, 80.0, 105.0]",
    ),
    (
        |spec| spec.sensor == Sensor::ProbePairs,
        "## From the load plane, ascending, and an eighth of a wavelength apart.\n\
         probe_positions_mm = [30.0, 55.0, 80.0, 105.0]",
    ),
    (
        |spec| spec.sensor == Sensor::Diodes,
        "## Four or more, from the load plane, ascending.\n\
         probe_positions_mm = [30.0, 55.0, 80.0, 105.0]",
    ),
    (
        |spec| spec.in_logic() && spec.real_columns.is_empty(),
        "## A frame is one sample of every probe.\nframe_rate_hz = 1000.0",
    ),
    (
        |spec| !spec.real_columns.is_empty(),
        "## Rows of I and Q a second.\nframe_rate_hz = 1e6\n\n\
         ## Or, for real samples of a carrier: its frequency at the ADC, the ADC's rate, and the rows\n\
         ## that make a frame. Remove frame_rate_hz then.\n\
         # if_hz = 2e6\n# sample_rate_hz = 16e6\n# frame_samples = 16",
    ),
    (
        |spec| spec.columns.is_empty() || !spec.scalar_columns.is_empty(),
        "## A scalar detector follows the power (\"square-law\") or the amplitude (\"linear\").\n\
         # detector = \"square-law\"",
    ),
    (
        |spec| !spec.columns.is_empty(),
        "## Set this if the demodulator's Q has the opposite sign.\n# invert_q = false",
    ),
    (
        |_| true,
        "## Give the ADC's full scale if the capture is in volts and not in counts.\n\
         # full_scale = 5.0",
    ),
    (
        Spec::in_logic,
        "## Where the ADC clips: 32752 for 12 bits at the top of a 16-bit word.\n# clip_counts = 32767\n\n\
         ## The forward power that reads 0 dBFS. With it, readings are in watts too.\n\
         # full_scale_dbm = 60.0",
    ),
    (
        |_| true,
        "## The line's impedance, and its loss from the sensor to the load, one way.\n\
         # reference_ohms = 50.0\n# line_loss_db = 0.0",
    ),
    (
        Spec::has_arms,
        "## The feeder's velocity factor, which turns a reflection's delay into a distance.\n\
         # velocity_factor = 1.0",
    ),
    (
        |spec| spec.methods.contains(&Method::Spectrometric),
        "## The spectrometric method's resonators. They settle together when q4 is 4 times q1.\n\
         # resonator_q1 = 30.0\n# resonator_q4 = 120.0",
    ),
    (
        |spec| spec.sensor == Sensor::Probes,
        "## How long the board waits after it moves the probe switch.\n# switch_settling_us = 200.0",
    ),
    (
        Spec::is_sliding,
        "## For a keyed source: its rate, and the rate of the capture's rows.\n\
         # chopper_hz = 1000.0\n# frame_rate_hz = 48000.0",
    ),
    (
        Spec::in_logic,
        "## When the interlock trips. Every key above must come before this table.\n\
         # [interlock]\n# vswr = 3.0\n\
         ## The forward power from which the source counts as on.\n# gate_dbfs = -20.0\n\
         ## Each frame over the limit adds 1 to a count, which trips at this value.\n# frames = 1\n\
         ## So many good frames take 1 off the count.\n# recovery_frames = 8\n\
         ## Frames that are not judged after the source comes on.\n# blanking_frames = 0\n\
         ## The time constant of the powers that are compared: a power of two.\n# smoothing_frames = 1\n\
         ## Trips when an input holds one value for so many frames. 0 is off.\n# stuck_frames = 0\n\
         ## Whether a board arms itself at power-up.\n# armed = false",
    ),
    (
        Spec::is_linear,
        "## A limit on the reflected power, with a count of its own. It is off unless it is given.\n\
         # reflected_dbfs = -10.0\n# reflected_frames = 1",
    ),
    (
        |spec| spec.sensor == Sensor::Probes,
        "## A limit on the residual of the probes' fit to a standing wave. It is off unless it is given.\n\
         # self_check = 0.1",
    ),
];

/// The text of a setup for `topology`, with its keys explained.
pub fn template(topology: Topology) -> String {
    let spec = topology.spec();
    let mut text = format!(
        "## A quadprobe setup.\nversion = 1\n\n## {}\ntopology = \"{topology}\"\n",
        spec.summary
    );
    for (_, paragraph) in PARAGRAPHS.iter().filter(|(suits, _)| suits(spec)) {
        text.extend(["\n", paragraph, "\n"]);
    }
    let column = spec.columns.first().unwrap_or(&"u0");
    text + &format!(
        "\n## For a capture with other names or units: ours = theirs * scale + offset.\n\
         # [columns]\n# {column} = {{ name = \"CH1\", scale = 1.0, offset = 0.0 }}\n"
    )
}
