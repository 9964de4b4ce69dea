//! Touchstone one-ports.

use crate::{assert_refused, assert_rows, encodings, inspect, pipe};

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
        ("1 1 0 0 0 0 0 1 0\n", "not 9; export one port alone"),
        ("1 nan 0\n", "line 1: the value is not a finite number"),
        ("1 -3 0\n", "it needs an option line"),
        ("-1 0.5 0\n", "-1 is no frequency"),
        ("freq re im\n", "\"freq\" is not a number"),
        ("# GHz S XY\n", "\"xy\" is no option"),
        ("# GHz S RI R 0\n", "must be above 0"),
        (
            "1 0.5 0\n1 0.6 0\n",
            "line 2: 1000000000 Hz has another value on line 1",
        ),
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
            &VERSION_2.replace("Ports] 1", "Ports] 2"),
            "export one alone",
        ),
        (&VERSION_2.replace("2.0", "3.0"), "version 1 or 2"),
    ] {
        assert_refused("a.s1p", text, "", cause);
    }
}
