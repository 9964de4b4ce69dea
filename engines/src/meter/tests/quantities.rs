//! Watts, line loss, impedance and clipping; the trigger commands; and frames as a block.

use quadprobe_fw::fixed::types::I12F20;
use quadprobe_golden::Complex64;
use quadprobe_golden::Topology::{Coupler, Dual, Switched};
use quadprobe_hdl::Iq;

use super::bench::Bench;
use super::{LOAD, all_methods, assert_gamma, default_settings, frame, numbers};

#[track_caller]
fn assert_near(reply: &str, wanted: &[f64]) {
    let found = numbers(reply);
    assert_eq!(found.len(), wanted.len(), "{reply}");
    for (found, wanted) in found.iter().zip(wanted) {
        assert!(
            (found - wanted).abs() <= 1e-3 * wanted.abs(),
            "{reply}: not {wanted}"
        );
    }
}

#[test]
fn a_pulse_has_its_mean_and_its_peak_power_in_every_unit() {
    let mut settings = default_settings(Coupler);
    settings.full_scale_dbm = Some(I12F20::from_num(70));
    let pulse = (0..40).map(|n| frame(Coupler, LOAD, if n < 10 { -10.0 } else { -200.0 }));
    let mut bench = Bench::playing(&settings, Coupler, pulse.collect());
    let powers = "POW?;POW:REFL?;PEAK?;REFL:PEAK?";
    let reply = bench.ask(&format!(
        "FETC:WATT?;{powers};:UNIT:POW DBM;:FETC:{powers};:UNIT:POW W;:FETC:{powers};:FETC:COH?"
    ));
    let watts = [250.0, 250.0 / 9.0, 1000.0, 1000.0 / 9.0];
    let [dbfs, dbm] = [-40.0, 30.0].map(|offset| watts.map(|w| 10.0 * f64::log10(w) + offset));
    assert_near(&reply, &[&watts[..3], &dbfs, &dbm, &watts, &[1.0]].concat());

    assert_near(
        &bench.ask("POW:FSC -31 DBM;:MEAS:POW?"),
        &[10f64.powf(-7.1)],
    );
    assert_eq!(bench.ask("*RST;UNIT:POW?;:POW:FSC?"), "DBFS;-31.0000");
    bench.board().frame = Some(frame(Coupler, LOAD, -200.0));
    assert_near(&bench.ask("MEAS:WATT?"), &[0.0; 3]);
}

#[test]
fn what_the_board_cannot_know_is_not_a_number() {
    let mut bench = Bench::new(Dual);
    assert_eq!(
        bench.ask("POW:FSC?;:MEAS:WATT?;COH?;POW:PEAK?"),
        "9.91E37;9.91E37,9.91E37,9.91E37;9.91E37;9.91E37"
    );
    assert_eq!(
        (bench.ask("UNIT:POW W;POW?"), bench.errors()),
        ("DBFS".into(), vec![-221])
    );
}

#[test]
fn gamma_is_that_at_the_load_and_power_that_at_the_sensor() {
    for (topology, method) in all_methods() {
        let mut bench = Bench::new(topology);
        bench.tell(&format!("METH {method};:CORR:LOSS 3.0103 DB"));
        assert_gamma(&bench.ask("MEAS:GAMM?"), 2.0 * LOAD);
        assert_near(
            &bench.ask("FETC:VSWR?;POW?;POW:REFL?"),
            &[5.0, -10.0, -19.542],
        );
    }
}

#[test]
fn the_installation_survives_a_reset_and_is_in_the_setup() {
    let mut bench = Bench::new(Switched);
    bench.tell("CORR:LOSS 1;IMP 75 OHM;:CLIP 12000;*RST");
    let setup = format!("SYST:SET {}", bench.ask("SYST:SET?"));
    let mut other = Bench::without_setup();
    other.tell(&setup);
    for bench in [&mut bench, &mut other] {
        assert_eq!(bench.ask("CORR:LOSS?;IMP?;:CLIP?"), "1.0000;75.0000;12000");
    }
}

#[test]
fn the_impedance_is_that_on_the_reference() {
    let mut bench = Bench::new(Coupler);
    let ohms = 75.0 * (1.0 + LOAD) / (1.0 - LOAD);
    assert_near(&bench.ask("CORR:IMP 75;:MEAS:IMP?"), &[ohms.re, ohms.im]);
    bench.board().frame = Some(frame(Coupler, Complex64::ONE, -10.0));
    assert!(numbers(&bench.ask("MEAS:IMP?"))[0].abs() > 1e8);
}

#[test]
fn a_twelve_bit_adc_clips_at_its_own_level() {
    let mut bench = Bench::new(Coupler);
    bench.board().frame = Some(vec![Iq::new(32_752, 0), Iq::new(1000, 0)]);
    assert_eq!(bench.ask("MEAS:FLAG?;:CLIP 32752;:MEAS:FLAG?"), "0;2");
}

#[test]
fn read_and_fetch_report_the_configured_function() {
    let mut bench = Bench::new(Switched);
    assert_gamma(&bench.ask("READ?"), LOAD);
    assert_eq!(bench.ask("CONF?;CONF:VSWR;:CONF?"), "\"GAMM\";\"VSWR\"");
    bench.board().frame = Some(frame(Switched, 1.5 * LOAD, -10.0));
    assert_near(&bench.ask("FETC?;:INIT;:FETC?"), &[2.0, 3.0]);
    assert_near(&bench.ask("MEAS:POW:REFL?;:READ?"), &[-16.02; 2]);
    assert_eq!(bench.ask("CONF?;*RST;CONF?"), "\"POW:REFL\";\"GAMM\"");
}

#[test]
fn frames_come_as_a_definite_length_block() {
    let mut bench = Bench::new(Coupler);
    bench.board().frame = Some(vec![Iq::new(0x0a21, -2), Iq::new(3, 0x1234)]);
    let frame = [0x0a, 0x21, 0xff, 0xfe, 0, 3, 0x12, 0x34];
    assert_eq!(
        bench.exchange_bytes(b"FORM INT,16;:TRAC:RAW? 128\n"),
        [b"#41024", &frame.repeat(128)[..], b"\n"].concat()
    );
    assert_eq!(
        bench.exchange_bytes(b"FORM:BORD SWAP;:TRAC:RAW?;:FORM?\n"),
        b"#18\x21\x0a\xfe\xff\x03\0\x34\x12;INT,16\n"
    );
    assert_eq!(bench.ask("*RST;TRAC:RAW?"), "2593,-2,3,4660");
}

#[test]
fn the_stream_carries_the_details_on_request() {
    let mut bench = Bench::new(Switched);
    let details = bench.ask("FETC:DET?");
    let output = bench.exchange(b"STR:DET ON;:STR ON\n") + &bench.wait_ms(20);
    let (values, _) = output.split_once('*').unwrap();
    assert!(values.ends_with(&format!(",0,0,0,{details}")), "{output}");
}

#[test]
fn windows_that_close_faster_than_they_are_read_still_give_readings() {
    let mut bench = Bench::new(Coupler);
    bench.tell("AVER:COUN 1");
    bench.board().access_clocks = 1000;
    assert_gamma(&bench.ask("MEAS:GAMM?"), LOAD);
}
