//! The permit's pin, and each way in which it falls.

use std::sync::{Arc, Mutex};

use num_complex::Complex64;
use quadprobe_fw::{Limit, Limits, Method};
use quadprobe_golden::{Head, Topology};
use quadprobe_registers::soc::leds;

use super::{LOAD, SLOW, TOLERANCE, board, dual, settings, switched};
use crate::board::ad7606::Ad7606;
use crate::board::{Board, Line};
use crate::meter;

/// A coupler or a V-I sensor that arms itself at a VSWR of 2.5, on a line with this load.
fn armed(topology: Topology, gamma: impl Fn(f64) -> Complex64 + Send + 'static) -> Board {
    let head = Head::of_arms(topology).unwrap();
    let mut settings = meter::settings(&head, topology.default_method()).unwrap();
    let mut limits = Limits::default();
    limits.set(Limit::Vswr, 2.5).unwrap();
    (settings.limits, settings.armed) = (Some(limits), true);
    let line: Line = Box::new(move |_, seconds| {
        let a = Complex64::from_polar(9e3, 1.0);
        let b = a * gamma(seconds);
        match topology {
            Topology::Vi => [a + b, a - b],
            _ => [a, b],
        }
    });
    board(settings, SLOW, line)
}

/// A VSWR of 2.64: over the built-in limit, and under the default one.
const MISMATCH: Complex64 = Complex64::new(0.0, -0.45);

#[test]
fn a_board_with_an_armed_setup_protects_with_no_host() {
    const ARC_S: f64 = 0.15;
    for topology in [Topology::Coupler, Topology::Vi] {
        let is_arcing = |seconds| (ARC_S..ARC_S + 0.005).contains(&seconds);
        let mut board = armed(
            topology,
            move |s| if is_arcing(s) { MISMATCH } else { LOAD },
        );
        assert_eq!(board.pin("permit"), 0);
        board.run_until("permit", 1);
        board.run_until("permit", 0);
        let delay_s = board.seconds() - ARC_S;
        assert!((0.0..2e-3).contains(&delay_s), "{topology}: {delay_s}");
        board.run(0.01).unwrap();
        assert!(board.error() < TOLERANCE, "{topology}");
        assert_eq!((board.pin("permit"), board.pin("probe")), (0, 0));
    }
}

#[test]
fn a_board_that_powers_up_armed_into_a_fault_or_with_no_adc_never_permits() {
    for has_adc in [true, false] {
        let mut board = armed(
            Topology::Coupler,
            move |_| if has_adc { MISMATCH } else { LOAD },
        );
        board.adc.take_if(|_| !has_adc);
        while board.seconds() < 0.3 {
            board.run(f64::MIN_POSITIVE).unwrap();
            assert_eq!(board.pin("permit"), 0);
        }
        assert_eq!(board.query("INT:ARM?;TRIP?"), "1;1", "ADC: {has_adc}");
    }
}

#[test]
fn the_permit_is_low_until_armed_and_an_arc_drops_it_within_two_frames() {
    for method in [Method::Coherent, Method::Fit] {
        let load = Arc::new(Mutex::new(LOAD));
        let seen = load.clone();
        let gamma = move || *seen.lock().unwrap();
        let line = match method {
            Method::Fit => dual(gamma),
            _ => switched(gamma),
        };
        let mut board = board(settings(|s| s.method = method), SLOW, line);
        assert_eq!(board.pin("permit"), 0);
        assert!(board.error() < TOLERANCE);
        assert_eq!(board.pin("permit"), 0);
        board.arm();
        assert_eq!(board.lamps(), leds::MEASURING | leds::ARMED);

        *load.lock().unwrap() = Complex64::new(-0.6, 0.0);
        board.run(2e-3).unwrap();
        assert_eq!(board.pin("permit"), 0, "{method:?}");
        *load.lock().unwrap() = LOAD;
        assert_eq!(board.query("INT:STAT?"), "18");
        assert_eq!(board.lamps(), leds::MEASURING | leds::ARMED | leds::TRIPPED);
        assert_eq!((board.pin("permit"), board.pin("led_permit")), (0, 0));
        board.arm();
    }
}

#[test]
fn the_permit_drops_with_no_clock_when_the_pll_unlocks_and_the_button_restarts_the_board() {
    let mut board = board(settings(|_| ()), SLOW, switched(|| LOAD));
    board.arm();
    board.set_locked(false);
    assert_eq!((board.pin("permit"), board.pin("led_locked")), (0, 0));
    board.run(20e-6).unwrap();
    board.set_locked(true);
    assert_eq!(board.query("INT:STAT?"), "0");

    board.arm();
    let [button] = board.instance.simulator().ports(["reset_n"]).unwrap();
    board.instance.set(button, 0);
    board.run(20e-6).unwrap();
    assert_eq!(board.pin("permit"), 0);
    board.instance.set(button, 1);
    assert!(board.error() < TOLERANCE);
    assert_eq!(board.pin("permit"), 0);
}

#[test]
fn an_adc_that_is_unplugged_trips_the_interlock_and_is_reset_when_it_returns() {
    let mut board = board(settings(|_| ()), SLOW, switched(|| LOAD));
    board.arm();
    board.adc = None;
    // Two periods of the watchdog, each four of the 2888 clocks that the firmware allows a frame here.
    board.run(2.0 * 4.0 * 2888e-6).unwrap();
    assert_eq!(board.pin("permit"), 0);
    assert_eq!(board.query("INT:TRIP?"), "1");
    // It returns just too late for a reset, and in time to answer the next CONVST.
    board.run_until("adc_reset", 1);
    board.run_until("adc_reset", 0);
    board.adc = Some(Ad7606::new());
    board.run(0.02).unwrap();
    assert!(board.error() < TOLERANCE);
}

/// With swapped rows the ADC's wires lie on other pins, and the permit's wire lies on CS.
#[test]
fn a_header_with_swapped_rows_never_permits_and_the_esp32_is_held_off() {
    let mut board = board(settings(|_| ()), SLOW, switched(|| LOAD));
    board.adc = None;
    board.send(b"INT:ARM\n");
    let mut conversions = 0;
    for _ in 0..100_000 {
        let was_starting = board.pin("adc_convst");
        board.run(f64::MIN_POSITIVE).unwrap();
        conversions += board.pin("adc_convst") & !was_starting;
        let pins = ["adc_cs_n", "permit", "wifi_gpio0", "wifi_gpio0_v31"];
        assert_eq!(pins.map(|name| board.pin(name)), [0, 0, 1, 1]);
    }
    assert!(conversions > 1, "the board never looked for its ADC");
}
