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
fn an_active_load_and_samples_beyond_16_bits_are_flagged() {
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
        assert_flagged(&folder.reading(&format!("wide.csv {options}")), "clipped");
        let dual = folder.reading(&format!(
            "dual.csv --setup cases/dual.toml --engine {engine}"
        ));
        assert_flagged(&dual, "weak_signal");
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
