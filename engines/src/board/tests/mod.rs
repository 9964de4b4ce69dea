//! The board's top at its pins, running the real firmware.

mod permit;

use std::f64::consts::FRAC_PI_4;

use num_complex::Complex64;
use quadprobe_fw::image::{PowerUp, ram_words};
use quadprobe_fw::{Method, Settings};
use quadprobe_hdl::boards::Timing;
use quadprobe_registers::soc::leds;

use super::serial::Serial;
use super::{Board, Line, Soc};

/// A slow clock, for tests in which milliseconds must pass.
const SLOW: Timing = Timing::new(1_000_000, 250_000);
const LOAD: Complex64 = Complex64::new(-0.21, 0.34);
/// Half a count of rounding, in a wave of 12,000 counts.
const TOLERANCE: f64 = 1e-4;

/// What probe `n` of the head of `Settings::default` picks up from a unit wave.
fn probe(n: usize, gamma: Complex64) -> Complex64 {
    let turn = Complex64::cis(n as f64 * FRAC_PI_4);
    Complex64::cis(2.0) * (turn + gamma * turn.conj())
}

fn switched(gamma: impl Fn() -> Complex64 + Send + 'static) -> Line {
    Box::new(move |n, _| [12e3 * probe(n, gamma()), Complex64::new(111.0, -222.0)])
}

fn dual(gamma: impl Fn() -> Complex64 + Send + 'static) -> Line {
    Box::new(move |_, _| {
        let gamma = gamma();
        [0, 1].map(|n| -Complex64::I * 12e3 * probe(n + 2, gamma) * probe(n, gamma).conj())
    })
}

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    settings.average_frames = 2;
    change(&mut settings);
    settings
}

fn board(settings: Settings, timing: Timing, line: Line) -> Board {
    Board::new(ram_words(Some((&settings, PowerUp::Quiet))), timing, line).unwrap()
}

fn gamma(re_and_im: &str) -> Complex64 {
    let mut parts = re_and_im.split(',').map(|part| part.parse().unwrap());
    Complex64::new(parts.next().unwrap(), parts.next().unwrap())
}

impl Board {
    /// The adaptor waits out the board's reset, as any real one does.
    fn query(&mut self, command: &str) -> String {
        self.run(200e-6).unwrap();
        self.send(format!("{command}\n").as_bytes());
        self.read_line(0.5).unwrap()
    }

    fn error(&mut self) -> f64 {
        (gamma(&self.query("MEAS:GAMM?")) - LOAD).norm()
    }

    fn pin(&mut self, name: &str) -> u64 {
        let [port] = self.instance.simulator().ports([name]).unwrap();
        self.instance.get(port)
    }

    fn run_until(&mut self, name: &str, level: u64) {
        let deadline = self.seconds() + 0.2;
        while self.pin(name) != level {
            // The shortest run is one clock.
            self.run(f64::MIN_POSITIVE).unwrap();
            assert!(self.seconds() < deadline, "{name} does not reach {level}");
        }
    }

    /// All but the heartbeat, once the firmware has had time to show the latest change.
    fn lamps(&mut self) -> u32 {
        self.run(0.03).unwrap();
        self.pin("led_status") as u32 & !leds::HEARTBEAT
    }

    fn arm(&mut self) {
        self.query("INT:CLE;ARM;:MEAS:GAMM?");
        assert_eq!((self.pin("permit"), self.pin("led_permit")), (1, 1));
    }
}

#[test]
fn at_its_real_clock_and_baud_rate_the_board_prints_readings_from_power_up() {
    let ram = ram_words(Some((&settings(|_| ()), PowerUp::Stream)));
    let mut board = Board::new(ram, Timing::BOARD, switched(|| LOAD)).unwrap();
    board.serial = Serial::new(115_200.0);
    let line = board.read_line(0.05).unwrap();
    let fields: Vec<_> = line.splitn(4, ',').collect();
    assert_eq!(fields[0], "!READ");
    assert!((gamma(fields[3]) - LOAD).norm() < TOLERANCE, "{line}");
}

#[test]
fn the_model_catches_a_reader_that_is_too_fast() {
    let timing = Timing {
        adc_step_clocks: 1,
        ..Timing::BOARD
    };
    let violation = board(settings(|_| ()), timing, switched(|| LOAD)).run(0.01);
    assert!(
        violation
            .unwrap_err()
            .to_string()
            .contains("SCLK ran faster than 12.5 MHz")
    );
}

#[test]
fn the_settling_delay_decides_the_accuracy() {
    let error = |settling_ns| {
        let settings = settings(|s| s.switch_settling_ns = settling_ns);
        board(
            settings,
            Timing::new(8_000_000, 2_000_000),
            switched(|| LOAD),
        )
        .error()
    };
    assert!(error(200_000) < TOLERANCE);
    assert!(error(20_000) > 0.01);
}

