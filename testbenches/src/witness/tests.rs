//! Each witness passes the generated core, and catches a fault of the kind that it is there for.

use quadprobe_hdl::CoreParameters;
use quadprobe_registers::Path;
use quadprobe_tools::Result;

use super::script::Script;
use super::transcript::Event;
use super::{cocotb, icarus, netlist};
use crate::harness::Rtl;

fn core(paths: &[Path]) -> Rtl {
    Rtl::generate(CoreParameters::new(paths, 1).unwrap())
}

#[track_caller]
fn assert_fails(outcome: Result<String>, cause: &str) {
    let error = outcome.unwrap_err();
    assert!(
        error.is_failed_check() && error.to_string().contains(cause),
        "{error}"
    );
}

#[test]
fn the_tour_has_every_path_and_a_trip() {
    let expected = Script::tour(Rtl::reference().parameters).expected;
    for &path in Path::ALL {
        let is_result = |event: &Event| matches!(event, Event::Result(r) if r.path() == path);
        assert!(expected.iter().any(is_result), "{path:?}");
    }
    let permits = expected.iter().filter_map(|event| match event {
        Event::Pins { permit, .. } => Some(*permit),
        _ => None,
    });
    assert_eq!(permits.take(3).collect::<Vec<_>>(), [0, 0b1001, 0]);
}

#[test]
fn icarus_agrees_with_the_model() {
    icarus::witness(&Rtl::reference()).unwrap();
}

#[test]
fn icarus_catches_a_wrong_result() {
    let rtl = core(&[Path::Phase]).edited("cordic", "20'd41", "20'd42");
    assert_fails(icarus::witness(&rtl), "the model gives Some(");
}

#[test]
fn cocotb_agrees_with_the_model() {
    cocotb::witness(&Rtl::reference()).unwrap();
}

#[test]
fn cocotb_catches_a_core_that_ignores_back_pressure() {
    let rtl = core(&[Path::Dual]).edited("core", "(m_axis_tready)", "(1'b1)");
    assert_fails(cocotb::witness(&rtl), "the model gives Some(Result(");
}

#[test]
fn the_netlist_agrees_with_the_rtl_and_its_ram_starts_defined() {
    let three_channels = CoreParameters::new(&[Path::Coherent], 3).unwrap();
    netlist::witness(&Rtl::generate(three_channels)).unwrap();
}

#[test]
fn the_netlist_shows_what_only_synthesis_sees() {
    let skipped = "\n// synthesis translate_off\n& 1'b0\n// synthesis translate_on\n)";
    let from = "(m_axis_tready)";
    let rtl = core(&[Path::Dual]).edited("core", from, &from.replace(')', skipped));
    assert_fails(netlist::witness(&rtl), "the netlist's");
}
