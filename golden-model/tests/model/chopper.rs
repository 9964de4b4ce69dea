//! The chopped source.

use quadprobe_golden::bench::chopped;

use crate::*;

struct Record {
    times_s: Vec<f64>,
    samples: Vec<Complex64>,
    keying: Vec<f64>,
}

/// A 1 kHz chopper, sampled out of step with it, on an offset and a drift larger than the signal.
fn record(step: Complex64, delay_periods: f64, sample_rate_hz: f64, count: u32) -> Record {
    let times_s: Vec<_> = (0..count)
        .map(|n| 0.37 + f64::from(n) / sample_rate_hz)
        .collect();
    let is_on = |t: &f64| f64::from((1000.0 * t - delay_periods).fract() < 0.5);
    let sample =
        |t: &f64| step * is_on(t) + Complex64::new(5.0, -3.0) + Complex64::new(200.0, 300.0) * t;
    Record {
        samples: times_s.iter().map(sample).collect(),
        keying: times_s.iter().map(|t| 3.3 * is_on(t)).collect(),
        times_s,
    }
}

#[test]
fn the_first_harmonic_gives_i_and_q_whatever_the_offset_drift_and_delay() {
    for (step, delay_periods) in circle(1.0, 12).zip((0..).map(|n| f64::from(n) * 0.13)) {
        let record = record(step, delay_periods, 100_300.0, 1037);
        let recover =
            |reference| chopped(&record.times_s, &record.samples, reference, 1000.0).unwrap();
        let signed = recover(Some(&record.keying));
        assert_near(signed, step, 1e-3);
        assert_near(signed.arg(), step.arg(), 1e-9);
        assert_near(recover(None), step * step.re.signum(), 1e-3);
    }
}

#[test]
fn waveforms_that_cannot_show_the_harmonic_are_refused() {
    let recover = |r: Record, chop_hz| chopped(&r.times_s, &r.samples, Some(&r.keying), chop_hz);
    let of = |sample_rate_hz, count| record(Complex64::ONE, 0.0, sample_rate_hz, count);
    assert_refused(recover(of(100e3, 150), 1000.0), "needs 2 periods");
    assert_refused(recover(of(2e3, 150), 1000.0), "3 samples in each");
    assert_refused(recover(of(100e3, 0), 1000.0), "needs 2 periods");
    assert_refused(
        recover(of(100e3, 2000), 1400.0),
        "not a square wave of 1400 Hz",
    );
    let stuck = Record {
        keying: vec![3.3; 2000],
        ..of(100e3, 2000)
    };
    assert_refused(recover(stuck, 1000.0), "not a square wave");
}
