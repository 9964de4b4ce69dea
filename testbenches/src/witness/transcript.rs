//! What a player heard from a core: a line for each event, as `clock kind fields` in hexadecimal.

use quadprobe_registers::Record;
use quadprobe_tools::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Event {
    Write { response: u64 },
    Read { response: u64, data: u32 },
    Pins { permit: u64, irq: bool },
    Result(Record),
}

/// Events and their clocks.
pub(super) struct Transcript(pub Vec<(u64, Event)>);

impl Transcript {
    /// A player reports a fault of the core as the kind `fault`.
    pub fn parse(text: &str) -> Result<Self> {
        let event = |line: &str| {
            let fields: Vec<_> = line.split_whitespace().collect();
            let clock = fields.first().and_then(|clock| hex(clock));
            match (clock, fields.get(1..)) {
                (Some(clock), Some(["fault", cause @ ..])) => Err(Error::check(format_args!(
                    "clock {clock}: {}",
                    cause.join(" ")
                ))),
                (clock, fields) => clock
                    .zip(fields.and_then(parse_event))
                    .ok_or_else(|| Error::check(format_args!("the simulator reported {line:?}"))),
            }
        };
        text.lines().map(event).collect::<Result<_>>().map(Self)
    }

    /// Fails unless these are the model's events. The model has no clock, so it does not order the
    /// results of different paths and channels.
    pub fn agrees_with_model(&self, expected: &[Event]) -> Result<()> {
        let stream = |event: &Event| match event {
            Event::Result(record) => Some((record.path(), record.channel())),
            _ => None,
        };
        let (mut expected, mut heard) = (expected.to_vec(), self.0.clone());
        expected.sort_by_key(stream);
        heard.sort_by_key(|(_, event)| stream(event));
        for n in 0..expected.len().max(heard.len()) {
            let (due, event) = (expected.get(n), heard.get(n).map(|(_, event)| event));
            if due != event {
                let clock = heard.get(n).map_or(self.clocks(), |(clock, _)| *clock);
                return Err(Error::check(format_args!(
                    "clock {clock}: the model gives {due:?}, the core {event:?}"
                )));
            }
        }
        Ok(())
    }

    /// The clock of the last event.
    pub fn clocks(&self) -> u64 {
        self.0.last().map_or(0, |(clock, _)| *clock)
    }

    pub fn summary(&self) -> String {
        let is_result = |(_, event): &&(u64, Event)| matches!(event, Event::Result(_));
        let is_access =
            |(_, event): &&(u64, Event)| matches!(event, Event::Read { .. } | Event::Write { .. });
        format!(
            "{} results and {} register accesses in {} clocks",
            self.0.iter().filter(is_result).count(),
            self.0.iter().filter(is_access).count(),
            self.clocks()
        )
    }
}

fn parse_event(fields: &[&str]) -> Option<Event> {
    Some(match *fields {
        ["write", response] => Event::Write {
            response: hex(response)?,
        },
        ["read", response, data] => Event::Read {
            response: hex(response)?,
            data: hex(data)? as u32,
        },
        ["pins", permit, irq] => Event::Pins {
            permit: hex(permit)?,
            irq: hex(irq)? == 1,
        },
        ["result", digits] => {
            let mut words = [0; 10];
            for (n, word) in words.iter_mut().rev().enumerate() {
                *word = hex(digits.get(8 * n..8 * (n + 1))?)? as u32;
            }
            Event::Result(Record::from_words(words))
        }
        _ => return None,
    })
}

fn hex(digits: &str) -> Option<u64> {
    u64::from_str_radix(digits, 16).ok()
}
