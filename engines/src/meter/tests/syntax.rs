//! Lines, headers, parameters, errors and the status registers.

use quadprobe_fw::Instrument;
use quadprobe_golden::Topology::Switched;
use quadprobe_registers::soc::{leds, receive};
use rand::seq::IndexedRandom;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::bench::{Bench, FakeBoard};
use super::{LOAD, assert_gamma};

/// Every command that has been released, with a parameter where it needs one. None is ever removed.
const RELEASED: &str = include_str!("commands.txt");

#[test]
fn every_command_is_pinned_and_runs_in_both_its_forms() {
    let mut pinned: Vec<_> = RELEASED
        .lines()
        .map(|line| line.split(' ').next().unwrap())
        .collect();
    let mut present: Vec<_> = Instrument::<FakeBoard>::headers()
        .flat_map(|(header, has_query)| {
            [
                Some(header.to_owned()),
                has_query.then(|| format!("{header}?")),
            ]
        })
        .flatten()
        .collect();
    pinned.sort_unstable();
    present.sort_unstable();
    assert_eq!(present, pinned);

    let setup = super::default_settings(Switched).scpi_command().to_string();
    for line in RELEASED.lines() {
        let required: Vec<_> = line
            .split(':')
            .filter(|node| !node.starts_with('['))
            .collect();
        let (header, parameter) = line.split_once(' ').unwrap_or((line, ""));
        let mark = if header.ends_with("]?") { "?" } else { "" };
        let lost = if header.ends_with(']') { parameter } else { "" };
        let short = format!("{}{mark} {lost}", required.join(":")).replace(char::is_lowercase, "");
        for form in [short, line.replace(['[', ']'], "").to_lowercase()] {
            let form = form.replace('#', setup.split(' ').nth(1).unwrap());
            let mut bench = Bench::new(Switched);
            let reply = bench.ask(&form);
            bench.ask("STR OFF");
            let needs_a_trip = header == "TRACe:TRIP:[DATA]?";
            assert_eq!(
                bench.errors(),
                Vec::from_iter(needs_a_trip.then_some(-230)),
                "{form}"
            );
            assert_eq!(!reply.is_empty(), header.ends_with('?'), "{form}");
        }
    }
}

#[test]
fn a_line_ends_in_any_way() {
    let mut bench = Bench::new(Switched);
    assert_eq!(
        bench.exchange(b"*OPC?\r*OPC?\n*OPC?\r\n\n \t*OPC? ;; \n\r"),
        "1\n1\n1\n1\n"
    );
    assert_eq!(bench.errors(), [0; 0]);
    assert_eq!(
        bench.ask("*idn?"),
        concat!("quadprobe,reflectometer,0,", env!("CARGO_PKG_VERSION"))
    );
}

#[test]
fn a_header_continues_from_the_path_before_it() {
    let mut bench = Bench::new(Switched);
    bench.tell("INT:LIM:VSWR 2.5;*WAI;COUN 7;:SENS:METH PHAS;AVER:COUN 9");
    assert_eq!(
        bench.ask("INT:LIM:VSWR?;*OPC?;COUN?;:AVER:COUN?;SENS:METH?"),
        "2.5000;1;7;9;PHAS"
    );
    assert_eq!(bench.ask("INT:LIM:VSWR?;:COUN?"), "2.5000");
    assert_eq!(bench.ask("COUN?"), "");
    assert_eq!(bench.errors(), [-113, -113]);
}

