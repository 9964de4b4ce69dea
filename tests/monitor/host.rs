//! The host commands, on the simulated board, through a socket and through a serial port.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpStream;
use std::path::Path;
use std::process::{Output, Stdio};
use std::sync::{Arc, Mutex};
use std::thread;

use num_complex::Complex64;
use serde_json::{Value, json};

use crate::common::{self, command, refusal};
use crate::process::{Server, wait_until};
use crate::served::board;
use crate::stand_in::{Mood, PERIOD, StandIn, pseudo_terminal, read_some};

const SWITCHED: &str = "--setup=cases/switched.toml";

/// A serial port whose other end is plugged into one board at a time.
struct Cable {
    path: String,
    socket: Arc<Mutex<TcpStream>>,
}

impl Cable {
    fn new(board: &Server) -> Self {
        let (mut terminal, path) = pseudo_terminal();
        let socket = Arc::new(Mutex::new(Self::connect(board)));
        let plugged = Arc::downgrade(&socket);
        thread::spawn(move || {
            while let Some(socket) = plugged.upgrade() {
                // While the port is closed, or the board has gone, bytes are lost as on a wire.
                let commands = read_some(&mut terminal).unwrap_or_default();
                let mut socket = socket.lock().unwrap();
                socket.write_all(&commands).ok();
                terminal
                    .write_all(&read_some(&mut *socket).unwrap_or_default())
                    .ok();
                drop(socket);
                thread::sleep(PERIOD / 10);
            }
        });
        Self { path, socket }
    }

    fn connect(board: &Server) -> TcpStream {
        let socket = TcpStream::connect(&board.address).unwrap();
        socket.set_read_timeout(Some(PERIOD / 2)).unwrap();
        socket
    }

    fn plug_into(&self, board: &Server) {
        *self.socket.lock().unwrap() = Self::connect(board);
    }
}

pub fn attempt(address: &str, args: &[&str]) -> Output {
    command()
        .args(["instrument", address, "--timeout=2min"])
        .args(args)
        .output()
        .unwrap()
}

#[track_caller]
pub fn ask(address: &str, args: &[&str]) -> String {
    let output = attempt(address, args);
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&output.stderr)
    );
    String::from_utf8(output.stdout).unwrap()
}

#[track_caller]
pub fn expect_refusal(address: &str, args: &[&str], cause: &str) {
    let output = attempt(address, args);
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        (output.status.code(), message.lines().count()),
        (Some(2), 1),
        "{message}"
    );
    assert!(message.contains(cause), "{message}");
}

pub fn interlock(address: &str, args: &[&str]) -> Value {
    serde_json::from_str(&ask(address, &[&["interlock", "--json"], args].concat())).unwrap()
}

#[track_caller]
fn assert_load(gamma: Complex64, magnitude: f64, degrees: f64) {
    assert!(
        (gamma - Complex64::from_polar(magnitude, degrees.to_radians())).norm() < 1e-3,
        "{gamma}"
    );
}

fn measured(address: &str) -> Complex64 {
    let reply = ask(address, &["send", "MEAS:GAMM?"]);
    let (re, im) = reply.trim().split_once(',').unwrap();
    Complex64::new(re.parse().unwrap(), im.parse().unwrap())
}

/// The load and the frames of a capture, by `quadprobe measure`.
fn in_capture(capture: &Path, setup: &str) -> (Complex64, usize) {
    let reading = &common::json(&[&"measure", &capture, &setup, &"--json"])[0];
    let part = |key: &str| reading[key].as_f64().unwrap();
    (
        Complex64::new(part("gamma_re"), part("gamma_im")),
        std::fs::read_to_string(capture).unwrap().lines().count() - 1,
    )
}

#[test]
fn a_streaming_board_with_half_a_command_is_brought_into_step() {
    let board = board(&[SWITCHED, "--load=0.333@107.5"]);
    let cable = Cable::new(&board);
    let left_over = b"AVER:COUN 2;:STR ON\nNONSENSE\n*IDN?\n*OPC?\nINT:LIM:VSWR 2";
    cable.socket.lock().unwrap().write_all(left_over).unwrap();

    assert_eq!(
        ask(&cable.path, &["send", "STR?", "*WAI", "SYST:ERR?"]),
        "1\n0,\"No error\"\n"
    );
    assert_eq!(interlock(&cable.path, &[])["vswr"], 3.0);
    assert_load(measured(&cable.path), 0.333, 107.5);
    expect_refusal(
        &cable.path,
        &["send", "MEAS:WHAT?"],
        "refused `MEAS:WHAT?`: -113",
    );
}

