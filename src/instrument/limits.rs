//! The interlock's limits as SCPI has them: one table, for setting, reading and showing them.

use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::link::{Aside, Fault, Link};
use crate::files::Interlock as Table;

/// The reflected-power limit that is none.
const UNLIMITED_DBFS: f64 = 20.0;

pub(super) struct Limit {
    /// As in a setup's `[interlock]` table, and in JSON.
    pub(super) key: &'static str,
    header: &'static str,
    title: &'static str,
    unit: &'static str,
    /// A value with a meaning of its own, and that meaning.
    special: Option<(f64, &'static str)>,
    /// How firmware 0.1 behaves, if it has no such setting.
    pub(super) basic: Option<f64>,
}

macro_rules! limits {
    ($($key:literal $header:literal $title:literal $unit:literal $special:expr, $basic:expr;)*) => {
        pub(super) const LIMITS: &[Limit] = &[$(Limit {
            key: $key,
            header: concat!(":INT:LIM:", $header),
            title: $title,
            unit: $unit,
            special: $special,
            basic: $basic,
        }),*];
    };
}

limits! {
    "vswr" "VSWR" "VSWR limit" "" None, None;
    "reflected_dbfs" "REFL" "reflected limit" " dBFS" Some((UNLIMITED_DBFS, "none")), None;
    "gate_dbfs" "GATE" "gate" " dBFS" None, None;
    "frames" "COUN" "frames to trip" "" None, None;
    "stall_s" "TIM" "stall" " s" Some((0.0, "4 frame periods")), None;
    "recovery_frames" "REC" "recovery" " frames" Some((0.0, "at once")), Some(0.0);
    "blanking_frames" "BLAN" "blanking" " frames" Some((0.0, "none")), Some(0.0);
    "smoothing_frames" "SMO" "smoothing" " frames" Some((1.0, "none")), Some(1.0);
    "reflected_frames" "REFL:COUN" "reflected count" "" Some((0.0, "shared")), Some(0.0);
    "stuck_frames" "STUC" "stuck input" " frames" Some((0.0, "off")), Some(0.0);
    "self_check" "SCH" "self-check" "" Some((0.0, "off")), Some(0.0);
}

impl Limit {
    pub(super) fn command(&self, value: f64) -> String {
        format!("{} {value}", self.header)
    }

    /// The value that a setup's table gives it, if a table has this key. One left out turns it off.
    pub(super) fn of_table(&self, table: &Table) -> Option<f64> {
        let off = self.special.map(|(value, _)| value);
        json!(table).get(self.key)?.as_f64().or(off)
    }

    fn is_count(&self) -> bool {
        self.key.ends_with("frames")
    }

    fn meaning(&self, value: f64) -> Option<&'static str> {
        let (special, meaning) = self.special?;
        (value == special).then_some(meaning)
    }

    fn number(&self, value: f64) -> Value {
        match self.is_count() {
            true => (value as u64).into(),
            false => value.into(),
        }
    }
}

/// The value of each of [`LIMITS`] that an instrument has.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Limits(Vec<Option<f64>>);

impl Limits {
    /// `dual` heads have no limit on the reflected power.
    pub(crate) fn read(link: &mut Link, dual: bool, aside: Aside) -> Result<Self, Fault> {
        let extended = link.is_extended();
        let has = |limit: &Limit| {
            (extended || limit.basic.is_none()) && !(dual && limit.key == "reflected_dbfs")
        };
        let asked = LIMITS.iter().filter(|limit| has(limit));
        let queries: Vec<_> = asked.map(|limit| format!("{}?", limit.header)).collect();
        link.query(&queries.join(";"), aside, |reply| {
            let number = |text: &str| text.parse().ok().filter(|value: &f64| value.is_finite());
            let mut numbers = reply.split(';').map(number);
            let value = |limit| {
                if has(limit) {
                    numbers.next()?.map(Some)
                } else {
                    Some(None)
                }
            };
            let values: Option<Vec<_>> = LIMITS.iter().map(value).collect();
            values.filter(|_| numbers.next().is_none()).map(Self)
        })
    }

    fn iter(&self) -> impl Iterator<Item = (&'static Limit, Option<f64>)> {
        LIMITS.iter().zip(self.0.iter().copied())
    }

    /// A title and a value for each limit that the instrument has.
    pub(crate) fn in_words(&self) -> impl Iterator<Item = (&'static str, String)> {
        self.iter().filter_map(|(limit, value)| {
            let value = value?;
            let plain = || format!("{value}{}", limit.unit);
            Some((
                limit.title,
                limit.meaning(value).map_or_else(plain, String::from),
            ))
        })
    }

    /// The `[interlock]` table with which `protect` judges frames as the instrument does.
    pub(crate) fn as_table(&self) -> String {
        let frames = self.iter().find(|(limit, _)| limit.key == "frames");
        let line = |(limit, value): (&Limit, Option<f64>)| {
            let value = value.or(limit.basic)?;
            let value = match (limit.key, limit.meaning(value)) {
                ("stall_s", _) | ("reflected_dbfs" | "self_check", Some(_)) => None,
                ("reflected_frames", Some(_)) => frames?.1,
                _ => Some(value),
            };
            Some(format!("{} = {}\n", limit.key, limit.number(value?)))
        };
        self.iter()
            .filter_map(line)
            .fold("[interlock]\n".into(), |table: String, line| table + &line)
    }
}

impl Serialize for Limits {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let entry = |(limit, value): (&Limit, Option<f64>)| {
            (limit.key, value.map(|value| limit.number(value)))
        };
        serializer.collect_map(self.iter().map(entry))
    }
}
