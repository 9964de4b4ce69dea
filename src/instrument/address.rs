//! Where an instrument is, and opening the way to it.

use std::fmt;
use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::str::FromStr;
use std::time::Duration;

/// The speed of the board's UART.
pub const BAUD: u32 = 115_200;
/// The longest that one read blocks, and so how finely deadlines are kept.
const READ_SLICE: Duration = Duration::from_millis(100);

/// A byte stream to an instrument, whose reads give up after a short while.
pub(super) trait Port: Read + Write + Send {}

impl<T: Read + Write + Send> Port for T {}

/// A serial port or a raw socket.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Address {
    Serial(String),
    Socket(String),
}

impl FromStr for Address {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let numbered = |rest: &str| rest.parse::<u8>().is_ok();
        let windows_port = text
            .to_ascii_uppercase()
            .strip_prefix("COM")
            .is_some_and(numbered);
        let socket = text.rsplit_once(':').is_some_and(|(host, port)| {
            let plain = !host.is_empty() && !host.contains(['/', ' ']);
            plain && port.parse::<u16>().is_ok_and(|port| port != 0)
        });
        if socket {
            Ok(Self::Socket(text.to_owned()))
        } else if windows_port || text.contains(['/', '\\']) && !text.contains("://") {
            Ok(Self::Serial(text.to_owned()))
        } else {
            Err(format!(
                "`{text}` is neither HOST:PORT nor a serial port such as /dev/ttyUSB0"
            ))
        }
    }
}

impl fmt::Display for Address {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::Serial(text) | Self::Socket(text)) = self;
        f.write_str(text)
    }
}

impl Address {
    pub(super) fn open(&self, baud: u32, timeout: Duration) -> io::Result<Box<dyn Port>> {
        match self {
            Self::Serial(path) => {
                let port = serialport::new(path, baud).timeout(READ_SLICE).open();
                let port = port.map_err(with_advice)?;
                port.clear(serialport::ClearBuffer::Input)?;
                Ok(Box::new(port))
            }
            Self::Socket(name) => {
                let socket = connect(name, timeout)?;
                socket.set_nodelay(true)?;
                socket.set_read_timeout(Some(READ_SLICE))?;
                socket.set_write_timeout(Some(timeout))?;
                Ok(Box::new(socket))
            }
        }
    }
}

fn with_advice(error: serialport::Error) -> io::Error {
    let advice = match error.kind() {
        serialport::ErrorKind::Io(io::ErrorKind::PermissionDenied) => {
            "; join the port's group, such as dialout"
        }
        serialport::ErrorKind::NoDevice => {
            "; another program, such as a monitor, may have the port"
        }
        _ => "",
    };
    io::Error::other(format!("{error}{advice}"))
}

/// Tries each address of `name`: `localhost` often has two, and the instrument listens on one.
fn connect(name: &str, timeout: Duration) -> io::Result<TcpStream> {
    let mut outcome = Err(io::Error::other("the host has no address"));
    for address in name.to_socket_addrs()? {
        outcome = outcome.or_else(|_| TcpStream::connect_timeout(&address, timeout));
    }
    outcome
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tells_sockets_from_serial_ports() {
        for text in ["localhost:5025", "[::1]:5025", "127.0.0.1:1"] {
            assert_eq!(text.parse(), Ok(Address::Socket(text.into())));
        }
        for text in [
            "/dev/ttyUSB0",
            "com12",
            "./port",
            "/dev/serial/by-path/pci-0000:00:14",
        ] {
            assert_eq!(text.parse(), Ok(Address::Serial(text.into())));
        }
        for text in [
            "",
            "localhost",
            ":5025",
            "localhost:0",
            "localhost:70000",
            "tcp://localhost:1",
        ] {
            assert!(text.parse::<Address>().is_err(), "{text}");
        }
    }
}
