//! `protect`, on every engine.

use std::f64::consts::TAU;

use num_complex::Complex64;
use serde_json::{Value, json};

use crate::signals::{COUPLER_COLUMNS, gaussian};
use crate::support::*;

const COUPLER: &str = "topology = 'coupler'\n";
const LEVEL: f64 = 10_000.0;

/// A folder with `c.csv`, whose frames have 2 counts of noise, and a setup that `limits` completes.
struct Recording {
    folder: Folder,
    setup: String,
}

impl Recording {
    fn of<const N: usize>(frames: usize, mut frame: impl FnMut(usize) -> [Complex64; N]) -> Self {
        let (folder, mut noise) = (Folder::new(), gaussian(4));
        let (columns, setup) = match N {
            2 => (COUPLER_COLUMNS, COUPLER.to_owned()),
            _ => (SWITCHED_COLUMNS, folder.read("cases/switched.toml")),
        };
        let mut noisy = |z: Complex64| rounded(z + 2.0 * Complex64::new(noise(), noise()));
        let rows = (0..frames).map(|n| cells(frame(n).map(&mut noisy)) + "\n");
        folder.write("c.csv", format!("{columns}\n{}", rows.collect::<String>()));
        Self { folder, setup }
    }

    /// A steady source on a coupler, into a load that changes from frame to frame.
    fn of_loads(frames: usize, load: impl Fn(usize) -> f64) -> Self {
        Self::of(frames, |n| {
            [1.0, load(n)].map(|size| polar(LEVEL * size, 25.0))
        })
    }

    /// Changes the cells of each row from `first` on.
    fn edit(self, first: usize, edit: impl Fn(&mut [String])) -> Self {
        let line = |(n, line): (usize, &str)| {
            let mut cells: Vec<_> = line.split(',').map(String::from).collect();
            if n > first {
                edit(&mut cells);
            }
            cells.join(",") + "\n"
        };
        let text: String = self
            .folder
            .read("c.csv")
            .lines()
            .enumerate()
            .map(line)
            .collect();
        self.folder.write("c.csv", text);
        self
    }

    /// The command, with `limits` as the `[interlock]` table; commas stand for line ends.
    fn command(&self, limits: &str) -> String {
        let table = limits.replace(',', "\n");
        (self.folder).write("s.toml", format!("{}\n[interlock]\n{table}\n", self.setup));
        "protect c.csv --setup s.toml".into()
    }

    /// Each channel's trip frame and causes, on which the engines must agree.
    #[track_caller]
    fn trips(&self, limits: &str, options: &str) -> Vec<Value> {
        let command = self.command(limits);
        let [golden, others @ ..] = ENGINES.map(|engine| {
            let printed =
                (self.folder).run(&format!("{command} {options} --json --engine {engine}"));
            let lines = printed
                .out
                .lines()
                .map(|line| line.parse::<Value>().unwrap());
            let trips = lines.map(|line| json!([line["trip_frame"], line["causes"]]));
            trips.collect::<Vec<_>>()
        });
        assert_eq!(others, [(); 3].map(|()| golden.clone()), "{limits}");
        golden
    }

    /// The trip frame on `golden` alone, for a case that only shows why a setting is needed.
    fn control(&self, limits: &str) -> Option<u64> {
        let printed = self.folder.run(&(self.command(limits) + " --json"));
        printed.out.parse::<Value>().unwrap()["trip_frame"].as_u64()
    }

    #[track_caller]
    fn passes(&self, limits: &str) {
        assert_eq!(self.trips(limits, ""), [json!([null, []])], "{limits}");
    }

    /// The frame that trips, for `cause` alone.
    #[track_caller]
    fn trip(&self, limits: &str, cause: &str) -> u64 {
        let [trip] = self.trips(limits, "").try_into().expect("one channel");
        assert_eq!(trip[1], json!([cause]), "{limits}");
        trip[0].as_u64().unwrap()
    }
}

#[test]
fn a_recorded_cavity_pulse_passes_and_an_arc_in_it_trips() {
    let Some(folder) = Folder::with_data("coupler/psi-gun.csv") else {
        return;
    };
    folder.write("c.csv", folder.read("data"));
    let setup = format!("{COUPLER}full_scale = 1\n");
    let pulse = Recording { folder, setup };
    let limits = "vswr = 2, gate_dbfs = -12.04, blanking_frames = 100, frames = 12";
    pulse.passes(limits);
    let arc = pulse.edit(830, |cells| {
        (0..2).for_each(|n| cells[n + 2] = cells[n].clone())
    });
    assert_eq!(arc.trip(limits, "vswr"), 841);
}

