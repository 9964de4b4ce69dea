//! `verify --report`: one page with the accuracy plots and the coverage.

use std::path::{Path, PathBuf};

use quadprobe_testbenches::suite::{
    self, Axis, Coverage, Errors, Options, Rtl, Sweep, Tally, Worst, escape,
};
use quadprobe_tools::spinner;

use super::verdicts::write;
use crate::error::Result;
use crate::plot::{self, Chart};

const HEAD: &str = "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
    <title>quadprobe verify</title>\n<style>body { font-family: sans-serif; max-width: 90em; margin: 2em auto; \
    padding: 0 1em } img { width: 100% } td, th { padding: 0.15em 1em; text-align: right } \
    tr > :first-child { text-align: left }</style>\n";

pub(crate) fn page_path(folder: &Path) -> PathBuf {
    folder.join("index.html")
}

/// Writes the page and its plots, and returns a summary for the terminal.
pub(crate) fn make(core: &Rtl, options: &Options, folder: &Path) -> Result<String> {
    let progress = spinner("sweeping each method");
    let sweeps = suite::sweeps(core, options)?;
    let worst: String = suite::worst_errors(core, options)?
        .iter()
        .map(worst_line)
        .collect();
    progress.set_message("measuring coverage");
    // The counters slow a simulator too much for the long suite.
    let mut short = options.clone();
    short.long = false;
    let coverage = suite::coverage(core, &short)?;
    drop(progress);

    let title = format!(
        "<h1>quadprobe verify</h1>\n<p>Core {}, seed {}.</p>\n<pre>{worst}</pre>\n",
        core.label(),
        options.seed
    );
    let page = [
        HEAD,
        &title,
        &accuracy_section(&sweeps, folder)?,
        &coverage_section(&coverage),
    ]
    .concat();
    write(&page_path(folder), &page)?;
    let [lines, toggles] = coverage.tally(|_| true).map(share);
    Ok(format!(
        "{worst}coverage of {}: lines {lines}, toggles {toggles}\nreport: {}\n",
        core.label(),
        page_path(folder).display()
    ))
}

fn worst_line(worst: &Worst) -> String {
    format!(
        "{:<14} within {:.1e} of golden (target {:.0e}) for |Γ| ≤ {}, down to {} dBFS\n",
        worst.method.name(),
        worst.error,
        worst.target,
        worst.largest_magnitude,
        worst.lowest_dbfs
    )
}

fn accuracy_section(sweeps: &[Sweep], folder: &Path) -> Result<String> {
    let [magnitude, angle_deg, level_dbfs] = Axis::HELD;
    let mut section = format!(
        "<h2>Accuracy</h2>\n<p>Each point is one reading of a modelled line, with {:.2} counts of noise on I and Q, \
         by the Verilog and the firmware's solver. Its distance from the golden model's reading is the fixed-point \
         error, which the budget bounds. Its distance from the true load is mostly noise, whose RMS no method can bring \
         under the noise bound. What is not swept stays at |Γ| = {magnitude}, {angle_deg}° and {level_dbfs} dBFS.</p>\n",
        Sweep::noise_counts(),
    );
    for sweeps in sweeps.chunk_by(|first, second| first.method == second.method) {
        let Sweep { method, frames, .. } = sweeps[0];
        let charts: Vec<_> = sweeps.iter().map(chart).collect();
        write(&folder.join(format!("{method}.svg")), &plot::svg(&charts)?)?;
        section += &format!(
            "<h3>{method}, {frames} frames a reading</h3>\n\
             <img src=\"{method}.svg\" alt=\"Error of the {method} method against magnitude, angle and level\">\n"
        );
    }
    Ok(section)
}

fn chart(sweep: &Sweep) -> Chart {
    let series = |value: fn(&Errors) -> f64| {
        let points = sweep
            .errors
            .iter()
            .map(move |errors| (errors.position, value(errors)));
        // The budget is infinite at a singular point, and a logarithmic axis has no zero.
        points.filter(|(_, error)| (1e-9..2.0).contains(error))
    };
    let axis = match sweep.axis {
        Axis::Magnitude => "|Γ|",
        Axis::Angle => "angle (°)",
        Axis::Level => "level (dBFS)",
    };
    Chart::new(sweep.method.name(), axis, "|ΔΓ|")
        .log_y()
        .points("from golden", series(|errors| errors.from_golden))
        .line("budget", series(|errors| errors.budget))
        .points("from the load", series(|errors| errors.from_load))
        .dashed("noise bound", series(|errors| errors.noise_bound))
}

fn coverage_section(coverage: &Coverage) -> String {
    let row = |name: &str, tallies: [Tally; 2]| {
        let [lines, toggles] = tallies.map(share);
        format!("<tr><td>{}<td>{lines}<td>{toggles}\n", escape(name))
    };
    let files = coverage
        .files()
        .into_iter()
        .map(|file| row(file, coverage.tally(|name| name == file)));
    let rows: String = std::iter::once(row("All", coverage.tally(|_| true)))
        .chain(files)
        .collect();
    format!(
        "<h2>Coverage</h2>\n<p>Verilator's counts, merged over all benches and all instances of a module. A line is a \
         block or a branch; a toggle is a bit of a register that changed.</p>\n<table>\n<tr><th>File<th>Lines<th>Toggles\n{rows}</table>\n\
         {}{}",
        missed(coverage, "Lines not reached", false),
        missed(coverage, "Bits that never changed", true),
    )
}

fn missed(coverage: &Coverage, title: &str, toggles: bool) -> String {
    let points: Vec<_> = coverage
        .missed()
        .filter(|point| point.is_toggle == toggles)
        .collect();
    let places =
        points.chunk_by(|first, second| (&first.file, first.line) == (&second.file, second.line));
    let lines = places.map(|points| {
        let names: Vec<_> = points.iter().map(|point| point.name.as_str()).collect();
        format!(
            "{} line {}: {}\n",
            points[0].file,
            points[0].line,
            names.join(" ")
        )
    });
    format!(
        "<details><summary>{title}</summary><pre>{}</pre></details>\n",
        escape(lines.collect::<String>())
    )
}

fn share(Tally { hit, total }: Tally) -> String {
    match total {
        0 => "none".into(),
        // Rounded down, so that 100 % means all.
        _ => format!(
            "{:.1} % ({hit} of {total})",
            (1000 * hit / total) as f64 / 10.0
        ),
    }
}
