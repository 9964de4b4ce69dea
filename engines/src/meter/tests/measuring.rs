//! Readings, settings and the stream.

use quadprobe_fw::image::{PowerUp, built_in_block};
use quadprobe_golden::Topology::{Dual, Switched};
use quadprobe_golden::{Complex64, Geometry, Head, Method};

use super::bench::Bench;
use super::{LOAD, all_methods, assert_gamma, default_settings, frame, numbers};
use crate::meter::settings;

#[test]
fn every_method_measures_the_load() {
    for (topology, method) in all_methods() {
        let mut bench = Bench::new(topology);
        bench.tell(&format!("METH {method}"));
        let reply = bench.ask("MEAS:ALL?;:FETC:GAMM?;MAGN?;PHAS?;VSWR?;RLOS?;POW?;FLAG?;POW:REFL?");
        assert_gamma(&reply, LOAD);
        let values = numbers(&reply);
        let wanted = [1.0 / 3.0, 126.87, 2.0, 9.542, -10.0, 0.0, 16.0];
        for (found, wanted) in values[2..9].iter().zip(wanted) {
            assert!(
                (found - wanted).abs() <= 1e-3 * f64::abs(wanted),
                "{method}: {reply}"
            );
        }
        assert_eq!(values[..8], values[9..17], "{method}");
        assert!((values[17] + 19.542).abs() < 0.02, "{method}: {reply}");
    }
}

#[test]
fn what_has_no_finite_value_reads_as_infinity() {
    let mut bench = Bench::new(Switched);
    bench.board().frame = Some(frame(Switched, Complex64::new(-1.01, 0.0), -10.0));
    assert_eq!(
        bench.ask("MEAS:VSWR?;:FETC:FLAG?;:STAT:QUES:COND?"),
        "9.9E37;16;16"
    );
    bench.board().frame = Some(frame(Switched, LOAD, -200.0));
    assert_eq!(
        bench.ask("MEAS:ALL?"),
        "0.0000000,0.0000000,0.0000000,0.0000,1.00000,9.9E37,-9.9E37,4,16"
    );
}

#[test]
fn a_measurement_owes_nothing_to_the_load_before_it() {
    for method in ["COH", "SPEC", "AVER"] {
        let mut bench = Bench::new(Switched);
        bench.tell(&format!("METH {method}"));
        bench.wait_ms(107);
        bench.board().frame = Some(frame(Switched, -LOAD, -10.0));
        assert_gamma(&bench.ask("MEAS:GAMM?"), -LOAD);
    }
}

#[test]
fn no_answer_comes_from_before_a_change_of_settings() {
    let mut bench = Bench::new(Switched);
    assert_gamma(&bench.ask("METH PHAS;:FETC:GAMM?"), LOAD);
    bench.board().frame = Some(frame(Switched, -LOAD, -10.0));
    // The tag comes round again while the phase path still holds its old result.
    (0..255).for_each(|_| bench.tell("METH COH"));
    assert_gamma(&bench.ask("METH PHAS;:FETC:GAMM?"), -LOAD);
    assert_eq!(numbers(&bench.ask("AVER:COUN 5;:FETC:ALL?"))[8], 5.0);

    // The same frames, on a head whose probes are a quarter wave further on.
    let moved = Head::new(Switched, Geometry::eighth_wave(80.0, 200.0).unwrap()).unwrap();
    let setup = settings(&moved, Method::Coherent).unwrap().scpi_command();
    assert_gamma(&bench.ask(&format!("{setup};:FETC:GAMM?")), LOAD);
    assert_eq!(
        format!("SYST:SET {}", bench.ask("SYST:SET?")),
        setup.to_string()
    );
}

#[test]
fn a_query_that_gets_no_reading_still_answers() {
    let mut bench = Bench::without_setup();
    assert_eq!(
        (bench.ask("MEAS:GAMM?"), bench.errors()),
        ("9.91E37,9.91E37".into(), vec![-221])
    );
    assert_eq!(bench.ask("SYST:SET?"), "\"\"");

    bench.tell(&default_settings(Switched).scpi_command().to_string());
    assert_gamma(&bench.ask("FETC:GAMM?"), LOAD);
    let sound = bench.board().frame.take();
    for query in ["MEAS:VSWR?", "FETC:VSWR?", "TRAC:RAW?"] {
        assert_eq!(
            (bench.ask(query), bench.errors()),
            ("9.91E37".into(), vec![-230]),
            "{query}"
        );
    }
    bench.board().frame = sound;
    bench.wait_ms(2);
    bench.tell("AVER:COUN MAX;:SYST:TIM 0.3");
    assert_eq!(
        (bench.ask("MEAS:VSWR?"), bench.errors()),
        ("9.91E37".into(), vec![-365])
    );
    assert_gamma(&bench.ask("*RST;MEAS:GAMM?"), LOAD);
}