#[test]
fn a_pushed_setup_takes_effect_but_never_disarms_unasked() {
    let board = board(&[SWITCHED, "--load=0.2@40", "--arm=3"]);
    let folder = tempfile::tempdir().unwrap();
    // The same probes, from a plane a sixteenth of a wavelength nearer: Γ turns by −45°.
    let setup = folder.path().join("moved.toml");
    let text = std::fs::read_to_string("cases/switched.toml").unwrap();
    std::fs::write(
        &setup,
        text.replace("30.0, 55.0, 80.0, 105.0", "17.5, 42.5, 67.5, 92.5"),
    )
    .unwrap();
    let push = [
        "push",
        "--setup",
        setup.to_str().unwrap(),
        "--method=phase",
        "--average=8",
    ];

    expect_refusal(&board.address, &push, "--disarm");
    assert_eq!(interlock(&board.address, &[])["state"], "permit");
    ask(&board.address, &[&push[..], &["--disarm"]].concat());
    assert_eq!(
        ask(&board.address, &["send", "METH?;AVER:COUN?;:INT:STAT?"]),
        "PHAS;8;0\n"
    );
    assert_load(measured(&board.address), 0.2, -5.0);
}

#[test]
fn the_interlock_is_set_armed_tripped_and_cleared() {
    let board = board(&[SWITCHED, "--load=0.333@107.5"]);
    let (address, folder) = (board.address.as_str(), tempfile::tempdir().unwrap());
    let capture = folder.path().join("trip.csv");
    let save_trip = [
        "record",
        SWITCHED,
        "--trip",
        "-o",
        capture.to_str().unwrap(),
    ];
    expect_refusal(address, &save_trip, "no record of a trip");
    expect_refusal(address, &["interlock", "arm", "--vswr=0.5"], "-222");
    assert!(!capture.exists() && interlock(address, &[])["armed"] == false);

    interlock(
        address,
        &[
            "arm",
            "--vswr=2.5",
            "--reflected-dbfs",
            "-6",
            "--gate-dbfs=-50",
            "--frames=3",
            "--stall=250ms",
        ],
    );
    wait_until("the permit is high", || {
        interlock(address, &[])["permit"] == true
    });
    // Scripts depend on these keys.
    let expected = json!({
        "state": "permit", "permit": true, "armed": true, "causes": [], "trips": 0,
        "vswr": 2.5, "reflected_dbfs": -6.0, "gate_dbfs": -50.0, "frames": 3, "stall_s": 0.25,
        "recovery_frames": 0, "blanking_frames": 0, "smoothing_frames": 1,
        "reflected_frames": 0, "stuck_frames": 0, "self_check": 0.0,
    });
    assert_eq!(interlock(address, &[]), expected);

    interlock(address, &["--vswr=1.5"]);
    wait_until("the record is complete", || {
        attempt(address, &save_trip).status.success()
    });
    assert_load(in_capture(&capture, SWITCHED).0, 0.333, 107.5);
    assert!(
        ask(address, &["interlock"])
            .starts_with("interlock        tripped: vswr\npermit           low\n")
    );

    let cleared = interlock(address, &["clear", "--vswr=2.5"]);
    assert_eq!(
        [&cleared["causes"], &cleared["trips"]],
        [&json!([]), &json!(1)]
    );
}

#[test]
fn a_recording_reads_back_in_the_setup_s_own_units() {
    let folder = tempfile::tempdir().unwrap();
    let (setup, capture) = (
        folder.path().join("volts.toml"),
        folder.path().join("capture.csv"),
    );
    let units =
        "invert_q = true\nfull_scale = 5.0\n[columns]\nq2 = { scale = 2.0, offset = 0.5 }\n";
    let text = std::fs::read_to_string("cases/dual.toml").unwrap() + units;
    std::fs::write(&setup, text).unwrap();
    let volts = format!("--setup={}", setup.display());
    let board = board(&[&volts, "--load=0.5@-120"]);
    let cable = Cable::new(&board);

    ask(
        &cable.path,
        &[
            "record",
            &volts,
            "--frames=260",
            "-o",
            capture.to_str().unwrap(),
        ],
    );
    let (gamma, frames) = in_capture(&capture, &volts);
    assert_load(gamma, 0.5, -120.0);
    assert_eq!(frames, 260);
    assert_eq!(interlock(&cable.path, &[])["reflected_dbfs"], Value::Null);
    expect_refusal(
        &cable.path,
        &["record", SWITCHED, "-o", capture.to_str().unwrap()],
        "push the setup first",
    );
    expect_refusal(
        &cable.path,
        &["record", &volts, "-o", setup.to_str().unwrap()],
        "volts.toml",
    );
}

