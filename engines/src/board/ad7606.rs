//! An AD7606 at its pins: serial mode, no oversampling. It fails on any breach of its timing.
//!
//! The limits are those that public drivers keep. No real chip has been compared with it.

use std::f64::consts::{FRAC_1_SQRT_2, TAU};

use num_complex::Complex64;

const RESET_NS: u64 = 3_000;
const WAKE_NS: u64 = 253_000;
const CONVERSION_NS: u64 = 4_150;
/// 200 kS/s.
const CYCLE_NS: u64 = 5_000;
/// Half a period of 12.5 MHz.
const SCLK_LEVEL_NS: u64 = 40;
const READ_BITS: u32 = 64;
/// The input filter in the ±5 V range, the slower of the two.
const FILTER_HZ: f64 = 15e3;

/// What the FPGA drives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Inputs {
    pub reset: bool,
    pub convst: bool,
    pub cs_n: bool,
    pub sclk: bool,
}

impl Inputs {
    /// As the FPGA powers up.
    const FIRST: Self = Self {
        cs_n: false,
        ..Self::IDLE
    };
    const IDLE: Self = Self {
        reset: false,
        convst: false,
        cs_n: true,
        sclk: true,
    };
}

/// The voltages on V1 + jV5 and on V2 + jV6, in counts.
pub(super) type Voltages = [Complex64; 2];

/// The rule that was broken.
pub(super) type Violation = &'static str;

pub(super) struct Ad7606 {
    inputs: Inputs,
    reset_rose_ns: u64,
    awake_ns: Option<u64>,
    converted_ns: Option<u64>,
    /// The last edge of SCLK, or the fall of CS.
    edge_ns: u64,
    /// CS has fallen since the last conversion, and so has presented its first bit.
    is_presenting: bool,
    bits_read: u32,
    /// What DOUTA and DOUTB shift out.
    words: [u64; 2],
    filters: [Filter; 2],
    filtered_ns: u64,
}

impl Ad7606 {
    pub fn new() -> Self {
        Self {
            inputs: Inputs::FIRST,
            reset_rose_ns: 0,
            awake_ns: None,
            converted_ns: None,
            edge_ns: 0,
            is_presenting: false,
            bits_read: 0,
            words: [0; 2],
            filters: Default::default(),
            filtered_ns: 0,
        }
    }

    /// Whether `inputs` would start a conversion, ahead of which [`Self::apply`] is due.
    pub fn would_convert(&self, inputs: Inputs) -> bool {
        inputs.convst && !self.inputs.convst
    }

    /// Tells the filters what their inputs have been since the last call.
    pub fn apply(&mut self, now_ns: u64, voltages: Voltages) {
        let seconds = (now_ns - std::mem::replace(&mut self.filtered_ns, now_ns)) as f64 * 1e-9;
        for (filter, voltage) in self.filters.iter_mut().zip(voltages) {
            filter.advance(seconds, voltage);
        }
    }

    /// Sets the digital inputs.
    pub fn drive(&mut self, now_ns: u64, inputs: Inputs) -> Result<(), Violation> {
        let before = std::mem::replace(&mut self.inputs, inputs);
        if inputs.reset || before.reset {
            return self.reset(now_ns, before.reset);
        }
        if inputs.convst && !before.convst {
            self.convert(now_ns)?;
        }
        if inputs.cs_n != before.cs_n {
            self.select(now_ns)?;
        }
        if inputs.sclk != before.sclk && !inputs.cs_n {
            self.clock(now_ns)?;
        }
        Ok(())
    }

    pub fn busy(&self, now_ns: u64) -> bool {
        self.converted_ns
            .is_some_and(|start| now_ns < start + CONVERSION_NS)
    }

    /// DOUTA and DOUTB. SPI mode 2 promises a bit only from the fall of SCLK to its rise, so at
    /// other times this gives the wrong one.
    pub fn data(&self) -> [bool; 2] {
        let is_valid = !self.inputs.cs_n && !self.inputs.sclk;
        self.words
            .map(|word| (word.rotate_left(self.bits_read + 1) & 1 == 1) == is_valid)
    }

    fn reset(&mut self, now_ns: u64, was_held: bool) -> Result<(), Violation> {
        if !was_held {
            (self.reset_rose_ns, self.converted_ns) = (now_ns, None);
            (self.is_presenting, self.bits_read) = (false, 0);
        } else if !self.inputs.reset {
            self.awake_ns = Some(now_ns + WAKE_NS);
            return require(
                now_ns - self.reset_rose_ns >= RESET_NS,
                "RESET was held under 3 µs",
            );
        }
        Ok(())
    }

    fn convert(&mut self, now_ns: u64) -> Result<(), Violation> {
        let is_waking = self.awake_ns.is_some_and(|awake_ns| now_ns < awake_ns);
        require(!is_waking, "CONVST came within 253 µs of RESET")?;
        let is_rested = self
            .converted_ns
            .is_none_or(|last| now_ns - last >= CYCLE_NS);
        require(is_rested, "conversions came faster than 200 kS/s")?;
        require(!self.is_presenting, "CONVST came during a read")?;
        self.converted_ns = Some(now_ns);
        let [first, second] = self.filters.map(|filter| filter.output);
        // The unused channels differ from the used ones, so that a slip shows.
        let word = |first, second| code(first) << 48 | code(second) << 32 | 0x5a5a_a5a5;
        self.words = [word(first.re, second.re), word(first.im, second.im)];
        Ok(())
    }

