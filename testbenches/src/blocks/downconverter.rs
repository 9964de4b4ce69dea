//! The down-converter, at its ports.

use std::collections::VecDeque;

use quadprobe_engines::downconverter::Simulated;
use quadprobe_hdl::Iq;
use quadprobe_hdl::downconverter::circuit::LATENCY;
use quadprobe_hdl::downconverter::{MAX_SAMPLES, Model, Taps};
use quadprobe_registers::downconverter::{MAGIC, MAP, clip_level, control, frame, id, tap};
use quadprobe_tools::verilator::Instance;
use rand::Rng;

use crate::harness::{Bench, Checked, Rig, signed, unsigned};

pub(super) const BENCHES: &[Bench] = &[
    Bench::new("downconverter", "streams", streams),
    Bench::new("downconverter", "extremes", extremes),
    Bench::new("downconverter", "latency", latency),
    Bench::new("downconverter", "registers", registers),
];

/// The chances that the source offers a beat in a clock, and that the sink takes one.
const PACES: [[f64; 2]; 5] = [[1.0, 1.0], [0.3, 1.0], [1.0, 0.05], [0.7, 0.5], [1.0, 0.9]];

fn block(rig: &mut Rig) -> Simulated<&mut Instance> {
    Simulated::new(&mut rig.dut)
}

/// Taps of any size, at a shift that leaves some outputs in range and saturates others.
fn any_taps(rng: &mut impl Rng, samples: usize) -> Taps {
    let shift = rng.random_range(0..16);
    let bits = (rng.random_range(6..12) + shift as usize).min(18);
    let words = (0..samples).map(|_| [0; 2].map(|_| signed(rng, bits) as i32));
    Taps {
        words: words.collect(),
        shift,
        clip_level: [32767, unsigned(rng, 15) as u16 | 0x100][rng.random_range(0..2)],
    }
}

/// Rows in range, but for a sample at the clip level in about one frame in four.
fn any_rows(rng: &mut impl Rng, taps: &Taps, count: usize) -> Vec<[i16; 2]> {
    let level = taps.clip_level as i16;
    let mut sample = || match rng.random_range(0..24 * taps.words.len()) {
        choice @ 0..3 => [level, -level, i16::MIN][choice],
        _ => (signed(rng, 16) as i16).clamp(1 - level, level - 1),
    };
    (0..count).map(|_| [sample(), sample()]).collect()
}

/// Every length of frame at every pace. A new load stops the block in the middle of a frame, with
/// others still in the pipeline, and one load in four follows a reset.
fn streams(rig: &mut Rig) -> Checked {
    let mut due = VecDeque::new();
    for case in 0..rig.cases(60) {
        if case % 4 == 0 {
            block(rig).reset()?;
            due.clear();
        }
        let any_length = rig.rng.random_range(2..=MAX_SAMPLES);
        let samples = [2, 3, 4, 7, 16, any_length][case % 6];
        let taps = any_taps(&mut rig.rng, samples);
        let count = 3 * samples + rig.rng.random_range(60..120);
        let rows = any_rows(&mut rig.rng, &taps, count);
        block(rig).load(&taps)?;
        play(rig, &taps, &rows, PACES[case % PACES.len()], &mut due)?;
    }
    drain(rig, &mut due)
}

/// The largest sums of either sign, at the least and the greatest shift.
fn extremes(rig: &mut Rig) -> Checked {
    block(rig).reset()?;
    let mut due = VecDeque::new();
    for shift in [0, 15] {
        let taps = Taps {
            words: vec![[-1 << 17, (1 << 17) - 1]; MAX_SAMPLES],
            shift,
            clip_level: 32767,
        };
        let levels = [[i16::MIN, 32766], [-16383, 16383], [0, 1], [16384, -16385]];
        let rows = levels.map(|row| [row; MAX_SAMPLES]);
        block(rig).load(&taps)?;
        play(rig, &taps, rows.as_flattened(), PACES[0], &mut due)?;
    }
    drain(rig, &mut due)
}

/// The stated latency, and no stall at the highest frame rate.
fn latency(rig: &mut Rig) -> Checked {
    let taps = any_taps(&mut rig.rng, 2);
    block(rig).reset()?;
    block(rig).load(&taps)?;
    let step = |clock: usize| {
        let sent = clock.checked_sub(LATENCY);
        let last = sent.is_some_and(|beat| beat % 2 == 1);
        ([1, 1], [true, sent.is_some(), last].map(|x| Some(x.into())))
    };
    let outputs = ["s_axis_tready", "m_axis_tvalid", "m_axis_tlast"];
    let inputs = ["s_axis_tvalid", "m_axis_tready"];
    rig.compare(inputs, outputs, 0, (0..100).map(step))
}

