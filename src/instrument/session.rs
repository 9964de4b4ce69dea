//! What a command or a script does with one instrument. Every error names the instrument.

use std::fmt::Display;
use std::str::FromStr;
use std::time::Duration;

use quadprobe_fw::Settings;
use serde::Serialize;

use super::address::Address;
use super::interlock::Interlock;
use super::limits::{LIMITS, Limit, Limits};
use super::link::{Fault, Link};
use super::measured::Measured;
use super::queries::{Frames, TripRecord};
use super::reading::{Reading, quantity};
use crate::error::{Error, Result};
use crate::files::{Interlock as Table, Setup};

/// The most consecutive frames that `TRACe:RAW?` gives.
pub(crate) const MAX_BLOCK_FRAMES: u64 = 256;
/// At a low frame rate, blocks are cut to this long to stay within the instrument's timeout.
const MAX_BLOCK_S: f64 = 2.0;
const UPDATE: &str = "flash a bitstream from this version's `quadprobe synth`";

/// A connection to an instrument.
pub struct Session {
    address: Address,
    link: Link,
}

/// What `instrument interlock --json` prints.
#[derive(Debug, Serialize)]
pub struct Status {
    pub(crate) state: &'static str,
    pub(crate) permit: bool,
    pub(crate) armed: bool,
    pub(crate) causes: Vec<String>,
    pub(crate) trips: u32,
    #[serde(flatten)]
    pub(crate) limits: Limits,
}

impl Session {
    /// Connects to a serial port or to `HOST:PORT`. `timeout` is the longest wait for an answer.
    pub fn open(address: &str, baud: u32, timeout: Duration) -> Result<Self> {
        let address: Address = address.parse().map_err(Error::input)?;
        let link = Link::open(&address, baud, timeout);
        Ok(Self {
            link: link.map_err(|fault| Error::file(&address, fault))?,
            address,
        })
    }

    /// The answer to `*IDN?`.
    pub fn identity(&self) -> &str {
        self.link.identity()
    }

    /// Runs a line of SCPI, and returns its reply if it has one.
    pub fn run(&mut self, line: &str) -> Result<Option<String>> {
        self.talk(|link| link.exchange(line))
    }

    /// A reading whose frames all come after this call.
    pub fn read(&mut self) -> Result<Measured> {
        let query = match self.link.is_extended() {
            true => "MEAS:ALL?;:FETC:DET?;:POW:FSC?;:CORR:IMP?",
            false => "MEAS:ALL?",
        };
        let measured = self.run(query)?.as_deref().and_then(parse_measured);
        measured.ok_or_else(|| self.error(Fault::Nonsense(query.into())))
    }

    /// Loads a setup and its calibration, which disarms the interlock. Returns warnings.
    pub fn push(&mut self, settings: &Settings, may_disarm: bool) -> Result<Vec<String>> {
        if !may_disarm && self.interlock()?.armed() {
            return Err(self.error("the interlock is armed, and a new setup would lower its permit; add --disarm to go on"));
        }
        let (settings, warnings) = match self.link.is_extended() {
            true => (*settings, Vec::new()),
            false => self.for_first_firmware(settings)?,
        };
        self.run(&settings.scpi_command().to_string())?;
        Ok(warnings)
    }

    /// What firmware 0.1 takes of `settings`, and warnings about the rest.
    fn for_first_firmware(&self, settings: &Settings) -> Result<(Settings, Vec<String>)> {
        let mut basic = *settings;
        (basic.limits, basic.armed) = (None, false);
        let basic = basic.for_version_1().ok_or_else(|| {
            self.error(format_args!(
                "this firmware lacks the setup's topology, method, line loss or DC offset; {UPDATE}"
            ))
        })?;
        let left_out = [
            (
                settings.full_scale_dbm.is_some(),
                "this firmware gives no watts",
            ),
            (
                settings.limits.is_some(),
                "this firmware takes no limits with a setup; set them with `interlock --setup`",
            ),
        ];
        let warning = |(applies, text): (bool, &str)| applies.then(|| self.error(text).to_string());
        Ok((basic, left_out.into_iter().filter_map(warning).collect()))
    }

    /// The interlock's state and its limits.
    pub fn status(&mut self) -> Result<Status> {
        let dual = self.ask::<String>("SENS:TOP?")? == "DUAL";
        let limits = self.talk(|link| Limits::read(link, dual, &mut drop))?;
        // Last, so that a frame has had time to follow `arm`.
        let interlock = self.interlock()?;
        Ok(Status {
            state: interlock.state(),
            permit: interlock.permit(),
            armed: interlock.armed(),
            causes: interlock.causes(),
            trips: self.ask("INT:TRIP:COUN?")?,
            limits,
        })
    }

