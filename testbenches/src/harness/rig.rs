//! What a bench is, and what it is given to work with.

use std::fmt::{Debug, Display};

use quadprobe_engines::rtl_core::{Checked, Failure};
use quadprobe_hdl::{CoreParameters, Iq};
use quadprobe_tools::verilator::{Instance, Port};
use rand::Rng;
use rand_chacha::ChaCha8Rng;

/// How many times more cases `--long` runs.
const LONG_FACTOR: usize = 25;

/// One test of one module. It runs on every generated core that has the module.
#[derive(Clone, Copy)]
pub(crate) struct Bench {
    /// The module's name less `quadprobe_`. A final `*` takes every module whose name begins so.
    pub module: &'static str,
    pub case: &'static str,
    pub applies: fn(CoreParameters) -> bool,
    /// A register that the module's first bench loads, where counting up to a value takes too long.
    pub loads: Option<&'static str>,
    pub run: fn(&mut Rig) -> Checked,
}

impl Bench {
    pub const fn new(
        module: &'static str,
        case: &'static str,
        run: fn(&mut Rig) -> Checked,
    ) -> Self {
        Self {
            module,
            case,
            applies: |_| true,
            loads: None,
            run,
        }
    }

    pub const fn loading(self, register: &'static str) -> Self {
        Self {
            loads: Some(register),
            ..self
        }
    }

    /// Keeps the bench to some cores.
    pub const fn when(self, applies: fn(CoreParameters) -> bool) -> Self {
        Self { applies, ..self }
    }
}

/// A module fresh from power-up, with random bits wherever it has no initial value.
///
/// A bench takes all its chance from `rng`: one that fails is run again to make the waveform.
pub(crate) struct Rig {
    pub dut: Instance,
    pub rng: ChaCha8Rng,
    pub parameters: CoreParameters,
    pub long: bool,
}

impl Rig {
    /// The number of cases to run, given the number for the default suite.
    pub fn cases(&self, default: usize) -> usize {
        if self.long {
            LONG_FACTOR * default
        } else {
            default
        }
    }

    /// The channels of the core that the module belongs to.
    pub fn channels(&self) -> usize {
        self.parameters.channels()
    }

    pub fn ports<const N: usize>(&self, names: [&str; N]) -> Checked<[Port; N]> {
        Ok(self.dut.simulator().ports(names)?)
    }

    /// One clock of reset, if the module has one.
    pub fn reset(&mut self) {
        if let Ok(reset) = self.dut.simulator().port("rst") {
            self.dut.set(reset, 1);
            self.dut.tick();
            self.dut.set(reset, 0);
        }
    }

    /// Fails, at the present cycle, unless the two values are equal.
    pub fn expect<T: PartialEq + Debug>(
        &self,
        subject: impl Display,
        expected: T,
        actual: T,
    ) -> Checked {
        Failure::unless_equal(self.dut.cycle(), subject, expected, actual)
    }

    /// Drives `inputs` with one step a clock. Each step also has what `outputs` must show
    /// `latency` clocks later, or `None` where anything will do. Values may be signed or not.
    /// The inputs are zero during the last `latency` clocks.
    pub fn compare<const I: usize, const O: usize>(
        &mut self,
        inputs: [&str; I],
        outputs: [&str; O],
        latency: usize,
        steps: impl IntoIterator<Item = ([i64; I], [Option<i64>; O])>,
    ) -> Checked {
        let (input_ports, output_ports) = (self.ports(inputs)?, self.ports(outputs)?);
        let mut due = std::collections::VecDeque::from(vec![[None; O]; latency]);
        let flush = std::iter::repeat_n(([0; I], [None; O]), latency);
        for (stimulus, response) in steps.into_iter().chain(flush) {
            for (port, value) in input_ports.into_iter().zip(stimulus) {
                self.dut.set(port, value as u64);
            }
            due.push_back(response);
            for (n, expected) in due.pop_front().into_iter().flatten().enumerate() {
                let Some(expected) = expected else { continue };
                let actual = match expected {
                    ..0 => self.dut.get_signed(output_ports[n]),
                    _ => self.dut.get(output_ports[n]) as i64,
                };
                self.expect(outputs[n], expected, actual)?;
            }
            self.dut.tick();
        }
        Ok(())
    }
}

/// A signed value of `width` bits: often a corner, otherwise of any size, small ones included.
pub(crate) fn signed(rng: &mut impl Rng, width: usize) -> i64 {
    let (least, most) = (i64::MIN >> (64 - width), i64::MAX >> (64 - width));
    let any = rng.random_range(least..=most);
    match rng.random_range(0..8) {
        0 => [least, most][rng.random_range(0..2)],
        1 => [least + 1, -1, 0, 1, most - 1][rng.random_range(0..5)].clamp(least, most),
        2 | 3 => any >> rng.random_range(0..width),
        _ => any,
    }
}

/// As [`signed`], for an unsigned value of fewer than 64 bits.
pub(crate) fn unsigned(rng: &mut impl Rng, width: usize) -> i64 {
    signed(rng, width) & (i64::MAX >> (63 - width))
}

/// Any sample, the corners often.
pub(crate) fn any_sample(rng: &mut impl Rng) -> Iq {
    Iq::new(signed(rng, 16) as i16, signed(rng, 16) as i16)
}
