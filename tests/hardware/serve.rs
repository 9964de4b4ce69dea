use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, SocketAddr, TcpStream};
use std::path::Path;
use std::process::{Child, Stdio};
use std::time::Duration;

use num_complex::Complex64;
use quadprobe_tools::{self as tools, Packages};

use crate::common::{self, case, refusal};

struct Server(Child, SocketAddr);

impl Server {
    /// `args` name files of `cases/`.
    fn start(args: &str) -> Self {
        let mut command = common::command();
        command
            .args(["serve", "--listen", "127.0.0.1:0"])
            .args(args.split(' '));
        let mut child = command
            .current_dir(case(""))
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let first = BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap();
        Self(
            child,
            first
                .strip_prefix("listening on ")
                .unwrap()
                .parse()
                .unwrap(),
        )
    }

    fn connect(&self) -> Client {
        let stream = TcpStream::connect(self.1).unwrap();
        stream
            .set_read_timeout(Some(Duration::from_secs(120)))
            .unwrap();
        Client(BufReader::new(stream))
    }

    fn through_pyvisa(&self, commands: &[&str]) -> Vec<String> {
        let script = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/hardware/visa_client.py");
        let mut python = Packages::Checks.command("python").unwrap();
        python
            .arg(script)
            .arg(self.1.port().to_string())
            .args(commands);
        tools::run(&mut python)
            .unwrap()
            .lines()
            .map(str::to_owned)
            .collect()
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.0.kill().unwrap();
        self.0.wait().unwrap();
    }
}

struct Client(BufReader<TcpStream>);

impl Client {
    fn send(&mut self, bytes: impl AsRef<[u8]>) {
        self.0.get_mut().write_all(bytes.as_ref()).unwrap();
    }

    fn line(&mut self) -> String {
        self.0.by_ref().lines().next().unwrap().unwrap()
    }

    fn query(&mut self, command: &str) -> String {
        self.send(format!("{command}\n"));
        self.line()
    }
}

fn assert_gamma(reply: &str, magnitude: f64, degrees: f64) {
    let (re, im) = reply.split_once(',').unwrap();
    let read = Complex64::new(re.parse().unwrap(), im.parse().unwrap());
    assert!(
        (read - Complex64::from_polar(magnitude, degrees.to_radians())).norm() < 1e-3,
        "{reply}"
    );
}

#[test]
fn pyvisa_reads_the_served_load_by_every_method() {
    for (setup, methods) in [
        ("switched", &["COH", "SPEC", "PHAS", "AVER"][..]),
        ("dual", &["FIT", "ANAL"]),
    ] {
        let server = Server::start(&format!("--setup {setup}.toml --load 0.333@-107.5"));
        let queries: Vec<_> = methods
            .iter()
            .map(|method| format!("METH {method};:MEAS:GAMM?"))
            .collect();
        let mut commands = vec!["*IDN?", "*RST", "MEASure:POWer?"];
        commands.extend(queries.iter().map(String::as_str));
        let replies = server.through_pyvisa(&commands);
        assert_eq!(replies.len(), 2 + methods.len());
        assert!(replies[0].starts_with("quadprobe,"));
        assert!(
            (replies[1].parse::<f64>().unwrap() + 9.0).abs() < 0.01,
            "{replies:?}"
        );
        replies[2..]
            .iter()
            .for_each(|reply| assert_gamma(reply, 0.333, -107.5));
    }
}

#[test]
fn a_built_in_calibration_acts_as_it_does_in_measure() {
    let folder = tempfile::tempdir().unwrap();
    let (cal, setup) = (crate::calibration(folder.path()), case("switched.toml"));
    let capture = folder.path().join("ideal.csv");
    let load = "--load=0.5@60";
    let mut simulate = common::command();
    simulate.args(["simulate", "--setup"]).arg(&setup);
    let simulated = crate::outcome(
        simulate
            .args([load, "--level=-9dBFS"])
            .arg("-o")
            .arg(&capture),
    );
    assert_eq!(simulated.0, 0, "{}", simulated.2);
    let measure: [&dyn AsRef<_>; _] = [
        &"measure", &capture, &"--setup", &setup, &"--cal", &cal, &"--json",
    ];
    let expected = &common::json(&measure)[0];
    let [magnitude, degrees] = ["gamma_mag", "gamma_deg"].map(|k| expected[k].as_f64().unwrap());
    assert!((degrees - 60.0).abs() > 1.0, "the calibration must show");

    let server = Server::start(&format!(
        "--setup switched.toml {load} --cal {}",
        cal.display()
    ));
    let mut client = server.connect();
    assert_eq!(client.query("CORR?"), "1");
    assert_gamma(&client.query("MEAS:GAMM?"), magnitude, degrees);
}

