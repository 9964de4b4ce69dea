//! Touchstone files.

use crate::{Folder, assert_refused, assert_rows, common, encodings, inspect, pipe, warnings};

/// Γ = 0.5j is Z = 30 + 40j ohms and Y = 0.012 − 0.016j siemens; Γ = −0.1 is Z = 450/11 ohms.
const POINTS: [[f64; 3]; 2] = [[1.001e9, 0.0, 0.5], [2e9, -0.1, 0.0]];
const CLEAN: &str = "! 23 °C\n# MHz S RI R 50\n1001 0 0.5\n2000 -0.1 0\n";
pub const VERSION_2: &str = "[Version] 2.0\n# GHz Y RI R 75\n[Number of Ports] 1\n\
    [Number of Frequencies] 2\n[Reference]\n50\n[Begin Information]\nanything\n[End Information]\n\
    [Network Data]\n1.001\n0.012 -0.016\n2 0.024444444444444444 0\n[End]\n";

#[test]
fn every_form_gives_the_same_points() {
    for text in [
        "1.001 0.5 90\n2 0.1 180\n",
        "#\n2 0.1 -180\n1.001 0.5 90\n1.001 0.5 90\n",
        "#r 50.0 db KHZ s ! any order\n1001000 -6.020599913279624 90 ! here\n!\n\n2e6\t-20\t180\n",
        "# Hz Z RI\n1001000000 0.6 0.8\n2e9 0.8181818181818182 0\n",
        "# GHz S RI R 50,0\n1,001 0 0,5\n2;-0,1;0\n",
        "# GHz S RI R50\n1.001, 0, 0.5\n2,-0.1,0\n",
        "#,GHz,S11,RI,R,50ohm\n1.001,0,0.5\n2,-0.1,0\n",
        "```text\n# GHz S RI R (50+0j)\n1.001 0 0.5\n2 -0.1 0\n```\n",
        "# GHz S RI R\n1.001 0 0.5\n2 -0.1 0\n",
        VERSION_2,
        &VERSION_2.to_uppercase(),
    ] {
        let report = inspect("a.S1P", text, "");
        assert_rows(&report, &POINTS, text);
        assert_eq!(report["reference_ohms"], 50.0);
        assert_eq!(report["columns"][0]["min"], 1.001e9, "{text}");
    }
    assert_rows(
        &inspect("a.s1p", "# DB\n1 -inf 0\n", ""),
        &[[1e9, 0.0, 0.0]],
        "a match",
    );
}

#[test]
fn any_encoding_and_line_end() {
    for (name, bytes) in encodings(CLEAN) {
        assert_rows(&inspect("a.s1p", &bytes, ""), &POINTS, name);
        assert_rows(
            &serde_json::from_slice(&pipe(&bytes, "").stdout).expect(name),
            &POINTS,
            name,
        );
    }
}

#[test]
fn a_damaged_or_doubtful_file_is_refused() {
    for (text, cause) in [
        (
            "1 0.5 90\n2 0.1",
            "line 2: a one-port has 3 numbers a point, not 2",
        ),
        ("1 1 0 0 0 0 0\n", "not 7"),
        (
            "1 1 0 0 0 0 0 1 0\n2 1 0 0 0\n",
            "line 2: a 2-port has 9 numbers a point, not 5",
        ),
        (
            "1 0 0\n! Port Impedance 75 0\n2 0 0\n",
            "line 3: this point has no Port Impedance",
        ),
        ("1 nan 0\n", "line 1: the value is not a finite number"),
        ("1 -3 0\n", "it needs an option line"),
        ("-1 0.5 0\n", "-1 is no frequency"),
        ("freq re im\n", "\"freq\" is not a number"),
        ("# GHz S XY\n", "\"xy\" is no option"),
        ("# GHz S RI R 0\n", "must be above 0"),
        (
            "# GHz\n1 0.5 0\n# MHz\n2 0.5 0\n",
            "line 3: the options change here",
        ),
        (&"1 ".repeat(40_000), "line 1: the line is over the limit"),
        ("! nothing\n", "has no points"),
        (
            &VERSION_2.replace("Frequencies] 2", "Frequencies] 3"),
            "has 2 points, not the 3",
        ),
        (
            &VERSION_2.replace("Ports] 1", "Ports] 9999"),
            "1 to 512 ports",
        ),
        (&VERSION_2.replace("2.0", "3.0"), "version 1 or 2"),
    ] {
        assert_refused("a.s1p", text, "", cause);
    }
}

fn port(name: &str, text: &str, port: usize) -> serde_json::Value {
    let folder = Folder::new();
    let (file, port) = (folder.write(name, text), port.to_string());
    common::json(&[&"inspect", &file, &"--json", &"--port", &port]).remove(0)
}