#[test]
fn a_calibration_made_step_by_step_corrects_misplaced_probes() {
    let folder = tempfile::tempdir().unwrap();
    let (real, cal) = (
        folder.path().join("real.toml"),
        folder.path().join("cal.json"),
    );
    let text = std::fs::read_to_string("cases/switched.toml").unwrap();
    std::fs::write(
        &real,
        text.replace("30.0, 55.0, 80.0, 105.0", "33.0, 56.0, 84.0, 106.0"),
    )
    .unwrap();
    let real = format!("--setup={}", real.display());
    let device = board(&[&real, "--load=0.62@-47"]);
    let cable = Cable::new(&device);

    let mut calibrate = command();
    calibrate
        .args([
            "instrument",
            &cable.path,
            "--timeout=2min",
            "calibrate",
            SWITCHED,
            "--frames=32",
            "-o",
        ])
        .arg(&cal);
    let mut calibrate = calibrate
        .stdin(Stdio::piped())
        .stderr(Stdio::piped())
        .stdout(Stdio::null())
        .spawn()
        .unwrap();
    let mut prompts = BufReader::new(calibrate.stderr.take().unwrap()).lines();
    let mut expect_prompt = |task: &str| {
        let mut prompt = String::new();
        while !prompt.ends_with("press Enter.\n") {
            prompt += &(prompts.next().expect(&prompt).unwrap() + "\n");
        }
        assert!(prompt.contains(task), "{prompt}");
    };
    let type_in = |text: &str| writeln!(calibrate.stdin.as_ref().unwrap(), "{text}").unwrap();
    let mut connected = None;
    let mut connect = |load: &str, level_dbfs: &str| {
        let level = format!("--level-dbfs={level_dbfs}");
        cable.plug_into(connected.insert(board(&[&real, "--load", load, &level])));
    };
    for (task, load, level_dbfs) in [
        ("1 of 4: connect the standard \"short\"", "short", "-9"),
        ("2 of 4: connect the standard \"open\"", "open", "0"),
        ("clips, so lower the source's level.\nStep 2", "open", "-10"),
        ("3 of 4: connect the standard \"load\"", "load", "-8"),
    ] {
        expect_prompt(task);
        connect(load, level_dbfs);
        type_in("");
    }
    // The operator forgets the source, and then mistypes the step.
    for (task, typed) in [
        ("4 of 4: turn the source off", ""),
        ("dark.csv", "0"),
        ("the step to repeat, 1 to 4", "4"),
    ] {
        expect_prompt(task);
        type_in(typed);
    }
    expect_prompt("4 of 4: turn the source off");
    connect("load", "-inf");
    type_in("");
    let said: Vec<_> = prompts.collect();
    assert!(calibrate.wait().unwrap().success(), "{said:?}");
    assert!(folder.path().join("cal.json.captures/dark.csv").exists());

    ask(&device.address, &["push", SWITCHED]);
    assert!((measured(&device.address).arg().to_degrees() + 47.0).abs() > 5.0);
    ask(
        &device.address,
        &["push", SWITCHED, "--cal", cal.to_str().unwrap()],
    );
    assert_load(measured(&device.address), 0.62, -47.0);
}

#[test]
fn what_can_go_wrong_gets_one_line() {
    let (instrument, folder) = (StandIn::on_socket(), tempfile::tempdir().unwrap());
    let address = instrument.address.as_str();
    let cal = folder.path().join("cal.json");
    let calibrate = |more: &[&'static str]| {
        [&["calibrate", SWITCHED, "-o", cal.to_str().unwrap()], more].concat()
    };
    expect_refusal(
        address,
        &calibrate(&["--standard=short"]),
        "three standards",
    );
    expect_refusal(
        address,
        &calibrate(&["--standard=short", "--standard=open", "--standard=lode"]),
        "lode",
    );
    assert_eq!(attempt(address, &calibrate(&[])).status.code(), Some(2));
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);

    expect_refusal(
        "nowhere",
        &["send", "*IDN?"],
        "neither HOST:PORT nor a serial port",
    );
    expect_refusal(
        folder.path().join("ttyUSB0").to_str().unwrap(),
        &["send", "*IDN?"],
        "ttyUSB0: cannot connect",
    );
    instrument.state().has_setup = false;
    expect_refusal(address, &["interlock"], "makes no sense");
    instrument.state().mood = Mood::Hung;
    let message = refusal(&[
        &"instrument",
        &address,
        &"send",
        &"*IDN?",
        &"--timeout=200ms",
    ]);
    assert!(message.contains("no answer within 200ms"), "{message}");
}
