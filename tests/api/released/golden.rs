//! The documented API of `quadprobe_golden`, as released.

use std::fmt::Debug;
use std::hash::Hash;

use quadprobe_golden::bench::{Diodes, Signal, Solution, Sweep, chopped};
use quadprobe_golden::calibration::{
    CalibrationError, HeadFit, ThreeTerm, ThreeTermFit, fit_head, fit_three_term,
};
use quadprobe_golden::{
    Complex64, Demodulator, Detector, Diagnosis, Diagnostics, Error, Estimate, Flags, Flaws,
    Geometry, Head, Line, Meter, Method, ProbeLoading, Resonator, Response, Result, Simulator,
    Topology, cramer_rao_bound, noise_error,
};

traits! {
    Diodes: Clone + Debug;
    Sweep: Clone + Debug;
    Solution: Copy + Debug;
    HeadFit: Copy + Debug + PartialEq;
    ThreeTerm: Copy + Debug + PartialEq;
    ThreeTermFit: Copy + Debug + PartialEq;
    CalibrationError: Copy + PartialEq + std::error::Error;
    Diagnosis: Copy + Debug + PartialEq;
    Diagnostics: Clone + Debug;
    Flags: Copy + Default + Eq + Hash + std::ops::BitOr + std::ops::BitOrAssign + Debug;
    Estimate: Copy + Debug + PartialEq;
    Demodulator: Copy + Debug + Default + PartialEq;
    ProbeLoading: Copy + Debug + PartialEq + Default;
    Flaws: Clone + Debug + Default + PartialEq;
    Geometry: Copy + Debug + PartialEq;
    Response: Copy + Debug + PartialEq;
    Head: Clone + Debug + PartialEq;
    Error: Clone + Eq + std::error::Error;
    Line: Copy + Debug + PartialEq + Default;
    Meter: Clone + Debug;
    Topology: Copy + Debug + Eq + Hash;
    Method: Copy + Debug + Eq + Hash;
    Detector: Copy + Debug + Default + Eq + Hash;
    Resonator: Copy + Debug + PartialEq;
    Simulator: Clone + Debug;
}

fields! {
    Solution .. {
        estimate: Estimate, wavelength_mm: f64, uncertainty: f64, residual: f64, reversed: bool,
    }
    HeadFit .. { response: Response, residual: f64, condition: f64, imbalance_fitted: bool }
    ThreeTerm { directivity: Complex64, source_match: Complex64, tracking: Complex64 }
    ThreeTermFit .. { terms: ThreeTerm, residual: f64, condition: f64 }
    Diagnosis .. {
        uncertainty: f64, residual: f64, phase_drift: bool, reversed: bool, flags: Flags,
    }
    Estimate .. { gamma: Complex64, incident: f64, flags: Flags }
    Demodulator .. { gain_imbalance: f64, quadrature_error_deg: f64 }
    ProbeLoading .. { s11: Complex64, s21: Complex64 }
    Flaws .. {
        demodulator: Demodulator, loading: ProbeLoading, misplacement_mm: Vec<f64>,
        probe_gains: Vec<Complex64>, frequency_offset: f64, dc_offset: Complex64, noise: f64,
        adc_bits: Option<u32>,
    }
    Response .. {
        incident: [Complex64; 4], reflected: [Complex64; 4], image: Complex64, dark: [Complex64; 4],
    }
    Resonator .. { harmonic: usize, a1: f64, b1: f64, b2: f64 }
}

variants! {
    CalibrationError _ => {
        TooFewStandards, SameSignal, NoSignal, Undetermined, BlindHead, Contradiction, TooCoarse,
    }
    Topology _ => { Switched, Dual, Slide, SlidePair, Diodes }
    Method _ => { Coherent, Spectrometric, Phase, Average, Fit, Analytic, Amplitude }
    Detector _ => { SquareLaw, Linear }
}

