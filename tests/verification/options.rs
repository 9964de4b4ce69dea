//! Shards, the report, mutation, and bad arguments.

use crate::common::{command, refusal, run};
use crate::{Generated, read};

#[test]
fn shards_divide_the_suite_between_them() {
    let list = |shard: &str| run(&[&"verify", &"--list", &"--shard", &shard]);
    let (whole, parts) = (list("1/1"), ["1/3", "2/3", "3/3"].map(list).concat());
    let [mut whole, mut parts] = [&whole, &parts].map(|names| names.lines().collect::<Vec<_>>());
    whole.sort();
    parts.sort();
    assert_eq!(whole, parts);
    assert!(whole.windows(2).all(|pair| pair[0] != pair[1]));
    for name in [
        "all-4/core/channels",
        "coherent-64/core/channels",
        "all-4/resonator/decay",
    ] {
        assert!(whole.contains(&name), "{name}");
    }
}

#[test]
fn proofs_and_witnesses_are_listed_and_sharded_like_benches() {
    let list = run(&[
        &"verify",
        &"--formal",
        &"--witnesses",
        &"--list",
        &"--shard",
        &"1/3",
    ]);
    let names = [
        "formal/axi_lite",
        "formal/latch",
        "formal/blanking",
        "witness/icarus",
    ];
    assert_eq!(list, names.map(|name| format!("all-4/{name}\n")).concat());
}

#[test]
fn bad_arguments_are_refused() {
    for shard in ["0/2", "3/2", "1/0", "2", "a/b"] {
        assert!(refusal(&[&"verify", &"--shard", &shard]).contains("K from 1 to N"));
    }
    assert!(refusal(&[&"verify", &"--only", &"nothing"]).contains("no check has \"nothing\""));
    assert!(refusal(&[&"verify", &"--junit", &"/dev/null/junit.xml"]).contains("junit.xml"));
    assert!(refusal(&[&"mutate", &"--only", &"0"]).contains("no mutant 0"));
}

#[test]
fn a_missing_verilator_is_named() {
    let output = command().arg("verify").env("PATH", "").output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    assert_eq!(
        (output.status.code(), stderr.lines().count()),
        (Some(2), 1),
        "{stderr}"
    );
    assert!(stderr.contains("verilator is not on PATH"), "{stderr}");
}

#[test]
fn the_report_has_plots_and_coverage() {
    let core = Generated::small();
    let printed = run(&[
        &"verify",
        &"--rtl",
        &core.rtl(),
        &"--report",
        &core.path("report"),
    ]);
    assert!(printed.contains("coverage of dual-2: lines "), "{printed}");
    assert!(
        printed.contains("of golden (target 1e-4) for |Γ| ≤ 1, down to -50 dBFS"),
        "{printed}"
    );
    let page = read(&core.path("report/index.html"));
    assert!(
        page.contains("<img src=\"fit.svg\"") && page.contains("<td>quadprobe_framer.v<td>100.0 %"),
        "{page}"
    );
    let plot = read(&core.path("report/fit.svg"));
    assert!(
        ["budget", "noise bound", "level (dBFS)"]
            .iter()
            .all(|label| plot.contains(label))
    );
}

#[test]
fn mutation_counts_as_many_as_it_is_asked() {
    let core = Generated::small();
    let printed = run(&[
        &"mutate",
        &"--rtl",
        &core.rtl(),
        &"--count",
        &"2",
        &"--min-score",
        &"1",
    ]);
    let (caught, survived) = (
        printed.matches(" caught ").count(),
        printed.matches(" SURVIVED ").count(),
    );
    assert_eq!(caught + survived, 2, "{printed}");
    assert!(
        printed.contains(&format!("\ncaught {caught} of 2 ")),
        "{printed}"
    );
}
