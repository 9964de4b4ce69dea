//! A reading that cannot be trusted says so, and its uncertainty is honest.

use num_complex::Complex64;
use serde_json::Value;

use crate::support::*;

/// Whatever the flags, a reading has numbers and no negative VSWR.
#[track_caller]
fn assert_flagged(reading: &Value, flag: &str) {
    assert!(flags(reading).contains(&flag), "not {flag}: {reading}");
    let partial = number(reading, "gamma_mag") < 1.0;
    assert!(gamma(reading).is_finite() && number(reading, "uncertainty") >= 0.0);
    assert_eq!(
        reading["vswr"].as_f64().map(|vswr| vswr >= 1.0),
        partial.then_some(true),
        "{reading}"
    );
}

#[test]
fn no_signal_clipping_and_full_reflection_are_flagged_by_every_method() {
    let folder = Folder::new();
    let limit =
        |z: Complex64| Complex64::new(z.re.clamp(-32768.0, 32767.0), z.im.clamp(-32768.0, 32767.0));
    folder.write("silent.csv", steady_capture([Complex64::ZERO; 4]));
    folder.write(
        "clipped.csv",
        steady_capture(
            ideal_frame(40_000.0, polar(0.3, 50.0))
                .map(rounded)
                .map(limit),
        ),
    );
    for engine in ENGINES {
        for method in ["coherent", "spectrometric", "phase", "average"] {
            let options =
                format!("--setup cases/switched.toml --engine {engine} --method {method}");
            assert_flagged(
                &folder.reading(&format!("silent.csv {options}")),
                "weak_signal",
            );
            assert_flagged(
                &folder.reading(&format!("clipped.csv {options}")),
                "clipped",
            );
            if method != "coherent" {
                let short = folder.reading(&format!("cases/short.csv {options}"));
                assert_flagged(&short, "singular");
                assert!(
                    method == "phase" || (gamma(&short) + 1.0).norm() < 0.02,
                    "{short}"
                );
            }
        }
    }
}

#[test]
fn an_active_load_is_flagged_and_samples_beyond_16_bits_are_flagged_or_refused() {
    let folder = Folder::new();
    folder.write(
        "active.csv",
        steady_capture(ideal_frame(9000.0, polar(1.2, 50.0)).map(rounded)),
    );
    folder.write(
        "wide.csv",
        steady_capture(ideal_frame(4e6, polar(0.3, 50.0)).map(rounded)),
    );
    folder.write("dual.csv", "i1,q1,i2,q2\n0,0,0,0\n");
    for engine in ENGINES {
        let options = format!("--setup cases/switched.toml --engine {engine}");
        let active = folder.reading(&format!("active.csv {options}"));
        assert_flagged(&active, "full_reflection");
        assert_near(&active, polar(1.2, 50.0), 2e-4);
        match engine {
            "golden" => assert_flagged(&folder.reading(&format!("wide.csv {options}")), "clipped"),
            _ => folder.refuses(&format!("measure wide.csv {options}"), "set full_scale"),
        }
        let dual = folder.reading(&format!(
            "dual.csv --setup cases/dual.toml --engine {engine}"
        ));
        assert_flagged(&dual, "weak_signal");
    }
}

#[test]
fn a_reflection_above_one_or_a_wrong_sign_of_q_is_never_read_as_a_small_one() {
    let folder = Folder::new();
    let inverted = |load| ideal_frame(9000.0, load).map(|z| z.conj());
    for (frame, reversed) in [
        (ideal_frame(9000.0, polar(1.05, 50.0)), false),
        (ideal_frame(9000.0, polar(1.5, 50.0)), true),
        (inverted(polar(0.3, 50.0)), true),
        (inverted(Complex64::ZERO), true),
    ] {
        folder.write("odd.csv", steady_capture(frame.map(rounded)));
        for engine in ["golden", "fixed"] {
            for method in ["spectrometric", "phase", "average"] {
                let arguments = format!(
                    "odd.csv --setup cases/switched.toml --engine {engine} --method {method}"
                );
                assert_flagged(&folder.reading(&arguments), "self_check");
            }
        }
        let printed = folder.run("measure odd.csv --setup cases/switched.toml");
        assert_eq!(printed.warnings.contains("invert_q"), reversed);
    }
}

#[test]
fn rounding_that_no_noise_dithers_counts_in_the_uncertainty() {
    let folder = Folder::new();
    let loads: Vec<_> = (0..200)
        .map(|n| polar(0.1 + 0.003 * f64::from(n), 37.0 * f64::from(n)))
        .collect();
    let options: Vec<_> = loads
        .iter()
        .map(|load| format!("--load {}@{}", load.norm(), load.arg().to_degrees()))
        .collect();
    for (setup, method) in [
        ("switched", "coherent"),
        ("switched", "spectrometric"),
        ("switched", "phase"),
        ("dual", "fit"),
    ] {
        let setup = format!("--setup cases/{setup}.toml");
        folder.run(&format!(
            "simulate {setup} {} --level 60 --noise 0 --frames 80 -o still.csv",
            options.join(" ")
        ));
        let readings = folder.readings(&format!("still.csv {setup} --method {method}"));
        let in_units = |(reading, load): (&Value, &Complex64)| {
            (gamma(reading) - load).norm() / number(reading, "uncertainty")
        };
        let squares = readings
            .iter()
            .zip(&loads)
            .map(|pair| in_units(pair).powi(2));
        let ratio = (squares.sum::<f64>() / 200.0).sqrt();
        assert!((0.85..1.15).contains(&ratio), "{method}: {ratio}");
    }
}