members! {
    Diodes {
        new: fn(&[f64], f64, Detector) -> Result<Diodes>, push: fn(&mut Diodes, &[f64]),
        sweep: fn(&Diodes) -> Option<Sweep>, read: fn(&mut Diodes) -> Option<Solution>,
    }
    Sweep {
        slide: fn(Vec<(f64, Complex64)>) -> Result<Sweep>,
        pair: fn(Vec<(f64, Complex64)>) -> Result<Sweep>,
        scalar: fn(Vec<(f64, f64)>, Detector) -> Result<Sweep>,
        measure: fn(&Sweep, Method, Option<f64>, Option<&Sweep>) -> Result<Solution>,
        step_mm: fn(&Sweep) -> f64, signal: fn(&Sweep) -> Signal,
        points: fn(&Sweep) -> &[(f64, Complex64)],
    }
    Solution {
        fitted: fn(&Solution, f64) -> Complex64,
        phase_deviation: fn(&Solution, f64, Complex64) -> f64,
    }
    Response {
        without_line: fn(&Response, &Geometry) -> Response,
        with_line: fn(&Response, &Geometry) -> Response,
        towards: fn(&Response, &Response, f64) -> std::result::Result<Response, CalibrationError>,
        new: fn([Complex64; 4], [Complex64; 4]) -> Response, ideal: fn(&Geometry) -> Response,
        condition_number: fn(&Response) -> f64,
        correct: fn(&Response, [Complex64; 4]) -> [Complex64; 4],
    }
    ThreeTerm {
        towards: fn(&ThreeTerm, &ThreeTerm, f64) -> std::result::Result<ThreeTerm, CalibrationError>,
        correct: fn(&ThreeTerm, Complex64) -> Complex64,
        magnification: fn(&ThreeTerm, Complex64) -> f64,
    }
    Diagnosis { given: fn(Diagnosis, &Estimate) -> Diagnosis }
    Diagnostics {
        new: fn(&Head, Method) -> Result<Diagnostics>, push: fn(&mut Diagnostics, &[Complex64]),
        read: fn(&mut Diagnostics) -> Option<Diagnosis>,
    }
    Flags {
        NONE: Flags, SETTLING: Flags, CLIPPED: Flags, WEAK_SIGNAL: Flags, SELF_CHECK: Flags,
        FULL_REFLECTION: Flags, SINGULAR: Flags, SATURATED: Flags, ILL_CONDITIONED: Flags,
        OVERRUN: Flags, BAD_FRAME: Flags, from_name: fn(&str) -> Option<Flags>,
        from_bits: fn(u32) -> Flags, names: fn(Flags) -> _, contains: fn(Flags, Flags) -> bool,
        is_empty: fn(Flags) -> bool, when: fn(Flags, bool) -> Flags,
        without: fn(Flags, Flags) -> Flags,
    }
    Estimate {
        new: fn(Complex64, f64, Flags) -> Estimate, vswr: fn(&Estimate) -> Option<f64>,
        return_loss_db: fn(&Estimate) -> Option<f64>,
        impedance_ohms: fn(&Estimate, f64) -> Option<Complex64>,
    }
    Demodulator {
        new: fn(f64, f64) -> Demodulator, from_db: fn(f64, f64) -> Demodulator,
        apply: fn(&Demodulator, Complex64) -> Complex64,
    }
    ProbeLoading {
        new: fn(Complex64, Complex64) -> ProbeLoading, at_depth: fn(u32) -> Result<ProbeLoading>,
    }
    Geometry {
        new: fn([f64; 4], f64) -> Result<Geometry>, eighth_wave: fn(f64, f64) -> Result<Geometry>,
        positions_mm: fn(&Geometry) -> [f64; 4], wavelength_mm: fn(&Geometry) -> f64,
        rot: fn(&Geometry) -> Complex64, condition_number: fn(&Geometry) -> f64,
        spacing_error: fn(&Geometry) -> f64, check: fn(&Geometry, Method) -> Result<Option<String>>,
    }
    Head {
        DEFAULT_QUALITY: [f64; 2], new: fn(Topology, Geometry) -> Result<Head>,
        calibrated: fn(Head, Response) -> Result<Head>,
        with_quality: fn(Head, [f64; 2]) -> Result<Head>, topology: fn(&Head) -> Topology,
        geometry: fn(&Head) -> &Geometry, response: fn(&Head) -> &Response,
        frame_len: fn(&Head) -> usize, weights: fn(&Head) -> [[f64; 8]; 4],
        offsets: fn(&Head) -> [f64; 4], rot: fn(&Head) -> Complex64, quality: fn(&Head) -> [f64; 2],
        flags: fn(&Head) -> Flags, check: fn(&Head, Method) -> Result<Option<String>>,
        is_calibrated: fn(&Head) -> bool, settling_frames: fn(&Head) -> u32,
    }
    Line {
        AIR: Line, new: fn(f64, f64) -> Result<Line>,
        with_wavelength: fn(Line, f64, f64) -> Result<Line>,
        wavelength_mm: fn(&Line, f64) -> Result<f64>,
    }
    Meter {
        new: fn(&Head, Method) -> Result<Meter>, push: fn(&mut Meter, &[Complex64]),
        read: fn(&mut Meter) -> Option<Estimate>,
    }
    Detector { ALL: &[Detector], name: fn(Detector) -> &'static str }
    Topology {
        ALL: &[Topology], name: fn(Topology) -> &'static str,
        methods: fn(Topology) -> &'static [Method], default_method: fn(Topology) -> Method,
        check: fn(Topology, Method) -> Result<()>,
    }
    Method { ALL: &[Method], name: fn(Method) -> &'static str }
    Resonator {
        pair: fn([f64; 2]) -> Result<[Resonator; 2]>, response: fn(&Resonator, f64) -> Complex64,
        gain: fn(&Resonator) -> Complex64, centre: fn(&Resonator) -> f64,
        bandwidth: fn(&Resonator) -> f64, rise_frames: fn(&Resonator) -> f64,
        time_constant_frames: fn(&Resonator) -> f64, settling_frames: fn(&Resonator) -> u32,
        equivalent_frames: fn(&Resonator) -> f64,
    }
    Simulator {
        new: fn(Flaws, u64) -> Simulator,
        frames: fn(&mut Simulator, &Head, Complex64, Complex64, usize) -> Vec<Complex64>,
        slide: fn(&mut Simulator, f64, f64, Complex64, Complex64) -> Complex64,
        slide_pair: fn(&mut Simulator, f64, f64, Complex64, Complex64) -> Complex64,
        scalar: fn(&mut Simulator, &[f64], f64, Detector, Complex64, Complex64) -> Vec<f64>,
        keyed: fn(&mut Simulator, Complex64, bool) -> Complex64,
    }
}

const _: fn(&[f64], &[Complex64], Option<&[f64]>, f64) -> Result<Complex64> = chopped;
const _: fn(
    &[(Complex64, [Complex64; 4])],
    [Complex64; 4],
) -> std::result::Result<HeadFit, CalibrationError> = fit_head;
const _: fn(&[(Complex64, Complex64)]) -> std::result::Result<ThreeTermFit, CalibrationError> =
    fit_three_term;
const _: fn(f64, f64, f64, u64) -> f64 = cramer_rao_bound;
const _: fn(&Head, Method, Complex64, f64, f64, u64) -> f64 = noise_error;