#[test]
fn an_arc_trips_the_interlock_and_leaves_its_waveform() {
    let server = Server::start("--setup switched.toml --scenario scenarios/arc.toml --arm 3");
    let mut client = server.connect();
    let seconds = |reply: &str| reply.split(';').next().unwrap().parse::<f64>().unwrap();
    let tripped = std::iter::repeat_with(|| client.query("SYST:UPT?;:MEAS:FLAG?;:INT:TRIP?"))
        .find(|reply| reply.ends_with(";1") || seconds(reply) > 2.0);
    assert!(seconds(&tripped.unwrap()) > 0.95, "the arc is at 1 s");

    let replies =
        server.through_pyvisa(&["AVER:COUN 80;:MEAS:FLAG?", "INT:STAT?", "TRAC:TRIP:POIN?"]);
    assert_eq!(replies[1], "18", "armed, no permit, tripped on VSWR");
    let (frames, trigger) = replies[2].split_once(',').unwrap();
    assert_eq!(
        frames.parse::<u32>().unwrap(),
        trigger.parse::<u32>().unwrap() + 65
    );
}

#[test]
fn a_pulsed_noise_like_source_reads_true_on_a_coupler_that_arms_itself() {
    let source = "--source pulsed,noise-like --period-frames 16 --level-dbfs -15";
    let server = Server::start(&format!(
        "--setup coupler-board.toml --load 0.4@70 {source}"
    ));
    let mut client = server.connect();
    assert_gamma(&client.query("AVER:COUN 64;:MEAS:GAMM?"), 0.4, 70.0);
    assert_eq!(client.query("INT:STAT?"), "3", "armed, with the permit");
    let levels = client.query("MEAS:POW?;:FETC:POW:PEAK?");
    let [mean, peak] = [0, 1].map(|n| levels.split(';').nth(n).unwrap().parse::<f64>().unwrap());
    assert!(peak > mean + 6.0, "a duty of a quarter: {levels}");
}

#[test]
fn a_binary_block_with_line_feeds_and_marks_in_it_arrives_whole() {
    let server =
        Server::start("--setup coupler-board.toml --load load --level-dbfs -inf --noise 30");
    let mut client = server.connect();
    client.send("FORM INT;:TRAC:RAW? 200\n*OPC?\n");
    let mut reply = [0; 6 + 1600 + 3];
    client.0.read_exact(&mut reply).unwrap();
    assert!(reply.starts_with(b"#41600") && reply.ends_with(b"\n1\n"));
    assert!(reply[..1606].contains(&b'\n'), "the noise must hold one");
}

#[test]
fn clients_that_leave_flood_or_stream_do_not_disturb_another() {
    let server = Server::start("--setup switched.toml --load 0.2@40");
    let (mut watcher, mut client) = (server.connect(), server.connect());
    watcher.send("stream on\r\n");
    assert!(watcher.line().starts_with("!READ,"));
    server.connect().send("MEAS:VSWR?\nMEAS:VSWR?\nAVER:COUN 9");
    let mut vandal = server.connect();
    vandal.send([&b"\x00\xff\x1b[2J\n"[..], &[b'A'; 100_000], b"\n*OPC?\n"].concat());
    assert_gamma(&client.query("MEAS:GAMM?"), 0.2, 40.0);
    assert_eq!(vandal.line(), "1");
    assert_eq!(client.query("SYST:ERR:COUN?;:AVER:COUN?"), "2;16");

    // More than the board's input queue holds, behind a query that keeps it from reading.
    client.send(format!(
        "*CLS;:MEAS:FLAG?\n{}SYST:ERR:COUN?\n",
        "AVER:COUN?\n".repeat(400)
    ));
    client.0.get_ref().shutdown(Shutdown::Write).unwrap();
    let replies: Vec<_> = client.0.lines().map(Result::unwrap).collect();
    assert_eq!(replies.join(" "), format!("0 {}0", "16 ".repeat(400)));
    assert!(watcher.line().starts_with("!READ,"));
}