#[test]
fn a_noise_like_source_into_a_short_trips_though_it_dips_under_the_gate() {
    let mut noise = gaussian(9);
    let short = Recording::of(600, |_| {
        let forward = 3000.0 * Complex64::new(noise(), noise());
        [forward, -forward]
    });
    let frame = short.trip("gate_dbfs = -26, frames = 64", "vswr");
    assert!((64..90).contains(&frame), "{frame}");
    let in_a_row = "gate_dbfs = -26, frames = 64, recovery_frames = 0";
    assert_eq!(short.control(in_a_row), None);
}

#[test]
fn a_fault_on_every_other_frame_trips() {
    let flickering = Recording::of_loads(200, |n| [0.1, 0.9][n % 2]);
    assert_eq!(flickering.trip("frames = 2", "vswr"), 3);
}

#[test]
fn smoothing_lets_a_wideband_signal_pass_on_a_long_feeder() {
    let mut noise = gaussian(3);
    let sent: Vec<_> = (0..505).map(|_| Complex64::new(noise(), noise())).collect();
    let late = Recording::of(500, |n| [3000.0 * sent[n + 5], 900.0 * sent[n]]);
    assert!(late.control("frames = 4").is_some());
    late.passes("frames = 4, smoothing_frames = 32");
}

/// Each burst begins and ends in the middle of a frame, whose probes then fit no line.
#[test]
fn bursts_on_a_switched_head_trip_into_a_short_and_not_into_an_antenna() {
    let bursts = |load: Complex64| {
        Recording::of(200, |n| {
            let frame = ideal_frame(LEVEL, load);
            let is_on = |probe| (3..14).contains(&((4 * n + probe) % 40));
            std::array::from_fn::<_, 4, _>(|probe| frame[probe] * f64::from(is_on(probe)))
        })
    };
    let limits = "blanking_frames = 1, frames = 6, recovery_frames = 1";
    let antenna = bursts(polar(0.1, 40.0));
    assert_eq!(antenna.control("frames = 1"), Some(0));
    antenna.passes(limits);
    assert!(bursts(polar(1.0, 180.0)).trip(limits, "vswr") < 30);
}

#[test]
fn the_reflected_limit_guards_the_blanking_with_a_count_of_its_own() {
    let short = Recording::of_loads(100, |_| 1.0);
    let limits = "blanking_frames = 90, frames = 81, reflected_dbfs = -12, reflected_frames = 3";
    assert_eq!(short.trip(limits, "reflected"), 2);
}

#[test]
fn an_interlock_that_cannot_see_trips() {
    let healthy = || Recording::of_loads(200, |_| 0.1);
    assert_eq!(healthy().control("stuck_frames = 16"), None);
    let stuck = healthy().edit(120, |cells| cells[3] = "77".into());
    assert_eq!(stuck.trip("stuck_frames = 16", "stuck"), 135);
    let silent = healthy().edit(0, |cells| cells.fill("0".into()));
    assert_eq!(silent.trip("stuck_frames = 16", "stuck"), 15);
    let warnings = silent.folder.run(&silent.command("")).warnings;
    assert!(warnings.contains("judged no frame"), "{warnings}");

    let mut clipped = healthy().edit(64, |cells| cells[0] = "32752".into());
    clipped.setup += "clip_counts = 32752";
    assert_eq!(clipped.trip("frames = 50", "clipped"), 64);
}

#[test]
fn a_dead_probe_trips_the_self_check() {
    let dead_from_100 = Recording::of(200, |n| {
        let mut frame = ideal_frame(LEVEL, polar(0.2, 100.0));
        frame[2] *= f64::from(n < 100);
        frame
    });
    let limits = "vswr = 20, self_check = 0.1";
    assert_eq!(dead_from_100.trip(limits, "self_check"), 131);
}

#[test]
fn the_limit_is_the_vswr_at_the_load() {
    let mut open_behind_6_db = Recording::of_loads(20, |_| 0.25);
    assert_eq!(open_behind_6_db.control("vswr = 2"), None);
    open_behind_6_db.setup += "line_loss_db = 6";
    assert_eq!(open_behind_6_db.trip("vswr = 20", "vswr"), 0);
}

#[test]
fn dual_detectors_trip_at_the_same_vswr() {
    let mut dual = Recording::of(100, |n| {
        let z = ideal_frame(100.0, polar(if n < 70 { 0.48 } else { 0.52 }, 40.0));
        [0, 1].map(|near| -Complex64::I * z[near + 2] * z[near].conj())
    });
    dual.setup = dual.folder.read("cases/dual.toml");
    let text = dual.folder.read("c.csv");
    (dual.folder).write("c.csv", text.replace(COUPLER_COLUMNS, "i1,q1,i2,q2"));
    assert_eq!(dual.trip("vswr = 3", "vswr"), 70);
}

