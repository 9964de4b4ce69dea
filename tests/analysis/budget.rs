//! `quadprobe budget`, against closed forms and against `simulate` and `measure`.

use num_complex::Complex64;

use crate::*;

/// The line of one source, from a budget of one method and one |Γ|.
fn line(options: &str, source: &str) -> Value {
    let lines = with(common::json, &format!("budget --json {options}"));
    lines
        .into_iter()
        .find(|line| line["source"] == source)
        .unwrap()
}

fn gamma_error(options: &str, source: &str) -> f64 {
    number(&line(options, source), "gamma_error")
}

#[test]
fn noise_is_at_the_cramer_rao_bound_for_the_coherent_method() {
    let line = line(
        "--method coherent --gamma 0.5 --noise 4 --level 1000 --frames 50",
        "noise",
    );
    let bound = 4.0 / 1000.0 * (1.25_f64 / 100.0).sqrt();
    assert_near(number(&line, "gamma_error") / bound, 1.0, 0.05);
    assert_near(
        number(&line, "magnitude_error") / bound,
        0.5_f64.sqrt(),
        0.05,
    );
    assert_near(
        number(&line, "angle_error_deg").to_radians() / bound,
        2.0_f64.sqrt(),
        0.1,
    );
    assert_eq!(
        keys(&line),
        "angle_error_deg gamma_error gamma_mag magnitude_error method source"
    );
}

#[test]
fn the_resonators_average_only_19_frames() {
    let noise = |method| {
        gamma_error(
            &format!("--method {method} --gamma 0 --frames 1910"),
            "noise",
        )
    };
    assert_near(noise("spectrometric") / noise("phase"), 10.0, 0.7);
}

#[test]
fn rounding_averages_away_only_when_noise_dithers_it() {
    let adc = |noise| {
        gamma_error(
            &format!("--method coherent --gamma 0 --adc-bits 8 --frames 100 --noise {noise}"),
            "adc",
        )
    };
    let one_frame = 256.0 / 12f64.sqrt() / 8000.0 / 2f64.sqrt();
    assert_near(adc(0) / one_frame, 1.0, 0.05);
    assert_near(adc(256) / one_frame, 0.1, 0.005);
}

#[test]
fn imbalance_costs_the_coherent_method_its_image_at_a_match() {
    for (part, gain_db, error_deg) in [("ADL5382", 0.05, 0.2_f64), ("u2794b", 0.2, 1.5)] {
        let image = (gain_db / 8.686_f64).hypot(error_deg.to_radians()) / 2.0;
        let line = line(
            &format!("--method coherent --gamma 0 --demodulator {part}"),
            "imbalance",
        );
        assert_near(number(&line, "gamma_error") / image, 1.0, 0.01);
        assert!(line["angle_error_deg"].is_null());
    }
}

#[test]
fn on_the_real_line_the_thesis_imbalance_costs_a_sliding_probe_up_to_0_9_percent() {
    let options = "--topology slide --gamma 0.333 --gain-imbalance-db 0.05212 --quadrature-error-deg 0.2 --noise 0";
    for method in ["amplitude", "phase"] {
        let line = line(&format!("{options} --method {method}"), "imbalance");
        let percent = 100.0 * number(&line, "magnitude_error") / 0.333;
        assert!((0.85..1.2).contains(&percent), "{method}: {percent}");
    }
}

#[test]
fn moving_every_probe_turns_gamma_and_keeps_its_size() {
    for (topology, errors_mm) in [
        ("dual", "1,1,1,1"),
        ("diodes", "1,1,1,1"),
        ("slide-pair", "1,1"),
        ("slide --scalar", "-1"),
    ] {
        let options =
            format!("--topology {topology} --method fit --gamma 0.5 --misplacement-mm {errors_mm}");
        let line = line(&options, "misplacement");
        assert_near(number(&line, "angle_error_deg"), 720.0 / 200.0, 1e-9);
        assert_near(number(&line, "magnitude_error"), 0.0, 1e-12);
    }
}

#[test]
fn the_total_is_what_simulate_and_measure_give_with_the_same_flaws() {
    let flaws = "--probe-depth-mm 3 --misplacement-mm 0,0.2,-0.1 --frequency-offset-percent 0.1 --noise 0 --adc-bits 0";
    let folder = tempfile::tempdir().unwrap();
    let (setup, capture) = (
        common::case("switched.toml"),
        folder.path().join("capture.csv"),
    );
    let loads: Vec<_> = (0..24).map(|n| format!("--load=0.5@{}", 15 * n)).collect();
    let mut simulate = common::command();
    simulate
        .arg("simulate")
        .arg("--setup")
        .arg(&setup)
        .arg("-o")
        .arg(&capture);
    assert!(
        simulate
            .args(&loads)
            .args(flaws.split(' '))
            .status()
            .unwrap()
            .success()
    );

    for method in ["coherent", "spectrometric", "phase", "average"] {
        let readings = common::json(&[
            &"measure",
            &capture,
            &"--setup",
            &setup,
            &"--method",
            &method,
            &"--json",
        ]);
        let error = |reading: &Value| {
            let load = Complex64::from_polar(0.5, (15.0 * number(reading, "channel")).to_radians());
            (Complex64::new(number(reading, "gamma_re"), number(reading, "gamma_im")) - load).norm()
        };
        let predicted = gamma_error(&format!("--method {method} --gamma 0.5 {flaws}"), "total");
        assert!(predicted > 0.005);
        assert_near(
            readings.iter().map(error).fold(0.0, f64::max),
            predicted,
            1e-6,
        );
    }
}