#[test]
fn a_bad_scenario_is_refused_with_its_cause() {
    let folder = tempfile::tempdir().unwrap();
    let (path, setup) = (folder.path().join("bad.toml"), case("switched.toml"));
    let first = r#"{ at_s = 0, load = "short" }"#;
    for (text, cause) in [
        ("version = 2".into(), "version is 2"),
        ("version = 1".into(), "no [[step]]"),
        (
            "version = 1\nstep = [{ at_s = 0 }]".into(),
            "step 1: the first step needs a load",
        ),
        (
            "version = 1\nstep = [{ at_s = 1, load = 'open' }]".into(),
            "at_s = 0",
        ),
        (
            "version = 1\nstep = [{ at_s = 0, load = 'open', ramp = true }]".into(),
            "nothing to ramp from",
        ),
        (
            "version = 1\nstep = [{ at_s = 0, laod = 'open' }]".into(),
            "line 2",
        ),
        (
            format!("version = 1\nstep = [{first}, {{ at_s = nan }}]"),
            "step 2: at_s",
        ),
        (
            format!("version = 1\nstep = [{first}, {{ at_s = 1, load = '1' }}]"),
            "not a load",
        ),
        (
            format!("version = 1\nstep = [{first}, {{ at_s = 1, level_dbfs = inf }}]"),
            "dBFS",
        ),
        (
            format!("version = 1\nrepeat_s = 0\nstep = [{first}]"),
            "repeat_s",
        ),
    ] {
        std::fs::write(&path, text).unwrap();
        let error = refusal(&[
            &"serve",
            &"--setup",
            &setup,
            &"--scenario",
            &path,
            &"--listen=127.0.0.1:0",
        ]);
        assert!(
            error.contains("bad.toml") && error.contains(cause),
            "{error}"
        );
    }
}

/// Standard error of a `serve` that gets as far as opening its socket.
fn complaints(setup: &str, option: &str) -> String {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("setup.toml"), setup).unwrap();
    let mut serve = common::command();
    serve.args([
        "serve",
        "--setup=setup.toml",
        "--load=open",
        "--listen=nowhere",
        option,
    ]);
    crate::outcome(serve.current_dir(&folder)).2
}

#[test]
fn a_switch_with_too_little_time_to_settle_gets_a_warning() {
    for (name, settling_us, warns) in [
        ("switched", 0, true),
        ("switched", 50, true),
        ("switched", 100, false),
        ("dual", 0, false),
    ] {
        let setup = std::fs::read_to_string(case(&format!("{name}.toml"))).unwrap();
        let text = complaints(
            &format!("switch_settling_us = {settling_us}\n{setup}"),
            "--board=ulx3s-85f",
        );
        assert!(text.contains("cannot listen"), "{text}");
        assert_eq!(
            text.contains("warning: setup.toml: with switch_settling_us"),
            warns,
            "{text}"
        );
    }
}

#[test]
fn what_the_board_cannot_do_is_refused() {
    let setup = std::fs::read_to_string(case("switched.toml")).unwrap();
    assert!(complaints(&setup, "--board=arty").contains("ulx3s-85f"));
    assert!(complaints(&setup, "--clock-mhz=51").contains("runs at 50 MHz"));
    assert!(complaints(&setup, "--harmonics-dbc=-20").contains("real samples"));
    let real = "topology = 'vi'\nif_hz = 1e3\nsample_rate_hz = 8e3\nframe_samples = 8";
    assert!(complaints(real, "--seed=0").contains("remove if_hz"));
}

#[test]
fn a_port_in_use_is_refused_but_only_after_each_example_scenario_is_read() {
    let taken = std::net::TcpListener::bind("127.0.0.1:0").unwrap();
    let (address, setup) = (
        taken.local_addr().unwrap().to_string(),
        case("switched.toml"),
    );
    for name in ["arc", "drift", "power-loss", "tour"] {
        let scenario = case(&format!("scenarios/{name}.toml"));
        let error = refusal(&[
            &"serve",
            &"--setup",
            &setup,
            &"--scenario",
            &scenario,
            &"--listen",
            &address,
        ]);
        assert!(
            error.contains(&format!("cannot listen on {address}")),
            "{error}"
        );
    }
}
