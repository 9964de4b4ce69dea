//! The model's side of the register map.

use quadprobe_registers::*;

use super::channel::Committed;
use super::core::CoreModel;
use crate::parameters::Feature;

impl CoreModel {
    /// The register at `address` and its element, if this core has it.
    #[inline]
    fn find(&self, address: u32) -> Option<(&'static Register, usize)> {
        let found = (MAP.iter()).find_map(|register| Some((register, register.index_of(address)?)));
        found.filter(|(register, _)| register.exists_in(self.parameters.config_word()))
    }

    #[inline]
    fn selected(&self) -> usize {
        self.stored.get(channel::ADDRESS) as usize
    }

    #[inline]
    fn command(&mut self, word: u32) {
        let selected = self.selected();
        let channel = &mut self.channels[selected];
        if command::COMMIT_WEIGHTS.is_set(word) {
            channel.committed = Some(Committed::new(&self.stored, command::TAG.get(word)));
            (channel.restart, channel.after_bad) = (true, false);
            if let Some(open) = self.open.as_mut().filter(|open| open.channel == selected) {
                open.commits += 1;
            }
        }
        if self.parameters.interlocked() {
            if command::COMMIT_LIMITS.is_set(word) {
                channel.interlock.limits = self.stored.limits();
            }
            channel.interlock.command(word);
        }
    }

    #[inline]
    fn snapshot(&mut self, path: u32) {
        let latest = self.channels[self.selected()].latest.get(path as usize);
        let words = latest.copied().unwrap_or_default().to_words();
        // The header and the frame count follow the data in the map as they do in a result.
        for (n, word) in words.into_iter().enumerate() {
            *self.stored.word(result_data::REGISTER.element(n)) = word;
        }
    }
}

/// An access that the core refuses reads as zero, or changes nothing. The model has no clock, so
/// `TIME` and `FAULT_TIME` read as zero too.
impl Bus for CoreModel {
    #[inline]
    fn read(&mut self, address: u32) -> u32 {
        let Some((register, element)) = self.find(address) else {
            return 0;
        };
        let traced = self.trace.read(self.stored.get(trace_address::ADDRESS));
        let guard = &self.channels[self.selected()].interlock;
        match register.address {
            config::ADDRESS => self.parameters.config_word(),
            interlock::ADDRESS => guard.latch.status(),
            active_limit::ADDRESS => guard.limits.basic()[element],
            active_extra::ADDRESS => guard.limits.extra()[element],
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

    #[inline]
    fn write(&mut self, address: u32, value: u32) {
        let Some((register, _)) = self.find(address) else {
            return;
        };
        let value = register.fit(value);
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
            frame::ADDRESS if self.parameters.offers(Feature::Pair) => {}
            _ if register.access == Access::ReadWrite => *self.stored.word(address) = value,
            _ => {}
        }
        match register.address {
            trace_after::ADDRESS => self.trace.set_after(value),
            command::ADDRESS | fault_mask::ADDRESS => self.obey_fault_inputs(),
            enable::ADDRESS | frame::ADDRESS => {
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