#[test]
fn a_method_that_the_head_cannot_use_is_refused() {
    let off_centre = Head::new(
        Switched,
        Geometry::eighth_wave(30.0, 200.0)
            .and_then(|g| Geometry::new(g.positions_mm(), 333.0))
            .unwrap(),
    );
    let mut calibrated = default_settings(Switched);
    calibrated.calibrated = true;
    let off_centre = settings(&off_centre.unwrap(), Method::Coherent).unwrap();
    for (setup, topology, method, kept) in [
        (off_centre, Switched, "SPEC", "COH"),
        (calibrated, Switched, "SPEC", "COH"),
        (default_settings(Switched), Switched, "FIT", "COH"),
        (default_settings(Dual), Dual, "COH", "FIT"),
    ] {
        let mut bench = Bench::with_settings(&setup, topology);
        assert_eq!(
            (bench.ask(&format!("METH {method};METH?")), bench.errors()),
            (kept.into(), vec![-221])
        );
    }
}

#[test]
fn the_setup_is_reported_and_raw_frames_are_as_the_adc_gave_them() {
    let mut setup = default_settings(Dual);
    (setup.frequency_hz, setup.frame_period_ns, setup.invert_q) = (94_000_000_001, 400_000, true);
    let mut bench = Bench::with_settings(&setup, Dual);
    assert_eq!(
        bench.ask("TOP?;FREQ?;CORR?;FRAM:RATE?"),
        "DUAL;94000000001;0;2500.000"
    );

    let inverted = bench.board().frame.as_mut().unwrap();
    inverted.iter_mut().for_each(|sample| sample.q = -sample.q);
    let counts = inverted
        .iter()
        .flat_map(|sample| [sample.i, sample.q])
        .map(|part| f64::from(part.to_bits()));
    let counts: Vec<_> = counts.collect();
    assert_gamma(&bench.ask("MEAS:GAMM?"), LOAD);
    assert_eq!(numbers(&bench.ask("TRAC:RAW? 256")), counts.repeat(256));
}

/// The kind and the values of a streamed line, whose checksum must be right.
fn streamed(line: &str) -> (&str, Vec<f64>) {
    let (body, checksum) = line.strip_prefix('!').unwrap().split_once('*').unwrap();
    assert_eq!(
        checksum,
        format!("{:02X}", body.bytes().fold(0, |sum, byte| sum ^ byte))
    );
    let (kind, values) = body.split_once(',').unwrap();
    (kind, numbers(values))
}

#[test]
fn the_stream_has_every_reading_and_keeps_clear_of_replies() {
    let mut bench = Bench::new(Switched);
    let mut output = bench.exchange(b"STR ON\n") + &bench.wait_ms(70);
    output += &bench.exchange(b"MEAS:VSWR?\n");
    output += &bench.wait_ms(40);
    output += &bench.exchange(b"*OPC?;MEAS:FLAG?;:STR OFF\n");
    let (lines, replies): (Vec<_>, Vec<_>) = output.lines().partition(|line| line.starts_with('!'));
    assert_eq!((replies.len(), replies[1]), (2, "1;0"));
    assert_eq!(lines.len(), 8);
    for (number, line) in (1..).map(f64::from).zip(lines) {
        let (kind, values) = streamed(line);
        assert_eq!(
            (kind, values[0], &values[5..]),
            ("READ", number, &[0.0; 3][..])
        );
        assert!((values[1] - 0.016 * number).abs() < 0.002, "{line}");
        assert!(
            (Complex64::new(values[2], values[3]) - LOAD).norm() < 1e-4
                && (values[4] + 10.0).abs() < 1e-3,
            "{line}"
        );
    }
    assert_eq!(bench.wait_ms(50), "");
}

#[test]
fn without_readings_the_stream_still_shows_the_interlock() {
    let mut bench = Bench::new(Switched);
    bench.tell("AVER:COUN MAX;:INT:ARM");
    bench.wait_ms(5);
    bench.board().frame = None;
    let output = bench.exchange(b"STR ON\n") + &bench.wait_ms(1100);
    let lines: Vec<_> = output
        .lines()
        .map(streamed)
        .map(|(kind, values)| (kind, values[1], values[2]))
        .collect();
    assert_eq!(lines, [("IDLE", 130.0, 1.0); 2]);
}

#[test]
fn the_power_up_stream_ends_at_the_first_byte() {
    let block = built_in_block(Some((&default_settings(Switched), PowerUp::Stream)));
    let mut bench = Bench::with_block(&block, Switched);
    assert_eq!(bench.wait_ms(40).lines().map(streamed).count(), 2);
    assert_eq!(bench.exchange(b"*") + &bench.wait_ms(40), "");
    assert_eq!(bench.ask("OPC?"), "1");
    assert_eq!(Bench::new(Switched).wait_ms(1100), "");

    let mut damaged = block;
    damaged[40] ^= 1;
    let mut bench = Bench::with_block(&damaged, Switched);
    assert_eq!(
        (bench.wait_ms(40), bench.errors()),
        (String::new(), vec![-315])
    );
}
