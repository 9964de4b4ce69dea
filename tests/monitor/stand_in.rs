//! A stand-in for an instrument: just what the monitor asks of SCPI, and every way to fail.

use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpListener;
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use std::thread;
use std::time::{Duration, Instant};

use num_complex::Complex64;
use quadprobe_fw::Settings;
use serialport::{SerialPort, TTYPort};

/// The time from one reading to the next.
pub const PERIOD: Duration = Duration::from_millis(10);

/// The frame that trips, in a record of twice as many.
pub const TRIP_FRAME: usize = 8;
/// ± 0.002, and with 1 kW at full scale 10 W reflected, with peaks of 1 kW and 100 W.
const DETAILS: &str = ",0.002,0.99,-20.000,0.000,0.6,9.91E37,-10.000";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Mood {
    Healthy,
    /// Closes every connection.
    Gone,
    /// Keeps the connection, and neither sends nor reads.
    Hung,
    /// Answers, but has no readings.
    NoFrames,
    /// Answers, but streams these bytes for each reading.
    Garbling(&'static [u8]),
}

pub struct State {
    pub mood: Mood,
    pub identity: &'static str,
    /// It has what firmware 0.1 lacks.
    pub extended: bool,
    pub has_setup: bool,
    /// It holds the frames of a trip: a match, and then Γ = −0.9.
    pub has_record: bool,
    pub records_read: u32,
    /// Each command that had a value.
    pub settings: Vec<String>,
    pub gamma: [f64; 2],
    pub flags: u16,
    pub interlock: u16,
    pub trips: u32,
    pub sequence: u32,
    pub streaming: bool,
    /// Readings still to be sent.
    pub readings_left: u32,
    pub booted: Instant,
    pub next_reading: Instant,
}

/// Freshly powered, armed, and reading a VSWR of 3.
impl Default for State {
    fn default() -> Self {
        Self {
            mood: Mood::Healthy,
            identity: "quadprobe,stand-in,0,1",
            extended: false,
            has_setup: true,
            has_record: false,
            records_read: 0,
            settings: Vec::new(),
            gamma: [0.3, -0.4],
            flags: 0,
            interlock: 3,
            trips: 0,
            sequence: 0,
            streaming: false,
            readings_left: u32::MAX,
            booted: Instant::now(),
            next_reading: Instant::now(),
        }
    }
}

impl State {
    fn reply(&mut self, command: &str) -> Option<String> {
        Some(match command.trim_start_matches(':') {
            "*IDN?" => self.identity.into(),
            "*OPC?" => "1".into(),
            "SYST:ERR?" => "0,\"No error\"".into(),
            "SYST:SET?" if !self.has_setup => "\"\"".into(),
            "SYST:SET?" => Settings::default()
                .scpi_command()
                .to_string()
                .replace("SYST:SET ", ""),
            "FREQ?" => "1500000000".into(),
            "AVER:COUN?" => "10".into(),
            "FRAM:RATE?" => "1000.000".into(),
            "STR?" => u8::from(self.streaming).to_string(),
            "INT:LIM:VSWR?" => "4.0".into(),
            "INT:LIM:REFL?" => "20.0".into(),
            "INT:LIM:GATE?" => "-40.0".into(),
            "INT:LIM:COUN?" => "2".into(),
            "INT:LIM:TIM?" => "0".into(),
            "STR:DET?" | "INT:LIM:SMO?" if self.extended => "1".into(),
            limit if self.extended && limit.starts_with("INT:LIM:") => "0".into(),
            "POW:FSC?" if self.extended => "60.0".into(),
            "CORR:IMP?" if self.extended => "75.0".into(),
            "TRAC:TRIP:POIN?" if self.has_record => format!("{},{TRIP_FRAME}", 2 * TRIP_FRAME),
            "TRAC:TRIP:POIN?" => "0,0".into(),
            "TRAC:TRIP? 0,16" => {
                self.records_read += 1;
                [0.0, -0.9]
                    .map(|gamma| vec![frame(gamma); TRIP_FRAME])
                    .concat()
                    .join(",")
            }
            "STR ON" | "STR OFF" => {
                self.streaming = command == "STR ON";
                self.next_reading = Instant::now();
                return None;
            }
            "SENS:TOP?" if self.has_setup => "SWIT".into(),
            "INT:STAT?" => self.interlock.to_string(),
            "INT:TRIP:COUN?" => self.trips.to_string(),
            "MEAS:ALL?" => "0.3,-0.4,0.5,-53.13,3,6.02,-9.000,0,10".into(),
            other => {
                self.settings
                    .extend(other.contains(' ').then(|| other.to_owned()));
                return None;
            }
        })
    }

    fn answer(&mut self, line: &str) -> String {
        let replies: Vec<_> = line
            .split(';')
            .filter_map(|command| self.reply(command))
            .collect();
        if replies.is_empty() {
            String::new()
        } else {
            replies.join(";") + "\n"
        }
    }

    /// The readings that are due, however late this thread runs.
    fn stream(&mut self, output: &mut Vec<u8>) {
        while self.streaming && self.readings_left > 0 && self.next_reading <= Instant::now() {
            self.next_reading += PERIOD;
            let uptime = self.booted.elapsed().as_secs_f64();
            let Self {
                gamma: [re, im],
                flags,
                interlock,
                trips,
                ..
            } = *self;
            match self.mood {
                Mood::NoFrames => {
                    output.extend(streamed(&format!("IDLE,{uptime:.3},{interlock},{trips}")))
                }
                Mood::Garbling(bytes) => output.extend(bytes),
                _ => {
                    self.sequence = self.sequence.wrapping_add(1);
                    self.readings_left -= 1;
                    let (sequence, details) =
                        (self.sequence, if self.extended { DETAILS } else { "" });
                    output.extend(streamed(&format!(
                        "READ,{sequence},{uptime:.3},{re:.7},{im:.7},-9.000,{flags},{interlock},{trips}{details}"
                    )));
                }
            }
        }
    }
}

/// What the default head gives for a real Γ.
fn frame(gamma: f64) -> String {
    let probes = [0.0, 45.0, 90.0, 135.0f64].map(|degrees| {
        let incident = Complex64::from_polar(12000.0, degrees.to_radians());
        let sample = incident + gamma * incident.conj();
        format!("{},{}", sample.re.round() as i16, sample.im.round() as i16)
    });
    probes.join(",")
}

/// A line of the stream, with its checksum.
pub fn streamed(text: &str) -> Vec<u8> {
    let checksum = text.bytes().fold(0, |sum, byte| sum ^ byte);
    format!("!{text}*{checksum:02X}\n").into_bytes()
}

pub struct StandIn {
    pub address: String,
    state: Arc<Mutex<State>>,
}

impl StandIn {
    pub fn on_socket() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let stand_in = Self {
            address: listener.local_addr().unwrap().to_string(),
            state: Arc::default(),
        };
        let state = Arc::downgrade(&stand_in.state);
        thread::spawn(move || {
            for mut socket in listener.incoming().flatten() {
                socket.set_nodelay(true).unwrap();
                socket.set_read_timeout(Some(PERIOD / 2)).unwrap();
                serve(&mut socket, &state).ok();
            }
        });
        stand_in
    }

    pub fn on_terminal() -> Self {
        let (mut terminal, address) = pseudo_terminal();
        let stand_in = Self {
            address,
            state: Arc::default(),
        };
        let state = Arc::downgrade(&stand_in.state);
        thread::spawn(move || {
            while state.strong_count() > 0 {
                serve(&mut terminal, &state).ok();
                thread::sleep(PERIOD);
            }
        });
        stand_in
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap()
    }
}

