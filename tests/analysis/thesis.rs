//! The thesis's published figures.

use crate::*;

#[test]
fn every_figure_agrees_with_the_thesis() {
    let figures = with(common::json, "thesis --json");
    let table = with(common::run, "thesis");
    assert_eq!(figures.len(), 36);
    assert_eq!(keys(&figures[0]), "figure quadprobe thesis");
    for (figure, line) in figures.iter().zip(table.lines().skip(1)) {
        let (name, published) = (figure["figure"].as_str().unwrap(), number(figure, "thesis"));
        let printed = line.split_whitespace().nth_back(1).unwrap();
        let decimals = printed
            .split_once('.')
            .map_or(0, |(_, digits)| digits.len());
        let last_digit = 0.1_f64.powi(decimals as i32);
        let tolerance = match name {
            // The thesis read these off graphs and one random trial.
            _ if name.contains("settling") => 0.1 * published,
            _ if name.starts_with("filter") => 0.04 * published,
            // Table 2.2 is rounded to one decimal, and this entry to the nearest 0.05.
            _ if published == 0.45 => 0.025,
            _ => last_digit / 2.0,
        };
        let difference = number(figure, "quadprobe") - published;
        assert!(difference.abs() <= tolerance, "{line}");
    }
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let manual = include_str!("../../docs/methods.md");
    assert!(manual.contains(&with(common::run, "thesis")));
}