#[test]
fn a_voltage_that_rounds_to_the_last_count_is_clipped_on_every_engine() {
    let folder = Folder::new();
    folder.write(
        "volts.toml",
        folder.read("cases/switched.toml") + "full_scale = 10\n",
    );
    let mut frame = ideal_frame(7.0, polar(0.3, 50.0));
    frame[0].re = 9.99969;
    folder.write("volts.csv", steady_capture(frame));
    for engine in ENGINES {
        let arguments = format!("volts.csv --setup volts.toml --engine {engine}");
        assert_flagged(&folder.reading(&arguments), "clipped");
    }
}

#[test]
fn dead_and_swapped_probes_fail_the_self_check() {
    let folder = Folder::new();
    let frame = ideal_frame(12_000.0, polar(0.333, 107.5)).map(rounded);
    let dead =
        (0..4).map(|n| std::array::from_fn(|m| if m == n { Complex64::ZERO } else { frame[m] }));
    let swapped = [[1, 0, 2, 3], [0, 2, 1, 3], [0, 1, 3, 2], [2, 1, 0, 3]]
        .map(|order| order.map(|n| frame[n]));
    for faulty in dead.chain(swapped) {
        folder.write("faulty.csv", steady_capture(faulty));
        for engine in ["golden", "fixed"] {
            let reading = folder.reading(&format!(
                "faulty.csv --setup cases/switched.toml --engine {engine}"
            ));
            assert_flagged(&reading, "self_check");
            assert!(number(&reading, "residual") > 0.1);
        }
    }
}

#[test]
fn a_dead_probe_near_a_minimum_fails_the_self_check_and_one_at_a_null_does_not() {
    let folder = Folder::new();
    // The minimum of a load at −72° is on the first probe.
    for (rho, faulty) in [(0.7, true), (0.9, true), (1.0, false)] {
        let mut frame = ideal_frame(12_000.0, polar(rho, -72.0)).map(rounded);
        frame[0] = Complex64::ZERO;
        folder.write("dead.csv", steady_capture(frame));
        let reading = folder.reading("dead.csv --setup cases/switched.toml");
        assert_eq!(flags(&reading).contains(&"self_check"), faulty, "{reading}");
    }
}

#[test]
fn a_source_that_goes_off_spoils_all_but_the_coherent_method() {
    let (folder, setup) = (Folder::new(), "--setup cases/switched.toml");
    let capture = |level| {
        let options = format!("--load 0.6@40 --level {level} --noise 3 --frames 400");
        folder.run(&format!("simulate {setup} {options} -o -")).out
    };
    folder.write(
        "pulse.csv",
        capture(8000) + &capture(0)[SWITCHED_COLUMNS.len() + 1..],
    );
    for engine in ["golden", "fixed"] {
        let reading = |method| {
            folder.reading(&format!(
                "pulse.csv {setup} --method {method} --engine {engine}"
            ))
        };
        assert_near(&reading("coherent"), polar(0.6, 40.0), 1e-4);
        assert_eq!(flags(&reading("coherent")), ["modulated"]);
        for method in ["spectrometric", "phase", "average"] {
            assert_flagged(&reading(method), "weak_signal");
        }
    }
}

#[test]
fn resonators_are_flagged_until_they_settle() {
    let readings = Folder::new().readings(
        "cases/vswr-2.0.csv --setup cases/switched.toml --method spectrometric --every 8",
    );
    assert_flagged(&readings[0], "settling");
    let settled: Vec<_> = readings
        .iter()
        .filter(|reading| flags(reading).is_empty())
        .collect();
    assert!(settled.len() > 40);
    settled
        .iter()
        .for_each(|reading| assert_near(reading, polar(0.333, 107.5), 1e-3));
}

#[test]
fn resonators_are_flagged_while_they_follow_a_change_of_load() {
    let (folder, load) = (Folder::new(), polar(0.8, 120.0));
    let [before, after] =
        [polar(0.2, 0.0), load].map(|load| steady_capture(ideal_frame(9000.0, load).map(rounded)));
    folder.write("step.csv", before + &after[SWITCHED_COLUMNS.len() + 1..]);
    let readings =
        folder.readings("step.csv --setup cases/switched.toml --method spectrometric --every 8");
    assert_flagged(&readings[32], "settling");
    let settled = readings[32..]
        .iter()
        .filter(|reading| flags(reading).is_empty());
    assert!(
        settled
            .inspect(|reading| assert_near(reading, load, 0.03))
            .count()
            > 24
    );
}

#[test]
fn the_uncertainty_is_the_scatter_of_the_readings() {
    let folder = Folder::new();
    for (setup, method) in [
        ("switched", "coherent"),
        ("switched", "phase"),
        ("dual", "fit"),
    ] {
        let setup = format!("--setup cases/{setup}.toml");
        folder.run(&format!(
            "simulate {setup} --load 0.5@40 --level 500 --noise 20 --frames 20000 -o noisy.csv"
        ));
        let readings = folder.readings(&format!("noisy.csv {setup} --method {method} --every 50"));
        let energy =
            |size: fn(&Value) -> f64| readings.iter().map(|r| size(r).powi(2)).sum::<f64>();
        let errors = energy(|reading| (gamma(reading) - polar(0.5, 40.0)).norm());
        let ratio = (errors / energy(|reading| number(reading, "uncertainty"))).sqrt();
        assert!((0.9..1.1).contains(&ratio), "{method}: {ratio}");
    }
}