    /// Sets the limits of a setup's `[interlock]` table, with `given` ones in place of theirs. Sets
    /// none if the firmware lacks one that was chosen. Returns warnings.
    pub fn set_limits(
        &mut self,
        setup: Option<&Setup>,
        given: &[(&str, f64)],
    ) -> Result<Vec<String>> {
        let table = setup.map(table_of).transpose()?;
        if let Some((key, _)) = given
            .iter()
            .find(|(key, _)| LIMITS.iter().all(|limit| limit.key != *key))
        {
            return Err(Error::input(format_args!(
                "the interlock has no limit `{key}`"
            )));
        }
        let (mut commands, mut warnings) = (Vec::new(), Vec::new());
        for limit in LIMITS {
            let given = given
                .iter()
                .find(|(key, _)| *key == limit.key)
                .map(|&(_, value)| value);
            let Some(value) = given.or_else(|| limit.of_table(table?)) else {
                continue;
            };
            match limit.basic.filter(|_| !self.link.is_extended()) {
                None => commands.push(limit.command(value)),
                Some(basic) if basic == value => {}
                Some(basic) => {
                    warnings.push(self.lacks(limit, basic, given.is_none().then_some(value))?)
                }
            }
        }
        for command in commands {
            self.run(&command)?;
        }
        Ok(warnings)
    }

    /// A warning if `of_table` is only the table's default, and otherwise a refusal.
    fn lacks(&self, limit: &Limit, basic: f64, of_table: Option<f64>) -> Result<String> {
        let error = self.error(format_args!(
            "this firmware has no {}, and acts as if it were {basic}; {UPDATE}",
            limit.key
        ));
        match of_table == limit.of_table(&Table::default()) {
            true => Ok(error.to_string()),
            false => Err(error),
        }
    }

    /// Hands the next `count` raw frames to `take`, in blocks whose frames are consecutive.
    pub fn record(&mut self, count: u64, mut take: impl FnMut(Frames) -> Result<()>) -> Result<()> {
        let settings = self.settings()?;
        let block = (MAX_BLOCK_S * 1e9 / f64::from(settings.frame_period_ns)) as u64;
        let block = block.clamp(1, MAX_BLOCK_FRAMES);
        for first in (0..count).step_by(block as usize) {
            let frames = block.min(count - first) as usize;
            take(self.talk(|link| link.raw_frames(frames, &settings))?)?;
        }
        Ok(())
    }

    /// The frames around the latched trip, if their record is complete.
    pub fn trip(&mut self) -> Result<Option<TripRecord>> {
        let settings = self.settings()?;
        self.talk(|link| match link.trip_extent(&mut drop)? {
            Some(extent) => link.trip_record(extent, &settings, &mut drop),
            None => Ok(None),
        })
    }

    /// The instrument's setup, or that by which it gives raw frames while it has none.
    pub(super) fn settings(&mut self) -> Result<Settings> {
        Ok(self
            .talk(|link| link.settings(&mut drop))?
            .unwrap_or_default())
    }

    pub(super) fn error(&self, cause: impl Display) -> Error {
        Error::file(&self.address, cause)
    }

    fn interlock(&mut self) -> Result<Interlock> {
        self.ask("INT:STAT?").map(Interlock::new)
    }

    fn talk<T>(
        &mut self,
        talk: impl FnOnce(&mut Link) -> std::result::Result<T, Fault>,
    ) -> Result<T> {
        talk(&mut self.link).map_err(|fault| self.error(fault))
    }

    fn ask<T: FromStr>(&mut self, query: &str) -> Result<T> {
        let value = self.run(query)?.and_then(|reply| reply.parse().ok());
        value.ok_or_else(|| self.error(Fault::Nonsense(query.into())))
    }
}

fn table_of(setup: &Setup) -> Result<&Table> {
    let lacking = || Error::file(setup.name(), "the setup has no [interlock] table");
    setup.interlock.as_ref().ok_or_else(lacking)
}

fn parse_measured(reply: &str) -> Option<Measured> {
    let replies: Vec<Vec<&str>> = reply
        .split(';')
        .map(|one| one.split(',').collect())
        .collect();
    let [re, im, _, _, _, _, level, flags, _] = replies[0][..] else {
        return None;
    };
    let (details, full_scale_dbm, reference_ohms) = match &replies[1..] {
        [] => (&[][..], None, None),
        [details, dbm, ohms] => (&details[..], quantity(dbm[0])?, Some(ohms[0].parse().ok()?)),
        _ => return None,
    };
    let reading = Reading::parse([re, im, level, flags], details)?;
    Some(Measured::new(
        &reading.in_watts(full_scale_dbm),
        reference_ohms,
    ))
}
