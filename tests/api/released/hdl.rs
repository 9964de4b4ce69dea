//! The documented API of `quadprobe_hdl`, as released.

use std::fmt::Debug;

use quadprobe_hdl::formats::Sample;
use quadprobe_hdl::{Beat, CoreModel, CoreParameters, Iq, ParameterError, VerilogFile};
use quadprobe_registers::{Path, Record};

traits! {
    Iq: Copy + Debug + Default + Eq;
    Beat: Copy + Debug + Default + Eq;
    CoreModel: Clone + Debug;
    ParameterError: Clone + Eq + std::error::Error;
    CoreParameters: Copy + Debug + Eq + Default;
    VerilogFile: Clone + Debug + Eq;
}

fields! {
    Iq { i: Sample, q: Sample }
    Beat { sample: Iq, channel: usize, last: bool }
    VerilogFile { name: String, text: String }
}

variants! {
    ParameterError _ => { NoPath, Channels }
}

members! {
    Iq { new: fn(i16, i16) -> Iq, from_word: fn(u32) -> Iq, to_word: fn(Iq) -> u32 }
    CoreModel {
        new: fn(CoreParameters) -> CoreModel, push_frame: fn(&mut CoreModel, usize, &[Iq]),
        push: fn(&mut CoreModel, Beat), take_result: fn(&mut CoreModel) -> Option<Record>,
        permit: fn(&CoreModel) -> u64, irq: fn(&CoreModel) -> bool, time_out: fn(&mut CoreModel),
    }
    CoreParameters {
        new: fn(&[Path], usize) -> Result<CoreParameters, ParameterError>,
        has: fn(CoreParameters, Path) -> bool, paths: fn(CoreParameters) -> _,
        channels: fn(CoreParameters) -> usize, trace_slots: fn(CoreParameters) -> usize,
        command: fn(CoreParameters) -> String, verilog: fn(CoreParameters) -> Vec<VerilogFile>,
    }
    VerilogFile { module: fn(&VerilogFile) -> &str }
}