#[test]
fn dual_detectors_with_q_inverted_give_the_load() {
    let mut upright = dual(|| LOAD);
    let inverted = Box::new(move |n, seconds| upright(n, seconds).map(|z| z.conj()));
    let settings = settings(|s| (s.method, s.invert_q) = (Method::Fit, true));
    let mut board = board(settings, SLOW, inverted);
    assert!(board.error() < TOLERANCE);
    assert_eq!(board.pin("probe"), 0);
}

#[test]
fn raw_frames_come_back_count_for_count() {
    let samples = [(-32768, 32767), (1, -1), (21845, -21846), (-2, 256)];
    let line = move |n: usize, _| [Complex64::new(samples[n].0.into(), samples[n].1.into()); 2];
    let slowly =
        |s: &mut Settings| (s.switch_settling_ns, s.frame_period_ns) = (400_000, 2_000_000);
    let mut board = board(settings(slowly), SLOW, Box::new(line));
    let frame = samples
        .map(|(i, q): (i16, i16)| format!("{i},{q}"))
        .join(",");
    assert_eq!(board.query("TRAC:RAW? 3"), [&frame[..]; 3].join(","));
}

#[test]
fn frames_keep_their_period_down_to_the_stated_shortest() {
    for (timing, method, settling_ns) in [
        (Timing::BOARD, Method::Coherent, 0),
        (Timing::BOARD, Method::Fit, 0),
        (SLOW, Method::Coherent, 200_000),
        (SLOW, Method::Fit, 0),
    ] {
        let period_ns =
            timing.shortest_frame_ns(method.topology().frame_samples(), settling_ns) as u32;
        let settings = settings(|s| {
            (s.method, s.switch_settling_ns, s.frame_period_ns) = (method, settling_ns, period_ns);
        });
        let mut board = board(settings, timing, switched(|| LOAD));
        let mut next_conversion_s = || {
            board.run_until("adc_convst", 0);
            board.run_until("adc_convst", 1);
            board.seconds()
        };
        let times: Vec<_> = (0..25).map(|_| next_conversion_s()).collect();
        let frames = if method == Method::Fit { 16.0 } else { 4.0 };
        let measured_ns = 1e9 * (times[24] - times[8]) / frames;
        assert!(
            (measured_ns - f64::from(period_ns)).abs() < 1.0,
            "{measured_ns} {period_ns}"
        );
    }
}

#[test]
fn the_lamps_show_a_flag_an_error_and_a_heartbeat() {
    let beyond_the_chart = switched(|| Complex64::new(1.2, 0.0));
    let mut board = board(settings(|_| ()), SLOW, beyond_the_chart);
    assert_eq!((board.pin("led_status"), board.pin("led_locked")), (0, 1));
    let flagged = leds::MEASURING | leds::FLAGGED;
    board.query("MEAS:FLAG?");
    assert_eq!(board.lamps(), flagged);
    board.query("NONSENSE\n*OPC?");
    assert_eq!(board.lamps(), flagged | leds::ERROR);
    board.query("SYST:ERR?");
    assert_eq!(board.lamps(), flagged);

    let beat = board.pin("led_status") as u32;
    board.run(0.5).unwrap();
    assert_eq!(board.pin("led_status") as u32, beat ^ leds::HEARTBEAT);
}

#[test]
fn the_uart_bears_a_baud_rate_3_percent_off_and_reports_a_break() {
    let timing = Timing::new(8_000_000, 250_000);
    for baud in [242_500.0, 257_500.0] {
        let mut board = board(settings(|_| ()), timing, switched(|| LOAD));
        board.serial = Serial::new(baud);
        assert_eq!(board.query("SYST:ERR?"), "0,\"No error\"");
        board.send(b"*ID");
        board.serial.send_break();
        assert!(board.query("N?\nSYST:ERR?").starts_with("-363,"));
    }
}

#[test]
fn a_full_input_queue_loses_bytes_and_says_so() {
    let mut board = board(
        settings(|s| s.average_frames = 120),
        SLOW,
        switched(|| LOAD),
    );
    let filler = format!("{:99}\n", "*WAI").repeat(25);
    board.query(&format!("MEAS:GAMM?\n{filler}"));
    board.run(0.5).unwrap();
    assert!(board.query("\nSYST:ERR?").starts_with("-363,"));
}

#[test]
fn the_parallel_byte_port_loses_nothing() {
    let mut soc = Soc::new(ram_words(None)).unwrap();
    soc.send("*OPC?\n".repeat(500).as_bytes());
    for _ in 0..500 {
        assert_eq!(soc.read_line(1_000_000).unwrap(), "1");
    }
}