/// The far end of a new serial port, which fails while the port is not open, and the port's path.
pub fn pseudo_terminal() -> (TTYPort, String) {
    let (mut far_end, port) = TTYPort::pair().unwrap();
    far_end.set_timeout(PERIOD / 2).unwrap();
    (far_end, port.name().unwrap())
}

/// Reads what has arrived, which may be nothing.
pub fn read_some(port: &mut impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = [0; 4096];
    match port.read(&mut bytes) {
        Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
        Ok(count) => Ok(bytes[..count].to_vec()),
        Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {
            Ok(Vec::new())
        }
        Err(error) => Err(error),
    }
}

fn serve(port: &mut (impl Read + Write), state: &Weak<Mutex<State>>) -> io::Result<()> {
    let mut input = String::new();
    while let Some(state) = state.upgrade() {
        let mood = state.lock().unwrap().mood;
        match mood {
            Mood::Gone => break,
            Mood::Hung => {
                thread::sleep(PERIOD);
                continue;
            }
            _ => input += &String::from_utf8_lossy(&read_some(port)?),
        }
        let mut output = Vec::new();
        let mut state = state.lock().unwrap();
        while let Some((line, rest)) = input.split_once('\n') {
            output.extend(state.answer(line).bytes());
            input = rest.to_owned();
        }
        state.stream(&mut output);
        drop(state);
        port.write_all(&output)?;
    }
    Ok(())
}
