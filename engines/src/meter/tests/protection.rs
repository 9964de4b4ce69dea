//! The interlock on real signals and failed hardware, and from power-up.

use quadprobe_fw::fixed::types::I16F16;
use quadprobe_fw::{Limit, Limits};
use quadprobe_golden::Complex64;
use quadprobe_golden::Topology::{self, Coupler, Dual, Switched};
use quadprobe_hdl::Iq;
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use super::bench::Bench;
use super::{LOAD, default_settings, frame, noise, noisy_frames, rounded};

const SHORT: Complex64 = Complex64::new(-1.0, 0.0);

/// The causes after arming with these limits on these frames, the last of which then goes on.
fn causes(topology: Topology, limits: &str, frames: &[Vec<Iq>]) -> String {
    let mut bench = Bench::new(topology);
    bench.tell(&format!("INT:LIM:{limits}"));
    bench.board().frame = Some(frames[0].clone());
    bench.wait_ms(2);
    bench.tell("INT:ARM");
    bench.board().frame = frames.last().cloned();
    bench.board().burst = frames.to_vec().into();
    bench.wait_ms(frames.len() as u64);
    bench.ask("INT:CAUS?")
}

#[test]
fn each_setting_reaches_the_core() {
    let at = |load, dbfs, count| vec![frame(Coupler, load, dbfs); count];
    let alternating = [at(LOAD, -10.0, 1), at(SHORT, -10.0, 1)].concat();
    let alternating: Vec<_> = alternating.iter().cycle().take(21).cloned().collect();
    let filling = [
        at(LOAD, -200.0, 30),
        at(SHORT, -10.0, 10),
        at(LOAD, -10.0, 20),
    ]
    .concat();
    let spike = [at(LOAD, -10.0, 60), at(SHORT, -10.0, 2), at(LOAD, -10.0, 5)].concat();
    for (frames, passing, tripping, cause) in [
        (&alternating, "COUN 4;REC 0", "COUN 4;REC 8", "VSWR"),
        (&filling, "BLAN 10", "BLAN 9", "VSWR"),
        (&spike, "SMO 16", "SMO 4", "VSWR"),
        (
            &spike,
            "COUN 9;REFL -12;REFL:COUN 3",
            "COUN 9;REFL -12;REFL:COUN 2",
            "REFLECTED",
        ),
        (&spike, "COUN 9;STUC 100", "COUN 9;STUC 50", "STUCK"),
    ] {
        assert_eq!(causes(Coupler, passing, frames), "NONE", "{passing}");
        assert_eq!(causes(Coupler, tripping, frames), cause, "{tripping}");
    }
}

#[test]
fn a_dead_probe_trips_the_self_check() {
    let mut frames = vec![frame(Switched, LOAD, -10.0); 64];
    assert_eq!(causes(Switched, "SCH 0.02", &frames), "NONE");
    frames.iter_mut().for_each(|frame| frame[1] = Iq::default());
    assert_eq!(causes(Switched, "VSWR MAX;SCH 0.1", &frames), "SELF_CHECK");

    let mut bench = Bench::new(Coupler);
    assert_eq!(
        (bench.ask("INT:LIM:SCH 0.1;SCH?"), bench.errors()),
        ("0.0000".into(), vec![-221])
    );
}

#[test]
fn the_vswr_limit_is_that_at_the_load() {
    for topology in [Coupler, Dual] {
        for (loss_db, state) in [(1.7, "3"), (1.8, "18")] {
            let mut bench = Bench::new(topology);
            assert_eq!(
                bench.ask(&format!("INT:ARM;:CORR:LOSS {loss_db};*RST;:INT:STAT?")),
                state
            );
        }
    }
    let mut bench = Bench::new(Coupler);
    assert_eq!(
        (bench.ask("CORR:LOSS 30;LOSS?"), bench.errors()),
        ("0.0000".into(), vec![-221])
    );
}

#[test]
fn dual_does_not_trip_with_the_source_off() {
    let mut rng = ChaCha8Rng::seed_from_u64(6);
    let mut dark = || Complex64::new(-30.0, 40.0) + noise(10.0, &mut rng);
    let frames: Vec<_> = (0..200).map(|_| rounded(&[dark(), dark()])).collect();
    assert_eq!(causes(Dual, "COUN 1", &frames), "NONE");
    assert_eq!(causes(Dual, "GATE -40", &frames), "VSWR");

    let mut settings = default_settings(Dual);
    settings.dark = [-900, 1200, -900, 1200].map(I16F16::from_num);
    let mut bench = Bench::with_settings(&settings, Dual);
    bench.board().frame = Some(vec![Iq::new(-900, 1200); 2]);
    assert_eq!(
        bench.ask("INT:LIM:GATE?;GATE -30;:INT:ARM;STAT?"),
        "-20.0000;3"
    );
}

#[test]
fn built_in_settings_protect_from_power_up_and_sent_ones_do_not() {
    let mut limits = Limits::default();
    limits.set(Limit::Vswr, 2.5).unwrap();
    limits.set(Limit::StuckFrames, 50).unwrap();
    let mut settings = default_settings(Coupler);
    (settings.limits, settings.armed) = (Some(limits), true);
    let mut bench = Bench::with_settings(&settings, Coupler);
    let mut rng = ChaCha8Rng::seed_from_u64(7);
    let mut play = |bench: &mut Bench, load: Complex64| {
        let waves = [[9000.0.into(), 9000.0 * load]; 30];
        bench.board().burst = noisy_frames(Coupler, waves, 2.0, &mut rng).into();
        bench.wait_ms(20);
        bench.ask("INT:STAT?")
    };
    assert_eq!(play(&mut bench, LOAD), "3");
    assert_eq!(play(&mut bench, 1.4 * LOAD), "18");

    assert_eq!(bench.ask("INT:LIM:VSWR 4;VSWR DEF;VSWR?;STUC 0"), "2.5000");
    bench.tell(&settings.scpi_command().to_string());
    assert_eq!(bench.ask("INT:ARM?;LIM:STUC?"), "0;50");

    limits.set(Limit::SelfCheck, 0.1).unwrap();
    settings.limits = Some(limits);
    let mut bench = Bench::with_settings(&settings, Coupler);
    assert_eq!(
        (bench.ask("INT:ARM?"), bench.errors()),
        ("0".into(), vec![-315])
    );
}

#[test]
fn arming_with_no_frames_trips() {
    let mut bench = Bench::new(Switched);
    bench.board().frame = None;
    bench.wait_ms(5);
    assert_eq!(bench.ask("INT:ARM;CAUS?"), "STALLED");
}
