//! Running the monitor and other servers, asking them over HTTP, and waiting for conditions.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use serde_json::Value;

/// Reached only by a test that fails.
pub const PATIENCE: Duration = Duration::from_secs(120);

#[track_caller]
pub fn wait_until(what: &str, mut condition: impl FnMut() -> bool) {
    let began = Instant::now();
    while !condition() {
        assert!(began.elapsed() < PATIENCE, "gave up waiting until {what}");
        thread::sleep(Duration::from_millis(40));
    }
}

/// A child that listens on loopback, and that does not outlive its test.
pub struct Server {
    pub child: Child,
    pub address: String,
}

impl Server {
    /// Starts `command`, which prints its port after `marker`, on either output.
    pub fn start(mut command: Command, marker: &str) -> Self {
        let (output, writer) = io::pipe().unwrap();
        command
            .stdin(Stdio::null())
            .stdout(writer.try_clone().unwrap())
            .stderr(writer);
        let child = command
            .spawn()
            .unwrap_or_else(|error| panic!("{command:?}: {error}; run scripts/setup"));
        drop(command);
        let mut server = Self {
            child,
            address: String::new(),
        };
        let mut output = BufReader::new(output);
        let mut said = String::new();
        while !said.contains(marker) {
            assert!(
                output.read_line(&mut said).unwrap() > 0,
                "it ended, saying: {said}"
            );
        }
        let port = said
            .split_once(marker)
            .unwrap()
            .1
            .split(|c: char| !c.is_ascii_digit())
            .next();
        server.address = format!("127.0.0.1:{}", port.unwrap());
        thread::spawn(move || io::copy(&mut output, &mut io::sink()));
        server
    }

    /// Asks it to stop, as Ctrl-C does.
    pub fn interrupt(&mut self) -> ExitStatus {
        self.stop("INT")
    }

    /// Sends the signal, and waits for the child to end.
    pub fn stop(&mut self, signal: &str) -> ExitStatus {
        let kill = format!("kill -{signal} {}", self.child.id());
        assert!(
            Command::new("sh")
                .args(["-c", &kill])
                .status()
                .unwrap()
                .success()
        );
        wait_until("it has stopped", || {
            self.child.try_wait().unwrap().is_some()
        });
        self.child.wait().unwrap()
    }

    /// Sends `request` as it is, and returns the response's head and body.
    pub fn exchange(&self, request: &str) -> io::Result<(String, String)> {
        let mut socket = TcpStream::connect(&self.address)?;
        socket.set_read_timeout(Some(PATIENCE))?;
        socket.write_all(request.as_bytes())?;
        let mut response = BufReader::new(socket);
        let mut head = String::new();
        while !head.ends_with("\r\n\r\n") && response.read_line(&mut head)? > 0 {}
        let length = head
            .to_lowercase()
            .lines()
            .find_map(|line| line.strip_prefix("content-length:")?.trim().parse().ok());
        let mut body = String::new();
        response
            .take(length.unwrap_or(u64::MAX))
            .read_to_string(&mut body)?;
        Ok((head, body))
    }

    pub fn get(&self, path: &str) -> String {
        let (head, body) = self
            .exchange(&format!("GET {path} HTTP/1.0\r\nHost: localhost\r\n\r\n"))
            .unwrap();
        assert!(head.contains(" 200 "), "{path}: {head}");
        body
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.child.kill().ok();
        self.child.wait().ok();
    }
}

pub struct Monitor(pub Server);

impl Monitor {
    pub fn start(args: &[&str]) -> Self {
        Self::start_through(Command::new(env!("CARGO_BIN_EXE_quadprobe")), args)
    }

    /// Starts a monitor that never finds an instrument slow, so that only an event makes it stale.
    pub fn patient(args: &[&str]) -> Self {
        Self::start(&[args, &["--stale-after", "1h", "--timeout", "1h"]].concat())
    }

    /// Starts a monitor whose disk is full at `bytes`: each file's writes are cut short there.
    pub fn on_small_disk(bytes: u32, args: &[&str]) -> Self {
        let mut limited = Command::new("sh");
        let script = format!("trap '' XFSZ; exec prlimit --fsize={bytes}: \"$@\"");
        limited.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_quadprobe")]);
        Self::start_through(limited, args)
    }

    pub fn resize_disk(&self, bytes: u32) {
        let args = [
            format!("--fsize={bytes}:"),
            format!("--pid={}", self.0.child.id()),
        ];
        assert!(
            Command::new("prlimit")
                .args(args)
                .status()
                .unwrap()
                .success()
        );
    }

    fn start_through(mut quadprobe: Command, args: &[&str]) -> Self {
        quadprobe
            .args(["monitor", "--listen", "127.0.0.1:0"])
            .args(args);
        Self(Server::start(quadprobe, "watching on http://127.0.0.1:"))
    }

    /// What the page is told about the first instrument.
    pub fn state(&self) -> Value {
        serde_json::from_str(&self.0.get("/state/0")).unwrap()
    }

    /// The values of the series that start with `quadprobe_` and `series`.
    pub fn metrics(&self, series: &str) -> Vec<f64> {
        let value = |line: &str| {
            let rest = line.strip_prefix("quadprobe_")?.strip_prefix(series)?;
            let whole = series.contains('{') || rest.starts_with(['{', ' ']);
            whole.then(|| rest.rsplit(' ').next().unwrap().parse().unwrap())
        };
        self.0.get("/metrics").lines().filter_map(value).collect()
    }

    pub fn metric(&self, series: &str) -> Option<f64> {
        self.metrics(series).first().copied()
    }

    #[track_caller]
    pub fn wait_for(&self, series: &str, value: f64) {
        let near = |found: f64| found == value || (found - value).abs() < 1e-6;
        wait_until(&format!("{series} is {value}"), || {
            self.metric(series).is_some_and(near)
        });
    }

    #[track_caller]
    pub fn wait_for_more(&self, series: &str, more: f64) {
        let target = self.metric(series).unwrap_or(0.0) + more;
        wait_until(&format!("{series} reaches {target}"), || {
            self.metric(series) >= Some(target)
        });
    }
}
