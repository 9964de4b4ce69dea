//! The model's side of the register map.

use quadprobe_registers::*;

use super::CoreModel;
use super::channel::Committed;
use crate::formats::{Wave, Weight};
use crate::interlock::comparator::LimitsModel;
use crate::matrix::Weights;
use crate::spectrometric::Filters;

const WORDS: usize = (weight::REGISTER.element(weight::REGISTER.count) / 4) as usize;

/// The registers that hold a value of their own, by address.
#[derive(Clone, Debug)]
pub(super) struct Stored([u32; WORDS]);

impl Stored {
    pub fn at_reset() -> Self {
        let mut stored = Self([0; WORDS]);
        for register in MAP {
            *stored.word(register.address) = register.reset.unwrap_or(0);
        }
        stored
    }

    #[inline]
    pub fn get(&self, address: u32) -> u32 {
        self.0[address as usize / 4]
    }

    #[inline]
    pub fn word(&mut self, address: u32) -> &mut u32 {
        &mut self.0[address as usize / 4]
    }

    #[inline]
    pub fn average(&self) -> u32 {
        self.get(average::ADDRESS)
    }

    #[inline]
    pub fn clip_level(&self) -> u16 {
        self.get(clip_level::ADDRESS) as u16
    }

    #[inline]
    pub fn filters(&self) -> Filters {
        Filters {
            b1: self.get(filter1_b1::ADDRESS),
            b2_1: self.get(filter1_b2::ADDRESS),
            b2_4: self.get(filter4_b2::ADDRESS),
            shift: self.get(filter_shift::ADDRESS),
        }
    }

    fn weights(&self) -> Weights {
        let weight = |n| weight::VALUE.get_signed(self.get(weight::REGISTER.element(n)));
        let offset = |n| offset::VALUE.get_signed(self.get(offset::REGISTER.element(n)));
        let row = |row: usize| std::array::from_fn(|n| Weight::from_bits(weight(8 * row + n)));
        Weights {
            rows: std::array::from_fn(row),
            offsets: std::array::from_fn(|n| Wave::from_bits(offset(n))),
        }
    }

    fn limits(&self) -> LimitsModel {
        LimitsModel {
            gamma: self.get(limit_gamma::ADDRESS),
            reflected: self.get(limit_reflected::ADDRESS),
            gate: self.get(limit_gate::ADDRESS),
            frames: self.get(limit_frames::ADDRESS),
        }
    }
}

fn find(address: u32) -> Option<(&'static Register, usize)> {
    (MAP.iter()).find_map(|register| Some((register, register.index_of(address)?)))
}

impl CoreModel {
    fn selected(&self) -> usize {
        self.stored.get(channel::ADDRESS) as usize
    }

    fn command(&mut self, word: u32) {
        let selected = self.selected();
        let channel = &mut self.channels[selected];
        if command::COMMIT_WEIGHTS.is_set(word) {
            channel.committed = Some(Committed {
                weights: self.stored.weights(),
                tag: command::TAG.get(word),
            });
            (channel.restart, channel.after_bad) = (true, false);
            if let Some(open) = self.open.as_mut().filter(|open| open.channel == selected) {
                open.commits += 1;
            }
        }
        if self.parameters.has(Path::Coherent) {
            if command::COMMIT_LIMITS.is_set(word) {
                channel.interlock.limits = self.stored.limits();
            }
            channel.interlock.command(word);
        }
    }

    fn snapshot(&mut self, path: u32) {
        let words = self.channels[self.selected()].latest[path as usize].to_words();
        // The header and the frame count follow the data in the map as they do in a result.
        for (n, word) in words.into_iter().enumerate() {
            *self.stored.word(result_data::REGISTER.element(n)) = word;
        }
    }
}

/// An access that the core refuses reads as zero, or changes nothing.
impl Bus for CoreModel {
    fn read(&mut self, address: u32) -> u32 {
        let Some((register, element)) = find(address) else {
            return 0;
        };
        let traced = self.trace.read(self.stored.get(trace_address::ADDRESS));
        match register.address {
            config::ADDRESS => self.parameters.config_word(),
            interlock::ADDRESS => self.channels[self.selected()].interlock.latch.status(),
            tripped::ADDRESS => {
                (self.channel_set(|channel| channel.tripped()) >> (32 * element)) as u32
            }
            trace_status::ADDRESS => self.trace.status(),
            trace_position::ADDRESS => self.trace.position(),
            trace_data::ADDRESS => traced.0.to_word(),
            trace_channel::ADDRESS => traced.1.into(),
            _ => self.stored.get(address),
        }
    }

    fn write(&mut self, address: u32, value: u32) {
        let Some((register, _)) = find(address) else {
            return;
        };
        let value = value & register.mask();
        match register.address {
            command::ADDRESS => self.command(value),
            snapshot::ADDRESS => self.snapshot(value),
            trace_command::ADDRESS => {
                self.trace.command(value);
                if let Some(open) = &mut self.open {
                    open.traced &= !trace_command::RESTART.is_set(value);
                }
            }
            irq_status::ADDRESS => *self.stored.word(address) &= !value,
            channel::ADDRESS if value as usize >= self.channels.len() => {}
            _ if register.access == Access::ReadWrite => *self.stored.word(address) = value,
            _ => {}
        }
        match register.address {
            trace_after::ADDRESS => self.trace.set_after(value),
            enable::ADDRESS => {
                self.channels
                    .iter_mut()
                    .for_each(|channel| channel.restart = true);
                if let Some(open) = &mut self.open {
                    open.reenabled = true;
                }
            }
            _ => {}
        }
    }
}
