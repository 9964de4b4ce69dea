//! Decibels, magnitudes and angles, and units wherever a file states them.

use crate::{SLIDE, assert_refused, assert_rows, inspect, warnings};

fn mapped(entries: &str) -> String {
    format!("{SLIDE}[columns]\n{entries}")
}

#[test]
fn decibels_become_what_the_detector_would_give() {
    for name in [
        "u_dB",
        "Level dB",
        "LeveldB",
        "dB(S21)",
        "Level dB CH1",
        "Уровень, дБ",
        "电平（分贝）",
        "dB",
    ] {
        let text = format!("position_mm;{name}\n1;20\n");
        let setup = mapped(&format!("u = '{name}'"));
        assert_rows(&inspect("c.csv", &text, &setup), &[[1.0, 100.0]], name);
        assert_rows(
            &inspect("c.csv", &text, &format!("detector = 'linear'\n{setup}")),
            &[[1.0, 10.0]],
            name,
        );
    }
    for (head, watts) in [
        ("position_mm,u_dBm", 0.1),
        ("position_mm,u (dBW)", 100.0),
        ("position_mm,u\nmm,dBm", 0.1),
        ("# u in dBm\nposition_mm,u", 0.1),
        ("Y unit,dBm\nposition_mm,u", 0.1),
        ("position_mm,u (mW)", 0.02),
        ("Source power,-10 dBm\nposition_mm,u", 20.0),
        ("position_mm,u (after 10 dB pad)", 20.0),
    ] {
        assert_rows(
            &inspect("c.csv", format!("{head}\n1,20\n"), SLIDE),
            &[[1.0, watts]],
            head,
        );
    }
    let told = mapped("u = { name = 'CH2', unit = 'dB', scale = 2 }");
    assert_rows(
        &inspect("c.csv", "position_mm,CH2\n1,20\n", &told),
        &[[1.0, 200.0]],
        "unit",
    );
    assert_refused(
        "c.csv",
        "position_mm,i_dB,q_dB\n1,2,3\n",
        SLIDE,
        "is in dB, which i cannot be",
    );
}

#[test]
fn a_magnitude_and_an_angle_stand_for_i_and_q() {
    let pair = [1.0, 50.0, 7500f64.sqrt()];
    for text in [
        "position_mm,mag,deg\n1,100,60",
        "position_mm,Phase (°),Amplitude\n1,60,100",
        "position_mm,S21 (dB),S21 (deg)\n1,40,60",
        "position_mm,abs,phase_rad\n1,100,1.0471975511965976",
        "position_mm,magnitude,angle\n1,100,60",
        "position_mm,i,q\nmm,dB,deg\n1,40,60",
    ] {
        assert_rows(&inspect("c.csv", text, SLIDE), &[pair], text);
    }
    let told = mapped("i = 'A'\nq = { name = 'B', unit = 'deg' }");
    assert_rows(
        &inspect("c.csv", "position_mm,A,B\n1,100,60", &told),
        &[pair],
        "unit",
    );
    assert_refused(
        "c.csv",
        "position_mm,mag,phase\n1,100,1.05\n",
        SLIDE,
        "degrees or radians",
    );

    let coupler = "topology = 'coupler'\nfull_scale_dbm = 60\ninvert_q = true";
    let text = "refl_dBFS,refl_deg,fwd_dBm,fwd_phase_deg\n-40,90,40,0\n";
    assert_rows(
        &inspect("c.csv", text, coupler),
        &[[3276.8, 0.0, 0.0, -327.68]],
        text,
    );
    let text = "mag1,deg1,db2,deg2\n5,0,20,180\n";
    assert_rows(
        &inspect("c.csv", text, crate::DUAL),
        &[[5.0, 0.0, -10.0, 0.0]],
        text,
    );
}

#[test]
fn a_unit_may_be_in_the_preamble_or_in_another_alphabet() {
    let setup = mapped("position_mm = 'x'");
    for (head, has_warning) in [
        ("# x in cm, u in mV\nx;u", false),
        ("Units;cm;mV\nOperator;Ada\nx;u", false),
        ("X unit: cm\nStep: 5 mm\nu unit: mV\nx;u", false),
        ("All lengths in cm\nx;u (mV)", true),
        ("x;u\nсм;мВ", false),
        ("x, см;u, мВ", false),
        ("x（厘米）;u（毫伏）", false),
    ] {
        let report = inspect("c.csv", format!("{head}\n2;500\n3;250\n"), &setup);
        assert_rows(&report, &[[20.0, 0.5], [30.0, 0.25]], head);
        assert_eq!(
            !warnings(&report).is_empty(),
            has_warning,
            "{head}: {report}"
        );
    }
    let legacy = encoding_rs::WINDOWS_1251
        .encode("position (см);u (мВ)\n2;500\n")
        .0;
    assert_rows(
        &inspect("c.csv", legacy, SLIDE),
        &[[20.0, 0.5]],
        "a code page",
    );
    let scope = "Vertical Units,V,mV\nTIME,CH1,CH2\n0,2,500\n";
    let channels = mapped("position_mm = { name = 'CH1', scale = 1 }\nu = 'CH2'");
    assert_rows(&inspect("c.csv", scope, &channels), &[[2.0, 0.5]], scope);
    let unknown = inspect("c.csv", "x (steps);u\n2;500\n", &setup);
    assert!(
        warnings(&unknown).contains("which is not converted"),
        "{unknown}"
    );
    let conflict = inspect("c.csv", "# position in cm\nposition_mm,u\n2,5\n", SLIDE);
    assert!(
        warnings(&conflict).contains("line 1 speaks of cm"),
        "{conflict}"
    );
    let low = inspect("c.csv", "position_mm,u,frequency_hz\n2,5,1500\n", SLIDE);
    assert!(warnings(&low).contains("1500 Hz is very low"), "{low}");
}

#[test]
fn a_current_in_amperes_goes_on_the_scale_of_the_voltage() {
    let text = "v_i,v_q,i_i,i_q\nV,V,A,mA\n50,0,1,100\n";
    assert_rows(
        &inspect("c.csv", text, "topology = 'vi'"),
        &[[50.0, 0.0, 50.0, 5.0]],
        text,
    );
}
