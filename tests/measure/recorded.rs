//! Forward and reflected waves recorded at particle accelerators, against NumPy's answers.

use crate::support::*;

/// Measures `frames` of a public file, whose frames are `rows` long, on every engine.
fn check(
    file: &str,
    keys: &str,
    rows: usize,
    frames: [usize; 2],
    [size, degrees, by_power]: [f64; 3],
) {
    let Some(folder) = Folder::with_data(file) else {
        return;
    };
    let text = folder.read("data");
    let lines: Vec<_> = text.lines().collect();
    let part = lines[1 + rows * frames[0]..1 + rows * frames[1]].join("\n");
    folder.write("part.csv", format!("{}\n{part}\n", lines[0]));
    folder.write("setup.toml", format!("topology = 'coupler'\n{keys}"));
    for engine in ENGINES {
        let tolerance = if engine == "golden" { 1e-5 } else { 2e-4 };
        let read = |method| {
            folder.reading(&format!(
                "part.csv --setup setup.toml --engine {engine} --method {method}"
            ))
        };
        assert_near(&read("correlation"), polar(size, degrees), tolerance);
        let reading = read("power");
        assert_near(&reading, polar(by_power, degrees), tolerance);
        assert_eq!(number(&reading, "frames"), (frames[1] - frames[0]) as f64);
        assert_eq!(
            flags(&reading),
            ["full_reflection"][usize::from(by_power < 1.0)..]
        );
    }
}

/// The keys of a capture whose IF is a sixth of its sample rate.
fn sixth(sample_rate_hz: f64, [fwd, refl]: [&str; 2]) -> String {
    format!(
        "if_hz = {}\nsample_rate_hz = {sample_rate_hz}\nframe_samples = 6\n\
         [columns]\nfwd = {{ name = '{fwd}' }}\nrefl = {{ name = '{refl}' }}\n",
        sample_rate_hz / 6.0
    )
}

/// The published answer, 0.078896∠−5.272° and 0.079811, is 3.1e-4 from this one, which is NumPy's for
/// the file as it is, with three decimals.
#[test]
fn a_pulse_into_an_electron_gun() {
    check(
        "coupler/psi-gun.csv",
        "full_scale = 1",
        1,
        [860, 890],
        [0.078990, -5.485, 0.079919],
    );
}

#[test]
fn the_flat_top_of_a_superconducting_cavity() {
    check(
        "coupler/flash-cavity1.csv",
        "full_scale = 32",
        1,
        [700, 1200],
        [0.153427, -148.563, 0.157236],
    );
}

#[test]
fn a_cavity_with_a_weak_reflected_arm() {
    check(
        "coupler/flash-cavity6.csv",
        "full_scale = 32",
        1,
        [700, 1200],
        [0.032145, 73.087, 0.033549],
    );
}

#[test]
fn a_cavity_in_19_bit_counts() {
    check(
        "coupler/lbnl-pulse.csv",
        "full_scale = 262144",
        1,
        [200, 235],
        [0.944481, -13.970, 0.944513],
    );
}

#[test]
fn a_pulse_in_real_samples_with_offsets() {
    check(
        "if/psi-pulse.csv",
        &sixth(238e6, ["kly", "boc"]),
        6,
        [130, 150],
        [0.156321, 12.575, 0.157216],
    );
}

#[test]
fn a_carrier_in_real_samples_with_strong_harmonics() {
    check(
        "if/psi-cw.csv",
        &sixth(249.9e6, ["ch2", "ch0"]),
        6,
        [0, 2048],
        [1.029317, -32.320, 1.029317],
    );
}
