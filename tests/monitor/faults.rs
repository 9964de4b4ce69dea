//! Instruments that drop, hang, restart or send garbage, on a socket and on a serial port.

use crate::process::{Monitor, wait_until};
use crate::stand_in::{Mood, StandIn, State, streamed};

fn on_both_ports(test: impl Fn(StandIn)) {
    test(StandIn::on_socket());
    test(StandIn::on_terminal());
}

/// Waits for the instrument to be stale for this reason, and checks that no value lingers.
#[track_caller]
fn expect_stale(monitor: &Monitor, problem: &str) {
    wait_until(problem, || {
        let instrument = &monitor.state()["instruments"][0];
        instrument["problem"]
            .as_str()
            .is_some_and(|text| text.contains(problem))
            && instrument["reading"].is_null()
    });
    assert_eq!(monitor.metric("live"), Some(0.0));
    for series in [
        "vswr",
        "gamma_real",
        "gamma_imaginary",
        "incident_dbfs",
        "reflected_dbfs",
    ] {
        assert_eq!(monitor.metric(series), None, "{series}");
    }
}

/// Heals the instrument with another load, and waits for that load.
#[track_caller]
fn expect_recovery(monitor: &Monitor, instrument: &StandIn) {
    instrument.state().gamma = [0.2, 0.0];
    instrument.state().mood = Mood::Healthy;
    monitor.wait_for("vswr", 1.5);
}

#[test]
fn an_instrument_that_drops_is_stale_and_is_reconnected() {
    let (instrument, neighbour) = (StandIn::on_socket(), StandIn::on_socket());
    let monitor = Monitor::patient(&[
        &format!("a={}", instrument.address),
        &format!("b={}", neighbour.address),
    ]);
    wait_until("both are live", || monitor.metrics("live") == [1.0, 1.0]);

    instrument.state().mood = Mood::Gone;
    wait_until("one is stale", || monitor.metrics("live") == [0.0, 1.0]);
    assert_eq!(monitor.metric("vswr{instrument=\"a\""), None);
    assert_eq!(monitor.metric("interlock_permit{instrument=\"a\""), None);
    monitor.wait_for_more("readings_total{instrument=\"b\"", 10.0);

    expect_recovery(&monitor, &instrument);
    assert_eq!(monitor.metrics("connections_total"), [2.0, 1.0]);
}

#[test]
fn an_instrument_that_hangs_is_stale_and_is_reconnected() {
    on_both_ports(|instrument| {
        let monitor = Monitor::start(&[&instrument.address, "--timeout", "1s"]);
        monitor.wait_for("vswr", 3.0);
        instrument.state().mood = Mood::Hung;
        expect_stale(&monitor, "no answer within 1s");
        assert_eq!(monitor.metric("interlock_permit"), None);
        expect_recovery(&monitor, &instrument);
        assert!(monitor.metric("connections_total") >= Some(2.0));
    });
}

#[test]
fn a_reading_expires_while_the_link_is_still_waiting() {
    let instrument = StandIn::on_socket();
    let mut monitor = Monitor::start(&[
        &instrument.address,
        "--timeout",
        "1h",
        "--stale-after",
        "200ms",
    ]);
    monitor.wait_for("vswr", 3.0);
    instrument.state().mood = Mood::Hung;
    expect_stale(&monitor, "fallen silent");
    assert_eq!(monitor.metric("interlock_permit"), None);
    assert!(monitor.0.interrupt().success());
}

#[test]
fn an_instrument_that_restarts_is_set_streaming_again() {
    on_both_ports(|instrument| {
        let monitor = Monitor::patient(&[&instrument.address]);
        // A board with a built-in setup streams from power-up; any other falls silent.
        for (connections, streaming) in [(2.0, false), (3.0, true)] {
            monitor.wait_for_more("readings_total", 20.0);
            *instrument.state() = State {
                streaming,
                ..State::default()
            };
            monitor.wait_for("connections_total", connections);
        }
        expect_recovery(&monitor, &instrument);
        assert_eq!(monitor.metric("lost_readings_total"), Some(0.0));
    });
}

