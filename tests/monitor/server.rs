//! The HTTP server, and the command line that starts it.

use std::io::{Read, Write};
use std::net::TcpStream;

use crate::common::{refusal, run};
use crate::process::{Monitor, PATIENCE};
use crate::stand_in::StandIn;

fn status(monitor: &Monitor, request: &str) -> u16 {
    let (head, _) = monitor.0.exchange(request).unwrap();
    head.split(' ').nth(1).unwrap().parse().unwrap()
}

#[test]
fn only_loopback_names_and_allowed_ones_are_answered() {
    let instrument = StandIn::on_socket();
    let monitor = Monitor::start(&[&instrument.address, "--allow-host", "rf.test"]);
    let with_host = |host| {
        status(
            &monitor,
            &format!("GET /metrics HTTP/1.1\r\nhost: {host}\r\n\r\n"),
        )
    };
    for host in [
        "localhost",
        "LOCALHOST:8080",
        "127.0.0.1:9725",
        "[::1]:9725",
        "[::1]",
        "rf.test:443",
    ] {
        assert_eq!(with_host(host), 200, "{host}");
    }
    for host in [
        "other.test",
        "localhost.other.test",
        "127.0.0.1.other.test:80",
        "localhost:80@other.test",
        "",
    ] {
        assert_eq!(with_host(host), 403, "{host}");
    }
    let plain = Monitor::start(&[&StandIn::on_socket().address]);
    assert_eq!(
        status(&plain, "GET / HTTP/1.1\r\nHost: rf.test\r\n\r\n"),
        403
    );
    assert!(run(&[&"monitor", &"--help"]).contains("[default: 127.0.0.1:9725]"));
}

#[test]
fn it_is_read_only_and_refuses_malformed_requests() {
    let instrument = StandIn::on_socket();
    let monitor = Monitor::start(&[&instrument.address]);
    let endless = format!("GET / HTTP/1.1\r\nCookie: {}", "x".repeat(40_000));
    for (request, expected) in [
        ("POST /state/0 HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}", 405),
        ("DELETE / HTTP/1.1\r\n\r\n", 405),
        ("GET /../Cargo.toml HTTP/1.1\r\n\r\n", 404),
        ("GET /state/99?x=1 HTTP/1.1\r\n\r\n", 200),
        ("\u{1}nonsense\r\n\r\n", 400),
        (&endless, 431),
    ] {
        assert_eq!(status(&monitor, request), expected, "{request:.40}");
    }
    let (head, body) = monitor.0.exchange("HEAD / HTTP/1.1\r\n\r\n").unwrap();
    assert!(head.contains("content-security-policy: default-src 'self'") && body.is_empty());
}

#[test]
fn slow_browsers_hold_up_nothing_and_are_dropped() {
    let instrument = StandIn::on_socket();
    let monitor = Monitor::patient(&[&instrument.address]);
    let browser = |request: &&str| {
        let mut socket = TcpStream::connect(&monitor.0.address).unwrap();
        socket.write_all(request.as_bytes()).unwrap();
        socket
    };
    let never_reads = "GET /state/0 HTTP/1.1\r\n\r\n";
    let mut slow: Vec<_> = ["", "GET /state/0 HT", never_reads]
        .iter()
        .cycle()
        .take(60)
        .map(browser)
        .collect();

    monitor.wait_for_more("readings_total", 100.0);
    assert_eq!(monitor.metric("lost_readings_total"), Some(0.0));
    slow[1].set_read_timeout(Some(PATIENCE)).unwrap();
    assert_eq!(slow[1].read(&mut [0]).unwrap(), 0);
}

#[test]
fn instruments_come_from_a_list_as_editors_save_it() {
    let (first, second) = (StandIn::on_socket(), StandIn::on_terminal());
    let list = tempfile::NamedTempFile::new().unwrap();
    let text = format!(
        "\u{feff}# site 4\r\n\r\n  Mât nord = {}  \r\n{}",
        first.address, second.address
    );
    std::fs::write(&list, text).unwrap();
    let monitor = Monitor::start(&["--list", list.path().to_str().unwrap()]);
    monitor.wait_for("live{instrument=\"Mât nord\"}", 1.0);
    monitor.wait_for(&format!("live{{instrument=\"{}\"}}", second.address), 1.0);
}

#[test]
fn bad_arguments_get_one_line() {
    let instrument = StandIn::on_socket();
    let address = &instrument.address;
    let list = tempfile::NamedTempFile::new().unwrap();
    for (text, cause) in [
        (
            format!("a={address}\n\nnowhere\n"),
            "line 3: `nowhere` is neither HOST:PORT",
        ),
        (format!("a={address}\nb={address}\n"), "is given twice"),
        (
            format!("a={address}\na=./other\n"),
            "line 2: `a` is given twice",
        ),
        (format!("={address}\n"), "line 1: the name of"),
        ("# none\n".into(), "names no instrument"),
        (
            (0..501).map(|n| format!("./port{n}\n")).collect(),
            "line 501: one monitor watches at most 500",
        ),
    ] {
        std::fs::write(&list, text).unwrap();
        let message = refusal(&[&"monitor", &"--list", &list.path()]);
        assert!(message.contains(cause), "{message}");
    }
    assert!(refusal(&[&"monitor", address, &"--listen", address]).contains("cannot listen on"));
}
