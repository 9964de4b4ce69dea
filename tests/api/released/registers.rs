//! The documented API of `quadprobe_registers`, as released.

use std::fmt::Debug;
use std::hash::Hash;

use quadprobe_hdl::CoreModel;
use quadprobe_registers::{
    Access, Bus, Field, INTERLOCK_SHIFT, MAGIC, MAP, MAX_CHANNELS, Path, Record, Register, VERSION,
    WAVE_SHIFT,
};

traits! {
    Path: Copy + Debug + Eq + PartialOrd + Ord + Hash;
    Record: Copy + Debug + Default + Eq;
    Access: Copy + Debug + Eq;
    Field: Copy + Debug + Eq;
    Register: Copy + Debug + Eq;
}

fields! {
    Record { values: [i64; 4], header: u32, frames: u32 }
    Field .. { name: &'static str, shift: usize, width: usize, doc: &'static str }
    Register .. {
        name: &'static str, address: u32, count: usize, access: Access, reset: Option<u32>,
        doc: &'static str, fields: &'static [Field],
    }
}

variants! {
    Path _ => { Coherent, Spectrometric, Phase, Dual }
    Access _ => { ReadOnly, ReadWrite, WriteOnly, WriteOneToClear }
}

members! {
    Path { ALL: &[Path], mask: fn(Path) -> u32, name: fn(Path) -> &'static str }
    Record {
        from_words: fn([u32; 10]) -> Record, to_words: fn(&Record) -> [u32; 10],
        fetch: fn(&mut CoreModel, Path) -> Option<Record>, path: fn(&Record) -> Path,
        channel: fn(&Record) -> usize,
    }
    Field {
        mask: fn(Field) -> u32, get: fn(Field, u32) -> u32, get_signed: fn(Field, u32) -> i32,
        is_set: fn(Field, u32) -> bool, put: fn(Field, u32) -> u32,
    }
    Register {
        mask: fn(&Register) -> u32, element: fn(&Register, usize) -> u32,
        index_of: fn(&Register, u32) -> Option<usize>,
    }
}
