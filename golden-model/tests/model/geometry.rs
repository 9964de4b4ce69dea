//! Lines, and the geometries that each method accepts.

use quadprobe_golden::{Flags, Line};

use crate::*;

#[test]
fn wavelength_follows_the_velocity_factor_and_the_cut_off() {
    assert_near(Line::AIR.wavelength_mm(1e9).unwrap(), 299.792_458, 1e-9);
    assert_near(
        Line::new(0.66, 0.0).unwrap().wavelength_mm(1e9).unwrap(),
        197.863,
        1e-3,
    );
    let wr90 = Line::new(1.0, 6.557e9).unwrap();
    assert_near(wr90.wavelength_mm(10e9).unwrap(), 39.707, 2e-3);
    assert_refused(wr90.wavelength_mm(6e9), "cut-off");
    let stated = Line::AIR.with_wavelength(200.0, 1.5e9).unwrap();
    assert_near(stated.wavelength_mm(3e9).unwrap(), 100.0, 1e-12);
    assert_refused(Line::new(66.0, 0.0), "velocity_factor");
    assert_refused(Line::AIR.wavelength_mm(f64::NAN), "frequency_hz");
}

#[test]
fn eighth_wave_methods_warn_from_a_tenth_of_a_percent_and_refuse_from_two() {
    let off =
        |error: f64| Geometry::new(POSITIONS_MM, WAVELENGTH_MM * (1.0 + error).recip()).unwrap();
    for method in [
        Method::Spectrometric,
        Method::Phase,
        Method::Average,
        Method::Fit,
        Method::Analytic,
    ] {
        assert_eq!(off(0.0009).check(method), Ok(None));
        assert!(off(0.001).check(method).unwrap().is_some());
        assert!(off(-0.0199).check(method).unwrap().is_some());
        assert_refused(off(0.02).check(method), "λ/8");
    }
    assert_eq!(off(0.4).check(Method::Coherent), Ok(None));
}

#[test]
fn a_spacing_one_percent_off_costs_one_to_two_hundredths() {
    let mut flaws = Flaws::default();
    flaws.misplacement_mm = vec![0.0, 0.25, 0.5, 0.75];
    let mut line = Simulator::new(flaws, 0);
    for (topology, method) in [
        (Topology::Switched, Method::Spectrometric),
        (Topology::Switched, Method::Phase),
        (Topology::Dual, Method::Fit),
    ] {
        let head = head(topology);
        let error = |load| {
            (measure(&head, method, &line.frames(&head, 99.0.into(), load, 200)).gamma - load)
                .norm()
        };
        let worst = circle(0.333, 24).map(error).fold(0.0, f64::max);
        assert!((0.01..0.025).contains(&worst), "{method}: {worst}");
    }
}

#[test]
fn probes_near_half_wave_steps_are_flagged_and_then_refused() {
    let at = |wavelength_mm| {
        Head::new(
            Topology::Switched,
            Geometry::new(POSITIONS_MM, wavelength_mm)?,
        )
    };
    assert_near(at(200.0).unwrap().geometry().condition_number(), 1.0, 1e-12);
    let doubtful = at(51.0).unwrap();
    assert!(doubtful.check(Method::Coherent).unwrap().is_some());
    assert!(
        measure(&doubtful, Method::Coherent, &[Complex64::ONE; 4])
            .flags
            .contains(Flags::ILL_CONDITIONED)
    );
    assert_refused(at(50.1), "condition number");
    assert_refused(at(50.0), "singular");
    assert_refused(at(25.0), "singular");
}

#[test]
fn impossible_descriptions_are_refused() {
    assert_refused(Geometry::new([30.0, 30.0, 80.0, 105.0], 200.0), "ascend");
    assert_refused(
        Geometry::new([30.0, 55.0, 80.0, f64::INFINITY], 200.0),
        "finite",
    );
    assert_refused(Geometry::new(POSITIONS_MM, 0.0), "wavelength_mm");
    assert_refused(
        Meter::new(&head(Topology::Dual), Method::Phase),
        "fit, analytic",
    );
    assert_refused(
        head(Topology::Switched).with_quality([0.0, 120.0]),
        "harmonic 1",
    );
    assert_refused("swiched".parse::<Topology>(), "switched, dual");
    assert_eq!(" Slide-Pair".parse(), Ok(Topology::SlidePair));
}