#[test]
fn garbage_withdraws_the_reading_at_once() {
    let endless: &[u8] = [vec![b'9'; 40_000], vec![b'\n']].concat().leak();
    let kinds = [
        b"\xff\x00\xfe\n",
        &b"hello\n"[..],
        streamed("READ,1,9.0,NaN,0,-9,0,3,0").leak(),
        b"!READ,1,9.0,0.3,0,-9,0,3,0*00\n",
        b"!READ,1,9.0,0.3\n",
        endless,
    ];
    for (n, garbage) in kinds.into_iter().enumerate() {
        let instrument = if n == 0 {
            StandIn::on_terminal()
        } else {
            StandIn::on_socket()
        };
        let monitor = Monitor::patient(&[&instrument.address]);
        monitor.wait_for("vswr", 3.0);
        instrument.state().mood = Mood::Garbling(garbage);
        monitor.wait_for_more("bad_lines_total", 1.0);
        expect_stale(&monitor, "no sense");
        expect_recovery(&monitor, &instrument);
    }
}

#[test]
fn the_interlock_is_still_reported_when_frames_stop() {
    let instrument = StandIn::on_socket();
    let monitor = Monitor::start(&[&instrument.address, "--stale-after", "200ms"]);
    monitor.wait_for("interlock_permit", 1.0);
    let mut state = instrument.state();
    (state.mood, state.interlock, state.trips) = (Mood::NoFrames, 0x82, 1);
    drop(state);
    monitor.wait_for("interlock_fault{cause=\"stalled\"", 1.0);
    expect_stale(&monitor, "");
}

#[test]
fn no_signal_is_not_a_perfect_match() {
    let instrument = StandIn::on_socket();
    let monitor = Monitor::patient(&[&instrument.address]);
    monitor.wait_for("vswr", 3.0);
    let mut state = instrument.state();
    (state.gamma, state.flags) = ([0.0; 2], 4);
    drop(state);
    monitor.wait_for("flag{flag=\"weak_signal\"", 1.0);
    assert_eq!(monitor.metric("vswr"), None);
    assert_eq!(
        monitor.state()["hold"]["gamma_mag"],
        serde_json::json!([0.5, 0.5])
    );
}

#[test]
fn gaps_in_the_sequence_are_counted_across_its_wrap() {
    let instrument = StandIn::on_socket();
    let mut state = instrument.state();
    (state.sequence, state.readings_left) = (u32::MAX - 5, 3);
    drop(state);
    let monitor = Monitor::patient(&[&instrument.address]);
    monitor.wait_for("readings_total", 3.0);
    let mut state = instrument.state();
    (state.sequence, state.readings_left) = (state.sequence.wrapping_add(7), 2);
    drop(state);
    monitor.wait_for("readings_total", 5.0);
    assert_eq!(monitor.metric("lost_readings_total"), Some(7.0));
}

#[test]
fn a_serial_port_that_appears_later_is_found_and_is_left_quiet() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ttyUSB0");
    let mut monitor = Monitor::patient(&[path.to_str().unwrap()]);
    expect_stale(&monitor, "cannot connect");

    let instrument = StandIn::on_terminal();
    std::os::unix::fs::symlink(&instrument.address, &path).unwrap();
    monitor.wait_for("vswr", 3.0);
    assert!(monitor.0.interrupt().success());
    wait_until("the stream is off", || !instrument.state().streaming);
}

#[test]
fn a_board_without_a_setup_says_so_until_it_gets_one() {
    let instrument = StandIn::on_terminal();
    instrument.state().has_setup = false;
    let monitor = Monitor::patient(&[&instrument.address]);
    expect_stale(&monitor, "has no setup");
    instrument.state().has_setup = true;
    monitor.wait_for("vswr", 3.0);
}

#[test]
fn another_maker_s_instrument_is_named_and_left_alone() {
    let instrument = StandIn::on_socket();
    instrument.state().identity = "Acme,Voltmeter,7,1.0";
    let monitor = Monitor::patient(&[&instrument.address]);
    expect_stale(
        &monitor,
        "not a quadprobe: it calls itself `Acme,Voltmeter,7,1.0`",
    );
    assert!(!instrument.state().streaming);
}
