//! The Verilog is fit for people to review.

use std::fs;
use std::process::Command;
use std::sync::LazyLock;

use quadprobe_hdl::{CoreParameters, Feature, VerilogFile, downconverter};
use quadprobe_registers::Path;

use crate::quietly;

/// Designs that have every block between them.
static DESIGNS: LazyLock<[Vec<VerilogFile>; 4]> = LazyLock::new(|| {
    use Feature::*;
    let core = |paths, channels, features: &[Feature]| {
        let plain = CoreParameters::new(paths, channels).unwrap();
        let core = features
            .iter()
            .copied()
            .try_fold(plain, CoreParameters::with);
        core.unwrap().verilog()
    };
    [
        core(
            Path::ALL,
            5,
            &[FaultInputs, CommonPermit, HostWatchdog, Armed],
        ),
        core(&[Path::Coherent], 1, &[]),
        core(&[Path::Power], 1, &[Pair]),
        downconverter::verilog(None),
    ]
});

/// Its instances of the processor and the PLL leave ports open, so it is not linted.
static BOARD: LazyLock<Vec<VerilogFile>> = LazyLock::new(quadprobe_hdl::board::verilog);

/// Each module's name and text.
fn modules() -> impl Iterator<Item = (&'static str, &'static str)> {
    let files = DESIGNS.iter().flatten().chain(&*BOARD);
    files.map(|file| (file.module(), file.text.as_str()))
}

fn module(name: &str) -> &'static str {
    modules().find(|(own, _)| *own == name).unwrap().1
}

/// The name that a line declares, if it declares a port.
fn port(line: &str) -> Option<&str> {
    let line = line.trim().trim_end_matches(',');
    let name = line.split(" = ").next()?.rsplit(' ').next();
    name.filter(|_| line.starts_with("input ") || line.starts_with("output "))
}

#[test]
fn verilator_has_no_warning_at_all() {
    for design in &*DESIGNS {
        let folder = tempfile::tempdir().unwrap();
        let mut lint = Command::new("verilator");
        lint.current_dir(&folder).args(["--lint-only", "-Wall"]);
        for file in design {
            assert!(!file.text.contains("lint_off"), "{}", file.name);
            fs::write(folder.path().join(&file.name), &file.text).unwrap();
            lint.arg(&file.name);
        }
        quietly(&mut lint);
    }
}

/// A port's comment is the doc comment of its field, in its block, interface or struct.
#[test]
fn every_port_has_a_comment_of_its_own() {
    let mut bare = Vec::new();
    for (name, text) in modules() {
        let lines = text.lines().map(str::trim);
        let lines: Vec<_> = lines.filter(|line| !line.starts_with("(* ")).collect();
        for pair in lines.windows(2) {
            let is_commented = pair[0].starts_with("// ") && !pair[0].contains("_*: ");
            bare.extend(
                port(pair[1])
                    .filter(|_| !is_commented)
                    .map(|port| (name, port)),
            );
        }
    }
    assert!(bare.is_empty(), "{bare:?}");
}

#[test]
fn lines_are_ascii_and_fit_120_columns() {
    for (name, text) in modules() {
        for line in text.lines() {
            assert!(line.is_ascii() && line.len() <= 120, "{name}: {line}");
        }
    }
}

#[test]
fn a_net_repeats_another_only_from_port_to_port() {
    for (name, text) in modules() {
        let ports: Vec<_> = text.lines().filter_map(port).collect();
        let is_name = |word: &str| word.chars().all(|c| c.is_alphanumeric() || c == '_');
        let aliases = text.lines().filter_map(|line| {
            let sides = line.trim().strip_prefix("assign ")?.strip_suffix(';')?;
            sides
                .split_once(" = ")
                .filter(|(a, b)| is_name(a) && is_name(b))
        });
        for (target, source) in aliases {
            // Such a body is written by hand, and its branches declare their own nets.
            let has_branches = text.contains("`ifdef");
            let is_needed = ports.contains(&target) && (ports.contains(&source) || has_branches);
            assert!(is_needed, "{name}: {target} = {source}");
        }
    }
}

#[test]
fn a_module_opens_with_its_blocks_header() {
    for (name, text) in modules() {
        let header = text.split("\nmodule ").next().unwrap();
        assert!(header.starts_with(&format!("// {name}: ")), "{header}");
        assert!(header.lines().count() >= 3, "{header}");
    }
    let cordic = module("quadprobe_cordic");
    assert!(cordic.contains("// CORDIC angle: `psi = arg(i + jq)`."));
}

#[test]
fn signed_ports_are_declared_so() {
    let text = module("quadprobe_resonator");
    assert!(text.contains("input  wire signed [25:0] b1,"), "{text}");
    assert!(text.contains("input  wire [2:0] shift,"), "{text}");
}

#[test]
fn only_what_is_unread_is_listed_as_unused() {
    let text = module("quadprobe_resonator");
    let unused = text.split("reads these bits.\n").nth(1).unwrap();
    assert!(
        unused.contains("change5[23:0]") && !unused.contains("sum6"),
        "{unused}"
    );
    assert!(!module("quadprobe_counter").contains("unused"));
}

#[test]
fn the_buses_have_the_attributes_that_vivado_reads() {
    let top = module("quadprobe_core");
    for expected in [
        "(* X_INTERFACE_PARAMETER = \"ASSOCIATED_BUSIF s_axis:m_axis:s_axil, ASSOCIATED_RESET rst\" *)\n    \
         input  wire clk,",
        "(* X_INTERFACE_INFO = \"xilinx.com:interface:axis:1.0 m_axis TLAST\" *)\n    \
         output wire m_axis_tlast,",
        "(* X_INTERFACE_INFO = \"xilinx.com:interface:aximm:1.0 s_axil RREADY\" *)\n    \
         input  wire s_axil_rready,",
    ] {
        assert!(top.contains(expected), "{expected}");
    }
}
