//! The lines that an instrument sends unasked while `STReam` is on.

use num_complex::Complex64;
use quadprobe_golden::Flags;

use super::{Interlock, Reading};

/// SCPI's minus infinity, as the level of no signal at all.
const NO_LEVEL: f64 = -9.9e37;
/// The range of the solver's words. One damaged line in 256 passes its checksum.
const MAX_GAMMA_PART: f64 = 128.0;
const MAX_LEVEL_DB: f64 = 2048.0;

/// A `!READ` or an `!IDLE` line.
#[derive(Debug, PartialEq)]
pub(crate) struct Report {
    pub(crate) uptime_s: f64,
    /// The reading and its sequence number.
    pub(crate) reading: Option<(u32, Reading)>,
    pub(crate) interlock: Interlock,
    pub(crate) trips: u32,
}

impl Report {
    pub(crate) fn parse(line: &str) -> Option<Self> {
        let (text, sum) = line.strip_prefix('!')?.split_once('*')?;
        (sum == checksum(text)).then(|| Self::from_fields(text))?
    }

    fn from_fields(text: &str) -> Option<Self> {
        let fields: Vec<&str> = text.split(',').collect();
        let (uptime, reading, state, trips) = match fields[..] {
            ["IDLE", uptime, state, trips] => (uptime, None, state, trips),
            ["READ", sequence, uptime, re, im, level, flags, state, trips] => {
                let reading = Reading {
                    gamma: Complex64::new(within(re, MAX_GAMMA_PART)?, within(im, MAX_GAMMA_PART)?),
                    incident_dbfs: match level.parse() == Ok(NO_LEVEL) {
                        true => None,
                        false => Some(within(level, MAX_LEVEL_DB)?),
                    },
                    flags: Flags::from_bits(flags.parse::<u16>().ok()?.into()),
                };
                (
                    uptime,
                    Some((sequence.parse().ok()?, reading)),
                    state,
                    trips,
                )
            }
            _ => return None,
        };
        Some(Self {
            uptime_s: within(uptime, f64::MAX)?,
            reading,
            interlock: Interlock::new(state.parse().ok()?),
            trips: trips.parse().ok()?,
        })
    }
}

fn checksum(text: &str) -> String {
    format!("{:02X}", text.bytes().fold(0, |sum, byte| sum ^ byte))
}

fn within(text: &str, limit: f64) -> Option<f64> {
    text.parse().ok().filter(|value: &f64| value.abs() <= limit)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_both_kinds_of_line() {
        let report = Report::from_fields("READ,7,1.250,-0.1,0.3,-8.5,18,82,2").unwrap();
        let flags = Flags::CLIPPED | Flags::FULL_REFLECTION;
        let reading = Reading {
            gamma: Complex64::new(-0.1, 0.3),
            incident_dbfs: Some(-8.5),
            flags,
        };
        assert_eq!(
            (report.reading, report.uptime_s, report.trips),
            (Some((7, reading)), 1.25, 2)
        );
        assert_eq!(report.interlock.causes(), ["vswr", "clipped"]);

        let report = Report::from_fields("IDLE,3.000,130,1").unwrap();
        assert_eq!(
            (report.reading, report.interlock.state()),
            (None, "tripped")
        );

        let (_, dark) = Report::from_fields("READ,1,0.0,0,0,-9.9E37,4,0,0")
            .unwrap()
            .reading
            .unwrap();
        assert_eq!((dark.incident_dbfs, dark.usable_gamma()), (None, None));
    }

    #[test]
    fn no_line_with_one_bit_changed_or_its_end_missing_is_taken() {
        let line = "!READ,7,1.250,-0.1,0.3,-8.5,0,3,0*1F";
        assert!(Report::parse(line).is_some());
        for index in 0..line.len() {
            assert_eq!(Report::parse(&line[..index]), None);
            for bit in 0..7 {
                let mut bytes = line.as_bytes().to_vec();
                bytes[index] ^= 1 << bit;
                assert_eq!(Report::parse(str::from_utf8(&bytes).unwrap()), None);
            }
        }
    }

    #[test]
    fn refuses_damaged_lines() {
        for line in [
            "READ,7,1.250,-0.1,0.3,-8.5,0,3",
            "READ,7,1.250,-0.1,0.3,-8.5,0,3,0,0",
            "READ,7,1.250,NaN,0.3,-8.5,0,3,0",
            "READ,7,1.250,9.91E37,0.3,-8.5,0,3,0",
            "READ,7,1.250,-01001350,0.3,-8.5,0,3,0",
            "READ,7,inf,-0.1,0.3,-8.5,0,3,0",
            "READ,7,1.250,-0.1,0.3,inf,0,3,0",
            "READ,7,1.250,-0.1,0.3,-8.5,0,3,0!IDLE",
            "IDLE,1.0,256,0",
        ] {
            assert_eq!(Report::from_fields(line), None, "{line}");
        }
    }
}
