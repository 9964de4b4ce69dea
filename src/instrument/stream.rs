//! The lines that an instrument sends unasked while `STReam` is on.

use super::interlock::Interlock;
use super::reading::Reading;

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
            [
                "READ",
                sequence,
                uptime,
                re,
                im,
                level,
                flags,
                state,
                trips,
                ref details @ ..,
            ] => {
                let reading = Reading::parse([re, im, level, flags], details)?;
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
            uptime_s: uptime.parse().ok().filter(|&time| f64::is_finite(time))?,
            reading,
            interlock: Interlock::new(state.parse().ok()?),
            trips: trips.parse().ok()?,
        })
    }
}

fn checksum(text: &str) -> String {
    format!("{:02X}", text.bytes().fold(0, |sum, byte| sum ^ byte))
}

#[cfg(test)]
mod tests {
    use quadprobe_golden::{Complex64, Flags};

    use super::*;

    #[test]
    fn reads_both_kinds_of_line() {
        let report = Report::from_fields("READ,7,1.250,-0.1,0.3,-8.5,18,82,2").unwrap();
        let flags = Flags::CLIPPED | Flags::FULL_REFLECTION;
        let reading = Reading::new(Complex64::new(-0.1, 0.3), Some(-8.5), flags);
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
    fn details_give_the_powers_at_the_sensor_and_the_later_causes() {
        let line = "READ,7,1.2,0.5,0,-10,0,770,2,0.001,9.91E37,-20,-0.0,0.6,9.91E37,-10";
        let report = Report::from_fields(line).unwrap();
        assert_eq!(report.interlock.causes(), ["stuck", "self_check"]);
        let reading = report.reading.unwrap().1.in_watts(Some(60.0));
        let watts = reading.watts;
        assert_eq!(
            [
                watts.forward_w,
                watts.reflected_w,
                watts.peak_forward_w,
                watts.peak_reflected_w
            ],
            [100.0, 10.0, 1000.0, 100.0].map(Some)
        );
        assert_eq!(
            (reading.uncertainty(), reading.details.coherence),
            (Some(0.001), None)
        );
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
            "IDLE,1.0,65536,0",
        ] {
            assert_eq!(Report::from_fields(line), None, "{line}");
        }
    }
}
