//! One connection to the socket. Nothing here waits, and no buffer grows without a limit.

use std::collections::VecDeque;
use std::io::{ErrorKind, Read, Write};
use std::net::{Shutdown, TcpStream};

/// Longer than the firmware takes, so that a line cut to this length is still refused.
const LONGEST_LINE: usize = 1100;
/// A client that leaves this much unread is dropped.
const LONGEST_BACKLOG: usize = 1 << 20;

pub(super) struct Client {
    stream: TcpStream,
    unfinished: Vec<u8>,
    commands: VecDeque<Vec<u8>>,
    backlog: Vec<u8>,
    wants_stream: bool,
    done_sending: bool,
}

impl Client {
    pub(super) fn new(stream: TcpStream) -> std::io::Result<Self> {
        stream.set_nonblocking(true)?;
        stream.set_nodelay(true)?;
        Ok(Self {
            stream,
            unfinished: Vec::new(),
            commands: VecDeque::new(),
            backlog: Vec::new(),
            wants_stream: false,
            done_sending: false,
        })
    }

    /// Writes what it can. It reads only once the commands so far are taken, so that TCP holds a
    /// fast client back.
    pub(super) fn exchange(&mut self) {
        self.flush();
        if self.done_sending || self.has_command() {
            return;
        }
        let mut buffer = [0; 16 * 1024];
        match self.stream.read(&mut buffer) {
            Err(error) if is_passing(&error) => {}
            // An unfinished line is dropped: `VSWR 2` may be half of `VSWR 25`.
            Ok(0) | Err(_) => self.done_sending = true,
            Ok(count) => buffer[..count].iter().for_each(|&byte| self.receive(byte)),
        }
    }

    fn receive(&mut self, byte: u8) {
        let ends_line = matches!(byte, b'\r' | b'\n');
        if ends_line && !self.unfinished.is_empty() {
            self.unfinished.push(b'\n');
            self.commands
                .push_back(std::mem::take(&mut self.unfinished));
        } else if !ends_line && self.unfinished.len() < LONGEST_LINE {
            self.unfinished.push(byte);
        }
    }

    fn flush(&mut self) {
        if self.backlog.is_empty() {
            return;
        }
        match self.stream.write(&self.backlog) {
            Ok(count) => drop(self.backlog.drain(..count)),
            Err(error) if is_passing(&error) => {}
            Err(_) => self.hang_up(),
        }
    }

    fn hang_up(&mut self) {
        // It fails only if the connection is already gone.
        self.stream.shutdown(Shutdown::Both).ok();
        self.backlog.clear();
        (self.done_sending, self.wants_stream) = (true, false);
    }

    /// The oldest commands, as whole lines of at most `room` bytes together.
    pub(super) fn take_commands(&mut self, room: usize) -> Vec<u8> {
        let mut bytes = Vec::new();
        while let Some(line) = self.commands.pop_front() {
            if bytes.len() + line.len() > room {
                self.commands.push_front(line);
                break;
            }
            self.wants_stream |= sets_stream(&line);
            bytes.extend(line);
        }
        bytes
    }

    pub(super) fn send(&mut self, line: &[u8]) {
        self.backlog.extend(line);
        if self.backlog.len() > LONGEST_BACKLOG {
            self.hang_up();
        }
    }

    pub(super) fn has_command(&self) -> bool {
        !self.commands.is_empty()
    }

    /// Whether it has sent a `STReam` command. Others get no streamed lines among their replies.
    pub(super) fn wants_stream(&self) -> bool {
        self.wants_stream
    }

    pub(super) fn is_done_sending(&self) -> bool {
        self.done_sending
    }

    /// Whether nothing remains to be passed either way.
    pub(super) fn has_left(&self) -> bool {
        self.done_sending && !self.has_command() && self.backlog.is_empty()
    }
}

fn is_passing(error: &std::io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted)
}

fn sets_stream(line: &[u8]) -> bool {
    let line = String::from_utf8_lossy(line).to_ascii_uppercase();
    line.split(';').any(|command| {
        command.trim().trim_start_matches(':').starts_with("STR") && !command.contains('?')
    })
}
