//! `simulate`, against the line's equation and through `measure`.

use crate::support::*;

const SETUP: &str = "--setup cases/switched.toml";

#[test]
fn a_capture_follows_the_line_equation() {
    let printed = Folder::new().run(&format!(
        "simulate {SETUP} --load 0.333@107.5 --level 12000 --source-phase-deg 25 --noise 0 -o -"
    ));
    let frame = ideal_frame(12_000.0, polar(0.333, 107.5));
    assert_eq!(printed.out, steady_capture(frame.map(rounded)));
}

#[test]
fn every_kind_of_setup_reads_back_its_load() {
    let folder = Folder::new();
    let fixed = |topology: &str| folder.read("cases/dual.toml").replace("dual", topology);
    let setups = [
        fixed("switched"),
        fixed("dual"),
        fixed("diodes"),
        fixed("diodes") + "detector = 'linear'\n",
        folder.read("cases/slide.toml"),
        folder.read("cases/slide.toml") + "detector = 'square-law'\n",
        folder.read("cases/slide-pair.toml"),
        "topology = 'slide'\nfrequency_hz = 3e9\n".into(),
    ];
    for setup in setups {
        for (more, options) in [
            ("", ""),
            ("invert_q = true\nfull_scale = 2.5\n", ""),
            ("chopper_hz = 1000\n", "--frames 2 --dc-offset 300,-200"),
        ] {
            folder.write("setup.toml", format!("{setup}{more}"));
            folder.run(&format!("simulate --setup setup.toml --load 0.6@-130 --source-phase-deg -70 {options} -o out.csv"));
            let reading = folder.reading("out.csv --setup setup.toml");
            assert!(flags(&reading).is_empty(), "{setup}{more}{reading}");
            assert_near(&reading, polar(0.6, -130.0), 1e-4);
        }
    }
}

#[test]
fn level_frames_channels_and_seed_are_obeyed() {
    let folder = Folder::new();
    let simulate = |seed: u8| {
        let options =
            format!("--load open --level -20dBFS --frames 10 --channels 3 --noise 2 --seed {seed}");
        folder.run(&format!("simulate {SETUP} {options} -o out.csv"));
        folder.read("out.csv")
    };
    assert_eq!(simulate(1), simulate(1));
    assert_ne!(simulate(1), simulate(2));
    let readings = folder.readings(&format!("out.csv {SETUP}"));
    assert_eq!(readings.len(), 3);
    for reading in &readings {
        assert!(reading["frames"] == 10 && (number(reading, "incident_dbfs") + 20.0).abs() < 0.01);
    }
}

#[test]
fn flaws_move_the_reading_and_a_calibration_takes_them_out() {
    let (folder, load) = (Folder::new(), polar(0.5, 30.0));
    let flaws = "--demodulator u2794b --probe-depth-mm 4 --misplacement-mm 1,-1,2,0 --frequency-offset-percent 1";
    let mut calibrate = format!("calibrate {SETUP} -o cal.json --standard");
    for (seed, what) in ["short", "open", "load", "1@90", "0.5@30"]
        .into_iter()
        .enumerate()
    {
        folder.run(&format!(
            "simulate {SETUP} {flaws} --load {what} --seed {seed} -o {seed}.csv"
        ));
        if seed < 4 {
            calibrate += &format!(" {what}={seed}.csv");
        }
    }
    assert!((gamma(&folder.reading(&format!("4.csv {SETUP}"))) - load).norm() > 0.03);
    folder.run(&calibrate);
    assert_near(
        &folder.reading(&format!("4.csv {SETUP} --cal cal.json")),
        load,
        1e-4,
    );
}

#[test]
fn a_touchstone_load_keeps_its_impedance_on_another_line() {
    let folder = Folder::new();
    folder.write("75.s1p", "# MHz S MA R 75\n1500 0 0\n");
    folder.run(&format!("simulate {SETUP} --load 75.s1p -o out.csv"));
    assert_near(
        &folder.reading(&format!("out.csv {SETUP}")),
        polar(0.2, 0.0),
        1e-4,
    );
}

#[test]
fn a_level_that_clips_is_warned_of() {
    let folder = Folder::new();
    for (level, clips) in [(16_000, false), (30_000, true)] {
        let printed = folder.run(&format!(
            "simulate {SETUP} --load open --level {level} -o out.csv"
        ));
        assert_eq!(printed.warnings.contains("lower --level"), clips);
    }
}

#[test]
fn bad_options_are_refused() {
    let folder = Folder::new();
    let refusals = [
        ("--load 0.3", "MAG@DEG"),
        ("--load -0.3@10", "MAG@DEG"),
        ("--load nan@10", "MAG@DEG"),
        ("--load absent.s1p", "absent.s1p"),
        ("--load open --level -20", "-20dBFS"),
        ("--load open --frames 0", "--frames"),
        ("--load open --channels 0", "--channels"),
        ("--load open --channels 20000", "limit"),
        ("--load open --frequencies-hz 1e9:2e9", "START:STOP:POINTS"),
        ("--load open --frequencies-hz 6e9", "at 6 GHz"),
        ("--load open --misplacement-mm 0,0,0,0,1", "4 probes"),
        ("--load open --positions-mm 0,1,2", "no sliding probe"),
    ];
    for (options, cause) in refusals {
        folder.refuses(&format!("simulate {SETUP} {options} -o out.csv"), cause);
    }
    folder.refuses(
        &format!("simulate {SETUP} --load open -o out.wav"),
        "writes CSV",
    );
    assert!(!folder.path("out.csv").exists());
}
