//! The thesis's published figures.

use crate::*;

#[test]
fn every_figure_agrees_with_the_thesis() {
    let figures = with(common::json, "thesis --json");
    let table = with(common::run, "thesis");
    assert_eq!(figures.len(), 40);
    assert_eq!(keys(&figures[0]), "figure quadprobe thesis");
    for (figure, line) in figures.iter().zip(table.lines().skip(1)) {
        let (name, published) = (figure["figure"].as_str().unwrap(), number(figure, "thesis"));
        let printed = line.split_whitespace().nth_back(1).unwrap();
        let decimals = printed
            .split_once('.')
            .map_or(0, |(_, digits)| digits.len());
        let last_digit = 0.1_f64.powi(decimals as i32);
        let computed = number(figure, "quadprobe");
        let tolerance = match name {
            _ if name.contains("at least") => {
                assert!(computed >= published, "{line}");
                continue;
            }
            // Its printed inputs do not give this: P = (I + √(I² + Q²))/2 is 0.24977, not 0.2486.
            _ if name.contains("power low") => {
                assert_near(computed, 100.0 * (1.0 - 0.24977 / 0.25), 0.003);
                continue;
            }
            // The thesis read these off graphs and one random trial.
            _ if name.contains("settling") => 0.1 * published,
            _ if name.starts_with("filter") => 0.04 * published,
            // Table 2.2 is rounded to one decimal, and this entry to the nearest 0.05.
            _ if published == 0.45 => 0.025,
            _ => last_digit / 2.0,
        };
        assert!((computed - published).abs() <= tolerance, "{line}");
    }
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    let manual = include_str!("../../docs/methods.md");
    assert!(manual.contains(&with(common::run, "thesis")));
}
