//! The pictures.

use std::fs;

use crate::*;

#[test]
fn an_svg_holds_its_titles_and_curves() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("budget.SVG");
    common::run(&[
        &"budget",
        &"--topology",
        &"dual",
        &"--demodulator",
        &"u2794b",
        &"--plot",
        &path,
    ]);
    let svg = fs::read_to_string(path).unwrap();
    for text in ["Total error in |Γ|", "Total error in Γ: analytic", "+0.5j"] {
        assert!(svg.contains(text), "{text}");
    }
    assert!(svg.matches("<polygon").count() >= 2 * 240 && !svg.contains("NaN"));
}

#[test]
fn a_png_has_its_signature_and_size() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("filter.png");
    common::run(&[&"filter", &"--plot", &path]);
    let png = fs::read(path).unwrap();
    assert_eq!(&png[..8], b"\x89PNG\r\n\x1a\n");
    assert_eq!(png[16..24], [2480_u32, 2000].map(u32::to_be_bytes).concat());
}

#[test]
fn a_plot_is_refused_for_an_unknown_format_a_missing_folder_or_an_input() {
    assert_refusals(
        "filter --plot",
        &[
            ("filter.pdf", ".svg or .png"),
            ("no/such/folder.svg", "no/such/folder.svg"),
        ],
    );
    let folder = tempfile::tempdir().unwrap();
    let setup = folder.path().join("setup.svg");
    fs::copy(common::case("switched.toml"), &setup).unwrap();
    let message = common::refusal(&[&"filter", &"--setup", &setup, &"--plot", &setup]);
    assert!(message.contains("also an input"), "{message}");
}
