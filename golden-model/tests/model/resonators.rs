//! The resonators, and what their Q does to the spectrometric method.

use quadprobe_golden::Resonator;

use crate::*;

#[test]
fn coefficients_gains_bandwidths_and_settling_are_the_known_ones() {
    let [first, thesis_fourth] = Resonator::pair([30.0, 30.0]).unwrap();
    let [_, fourth] = Resonator::pair(Head::DEFAULT_QUALITY).unwrap();
    for (filter, coefficients, gain, bandwidth_hz, settling_ms) in [
        (
            first,
            [0.380_187, 1.835_705, -0.986_995],
            polar(76.39, -89.55),
            33.3,
            22.0,
        ),
        (
            thesis_fourth,
            [0.974_160, 0.0, -0.948_987],
            polar(19.10, -90.0),
            133.3,
            5.5,
        ),
        (
            fourth,
            [0.993_476, 0.0, -0.986_995],
            polar(76.39, -90.0),
            33.3,
            22.0,
        ),
    ] {
        for (actual, expected) in [filter.a1, filter.b1, filter.b2]
            .into_iter()
            .zip(coefficients)
        {
            assert_near(actual, expected, 5e-7);
        }
        assert_near(filter.gain(), gain, 0.01);
        assert_near(filter.centre(), filter.harmonic as f64, 1e-12);
        assert_near(1000.0 * filter.bandwidth(), bandwidth_hz, 0.05);
        assert_near(filter.rise_frames(), settling_ms, 0.05);
        for side in [-0.5, 0.5] {
            let edge = filter.response(filter.centre() + side * filter.bandwidth());
            assert_near((edge / filter.gain()).norm_sqr(), 0.5, 0.01);
        }
    }
}

#[test]
fn the_first_filters_impulse_response_sums_to_96() {
    let [filter, _] = Resonator::pair(Head::DEFAULT_QUALITY).unwrap();
    let step = |&(old, older): &(f64, f64)| Some((filter.b1 * old + filter.b2 * older, old));
    let response = std::iter::successors(Some((filter.a1, 0.0)), step);
    assert_near(response.take(5000).map(|y| y.0.abs()).sum(), 96.0, 0.05);
}

#[test]
fn the_level_reaches_ninety_percent_of_its_power_in_22_frames() {
    let head = head(Topology::Switched);
    let power_after = |frames| {
        let samples = frame(1000.0.into(), Complex64::ZERO).repeat(frames);
        (measure(&head, Method::Spectrometric, &samples).incident / 1000.0).powi(2)
    };
    assert!(power_after(22) < 0.9 && power_after(23) > 0.9);
}

/// The readings of the 100 frames after the power falls by 6 dB.
fn after_a_power_step(quality: [f64; 2], load: Complex64) -> Vec<Complex64> {
    let head = head(Topology::Switched).with_quality(quality).unwrap();
    let mut meter = Meter::new(&head, Method::Spectrometric).unwrap();
    meter.push(&frame(12_000.0.into(), load).repeat(300));
    let next = |_| {
        meter.push(&frame(6000.0.into(), load));
        meter.read().unwrap().gamma
    };
    (0..100).map(next).collect()
}

#[test]
fn equal_bandwidths_ride_out_a_power_step() {
    let excursion = |load: Complex64| {
        let readings = after_a_power_step(Head::DEFAULT_QUALITY, load);
        readings
            .iter()
            .map(|gamma| (gamma - load).norm())
            .fold(0.0, f64::max)
    };
    let excursions: Vec<_> = circle(0.333, 72).map(excursion).collect();
    assert_near(excursions.iter().copied().fold(1.0, f64::min), 0.012, 1e-3);
    assert_near(excursions.iter().copied().fold(0.0, f64::max), 0.020, 1e-3);
}

#[test]
fn a_q_of_30_for_both_filters_fails_the_power_step_and_reads_a_short() {
    for load in circle(0.333, 8) {
        let readings = after_a_power_step([30.0, 30.0], load);
        assert!(readings.iter().any(|gamma| (gamma - load).norm() > 0.025));
        assert_near(
            readings
                .iter()
                .map(|gamma| gamma.norm())
                .fold(0.0, f64::max),
            1.0,
            1e-12,
        );
    }
}

#[test]
fn the_first_filter_cuts_noise_4_4_times() {
    let head = head(Topology::Switched);
    let samples = noisy(10.0, 4).frames(&head, 10_000.0.into(), Complex64::ZERO, 100_000);
    let mut meter = Meter::new(&head, Method::Spectrometric).unwrap();
    let filtered = samples.chunks(4 * 50).map(|frames| {
        meter.push(frames);
        meter.read().unwrap().gamma.norm()
    });
    // At a match |Γ| is in proportion to |C1|, and one frame gives |U0 − U2 + j(U1 − U3)|/(4P).
    let unfiltered = samples.chunks(4).map(|z| {
        (z[0].norm_sqr() - z[2].norm_sqr()).hypot(z[1].norm_sqr() - z[3].norm_sqr()) / 4e8
    });
    assert_near(rms(unfiltered) / rms(filtered.skip(2)), 4.4, 0.15);
}