#[test]
fn numbers_take_every_usual_form() {
    let mut bench = Bench::new(Switched);
    for (header, value, reply) in [
        ("AVER:COUN", "+1.28e2", "128"),
        ("AVER:COUN", "0.6", "1"),
        ("AVER:COUN", "1.000000E+03", "1000"),
        ("AVER:COUN", "max", "268435455"),
        ("*ESE", "#hFe", "254"),
        ("*ESE", "#Q17", "15"),
        ("STAT:QUES:ENAB", "#B101", "5"),
        ("INT:LIM:VSWR", "1.01", "1.0100"),
        ("INT:LIM:VSWR", "2.", "2.0000"),
        ("INT:LIM:GATE", "-.5 dBFS", "-0.5000"),
        ("INT:LIM:GATE", "MINIMUM", "-100.0000"),
        ("INT:LIM:GATE", "-1e-999999999", "0.0000"),
        ("SYST:TIM", "1ms", "0.001"),
        ("SYST:TIM", "1.9999 S", "2.000"),
        ("STR", "0.2", "0"),
        ("INT:LIM:VSWR", "2.5 E0", "2.5000"),
        ("INT:LIM:GATE", "-3 e +1 DB", "-30.0000"),
        ("INT:LIM:VSWR", "DEFault", "3.0000"),
        ("AVER:COUN", "def", "16"),
        ("SYST:TIM", "DEF", "10.000"),
        ("*ESE", "DEF", "0"),
    ] {
        assert_eq!(
            bench.ask(&format!("{header} {value};:{header}?")),
            reply,
            "{header} {value}"
        );
    }
}

#[test]
fn a_bad_line_costs_one_standard_error_and_changes_nothing() {
    let mut bench = Bench::new(Switched);
    let overlong = format!("AVER:COUN 3{}", " ".repeat(1014));
    for (line, code) in [
        ("MEASU:GAMM?", -113),
        ("MEAS:GAMM", -113),
        ("*RST?", -113),
        (":::::::::", -113),
        ("BOGUS;AVER:COUN 3;WORSE", -113),
        ("AVER:COUN", -109),
        ("AVER:COUN 3,4", -108),
        ("*IDN? 1", -108),
        ("AVER:COUN ,", -102),
        ("AVER:COUN three", -104),
        ("AVER:COUN 1_0", -104),
        ("AVER:COUN #H", -104),
        ("AVER:COUN #B12", -104),
        ("AVER:COUN 3 V", -131),
        ("AVER:COUN 3 4", -104),
        ("AVER:COUN? 3", -104),
        ("FORM INT,8", -222),
        ("INT:LIM:SMO 3", -224),
        ("AVER:COUN #H100000003", -222),
        ("AVER:COUN 0", -222),
        ("AVER:COUN 1e999999999", -222),
        ("AVER:COUN 4294967299", -222),
        ("METH BEST", -224),
        ("METH FIT", -221),
        ("SYST:SET \"00;11", -151),
        ("SYST:SET '0011'", -224),
        ("AVER:COUN 3;\u{e9}", -101),
        (&overlong, -363),
    ] {
        assert_eq!(
            (bench.ask(line), bench.errors()),
            (String::new(), vec![code]),
            "{line}"
        );
        assert_eq!(bench.ask("AVER:COUN?;:METH?"), "16;COH", "{line}");
    }
    bench.tell(&overlong[..1024]);
}

#[test]
fn a_query_names_the_ends_of_its_range_and_its_default() {
    let mut bench = Bench::new(Switched);
    assert_eq!(
        bench.ask(
            "AVER:COUN 5;COUN? MAX;COUN? MIN;COUN? DEF;COUN?;:INT:LIM:COUN? MAX;VSWR? minimum"
        ),
        "268435455;1;16;5;65535;1.0100"
    );
    assert_eq!(
        (bench.ask("AVER:COUN? MOST"), bench.errors()),
        ("9.91E37".into(), vec![-224])
    );
}

#[test]
fn after_a_refusal_the_line_goes_on_but_grants_no_permit() {
    let mut bench = Bench::new(Switched);
    assert_eq!(
        bench.ask("INT:LIM:VSWR 0.5;VSWR?;COUN 2;COUN?;:INT:ARM;ARM?;*OPC?;:SYST:ERR?"),
        "3.0000;2;0;1;-222,\"Data out of range\""
    );
    assert_eq!(
        bench.ask("INT:LIM:VSWR 0.5;*CLS;*RST;:INT:ARM ON;ARM?"),
        "0"
    );
    bench.tell("INT:LIM:VSWR 1.5;COUN 1;:INT:ARM;LIM:VSWR 3");
    assert_eq!(bench.ask("INT:LIM:VSWR 0.5;:INT:CLE;TRIP?;*CLS"), "1");
    assert_eq!(bench.ask("*OPC?;BOGUS;*OPC?;WORSE"), "1");
    assert_eq!(bench.errors(), [-113]);
}