#[test]
fn the_table_has_every_source_that_is_present_and_every_method_that_applies() {
    let flaws = "--demodulator adl5382 --probe-depth-mm 2 --misplacement-mm 0.1 --frequency-offset-percent 0.01 --dc-offset 5,-5";
    let table = with(
        common::run,
        &format!("budget --gamma 0.3 --method phase {flaws}"),
    );
    let sources = table
        .lines()
        .filter_map(|line| line.strip_prefix("phase")?.split_whitespace().next());
    let expected = "imbalance loading misplacement frequency_offset dc_offset adc noise total";
    assert!(sources.eq(expected.split(' ')), "{table}");

    let off_centre = common::case("switched-900mhz.toml");
    let lines = common::json(&[&"budget", &"--setup", &off_centre, &"--json"]);
    let is_linear = |line: &Value| {
        ["coherent", "power", "correlation"]
            .iter()
            .any(|m| line["method"] == *m)
    };
    assert!(!lines.is_empty() && lines.iter().all(is_linear));
    let message = common::refusal(&[&"budget", &"--setup", &off_centre, &"--method", &"phase"]);
    assert!(
        message.contains("switched-900mhz.toml") && message.contains("λ/8"),
        "{message}"
    );
}

#[test]
fn a_spacing_that_is_not_quite_an_eighth_wave_has_its_own_line() {
    let folder = tempfile::tempdir().unwrap();
    let setup = folder.path().join("setup.toml");
    let text = std::fs::read_to_string(common::case("switched.toml")).unwrap();
    std::fs::write(&setup, text.replace("200.0", "202.0")).unwrap();
    let options = "--method phase --gamma 0.333 --level -20dBFS";
    let off = format!("--setup {} {options}", setup.display());
    assert!((0.01..0.03).contains(&gamma_error(&off, "spacing")));
    assert_near(
        gamma_error(&off, "total"),
        gamma_error(&off, "spacing"),
        1e-6,
    );
    assert_near(
        gamma_error(&off, "noise") / gamma_error(options, "noise"),
        1.0,
        0.05,
    );
}

#[test]
fn each_error_of_a_coupler_costs_what_its_term_says() {
    let flaws = "--gamma 0.5 --directivity-db 20 --tracking-db 0@6 --source-match-db 20";
    for options in [
        "--topology coupler --method power",
        "--topology vi --method coherent",
    ] {
        let error = |source| gamma_error(&format!("{options} {flaws}"), source);
        assert_near(error("directivity"), 0.1, 1e-9);
        assert_near(error("tracking"), 3f64.to_radians().sin(), 1e-9);
        assert_near(error("source_match"), 0.5 / 0.95 - 0.5, 1e-9);
    }
}

#[test]
fn noise_biases_power_upward_and_correlation_downward() {
    let options = "--topology coupler --level 100 --noise 10 --frames 1000000000 --adc-bits 0";
    let error = |more| gamma_error(&format!("{options} {more}"), "noise");
    assert_near(
        error("--method power --gamma 0"),
        (0.02_f64 / 1.02).sqrt(),
        1e-4,
    );
    assert_near(
        error("--method correlation --gamma 0.5"),
        0.5 - 0.5 / 1.02,
        1e-4,
    );
    assert_near(error("--method coherent --gamma 0.5"), 0.0, 1e-4);
}

#[test]
fn impossible_budgets_are_refused() {
    assert_refusals(
        "budget",
        &[
            ("--gamma 1.5", "--gamma"),
            ("--frames 0", "--frames"),
            ("--level 30000", "lower --level to 17245"),
            ("--noise -1", "--noise"),
            ("--adc-bits 40", "--adc-bits"),
            ("--probe-depth-mm 9", "0 to 5 mm"),
            ("--gain-imbalance-db NaN", "--gain-imbalance-db"),
            ("--misplacement-mm 0,0,0,0,1", "4 probes"),
            ("--dc-offset 1,2,3", "I,Q"),
            ("--method fit", "does not apply"),
            ("--directivity-db 20", "no coupler"),
            ("--topology vi --level 20000", "lower --level to 17245"),
            ("--scalar", "does not apply"),
            ("--topology diodes --demodulator u2794b", "no demodulator"),
        ],
    );
}