    fn select(&mut self, now_ns: u64) -> Result<(), Violation> {
        require(self.inputs.sclk, "CS moved while SCLK was low")?;
        if self.inputs.cs_n {
            let was_read = std::mem::take(&mut self.is_presenting);
            let is_whole = !was_read || self.bits_read == READ_BITS;
            return require(is_whole, "a read did not have 64 clocks");
        }
        (self.bits_read, self.edge_ns) = (0, now_ns);
        self.is_presenting = self.converted_ns.is_some();
        require(!self.busy(now_ns), "CS fell while BUSY was high")
    }

    fn clock(&mut self, now_ns: u64) -> Result<(), Violation> {
        // Until its first reset the ADC may well answer, but with nothing to rely on.
        require(self.awake_ns.is_some(), "a read came before any RESET")?;
        require(self.is_presenting, "CS did not fall after a conversion")?;
        let level_ns = now_ns - std::mem::replace(&mut self.edge_ns, now_ns);
        self.bits_read += u32::from(self.inputs.sclk);
        require(level_ns >= SCLK_LEVEL_NS, "SCLK ran faster than 12.5 MHz")
    }
}

fn require(rule_is_kept: bool, violation: Violation) -> Result<(), Violation> {
    rule_is_kept.then_some(()).ok_or(violation)
}

/// Two's complement; the cast saturates, as the ADC does.
fn code(counts: f64) -> u64 {
    u64::from(counts.round() as i16 as u16)
}

/// A second-order Butterworth low-pass, y″ + 2σy′ + 2σ²y = 2σ²u with σ = ω/√2, for I and Q at once.
#[derive(Clone, Copy, Default)]
struct Filter {
    output: Complex64,
    /// y′/σ.
    slope: Complex64,
}

impl Filter {
    /// Exact for a constant input: y − u = e^{−σt}(A·cos σt + B·sin σt).
    fn advance(&mut self, seconds: f64, input: Complex64) {
        let angle = TAU * FILTER_HZ * FRAC_1_SQRT_2 * seconds;
        let Complex64 { re: cos, im: sin } = Complex64::from_polar((-angle).exp(), angle);
        let a = self.output - input;
        let b = self.slope + a;
        self.output = input + a * cos + b * sin;
        self.slope = (b - a) * cos - (a + b) * sin;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Lengths in nanoseconds, each at its limit unless a test spoils it.
    struct Script {
        reset: u64,
        wake: u64,
        conversion: u64,
        sclk_level: u64,
        bits: u32,
    }

    const LEGAL: Script = Script {
        reset: 3_000,
        wake: 253_000,
        conversion: 4_150,
        sclk_level: 40,
        bits: 64,
    };

    fn read(script: Script) -> Result<[u64; 2], Violation> {
        let (mut adc, mut now, idle) = (Ad7606::new(), 0, Inputs::IDLE);
        let mut hold = |adc: &mut Ad7606, inputs, length| {
            adc.apply(
                now,
                [Complex64::new(-2.0, 4e4), Complex64::new(258.4, -4e4)],
            );
            now += length;
            adc.drive(now - length, inputs)
        };
        hold(
            &mut adc,
            Inputs {
                reset: script.reset > 0,
                ..idle
            },
            script.reset,
        )?;
        hold(&mut adc, idle, script.wake)?;
        hold(
            &mut adc,
            Inputs {
                convst: true,
                ..idle
            },
            script.conversion,
        )?;
        let (selected, mut words) = (
            Inputs {
                cs_n: false,
                ..idle
            },
            [0; 2],
        );
        hold(&mut adc, selected, script.sclk_level)?;
        for _ in 0..script.bits {
            hold(
                &mut adc,
                Inputs {
                    sclk: false,
                    ..selected
                },
                script.sclk_level,
            )?;
            words = [0, 1].map(|n| words[n] << 1 | u64::from(adc.data()[n]));
            hold(&mut adc, selected, script.sclk_level)?;
        }
        hold(&mut adc, idle, 0).map(|()| words)
    }

    #[test]
    fn a_read_at_the_limits_gives_rounded_and_clipped_codes() {
        assert_eq!(
            read(LEGAL),
            Ok([0xfffe_0102_5a5a_a5a5, 0x7fff_8000_5a5a_a5a5])
        );
    }

    #[test]
    fn each_breach_of_the_timing_is_caught() {
        for (script, violation) in [
            (Script { reset: 0, ..LEGAL }, "before any RESET"),
            (
                Script {
                    reset: 2_999,
                    ..LEGAL
                },
                "under 3 µs",
            ),
            (
                Script {
                    wake: 252_999,
                    ..LEGAL
                },
                "within 253 µs",
            ),
            (
                Script {
                    conversion: 4_149,
                    ..LEGAL
                },
                "BUSY was high",
            ),
            (
                Script {
                    sclk_level: 39,
                    ..LEGAL
                },
                "12.5 MHz",
            ),
            (Script { bits: 63, ..LEGAL }, "64 clocks"),
            (Script { bits: 65, ..LEGAL }, "64 clocks"),
        ] {
            assert!(read(script).unwrap_err().contains(violation), "{violation}");
        }
    }

    #[test]
    fn conversions_too_close_together_are_caught() {
        let mut adc = Ad7606::new();
        assert_eq!([0, 5_000].map(|now| adc.convert(now)), [Ok(()); 2]);
        assert!(adc.convert(9_999).unwrap_err().contains("200 kS/s"));
    }

    #[test]
    fn the_filter_overshoots_by_a_butterworth_s_4_3_percent_however_time_is_cut() {
        let peak_s = 1.0 / (2.0 * FILTER_HZ * FRAC_1_SQRT_2);
        let mut filter = Filter::default();
        for share in [0.1, 0.6, 0.3] {
            filter.advance(share * peak_s, Complex64::ONE);
        }
        assert!((filter.output.re - 1.043_214).abs() < 1e-6);
        assert!(filter.slope.norm() < 1e-12);
    }
}
