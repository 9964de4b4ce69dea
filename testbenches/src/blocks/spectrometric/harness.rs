//! The ports that the spectrometric and phase paths have in common: windows and powers in,
//! results out.

use std::collections::VecDeque;

use quadprobe_hdl::formats::{FRAMES_BITS, Power};
use quadprobe_hdl::primitives::ToBits;
use quadprobe_hdl::signals::Window;
use quadprobe_registers::{Record, result_header};
use quadprobe_tools::verilator::Port;
use rand::Rng;

use crate::harness::{Checked, Rig, unsigned};

/// A window of `channel` whose other fields are random, but for `restart`.
pub(in crate::blocks) fn any_window(rng: &mut impl Rng, channel: usize) -> Window {
    Window {
        channel: channel.to_bits(),
        first: rng.random(),
        close: rng.random(),
        clipped: rng.random(),
        bad_frame: rng.random(),
        tag: rng.random::<u8>().to_bits(),
        serial: rng.random::<u8>().to_bits(),
        frames: (rng.random::<u32>() >> (32 - FRAMES_BITS)).to_bits(),
        ..Window::default()
    }
}

fn fields(window: &Window) -> [(&'static str, u64); 11] {
    [
        ("window_channel", window.channel.to_u64()),
        ("window_restart", window.restart.into()),
        ("window_first", window.first.into()),
        ("window_close", window.close.into()),
        ("window_clipped", window.clipped.into()),
        ("window_bad_frame", window.bad_frame.into()),
        ("window_overrun", window.overrun.into()),
        ("window_saturated", window.saturated.into()),
        ("window_tag", window.tag.to_u64()),
        ("window_serial", window.serial.to_u64()),
        ("window_frames", window.frames.to_u64()),
    ]
}

/// Drives a path, and checks at every clock that a result comes just when one is due.
pub(in crate::blocks) struct Harness {
    done: Port,
    window: [Port; 11],
    powers: [Port; 4],
    valid: Port,
    values: [Port; 4],
    header_and_frames: [Port; 2],
    due: VecDeque<(u64, Record)>,
}

impl Harness {
    /// `valid` names the strobe of the path's results.
    pub fn new(rig: &Rig, valid: &str) -> Checked<Self> {
        let [done, valid] = rig.ports(["done", valid])?;
        Ok(Self {
            done,
            window: rig.ports(fields(&Window::default()).map(|(name, _)| name))?,
            powers: rig.ports(["powers_0", "powers_1", "powers_2", "powers_3"])?,
            valid,
            values: rig.ports([
                "record_value0",
                "record_value1",
                "record_value2",
                "record_value3",
            ])?,
            header_and_frames: rig.ports(["record_header", "record_frames"])?,
            due: VecDeque::new(),
        })
    }

    /// Resets the path, after which the results that were under way must not come.
    pub fn reset(&mut self, rig: &mut Rig) {
        rig.reset();
        self.due.clear();
    }

    /// Offers a frame, or noise that the path must ignore.
    pub fn set_window(&self, rig: &mut Rig, window: Option<Window>) {
        rig.dut.set(self.done, window.is_some().into());
        let fields = window.as_ref().map(fields);
        for (n, &port) in self.window.iter().enumerate() {
            let value = fields.map_or_else(|| rig.rng.random(), |fields| fields[n].1);
            rig.dut.set(port, value);
        }
    }

    /// As `set_window`, for the frame's powers.
    pub fn set_powers(&self, rig: &mut Rig, powers: Option<[Power; 4]>) {
        let powers = powers.map_or_else(|| rig.rng.random(), |u| u.map(Power::to_bits));
        for (port, power) in self.powers.into_iter().zip(powers) {
            rig.dut.set(port, power.into());
        }
    }

    /// Notes that a result must come `latency` clocks from now.
    pub fn await_result(&mut self, rig: &Rig, latency: usize, window: &Window, values: [i64; 4]) {
        let header = result_header::CHANNEL.put(window.channel.to_u32())
            | result_header::CLIPPED.put(window.clipped.into())
            | result_header::BAD_FRAME.put(window.bad_frame.into())
            | result_header::OVERRUN.put(window.overrun.into())
            | result_header::SATURATED.put(window.saturated.into())
            | result_header::TAG.put(window.tag.to_u32())
            | result_header::SEQUENCE.put(window.serial.to_u32());
        let record = Record {
            values,
            header,
            frames: window.frames.to_u32(),
        };
        let cycle = rig.dut.cycle() + latency as u64;
        self.due.push_back((cycle, record));
    }

    /// Checks the outputs, and runs one clock.
    pub fn tick(&mut self, rig: &mut Rig) -> Checked {
        let is_due = self.due.front().map(|(cycle, _)| *cycle) == Some(rig.dut.cycle());
        let expected = is_due.then(|| self.due.pop_front()).flatten();
        let actual = (rig.dut.get(self.valid) == 1).then(|| {
            let [header, frames] = self.header_and_frames.map(|port| rig.dut.get(port) as u32);
            Record {
                values: self.values.map(|port| rig.dut.get_signed(port)),
                header,
                frames,
            }
        });
        rig.expect("result", expected.map(|(_, record)| record), actual)?;
        rig.dut.tick();
        Ok(())
    }
}

/// Any 32 bits, although a real power stops at 2³¹.
pub(super) fn any_power(rng: &mut impl Rng) -> Power {
    Power::from_bits(unsigned(rng, 32) as u32)
}