#[test]
fn a_calibration_goes_into_the_interlock() {
    let flawed = Recording::of(0, |_| [Complex64::ZERO; 4]);
    let standards =
        ["short", "open", "load"].map(|s| format!("--standard {s}=cases/flawed-{s}.csv"));
    flawed.folder.run(&format!(
        "calibrate --setup cases/switched.toml --dark cases/flawed-dark.csv -o cal.json {}",
        standards.join(" ")
    ));
    (flawed.folder).write("c.csv", flawed.folder.read("cases/flawed-load.csv"));
    let limits = "vswr = 1.02, self_check = 0.02";
    assert_eq!(flawed.trips(limits, "--cal cal.json"), [json!([null, []])]);
    assert_eq!(flawed.control(limits), Some(0));
}

#[test]
fn real_samples_are_judged_a_frame_at_a_time_for_each_channel() {
    let mut noise = gaussian(6);
    let mut text = String::from("channel,fwd,refl\n");
    for k in 0..16 * 100 + 3 {
        let carrier = 1500.0 * (TAU * 13.56 / 50.0 * f64::from(k)).cos();
        let arc = if k < 16 * 70 { 0.1 } else { 0.9 };
        let overdriven = if k == 16 * 40 + 5 { 2047.0 } else { carrier };
        let rows = [
            (7, carrier + noise(), 300.0),
            (0, carrier + noise(), arc * carrier + noise()),
            (2, overdriven, 0.1 * carrier + noise()),
        ];
        for (channel, fwd, refl) in rows {
            text += &format!("{channel},{fwd:.0},{refl:.0}\n");
        }
    }
    let folder = Folder::new();
    folder.write("c.csv", text);
    let sampling = "if_hz = 13.56e6\nsample_rate_hz = 50e6\nframe_samples = 16";
    let setup = format!("{COUPLER}{sampling}\nclip_counts = 2047");
    let trips = Recording { folder, setup }.trips("frames = 2, stuck_frames = 20", "");
    let expected = [(71, "vswr"), (40, "clipped"), (19, "stuck")];
    assert_eq!(
        trips,
        expected.map(|(frame, cause)| json!([frame, [cause]]))
    );
}

#[test]
fn the_line_and_the_plot_show_what_a_user_tunes_by() {
    let folder = Folder::new();
    let command = "protect cases/cavity.csv --setup cases/cavity.toml";
    let line: Value = folder
        .run(&format!("{command} --json"))
        .out
        .parse()
        .unwrap();
    assert_eq!(line["frames"], 800);
    assert_eq!(
        number(&line, "trip_time_s"),
        number(&line, "trip_frame") / 10e6
    );
    let printed = folder.run(&format!("{command} --plot p.svg"));
    assert!(
        printed
            .out
            .starts_with("channel 0: trips on frame 631 (vswr)")
    );
    assert_eq!(printed.warnings, "");
    let picture = folder.read("p.svg");
    for name in ["forward", "reflected", "gate", "count", "blanked", "trip"] {
        assert!(picture.lines().any(|line| line.trim() == name), "{name}");
    }
}

#[test]
fn a_result_that_the_core_s_rounding_decides_is_warned_of() {
    let faint = Recording::of_loads(8, |_| 0.0).edit(0, |cells| {
        cells.clone_from_slice(&["2", "0", "2", "0"].map(String::from));
    });
    let command = faint.command("gate_dbfs = -100");
    let printed = faint.folder.run(&format!("{command} --engine fixed"));
    assert!(printed.out.contains("no trip"), "{}", printed.out);
    assert!(
        printed
            .warnings
            .contains("in exact arithmetic is: trips on frame 0")
    );
}

#[test]
fn what_no_interlock_could_do_is_refused() {
    let recording = Recording::of_loads(4, |_| 0.1);
    let (folder, command) = (&recording.folder, recording.command("self_check = 0.1"));
    folder.refuses(&command, "s.toml: interlock.self_check");
    let command = recording.command("");
    folder.refuses(&format!("{command} --channel 3"), "no frames of channel 3");
    folder.refuses(&format!("{command} --plot p.pdf"), ".svg or .png");
    folder.refuses("protect cases/slide.csv --setup cases/slide.toml", "slide");
    let sweep = format!("frequency_hz,{COUPLER_COLUMNS}\n1e9,900,0,9,0\n2e9,900,0,9,0\n");
    folder.write("c.csv", sweep);
    folder.refuses(&command, "several frequencies");
}
