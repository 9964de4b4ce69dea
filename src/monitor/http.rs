//! A read-only HTTP server: one request a connection, with limits on its size and its time.
//!
//! The small server crates have no deadlines, so a browser that stops reading would hold a thread
//! for ever.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::net::{IpAddr, TcpListener, TcpStream};
use std::sync::Arc;
use std::thread;
use std::time::{Duration, Instant};

const MAX_CONNECTIONS: usize = 256;
const MAX_REQUEST_BYTES: usize = 32 * 1024;
const CONNECTION_LIFE: Duration = Duration::from_secs(10);
const COMMON_HEADERS: &str = "Allow: GET, HEAD\r\n\
    Cache-Control: no-store\r\n\
    Connection: close\r\n\
    Content-Security-Policy: default-src 'self'; base-uri 'none'; form-action 'none'\r\n\
    X-Content-Type-Options: nosniff\r\n";

pub(super) struct Response {
    status: &'static str,
    media_type: &'static str,
    body: Cow<'static, str>,
}

impl Response {
    pub(super) fn ok(media_type: &'static str, body: impl Into<Cow<'static, str>>) -> Self {
        Self {
            status: "200 OK",
            media_type,
            body: body.into(),
        }
    }

    pub(super) fn error(status: &'static str, reason: &str) -> Self {
        Self {
            status,
            ..Self::ok("text/plain", format!("{reason}\n"))
        }
    }

    fn to_bytes(&self, with_body: bool) -> Vec<u8> {
        let Self {
            status,
            media_type,
            body,
        } = self;
        let length = body.len();
        let body = if with_body { body.as_ref() } else { "" };
        format!(
            "HTTP/1.1 {status}\r\nContent-Type: {media_type}; charset=utf-8\r\n\
             Content-Length: {length}\r\n{COMMON_HEADERS}\r\n{body}"
        )
        .into_bytes()
    }
}

pub(super) struct Server<F> {
    /// The names that the Host header may give besides this machine's loopback; `None` allows
    /// all. Without the check, any site could read a loopback server by pointing a name at it.
    pub(super) hosts: Option<Vec<String>>,
    /// Answers a path.
    pub(super) route: F,
}

impl<F: Fn(&str) -> Response + Send + Sync + 'static> Server<F> {
    /// Answers connections for ever, each on its own thread.
    pub(super) fn run(self, listener: &TcpListener) {
        let server = Arc::new(self);
        for socket in listener.incoming() {
            let Ok(socket) = socket else {
                // Out of file descriptors, which connections that end will free.
                thread::sleep(Duration::from_millis(100));
                continue;
            };
            if Arc::strong_count(&server) <= MAX_CONNECTIONS {
                let server = Arc::clone(&server);
                // Failing to start the thread drops the connection, as being over the limit does.
                thread::Builder::new()
                    .spawn(move || server.converse(socket))
                    .ok();
            }
        }
    }

    fn converse(&self, socket: TcpStream) -> io::Result<()> {
        let mut client = Client {
            socket,
            deadline: Instant::now() + CONNECTION_LIFE,
        };
        let mut bytes = Vec::new();
        let response = loop {
            let mut piece = [0; 4096];
            match client.read(&mut piece)? {
                0 => return Ok(()),
                count => bytes.extend_from_slice(&piece[..count]),
            }
            if let Some(response) = self.respond(&bytes) {
                break response;
            }
        };
        client.write_all(&response.to_bytes(!bytes.starts_with(b"HEAD ")))?;
        // Closing with a request's body unread would reset the connection and lose the response.
        client.socket.shutdown(std::net::Shutdown::Write)?;
        io::copy(&mut client, &mut io::sink()).map(drop)
    }

    /// The response to the request in `bytes`, or `None` while that is incomplete.
    fn respond(&self, bytes: &[u8]) -> Option<Response> {
        let mut headers = [httparse::EMPTY_HEADER; 100];
        let mut request = httparse::Request::new(&mut headers);
        Some(match request.parse(bytes) {
            Err(error) => Response::error("400 Bad Request", &error.to_string()),
            Ok(_) if bytes.len() > MAX_REQUEST_BYTES => Response::error(
                "431 Request Header Fields Too Large",
                "The request is too long.",
            ),
            Ok(httparse::Status::Partial) => return None,
            Ok(_) if !self.allows(request.headers) => Response::error(
                "403 Forbidden",
                "Use localhost, or start the monitor with --allow-host and this name.",
            ),
            Ok(_) if !matches!(request.method, Some("GET" | "HEAD")) => {
                Response::error("405 Method Not Allowed", "The monitor is read-only.")
            }
            Ok(_) => (self.route)(request.path?.split('?').next()?),
        })
    }

    fn allows(&self, headers: &[httparse::Header]) -> bool {
        let Some(allowed) = &self.hosts else {
            return true;
        };
        let mut hosts = headers
            .iter()
            .filter(|header| header.name.eq_ignore_ascii_case("host"));
        hosts.all(|header| {
            let host = String::from_utf8_lossy(header.value);
            let name = host_name(&host);
            name.parse::<IpAddr>()
                .is_ok_and(|address| address.is_loopback())
                || name.eq_ignore_ascii_case("localhost")
                || allowed
                    .iter()
                    .any(|host| host_name(host).eq_ignore_ascii_case(name))
        })
    }
}

/// A host without its port, which a tunnel changes, and without an IPv6 address's brackets.
fn host_name(host: &str) -> &str {
    let name = host
        .rsplit_once(':')
        .filter(|(_, port)| port.parse::<u16>().is_ok());
    name.map_or(host, |(name, _)| name).trim_matches(['[', ']'])
}

/// A socket with one deadline for all its reads and writes.
struct Client {
    socket: TcpStream,
    deadline: Instant,
}

impl Client {
    fn time_left(&self) -> io::Result<Duration> {
        let left = self.deadline.checked_duration_since(Instant::now());
        left.ok_or_else(|| io::ErrorKind::TimedOut.into())
    }
}

impl Read for Client {
    fn read(&mut self, bytes: &mut [u8]) -> io::Result<usize> {
        self.socket.set_read_timeout(Some(self.time_left()?))?;
        self.socket.read(bytes)
    }
}

impl Write for Client {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.socket.set_write_timeout(Some(self.time_left()?))?;
        self.socket.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.socket.flush()
    }
}
