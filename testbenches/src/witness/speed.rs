//! The benchmark of the simulators: `fixed` against `rtl`, and `rtl` against Icarus.

use std::fmt::{self, Display};

use num_complex::Complex64;
use quadprobe_engines::meter::{self, Engine, Meter};
use quadprobe_fw::{Driver, Limits, Settings};
use quadprobe_golden::{Method, Topology};
use quadprobe_hdl::{CoreParameters, Iq};
use quadprobe_tools::{Error, Result};

use super::icarus::Player;
use super::scratch::Scratch;
use super::script::{Script, capture, head};
use crate::harness::Rtl;

/// Each rate is the best of this many runs, which sheds some of the machine's other load.
const RUNS: usize = 3;
/// A run of a quick simulator is repeated for at least this long.
const RUN_SECONDS: f64 = 0.1;
/// The capture fills this many clocks, which is a second or two of Icarus.
const CAPTURE_CLOCKS: usize = 8192;

/// Frames in a second of processor time on the default core, for each method.
#[derive(Clone, Debug)]
pub struct Speed(Vec<Row>);

#[derive(Clone, Debug)]
struct Row {
    method: String,
    fixed_frames_per_s: f64,
    rtl_frames_per_s: f64,
    icarus_frames_per_s: f64,
}

/// Times the three on the same captures, building and start-up left out.
pub fn speed() -> Result<Speed> {
    let rtl = Rtl::generate(CoreParameters::default());
    let scratch = Scratch::new(&rtl)?;
    let player = Player::compile(&scratch, &scratch.sources, rtl.parameters.channels())?;
    let cases = [
        (Topology::Switched, Method::Coherent),
        (Topology::Switched, Method::Spectrometric),
        (Topology::Switched, Method::Phase),
        (Topology::Dual, Method::Fit),
    ];
    let rows = cases.map(|(topology, method)| row(&player, topology, method));
    rows.into_iter().collect::<Result<_>>().map(Speed)
}

fn row(player: &Player, topology: Topology, method: Method) -> Result<Row> {
    let mut settings = meter::settings(&head(topology), method)?;
    let frame_clocks = match method {
        Method::Spectrometric => quadprobe_hdl::spectrometric::CHANNEL_CLOCKS,
        _ => head(topology)
            .frame_len()
            .max(quadprobe_engines::rtl_core::RESULT_CLOCKS as usize),
    };
    let frames = capture(
        topology,
        Complex64::new(0.2, -0.3),
        CAPTURE_CLOCKS / frame_clocks,
    );
    settings.average_frames = frames.len() as u32;
    let fixed = engine_rate(Engine::Fixed, &settings, &frames)?;
    let rtl = engine_rate(Engine::Rtl, &settings, &frames)?;

    let mut script = Script::new(CoreParameters::default());
    Driver::load(&mut script, &settings, &Limits::default(), None).map_err(Error::input)?;
    let start_up = best_time(|| player.play(&script, &[]).map(drop))?;
    for frame in &frames {
        script.frame(0, frame, frame_clocks);
    }
    script.settle();
    let whole = best_time(|| {
        player
            .play(&script, &[])?
            .agrees_with_model(&script.expected)
    })?;
    let icarus = frames.len() as f64 / (whole - start_up);
    Ok(Row {
        method: method.to_string(),
        fixed_frames_per_s: fixed,
        rtl_frames_per_s: rtl,
        icarus_frames_per_s: icarus,
    })
}

/// Frames a second, as `measure` runs the engine.
fn engine_rate(engine: Engine, settings: &Settings, frames: &[Vec<Iq>]) -> Result<f64> {
    let parts = frames.iter().flatten().flat_map(|z| [z.i, z.q]);
    let values: Vec<f64> = parts.map(|part| part.to_bits().into()).collect();
    let mut meter = Meter::new(engine, settings);
    // The second reading is the first whose core is kept.
    for _ in 0..2 {
        meter.push(&values)?;
        meter.read()?;
    }
    let seconds = best_time(|| meter.push(&values))?;
    meter.read()?;
    Ok(frames.len() as f64 / seconds)
}

/// Seconds for one call of `run`.
fn best_time(mut run: impl FnMut() -> Result<()>) -> Result<f64> {
    let mut best = f64::INFINITY;
    for _ in 0..RUNS {
        let (start, mut calls) = (processor_seconds(), 0.0);
        while processor_seconds() - start < RUN_SECONDS {
            run()?;
            calls += 1.0;
        }
        best = best.min((processor_seconds() - start) / calls);
    }
    Ok(best)
}

/// The time that this process and its ended children have run, to which other load adds little.
#[cfg(unix)]
fn processor_seconds() -> f64 {
    let seconds = |who| {
        // SAFETY: `rusage` is plain numbers, and the call only fills them in.
        let usage = unsafe {
            let mut usage: libc::rusage = std::mem::zeroed();
            libc::getrusage(who, &mut usage);
            usage
        };
        let times = [usage.ru_utime, usage.ru_stime].into_iter();
        times
            .map(|time| time.tv_sec as f64 + time.tv_usec as f64 * 1e-6)
            .sum::<f64>()
    };
    seconds(libc::RUSAGE_SELF) + seconds(libc::RUSAGE_CHILDREN)
}

/// Elsewhere the clock on the wall has to do.
#[cfg(not(unix))]
fn processor_seconds() -> f64 {
    let time = std::time::UNIX_EPOCH.elapsed();
    time.unwrap_or_default().as_secs_f64()
}

impl Display for Speed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "frames a second       fixed       rtl    Icarus  fixed/rtl  rtl/Icarus"
        )?;
        self.0.iter().try_for_each(|row| {
            writeln!(
                f,
                "{:<15}{:>12.0}{:>10.0}{:>10.0}{:>11.1}{:>12.1}",
                row.method,
                row.fixed_frames_per_s,
                row.rtl_frames_per_s,
                row.icarus_frames_per_s,
                row.fixed_frames_per_s / row.rtl_frames_per_s,
                row.rtl_frames_per_s / row.icarus_frames_per_s
            )
        })
    }
}
