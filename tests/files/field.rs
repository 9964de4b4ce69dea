//! Files as engineers have them, measured from end to end. `cases/field/readers.tsv` lists them.

use serde_json::Value;

use crate::common::{case, command};

/// Whether `reading` is `MAG@DEG`, or has `key=value`.
fn agrees(reading: &Value, expected: &str) -> bool {
    let is_near = |key: &str, value: &str, tolerance: f64| {
        (reading[key].as_f64().unwrap() - value.parse::<f64>().unwrap()).abs() <= tolerance
    };
    match (expected.split_once('@'), expected.split_once('=')) {
        // The coarsest samples have 8 bits.
        (Some((mag, deg)), _) => is_near("gamma_mag", mag, 2e-3) && is_near("gamma_deg", deg, 0.5),
        (_, pair) => pair.is_some_and(|(key, value)| is_near(key, value, 1e-4)),
    }
}

#[test]
fn each_gives_its_reading_and_its_message() {
    let index = std::fs::read_to_string(case("field/readers.tsv")).unwrap();
    for row in index.lines().skip(1) {
        let [folder, file, expected, message] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}");
        };
        let (folder, mut measure) = (case("field").join(folder), command());
        measure
            .current_dir(&folder)
            .args(["measure", file, "--json"]);
        if folder.join("setup.toml").exists() {
            measure.args(["--setup", "setup.toml"]);
        }
        let output = measure.output().unwrap();
        let [out, said] =
            [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        assert!(said.contains(message) || message == "-", "{row}: {said}");
        assert_eq!(said.is_empty(), message == "-", "{row}: {said}");
        assert_eq!(
            output.status.success(),
            expected != "refused",
            "{row}: {said}"
        );
        if let Some(last) = out.lines().last() {
            let reading = serde_json::from_str(last).unwrap();
            assert!(
                expected.split(' ').all(|part| agrees(&reading, part)),
                "{row}: {last}"
            );
        }
        assert_eq!(out.is_empty(), expected == "refused", "{row}");
    }
}