/// Each register holds its fields, and every write that the map forbids changes nothing.
fn registers(rig: &mut Rig) -> Checked {
    block(rig).reset()?;
    let write = |rig: &mut Rig, address: u32, word: u32, accepted: bool| {
        let answer = block(rig).write(address, word)?;
        rig.expect(format_args!("a write at {address:#x}"), accepted, answer)
    };
    let read = |rig: &mut Rig, address: u32, word: Option<u32>| {
        let answer = block(rig).read(address)?;
        rig.expect(format_args!("a read at {address:#x}"), word, answer)
    };
    for register in [frame::REGISTER, clip_level::REGISTER] {
        for _ in 0..rig.cases(8) {
            let word = rig.rng.random::<u32>() | 1 << rig.rng.random_range(0..8);
            write(rig, control::ADDRESS, !1, true)?;
            read(rig, control::ADDRESS, Some(0))?;
            write(rig, register.address, word, true)?;
            write(rig, frame::ADDRESS, !frame::LAST.mask(), false)?;
            write(rig, control::ADDRESS, 1, true)?;
            read(rig, control::ADDRESS, Some(1))?;
            write(rig, register.address, !word | 1, false)?;
            write(rig, tap::ADDRESS, word, false)?;
            read(rig, register.address, Some(word & register.mask()))?;
        }
    }
    write(rig, control::ADDRESS, 0, true)?;
    write(rig, id::ADDRESS, 0, false)?;
    read(rig, id::ADDRESS, Some(MAGIC))?;
    read(rig, tap::REGISTER.element(511), Some(0))?;
    let is_unmapped = |address: &u32| MAP.iter().all(|r| r.index_of(*address).is_none());
    for address in (0..0x1000).step_by(4).filter(is_unmapped) {
        write(rig, address, 1, false)?;
        read(rig, address, None)?;
    }
    Ok(())
}

/// Offers `rows` to a block that has just been loaded with `taps`. The beats that have not come
/// out when the last row is taken stay in `due`, and the sink is left stalled.
fn play(
    rig: &mut Rig,
    taps: &Taps,
    rows: &[[i16; 2]],
    [offering, taking]: [f64; 2],
    due: &mut VecDeque<Iq>,
) -> Checked {
    let [valid, data, ready] = rig.ports(["s_axis_tvalid", "s_axis_tdata", "s_axis_tready"])?;
    let mut model = Model::new(taps);
    for &row in rows {
        rig.dut.set(valid, 0);
        while !rig.rng.random_bool(offering) {
            rig.dut.set(data, rig.rng.random::<u32>().into());
            sink_clock(rig, taking, due)?;
        }
        rig.dut.set(valid, 1);
        rig.dut.set(data, Iq::new(row[0], row[1]).to_word().into());
        for waited in 0.. {
            let is_taken = rig.dut.get(ready) == 1;
            rig.expect("s_axis_tready in the end", true, waited < 2000)?;
            sink_clock(rig, taking, due)?;
            if is_taken {
                break;
            }
        }
        due.extend(model.push(row).into_iter().flatten());
    }
    rig.dut.set(valid, 0);
    sink_clock(rig, 0.0, due)
}

/// One clock, in which a beat on offer must be the oldest that is due.
fn sink_clock(rig: &mut Rig, taking: f64, due: &mut VecDeque<Iq>) -> Checked {
    let names = ["m_axis_tvalid", "m_axis_tdata", "m_axis_tlast"];
    let ([ready], offer) = (rig.ports(["m_axis_tready"])?, rig.ports(names)?);
    let takes = rig.rng.random_bool(taking);
    rig.dut.set(ready, takes.into());
    if let [1, word, last] = offer.map(|port| rig.dut.get(port)) {
        let beat = Iq::from_word(word as u32);
        rig.expect("m_axis_tdata", due.front(), Some(&beat))?;
        rig.expect("m_axis_tlast", due.len() as u64 % 2, last)?;
        due.drain(..usize::from(takes));
    }
    rig.dut.tick();
    Ok(())
}

fn drain(rig: &mut Rig, due: &mut VecDeque<Iq>) -> Checked {
    (0..3 * LATENCY).try_for_each(|_| sink_clock(rig, 1.0, due))?;
    rig.expect("beats that never came", 0, due.len())
}

#[cfg(test)]
mod tests {
    use quadprobe_hdl::downconverter::{MODULE, verilog};
    use quadprobe_tools::verilator::{Design, Optimisation};
    use rand::SeedableRng;
    use rand_chacha::ChaCha8Rng;

    use super::*;

    /// Built-in taps from reset, and then loaded ones, in the plain Verilog and in ECP5 cells.
    #[test]
    fn both_forms_convert_from_reset_with_built_in_taps() {
        let mut rng = ChaCha8Rng::seed_from_u64(3);
        let [built_in, loaded] = [37, MAX_SAMPLES].map(|samples| Taps {
            shift: 10,
            ..any_taps(&mut rng, samples)
        });
        let files = verilog(Some(&built_in)).into_iter();
        let plain = Design::new(MODULE).files(files.map(|file| (file.name, file.text)));
        let cells = plain.clone().file("cells.v", crate::witness::cells());
        for design in [plain, cells.option("-DQUADPROBE_ECP5")] {
            let simulator = design.optimisation(Optimisation::None).build().unwrap();
            let mut block = Simulated::new(simulator.instance());
            block.reset().unwrap();
            for taps in [&built_in, &loaded] {
                let (rows, mut model) = (any_rows(&mut rng, taps, 3000), Model::new(taps));
                let mut frames = Vec::new();
                block.push(&rows, &mut frames).unwrap();
                let expected = rows.iter().filter_map(|&row| model.push(row));
                assert_eq!(frames, expected.collect::<Vec<_>>());
                block.load(&loaded).unwrap();
            }
        }
    }
}
