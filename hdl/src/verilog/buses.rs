//! The attributes from which Vivado's block designer groups a top module's ports into AXI
//! interfaces. Other tools ignore them.

use super::netlist::Declaration;

/// The port by which a bus is known, Vivado's name for its kind, and its parameters.
const KINDS: [(&str, &str, Option<&str>); 2] = [
    ("_tvalid", "axis", None),
    ("_awvalid", "aximm", Some("PROTOCOL AXI4LITE")),
];

pub(super) fn mark(declarations: &mut [Declaration]) {
    let mut ports: Vec<_> = declarations.iter_mut().filter(|d| d.is_port()).collect();
    let mut buses = Vec::new();
    for port in &ports {
        for (suffix, kind, parameters) in KINDS {
            let bus = port.name.strip_suffix(suffix);
            buses.extend(bus.map(|bus| (bus.to_owned(), kind, parameters)));
        }
    }
    if buses.is_empty() {
        return;
    }
    for (bus, kind, mut parameters) in buses.clone() {
        for port in &mut ports {
            if let Some(signal) = port.name.strip_prefix(&format!("{bus}_")) {
                let info = format!("interface:{kind}:1.0 {bus} {}", signal.to_uppercase());
                describe(port, &info, parameters.take());
            }
        }
    }
    let names: Vec<_> = buses.into_iter().map(|(bus, ..)| bus).collect();
    let clocked = format!("ASSOCIATED_BUSIF {}, ASSOCIATED_RESET rst", names.join(":"));
    for port in ports {
        let (info, parameters) = match port.name.as_str() {
            "clk" => ("signal:clock:1.0 clk CLK", clocked.as_str()),
            "rst" => ("signal:reset:1.0 rst RST", "POLARITY ACTIVE_HIGH"),
            "irq" => (
                "signal:interrupt:1.0 irq INTERRUPT",
                "SENSITIVITY LEVEL_HIGH",
            ),
            _ => continue,
        };
        describe(port, info, Some(parameters));
    }
}

fn describe(port: &mut Declaration, info: &str, parameters: Option<&str>) {
    port.attributes = vec![format!("X_INTERFACE_INFO = \"xilinx.com:{info}\"")];
    let parameters = parameters.map(|text| format!("X_INTERFACE_PARAMETER = \"{text}\""));
    port.attributes.extend(parameters);
}