#[test]
fn any_port_of_a_larger_file() {
    let two = "# GHz S RI\n1 .1 0 .9 .9 .9 .9 .2 0\n";
    let three = "# GHz S RI R 50\n1 .1 0 9 9 9 9\n9 9 .2 0 9 9\n9 9 9 9 .3 0\n";
    let half = |form: &str, data: &str| {
        format!(
            "[Version] 2.0\n# GHz S RI\n[Number of Ports] 3\n[Reference] 50\n50 50\n\
             [Matrix Format] {form}\n[Network Data]\n1 {data}\n[Noise Data]\n1 2 3 4 5\n[End]\n"
        )
    };
    for (name, text, ports) in [
        ("a.s2p", two.to_owned(), 2),
        (
            "noise.s2p",
            format!("{two}0.5 1 0.2 30 0.4\n2 1 0.2 30 0.4\n"),
            2,
        ),
        (
            "a.txt",
            format!("{}{three}", "! a variable\n".repeat(400)),
            3,
        ),
        ("lower.ts", half("Lower", ".1 0\n9 9 .2 0\n9 9 9 9 .3 0"), 3),
        ("upper.ts", half("Upper", ".1 0 9 9 9 9\n.2 0 9 9\n.3 0"), 3),
    ] {
        for n in 1..=ports {
            assert_rows(&port(name, &text, n), &[[1e9, 0.1 * n as f64, 0.0]], name);
        }
    }
    let folder = Folder::new();
    let refusal = common::refusal(&[&"inspect", &folder.write("a.s2p", two), &"--port", &"3"]);
    assert!(refusal.contains("no port 3; the file has 2"), "{refusal}");
}

/// 50 ohms in series and then 50 across: 75 ohms into port 1, and 100/3 into port 2.
#[test]
fn immittances_give_the_reflection_with_the_other_port_matched() {
    for text in [
        "# Z RI\n1 2 0 1 0 1 0 1 0\n",
        "# Y RI\n1 1 0 -1 0 -1 0 2 0\n",
        "# H RI\n1 1 0 -1 0 1 0 1 0\n",
        "[Version] 2.0\n# G RI\n[Number of Ports] 2\n1 0.01 0 0.5 0 -0.5 0 25 0\n",
    ] {
        assert_rows(&port("a.s2p", text, 1), &[[1e9, 0.2, 0.0]], text);
        assert_rows(&port("a.s2p", text, 2), &[[1e9, -0.2, 0.0]], text);
    }
}

#[test]
fn a_port_has_its_own_impedance() {
    let data = "1 .1 0 0 0 0 0 .2 0\n";
    for text in [
        format!("# S RI R 50 75\n{data}"),
        format!("[Version] 2.0\n# S RI\n[Number of Ports] 2\n[Reference] 50 75\n{data}"),
        format!("# S RI\n{data}! Gamma ! 0 1\n! 0 2\n! Port Impedance50 0\n!   75 0\n"),
        format!("# S RI R 50\n{data}! Port Impedance 50 0 0 0 0 0 75 0\n"),
    ] {
        let report = port("a.s2p", &text, 2);
        assert_rows(&report, &[[1e9, 0.2, 0.0]], &text);
        assert_eq!(report["reference_ohms"], 75.0, "{text}");
    }
    let varying = "# S RI\n1 0 0\n! Port Impedance 75 0\n2 0 0\n! Port Impedance 30 40\n";
    let report = inspect("a.s1p", varying, "");
    assert_rows(&report, &[[1e9, 0.2, 0.0], [2e9, 0.0, 0.5]], varying);
    assert!(warnings(&report).contains("referred to 50 ohms"));
}

#[test]
fn what_is_assumed_or_left_out_is_a_warning() {
    assert_eq!(warnings(&inspect("a.s1p", CLEAN, "")), "");
    assert!(warnings(&inspect("a.s1p", "1 0.5 0\n", "")).contains("no option line"));
    let joined = inspect("a.s1p", "# RI\n1 0.5 0\n1 0.6 0\n", "");
    assert_rows(&joined, &[[1e9, 0.6, 0.0]], "segments");
    assert!(warnings(&joined).contains("repeated, on lines 2 and 3"));
    let one_path = port("a.s2p", "# RI\n1 .1 0 .9 0 0 0 0 0\n", 2);
    assert!(warnings(&one_path).contains("not measured"));
}

#[test]
fn measured_sweeps_are_read_whole() {
    let Some(folder) = common::public_data("touchstone") else {
        return;
    };
    let files = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let sweeps: Vec<_> = files
        .filter(|path| path.extension().is_some_and(|end| end == "s1p"))
        .collect();
    assert!(!sweeps.is_empty());
    for path in sweeps {
        let text = std::fs::read_to_string(&path).unwrap();
        let points = text
            .lines()
            .filter(|line| line.trim().starts_with(char::is_numeric));
        let report = crate::inspect_path(&path, "");
        assert_eq!(report["rows"], points.count(), "{}", path.display());
    }
}
