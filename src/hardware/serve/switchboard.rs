//! Shares the board's one serial line among the clients of a socket.
//!
//! The board sees whole lines only, from one client at a time. Not every command has a reply, so
//! before the line changes hands, and before the board's input buffer could overflow, the
//! switchboard sends a query of its own and waits for the answer.

use std::collections::VecDeque;
use std::net::TcpListener;

use quadprobe_registers::soc::receive;

use super::client::Client;

const MARK_QUERY: &[u8] = b"*OPC?;:SYST:VERS?;*OPC?;*OPC?\n";
const MARK_REPLY: &[u8] = b"1;1999.0;1;1\n";
const MAX_CLIENTS: usize = 64;
/// After this many, the client's turn ends although no other waits.
const MAX_SILENT_POLLS: u32 = 250;

pub(super) struct Switchboard {
    listener: TcpListener,
    /// The first has the line. They take turns.
    clients: VecDeque<Client>,
    /// Bytes sent since the board was last known to be idle.
    outstanding: usize,
    awaiting_mark: bool,
    /// Polls for which the first client has had the line and sent nothing.
    silent_polls: u32,
    streamed: bool,
}

impl Switchboard {
    pub(super) fn new(listener: TcpListener) -> std::io::Result<Self> {
        listener.set_nonblocking(true)?;
        Ok(Self {
            listener,
            clients: VecDeque::new(),
            outstanding: 0,
            awaiting_mark: false,
            silent_polls: 0,
            streamed: false,
        })
    }

    /// Serves the sockets without waiting, and returns what to send to the board.
    pub(super) fn poll(&mut self) -> Vec<u8> {
        while let Ok((stream, _)) = self.listener.accept() {
            if self.clients.len() < MAX_CLIENTS {
                self.clients.extend(Client::new(stream).ok());
            }
        }
        self.clients.iter_mut().for_each(Client::exchange);
        let mut is_owed_replies = self.outstanding > 0;
        self.clients
            .retain(|client| std::mem::take(&mut is_owed_replies) || !client.has_left());
        if self.awaiting_mark {
            return Vec::new();
        }
        self.next_turn()
    }

    fn next_turn(&mut self) -> Vec<u8> {
        if self.outstanding == 0 {
            let next = self.clients.iter().position(Client::has_command);
            self.clients.rotate_left(next.unwrap_or(0));
        }
        let others_wait = self.clients.iter().skip(1).any(Client::has_command);
        let Some(owner) = self.clients.front_mut() else {
            return Vec::new();
        };
        let mut bytes = owner.take_commands(receive::DEPTH - MARK_QUERY.len() - self.outstanding);
        self.outstanding += bytes.len();
        self.silent_polls = match bytes.is_empty() {
            true => self.silent_polls.saturating_add(1),
            false => 0,
        };
        let has_finished = owner.is_done_sending() || self.silent_polls > MAX_SILENT_POLLS;
        if self.outstanding > 0 && (others_wait || owner.has_command() || has_finished) {
            bytes.extend(MARK_QUERY);
            self.awaiting_mark = true;
        }
        bytes
    }

    /// Passes on one line from the board, with its line feed.
    pub(super) fn deliver(&mut self, line: &[u8]) {
        if line.starts_with(b"!") {
            for client in self.clients.iter_mut().filter(|c| c.wants_stream()) {
                client.send(line);
                self.streamed = true;
            }
        } else if self.awaiting_mark && line == MARK_REPLY {
            (self.outstanding, self.awaiting_mark) = (0, false);
            self.clients.rotate_left(1);
        } else if let Some(owner) = self.clients.front_mut() {
            owner.send(line);
        }
    }

    /// Whether a command may be running, or a client has had a streamed line since the last call.
    pub(super) fn was_in_use(&mut self) -> bool {
        std::mem::take(&mut self.streamed) || self.outstanding > 0
    }
}
