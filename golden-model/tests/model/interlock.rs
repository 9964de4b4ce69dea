//! The interlock, against frames counted by hand.

use quadprobe_golden::interlock::{Interlock, Judgement, Limits};
use quadprobe_golden::{Cause, Head, Topology};

/// VSWR 3 is |Γ| = 0.5, and the gate is an amplitude of 328.
const LIMITS: Limits = Limits {
    vswr: 3.0,
    line_loss_db: 0.0,
    gate_dbfs: -40.0,
    frames: 1,
    recovery_frames: 8,
    blanking_frames: 0,
    smoothing_frames: 1,
    reflected_dbfs: None,
    reflected_frames: 1,
    stuck_frames: 0,
    self_check: None,
};

/// A letter a frame: `g`ood, `b`ad, `.` off, or `r`adiating with the source off.
fn judged(limits: Limits, frames: &str) -> Vec<Judgement> {
    let mut interlock = Interlock::new(&Head::of_arms(Topology::Coupler).unwrap(), limits);
    let judge = |letter| {
        let [forward, reflected] = match letter {
            'g' => [10_000.0, 1000.0],
            'b' => [10_000.0, 9000.0],
            'r' => [0.0, 5000.0],
            _ => [0.0; 2],
        };
        interlock.judge(&[forward, 0.0, 0.0, reflected], false)
    };
    frames.chars().map(judge).collect()
}

fn counts(limits: Limits, frames: &str) -> String {
    let judgements = judged(limits, frames);
    judgements.iter().map(|j| j.count.to_string()).collect()
}

fn trip(limits: Limits, frames: &str) -> Option<(usize, Cause)> {
    let mut judgements = judged(limits, frames).into_iter().enumerate();
    judgements.find_map(|(frame, judgement)| Some((frame, judgement.causes().next()?)))
}

#[test]
fn the_count_leaks_on_good_frames_and_holds_on_the_others() {
    let with = |recovery_frames| Limits {
        recovery_frames,
        ..LIMITS
    };
    assert_eq!(counts(with(3), "bb..bggbgggg"), "122233343332");
    assert_eq!(counts(with(0), "bb..bggbgggg"), "120010010000");
}

#[test]
fn only_a_long_pause_starts_a_new_blanking() {
    let limits = Limits {
        blanking_frames: 3,
        ..LIMITS
    };
    assert_eq!(counts(limits, "bbbb..b...bbbb"), "00011122222223");
    assert_eq!(counts(limits, "ggggrrrrr."), "0000000122");
    assert_eq!(counts(limits, "r"), "1");
}

#[test]
fn smoothing_delays_a_trip_by_what_the_equation_says() {
    let limits = Limits {
        smoothing_frames: 16,
        ..LIMITS
    };
    // R/F = 0.81 − 0.8·(15/16)ⁿ passes 0.25 at n = 6.
    let frames = "g".repeat(400) + "bbbbbbbb";
    assert_eq!(trip(limits, &frames), Some((405, Cause::Vswr)));
}

#[test]
fn the_reflected_limit_is_never_smoothed_or_blanked() {
    let limits = Limits {
        blanking_frames: 100,
        smoothing_frames: 64,
        reflected_dbfs: Some(-12.0),
        reflected_frames: 2,
        ..LIMITS
    };
    assert_eq!(trip(limits, "gbggb"), Some((4, Cause::Reflected)));
    assert_eq!(trip(limits, "gbggggggggb"), None);
}

#[test]
fn a_lossy_line_tightens_the_limit_at_the_sensor() {
    let with = |line_loss_db| Limits {
        line_loss_db,
        ..LIMITS
    };
    // A reflection of 0.1 is 0.5 at a load 6.99 dB away.
    assert_eq!(trip(with(6.9), "g"), None);
    assert_eq!(trip(with(7.1), "g"), Some((0, Cause::Vswr)));
}

#[test]
fn a_word_is_stuck_from_its_second_frame_at_the_earliest() {
    for (stuck_frames, frame) in [(1, 1), (2, 1), (5, 4)] {
        let limits = Limits {
            stuck_frames,
            ..LIMITS
        };
        assert_eq!(trip(limits, "......"), Some((frame, Cause::Stuck)));
    }
}
