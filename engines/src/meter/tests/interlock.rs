//! The interlock's limits, in the units that SCPI takes, and the record of a trip.

use quadprobe_golden::Complex64;
use quadprobe_golden::Topology::{self, Coupler, Dual, Switched, Vi};
use quadprobe_registers::soc::leds;

use super::bench::Bench;
use super::{LOAD, default_settings, frame, numbers};

const PERMITTED: &str = "3";
const VSWR_FAULT: &str = "18";
const REFLECTED_FAULT: &str = "34";

/// The state after arming with these limits on a steady load.
fn state(topology: Topology, limits: &str, magnitude: f64, dbfs: f64) -> String {
    let mut bench = Bench::new(topology);
    bench.board().frame = Some(frame(topology, Complex64::from_polar(magnitude, 2.2), dbfs));
    bench.ask(&format!("INT:LIM:{limits};:INT:ARM;STAT?"))
}

#[test]
fn the_state_follows_from_the_command_before_it() {
    let mut bench = Bench::new(Switched);
    assert_eq!(
        bench.ask("INT:ARM;STAT?;LIM:VSWR 1.5;:INT:STAT?;CLE;STAT?;LIM:VSWR 3;:INT:CLE;STAT?"),
        [PERMITTED, VSWR_FAULT, VSWR_FAULT, PERMITTED].join(";")
    );
    assert_eq!(bench.ask("INT:TRIP:COUN?"), "2");
}

#[test]
fn a_run_of_changes_loses_no_frame() {
    let mut bench = Bench::new(Switched);
    bench.tell("INT:ARM");
    let changes = "INT:LIM:COUN 1;*RST;:AVER:COUN 4;".repeat(30);
    assert_eq!(
        bench.ask(&format!("{changes}:FETC:FLAG?;:INT:STAT?")),
        format!("0;{PERMITTED}")
    );
}

#[test]
fn the_vswr_limit_is_where_it_was_set() {
    for topology in [Switched, Dual, Coupler, Vi] {
        for vswr in [1.2, 2.0, 10.0] {
            let (limits, limit) = (format!("VSWR {vswr}"), (vswr - 1.0) / (vswr + 1.0));
            assert_eq!(
                state(topology, &limits, limit - 0.002, -8.0),
                PERMITTED,
                "{topology} {vswr}"
            );
            for magnitude in [limit + 0.002, 1.0] {
                assert_eq!(
                    state(topology, &limits, magnitude, -8.0),
                    VSWR_FAULT,
                    "{topology} {vswr}"
                );
            }
        }
    }
}

#[test]
fn the_power_limit_and_the_gate_are_where_they_were_set() {
    assert_eq!(state(Switched, "REFL -30", 0.1, -10.05), PERMITTED);
    assert_eq!(state(Switched, "REFL -30", 0.1, -9.95), REFLECTED_FAULT);
    assert_eq!(state(Switched, "GATE -30", 0.9, -30.05), PERMITTED);
    assert_eq!(state(Switched, "GATE -30", 0.9, -29.95), VSWR_FAULT);
    for magnitude in [0.51, 0.7, 1.0] {
        assert_eq!(state(Dual, "GATE -15", magnitude, -14.9), VSWR_FAULT);
        assert_eq!(state(Dual, "GATE -15", magnitude, -19.0), PERMITTED);
    }
}

#[test]
fn a_trip_leaves_a_record_that_only_clearing_removes() {
    let mut bench = Bench::new(Switched);
    bench.tell("INT:LIM:COUN 3;:INT:ARM");
    let arc = |frames| vec![frame(Switched, -Complex64::ONE, -10.0); frames];
    bench.board().burst.extend(arc(2));
    bench.wait_ms(1500);
    assert_eq!(bench.ask("INT:STAT?;TRIP?;:TRAC:TRIP:POIN?"), "3;0;0,0");

    bench.board().burst.extend(arc(3));
    bench.wait_ms(80);
    assert_eq!(
        bench.board().lamps & (leds::ARMED | leds::TRIPPED),
        leds::ARMED | leds::TRIPPED
    );
    let sound = bench.ask("TRAC:RAW?");
    bench.tell("*RST;METH PHAS;:INT:LIM:GATE -50");
    assert_eq!(bench.ask("INT:STAT?;TRIP?;TRIP:COUN?"), "18;1;1");

    let [frames, trigger] = numbers(&bench.ask("TRAC:TRIP:POIN?"))[..] else {
        panic!()
    };
    assert_eq!(frames - trigger, 65.0);
    let record = numbers(&bench.ask("TRAC:TRIP?"));
    assert_eq!(record.len() as f64, 8.0 * frames);
    let arcing = record
        .chunks(8)
        .zip(0..)
        .filter(|(frame, _)| *frame != numbers(&sound));
    let arcing: Vec<_> = arcing.map(|(_, index)| f64::from(index)).collect();
    assert_eq!(arcing, [trigger - 2.0, trigger - 1.0, trigger]);
    assert_eq!(bench.ask(&format!("TRAC:TRIP? {},1", trigger + 1.0)), sound);
    assert_eq!(
        (bench.ask(&format!("TRAC:TRIP? 1,{frames}")), bench.errors()),
        ("9.91E37".into(), vec![-222])
    );

    bench.tell("INT:CLE");
    bench.wait_ms(2);
    assert_eq!(
        bench.ask("INT:STAT?;TRIP:COUN?;:TRAC:TRIP:POIN?"),
        "3;1;0,0"
    );
}

#[test]
fn frames_that_stop_trip_and_leave_their_record() {
    let mut bench = Bench::new(Switched);
    bench.tell("INT:LIM:TIM 20 ms;:INT:ARM");
    bench.wait_ms(10);
    bench.board().frame = None;
    bench.wait_ms(18);
    assert_eq!(bench.ask("INT:STAT?"), PERMITTED);
    bench.wait_ms(23);
    let [state, frames, trigger] = numbers(&bench.ask("INT:STAT?;:TRAC:TRIP:POIN?"))[..] else {
        panic!()
    };
    assert_eq!((state, frames - trigger), (130.0, 1.0));
}

#[test]
fn the_interlock_is_armed_only_with_limits_that_are_in_force() {
    let mut bench = Bench::without_setup();
    assert_eq!(
        (bench.ask("INT:LIM:REFL -5;:INT:ARM"), bench.errors()),
        (String::new(), vec![-221])
    );
    bench.tell(&format!(
        "{};:INT:ARM",
        default_settings(Switched).scpi_command()
    ));
    bench.wait_ms(2);
    assert_eq!(bench.ask("INT:STAT?"), PERMITTED);

    bench.board().frame = Some(frame(Dual, LOAD, -10.0));
    bench.tell(&default_settings(Dual).scpi_command().to_string());
    bench.exchange(b"INT:ARM\nINT:LIM:REFL -3\n");
    assert_eq!(
        (bench.ask("INT:ARM?"), bench.errors()),
        ("0".into(), vec![-221, -221])
    );
    assert_eq!(bench.ask("INT:LIM:REFL MAX;:INT:ARM;ARM?;DIS;ARM?"), "1;0");
}
