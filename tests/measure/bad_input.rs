//! Bad input gets one line and exit status 2.

use crate::support::*;

#[test]
fn a_bad_capture_is_named_with_its_line() {
    let folder = Folder::new();
    let good = format!("{SWITCHED_COLUMNS}\n1,2,3,4,5,6,7,8\n");
    let captures = [
        ("i0,q0,i1,q1,i2,q2,i3\n1,2,3,4,5,6,7\n".to_owned(), "q3"),
        (format!("{good}1,2,3\n1,2,3,4,5,6,7,8\n"), "bad.csv line 3"),
        (format!("{good}1,2,3,NaN,5,6,7,8\n"), "bad.csv line 3"),
        (format!("{SWITCHED_COLUMNS}\n"), "bad.csv"),
        (String::new(), "empty"),
    ];
    for (text, cause) in captures {
        folder.write("bad.csv", text);
        folder.refuses(
            "measure bad.csv --setup cases/switched.toml -o out.csv",
            cause,
        );
    }
    assert!(!folder.path("out.csv").exists());
    folder.refuses(
        "measure absent.csv --setup cases/switched.toml",
        "absent.csv",
    );
}

#[test]
fn a_bad_setup_is_refused() {
    let folder = Folder::new();
    let edits = [
        ("wavelength_mm", "wavelenght_mm", "wavelenght_mm"),
        (
            "55.0, 80.0, 105.0",
            "130.0, 230.0, 330.0",
            "cannot tell the incident wave",
        ),
        ("30.0, 55.0", "55.0, 30.0", "probe_positions_mm"),
        ("200.0", "-200.0", "wavelength_mm"),
    ];
    for (from, to, cause) in edits {
        folder.write(
            "bad.toml",
            folder.read("cases/switched.toml").replace(from, to),
        );
        folder.refuses("measure cases/match.csv --setup bad.toml", cause);
        folder.refuses("simulate --setup bad.toml --load short -o out.csv", cause);
    }
}

#[test]
fn the_eighth_wave_methods_check_the_spacing() {
    let folder = Folder::new();
    folder.write(
        "near.toml",
        folder.read("cases/switched.toml").replace("200.0", "201.0"),
    );
    for method in ["spectrometric", "phase", "average"] {
        let off_centre = "measure cases/off-centre.csv --setup cases/switched-900mhz.toml";
        folder.refuses(
            &format!("{off_centre} --method {method} --engine fixed"),
            "λ/8",
        );
        let near = folder.run(&format!(
            "measure cases/match.csv --setup near.toml --method {method}"
        ));
        assert!(near.warnings.contains("0.50 % off"), "{}", near.warnings);
    }
}

#[test]
fn options_that_do_not_apply_are_refused() {
    let folder = Folder::new();
    let (switched, slide) = (
        "cases/match.csv --setup cases/switched.toml",
        "cases/slide.csv --setup cases/slide.toml",
    );
    let refusals = [
        ("cases/match.csv", "", "needs --setup"),
        (
            switched,
            "--method fit",
            "does not apply to topology switched",
        ),
        (switched, "--every 0", "1 or more"),
        (switched, "--every 513", "512 frames do not fill"),
        (switched, "--channel 1", "no channel 1"),
        (
            switched,
            "--short cases/short.csv",
            "--short does not apply",
        ),
        (switched, "-o out.xlsx", "--format"),
        (switched, "--every 8 -o out.s1p", "leave out --every"),
        (switched, "--plot out.doc", "out.doc"),
        (slide, "--engine rtl", "golden only"),
        (slide, "--every 8", "--every does not apply"),
    ];
    for (files, options, cause) in refusals {
        folder.refuses(&format!("measure {files} {options}"), cause);
    }
}

#[test]
fn a_missing_verilator_is_named() {
    let folder = Folder::new();
    for engine in ["rtl", "soc"] {
        let mut command = folder.command(&format!(
            "measure cases/match.csv --setup cases/switched.toml --engine {engine}"
        ));
        command
            .env("PATH", folder.path("nothing"))
            .env("QUADPROBE_CACHE", folder.path("cache"));
        assert_refused(&mut command, "erilator");
    }
}

#[test]
fn captures_past_the_limits_are_refused() {
    let folder = Folder::new();
    let rows: String = (0..10_241)
        .map(|channel| format!("{channel},9,0,9,0\n"))
        .collect();
    folder.write("channels.csv", format!("channel,i1,q1,i2,q2\n{rows}"));
    folder.refuses(
        "measure channels.csv --setup cases/dual.toml",
        "line 10242: more than the limit of 10240",
    );
    folder.write(
        "long.csv",
        format!("position_mm,u\n{}", "1,1\n".repeat(500_001)),
    );
    folder.refuses(
        "measure long.csv --setup cases/slide.toml",
        "limit of 500000 positions",
    );
}