#[test]
fn disarming_and_the_common_commands_run_after_any_error() {
    for failure in [
        "MEAS:VSWR?",
        "AVER:COUN 0",
        "BOGUS",
        "AVER:COUN",
        "INT:ARM MAYBE",
    ] {
        for disarm in ["INT:DIS", "INT:ARM OFF", "INT:ARM 0"] {
            let mut bench = Bench::new(Switched);
            bench.tell("AVER:COUN MAX;:SYST:TIM 1 ms;:INT:ARM");
            bench.ask(&format!("{failure};:{disarm};*RST;*CLS;*OPC;:INT:ARM"));
            let state = bench.ask("INT:STAT?;:AVER:COUN?;*ESR?;:SYST:ERR:COUN?");
            assert_eq!(state, "0;16;1;0", "{failure};{disarm}");
        }
    }
}

#[test]
fn a_line_that_lost_bytes_is_not_run() {
    let mut bench = Bench::new(Switched);
    bench.exchange(b"AVER:COUN 1");
    bench
        .board()
        .received
        .push_back(receive::LOST | u32::from(b'0'));
    assert_eq!(
        bench.ask("\nAVER:COUN?;:SYST:ERR?"),
        "16;-363,\"Input buffer overrun;bytes were lost\""
    );
}

#[test]
fn garbage_costs_at_most_one_error_a_line() {
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut bench = Bench::new(Switched);
    let commands: Vec<_> = RELEASED
        .lines()
        .map(|line| line.replace(['[', ']'], ""))
        .collect();
    for case in 0..3000 {
        let mut line = commands.choose(&mut rng).unwrap().clone().into_bytes();
        if case % 4 == 0 {
            line = (0..rng.random_range(1..1500))
                .map(|_| rng.random())
                .collect();
        }
        for _ in 0..rng.random_range(1..4) {
            line.insert(
                rng.random_range(0..=line.len()),
                *b" ;:,?\"'*#.-+eE019".choose(&mut rng).unwrap(),
            );
        }
        line.retain(|byte| !b"\r\n".contains(byte));
        line.extend(b"\n*RST;SYST:TIM 0.1\n");
        bench.exchange(&line);
        let mut errors = bench.errors();
        // A semicolon can make two commands of one, and the first may be sound but refused.
        errors.retain(|&code| code > -200 || case % 4 == 0);
        assert!(errors.len() <= 1, "{}", line.escape_ascii());
    }
    assert_gamma(&bench.ask("MEAS:GAMM?"), LOAD);
}

#[test]
fn a_full_queue_keeps_its_oldest_errors() {
    let mut bench = Bench::new(Switched);
    bench.exchange(format!("METH\n{}", "X\n".repeat(20)).as_bytes());
    assert_eq!(bench.ask("SYST:ERR:COUN?"), "16");
    assert_ne!(bench.board().lamps & leds::ERROR, 0);
    assert_eq!(bench.errors(), [&[-109][..], &[-113; 14], &[-350]].concat());
    assert_eq!(bench.ask("SYST:ERR?"), "0,\"No error\"");
}

#[test]
fn events_reach_the_status_byte_through_their_masks() {
    let mut bench = Bench::new(Switched);
    assert_eq!(bench.ask("*ESR?;*ESR?;*OPC;*ESR?;*TST?"), "128;0;1;0");
    bench.exchange(b"BOGUS\nAVER:COUN 0\n");
    assert_eq!(
        bench.ask("*STB?;*ESE 32;*STB?;*SRE 96;*SRE?;*STB?;*ESR?"),
        "4;52;32;116;48"
    );
    assert_eq!(bench.ask("*CLS;*STB?"), "0");
    assert_eq!(bench.ask("STAT:OPER:ENAB 256;:INT:ARM;*STB?"), "128");
    assert_eq!(
        bench.ask("STAT:OPER?;OPER?;:STAT:PRES;OPER:ENAB?"),
        "256;0;0"
    );
}
