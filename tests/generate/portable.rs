//! The same Verilog goes through Yosys for four families of FPGA.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use quadprobe_tools::Tool;
use serde_json::Value;

use crate::{ALL_PATHS, generate, verilog};

/// A family's synthesis command, and how the names of its multipliers and its RAMs begin.
const FAMILIES: [(&str, &str, &[&str]); 4] = [
    ("synth_ecp5", "MULT18X18D", &["DP16KD", "TRELLIS_DPR"]),
    ("synth_ice40 -dsp", "SB_MAC16", &["SB_RAM40"]),
    ("synth_gowin", "MULT", &["DP", "SDP", "RAM16"]),
    ("synth_xilinx -family xc7 -flatten", "DSP48E1", &["RAM"]),
];

/// The number of cells of each type, after `synthesis` of the core in `folder`.
fn cells(folder: &Path, synthesis: &str) -> BTreeMap<String, u64> {
    let script = format!("{synthesis} -top quadprobe_core; tee -q -o cells.json stat -json");
    let mut yosys = Tool::YOSYS.command().unwrap();
    yosys.current_dir(folder).args(["-q", "-p", &script]);
    yosys.args(verilog(folder).iter().filter_map(|path| path.file_name()));
    quadprobe_tools::run(&mut yosys).unwrap();
    let report = fs::read_to_string(folder.join("cells.json")).unwrap();
    let mut report: Value = serde_json::from_str(&report).unwrap();
    serde_json::from_value(report["design"]["num_cells_by_type"].take()).unwrap()
}

#[test]
fn no_ram_is_tied_to_a_kind_that_some_family_lacks() {
    let folder = generate(ALL_PATHS, 64);
    for file in verilog(folder.path()) {
        let text = fs::read_to_string(&file).unwrap();
        assert!(!text.contains("ram_style"), "{}", file.display());
    }
}

#[test]
#[ignore = "minutes: cargo test --workspace --test generate -- --ignored --nocapture"]
fn each_family_infers_the_multipliers_and_the_rams() {
    let folder = generate("coherent", 1);
    for (synthesis, multiplier, rams) in FAMILIES {
        let cells = cells(folder.path(), synthesis);
        println!("{synthesis}: {cells:?}");
        let has = |start: &&str| cells.keys().any(|kind| kind.starts_with(start));
        assert!(has(&multiplier) && rams.iter().any(has), "{synthesis}");
        assert!(!has(&"$mul") && !has(&"$mem"), "{synthesis}");
    }
}
