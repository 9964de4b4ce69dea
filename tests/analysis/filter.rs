//! `quadprobe filter`.

use quadprobe_registers::{filter1_b1, filter1_b2, filter4_b2};

use crate::*;

#[test]
fn the_default_design_is_the_one_that_the_core_resets_to() {
    let [first, fourth] = &with(common::json, "filter --json")[..] else {
        panic!("two resonators");
    };
    let reset = |register: quadprobe_registers::Register| register.reset.unwrap();
    assert_eq!(
        first["b1_register"],
        filter1_b1::VALUE.get_signed(reset(filter1_b1::REGISTER))
    );
    assert_eq!(
        first["b2_register"],
        filter1_b2::VALUE.get_signed(reset(filter1_b2::REGISTER))
    );
    assert_eq!(
        fourth["b2_register"],
        filter4_b2::VALUE.get_signed(reset(filter4_b2::REGISTER))
    );
    assert_near(number(first, "b1"), 1.835_705, 5e-7);
    assert_near(number(first, "b1_quantised"), 1.835_705, 2e-5);
    for (design, centre_hz) in [(first, 1000.0), (fourth, 4000.0)] {
        assert_near(number(design, "centre_hz"), centre_hz, 0.05);
        assert_near(number(design, "gain"), 76.39, 0.05);
        assert_near(number(design, "bandwidth_hz"), 33.3, 0.05);
        assert_near(number(design, "settling_ms"), 22.0, 0.05);
        assert_near(number(design, "noise_reduction"), 4.4, 0.05);
        assert_near(number(design, "power_step_error"), 0.020, 0.001);
    }
    assert_eq!(
        keys(first),
        "a1 b1 b1_quantised b1_register b2 b2_quantised b2_register bandwidth_hz centre_hz \
         frame_rate_hz gain gain_deg harmonic input_shift noise_reduction power_step_error q \
         settling_ms"
    );
}

#[test]
fn figures_follow_the_frame_rate_and_q_of_a_setup_or_of_the_options() {
    let folder = tempfile::tempdir().unwrap();
    let setup = folder.path().join("setup.toml");
    let text = std::fs::read_to_string(common::case("switched.toml")).unwrap();
    let text = text.replace("= 1000.0", "= 5000.0") + "resonator_q1 = 100\nresonator_q4 = 400\n";
    std::fs::write(&setup, text).unwrap();
    let designs = with(common::json, "filter --frame-rate-hz 5000 --q1 100 --json");
    assert_eq!(
        designs,
        common::json(&[&"filter", &"--setup", &setup, &"--json"])
    );
    assert_near(number(&designs[1], "bandwidth_hz"), 50.0, 0.1);
    assert_near(number(&designs[1], "settling_ms"), 14.66, 0.03);
}

#[test]
fn unequal_bandwidths_are_pointed_out() {
    let text = with(common::run, "filter --q4 30");
    assert!(
        text.contains("by up to 0.667") && text.contains("--q4 120"),
        "{text}"
    );
    assert!(!with(common::run, "filter").contains("--q4"));
}

#[test]
fn impossible_designs_are_refused() {
    assert_refusals(
        "filter",
        &[
            ("--q1 0", "harmonic 1"),
            ("--q4 NaN", "harmonic 4"),
            ("--frame-rate-hz -5", "--frame-rate-hz"),
            ("--setup no-such.toml", "no-such.toml"),
        ],
    );
}
