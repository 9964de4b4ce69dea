//! A SCPI conversation with one instrument.

use std::io::{self, ErrorKind};
use std::time::{Duration, Instant};

use super::address::{Address, Port};
use super::lines::{Line, Lines};

/// Follows a command that may fail. Its reply marks the end of the command's own, if any, and tells
/// whether the command failed.
const CHECK: &str = "*OPC?;:SYST:ERR?;*OPC?";
/// The size of the instrument's error queue.
const MAX_QUEUED_ERRORS: usize = 16;

/// Why a conversation failed.
#[derive(Debug, thiserror::Error)]
pub(crate) enum Fault {
    #[error("cannot connect: {0}")]
    Connect(io::Error),
    #[error("the connection failed: {0}")]
    Io(#[from] io::Error),
    #[error("the connection was closed")]
    Closed,
    #[error("no answer within {}", humantime::format_duration(*.0))]
    Timeout(Duration),
    #[error("not a quadprobe: it calls itself `{0}`")]
    Foreign(String),
    #[error("the instrument refused `{command}`: {error}")]
    Refused { command: String, error: String },
    #[error("the answer to `{0}` makes no sense")]
    Nonsense(String),
    #[error("the instrument restarted or was reset")]
    Restarted,
    #[error("the instrument has no setup; push one")]
    NoSetup,
}

/// Takes the lines that arrive during a query without being its reply.
pub(crate) type Aside<'a> = &'a mut dyn FnMut(Line);

/// An open connection, on which no reply is outstanding between calls that succeed.
pub(crate) struct Link {
    port: Box<dyn Port>,
    lines: Lines,
    timeout: Duration,
    identity: String,
    extended: bool,
}

impl Link {
    /// Connects, and gets in step with an instrument in any state: streaming, still answering an
    /// earlier client, or holding half of that client's command.
    pub(crate) fn open(address: &Address, baud: u32, timeout: Duration) -> Result<Self, Fault> {
        let mut link = Self {
            port: address.open(baud, timeout).map_err(Fault::Connect)?,
            lines: Lines::default(),
            timeout,
            identity: String::new(),
            extended: false,
        };
        link.identity = link.identify()?;
        if !link.identity.starts_with("quadprobe,") {
            return Err(Fault::Foreign(excerpt(&link.identity)));
        }
        link.forget_errors()?;
        link.extended = match link.exchange("STR:DET?") {
            Err(Fault::Refused { .. }) => false,
            reply => reply?.is_some(),
        };
        Ok(link)
    }

    /// The answer to `*IDN?`.
    pub(crate) fn identity(&self) -> &str {
        &self.identity
    }

    /// Whether the firmware has watts, details and the full interlock, which version 0.1 lacks.
    pub(crate) fn is_extended(&self) -> bool {
        self.extended
    }

    /// SCPI has no echo, so a random number of `*OPC?` on each side of `*IDN?` tells this
    /// attempt's answer from an earlier one's.
    fn identify(&mut self) -> Result<String, Fault> {
        let [before, after] = [(); 2].map(|()| rand::random_range(1..=8));
        // A control character voids a half-sent command, which a bare newline would run.
        self.send(&format!(
            "\x18\n{}*IDN?{}",
            "*OPC?;".repeat(before),
            ";*OPC?".repeat(after)
        ))?;
        let deadline = Instant::now() + self.timeout;
        loop {
            let Line::Text(line) = self.expect(deadline)? else {
                continue;
            };
            let identity = line
                .strip_prefix(&"1;".repeat(before))
                .and_then(|rest| rest.strip_suffix(&";1".repeat(after)))
                .filter(|rest| !rest.starts_with("1;") && !rest.ends_with(";1"));
            if let Some(identity) = identity.filter(|rest| rest.split(',').count() >= 4) {
                return Ok(identity.chars().take(200).collect());
            }
        }
    }

    fn forget_errors(&mut self) -> Result<(), Fault> {
        for _ in 0..=MAX_QUEUED_ERRORS {
            match self.exchange("") {
                Err(Fault::Refused { .. }) => {}
                outcome => return outcome.map(drop),
            }
        }
        Err(Fault::Nonsense("SYST:ERR?".into()))
    }

    fn send(&mut self, line: &str) -> Result<(), Fault> {
        Ok(self.port.write_all(format!("{line}\n").as_bytes())?)
    }

    /// The next line, or `None` once `deadline` has passed.
    pub(crate) fn receive(&mut self, deadline: Instant) -> Result<Option<Line>, Fault> {
        let mut bytes = [0; 4096];
        loop {
            if let Some(line) = self.lines.take() {
                return Ok(Some(line));
            }
            if Instant::now() >= deadline {
                return Ok(None);
            }
            match self.port.read(&mut bytes) {
                Ok(0) => return Err(Fault::Closed),
                Ok(count) => self.lines.extend(&bytes[..count]),
                Err(error) => match error.kind() {
                    ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted => {}
                    _ => return Err(error.into()),
                },
            }
        }
    }

    fn expect(&mut self, deadline: Instant) -> Result<Line, Fault> {
        self.receive(deadline)?.ok_or(Fault::Timeout(self.timeout))
    }

    /// Runs one line of commands, and returns its reply if it has one, or its error.
    pub(crate) fn exchange(&mut self, command: &str) -> Result<Option<String>, Fault> {
        self.send(&format!("{command}\n{CHECK}"))?;
        let deadline = Instant::now() + self.timeout;
        let mut reply = None;
        loop {
            let line = match self.expect(deadline)? {
                Line::Text(line) if !line.starts_with('!') => line,
                _ => continue,
            };
            match checked_error(&line) {
                Some(error) if error.starts_with("0,") => return Ok(reply),
                Some(error) => {
                    let (command, error) = (excerpt(command), excerpt(error));
                    return Err(Fault::Refused { command, error });
                }
                None => reply = Some(line),
            }
        }
    }

    /// Sends a query that always has a reply, and waits for a line that `parse` takes. It leaves
    /// the error queue alone, because that is shared with the socket's other clients.
    pub(crate) fn query<T>(
        &mut self,
        query: &str,
        aside: Aside,
        parse: impl Fn(&str) -> Option<T>,
    ) -> Result<T, Fault> {
        self.send(query)?;
        let deadline = Instant::now() + self.timeout;
        let mut fault = Fault::Timeout(self.timeout);
        while let Some(line) = self.receive(deadline)? {
            if let Line::Text(text) = &line
                && !text.starts_with('!')
            {
                match parse(text) {
                    Some(value) => return Ok(value),
                    None => fault = Fault::Nonsense(excerpt(query)),
                }
            }
            aside(line);
        }
        Err(fault)
    }
}

/// The `code,"text"` in a reply to [`CHECK`].
fn checked_error(line: &str) -> Option<&str> {
    let error = line.strip_prefix("1;")?.strip_suffix(";1")?;
    error
        .split_once(",\"")?
        .0
        .parse::<i32>()
        .ok()
        .map(|_| error)
}

fn excerpt(text: &str) -> String {
    match text.char_indices().nth(80) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
