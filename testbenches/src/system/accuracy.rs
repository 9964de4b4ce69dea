//! The Verilog and the firmware's solver against the golden model, on the same samples.

use std::f64::consts::TAU;

use quadprobe_engines::meter;
use quadprobe_fw::{Driver, Flags, Limits};
use quadprobe_golden::{
    Complex64, Estimate, Flaws, Geometry, Head, Meter, Method, Simulator, Topology,
};
use quadprobe_hdl::{CoreParameters, Feature, Iq};
use quadprobe_registers::{Bus, channel};
use quadprobe_tools::Error;
use rand::Rng;

use super::cores::{COHERENT, DUAL, PHASE, POWER, SPECTROMETRIC, bench};
use super::lockstep::Lockstep;
use crate::budget;
use crate::harness::{Bench, Checked, Failure, Rig};

pub(super) const BENCHES: &[Bench] = &[
    bench("golden-coherent", |rig| {
        chart(rig, Method::Coherent).map(drop)
    })
    .when(COHERENT),
    bench("golden-power", |rig| chart(rig, Method::Power).map(drop)).when(POWER),
    bench("golden-correlation", |rig| {
        chart(rig, Method::Correlation).map(drop)
    })
    .when(POWER),
    bench("golden-spectrometric", |rig| {
        chart(rig, Method::Spectrometric).map(drop)
    })
    .when(SPECTROMETRIC),
    bench("golden-phase", |rig| chart(rig, Method::Phase).map(drop)).when(PHASE),
    bench("golden-average", |rig| {
        chart(rig, Method::Average).map(drop)
    })
    .when(|core| SPECTROMETRIC(core) && PHASE(core)),
    bench("golden-fit", |rig| chart(rig, Method::Fit).map(drop)).when(DUAL),
    bench("golden-analytic", |rig| {
        chart(rig, Method::Analytic).map(drop)
    })
    .when(DUAL),
    bench("golden-steps", steps),
    bench("golden-short", short).when(|core| methods(core).iter().any(is_singular_at_a_short)),
];

/// The strongest incident wave that does not clip at a short.
pub(crate) const HIGHEST_DBFS: f64 = -6.1;
/// On each of I and Q, before the ADC rounds.
pub(crate) const NOISE_COUNTS: f64 = 0.5;

/// A load and a source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Case {
    pub gamma: Complex64,
    /// The incident wave, or a dual detector's output at a match.
    pub level_dbfs: f64,
}

/// What the two engines made of one window.
pub(crate) struct Pair {
    pub rtl: Complex64,
    pub flags: Flags,
    pub golden: Estimate,
}

/// The largest error, and the largest |Γ| and lowest level in dBFS that it is promised for.
pub(crate) fn target(method: Method) -> (f64, f64, f64) {
    match method {
        Method::Coherent | Method::Power | Method::Correlation | Method::Fit => (1e-4, 1.0, -50.0),
        // It divides by 1 − ρ², and is flagged `singular` from 0.95.
        Method::Analytic => (1e-4, 0.95, -50.0),
        _ => (5e-4, 0.7, -20.0),
    }
}

/// The methods that a core has the paths for.
pub(crate) fn methods(core: CoreParameters) -> Vec<Method> {
    let methods = [
        (Method::Coherent, COHERENT(core)),
        (Method::Spectrometric, SPECTROMETRIC(core)),
        (Method::Phase, PHASE(core)),
        (Method::Average, SPECTROMETRIC(core) && PHASE(core)),
        (Method::Power, POWER(core)),
        (Method::Correlation, POWER(core)),
        (Method::Fit, DUAL(core)),
        (Method::Analytic, DUAL(core)),
    ];
    (methods
        .into_iter()
        .filter_map(|(method, has)| has.then_some(method)))
    .collect()
}

/// A window long enough for the method to settle.
pub(crate) fn window_frames(method: Method) -> usize {
    if matches!(method, Method::Spectrometric | Method::Average) {
        72
    } else {
        8
    }
}

/// A modelled line with a random head, measured by both engines.
pub(crate) struct Comparison<'a> {
    core: Lockstep<'a>,
    channel: usize,
    method: Method,
    pub head: Head,
    line: Simulator,
    golden: Meter,
    solver: Driver,
    frames: usize,
}

impl<'a> Comparison<'a> {
    pub fn new(rig: &'a mut Rig, method: Method, frames: usize) -> Checked<Self> {
        let mut core = Lockstep::new(rig)?;
        let topology = if matches!(method, Method::Fit | Method::Analytic) {
            Topology::Dual
        } else {
            Topology::Switched
        };
        let geometry = Geometry::eighth_wave(core.rng.random_range(0.0..200.0), 200.0);
        let head = match core.parameters.offers(Feature::Pair) {
            true => Head::of_arms(Topology::Coupler),
            false => geometry.and_then(|geometry| Head::new(topology, geometry)),
        };
        let head = head.map_err(Error::input)?;
        let mut settings = meter::settings(&head, method)?;
        settings.average_frames = frames as u32;
        let mut flaws = Flaws::default();
        (flaws.noise, flaws.adc_bits) = (NOISE_COUNTS, Some(16));
        let channel = core.any_channel();
        core.write(channel::ADDRESS, channel as u32)?;
        let solver = on_bus(&mut core, |bus| {
            Driver::load(bus, &settings, &Limits::default(), None)
        })?
        .map_err(Error::input)?;
        let golden = Meter::new(&head, method).map_err(Error::input)?;
        Ok(Self {
            line: Simulator::new(flaws, core.rng.random()),
            core,
            channel,
            method,
            head,
            golden,
            solver,
            frames,
        })
    }

    /// The incident wave's amplitude in counts.
    pub fn incident(&self, level_dbfs: f64) -> f64 {
        let counts = 32_768.0 * 10f64.powf(level_dbfs / 20.0);
        if self.head.topology() == Topology::Dual {
            counts.sqrt()
        } else {
            counts
        }
    }

    /// Measures one window, at a random phase of the source. For the methods that take modulation,
    /// each frame has a phase of its own, and up to 6 dB less than the case's level.
    pub fn measure(&mut self, case: Case) -> Checked<Pair> {
        let (peak, is_modulated) = (self.incident(case.level_dbfs), self.method.uses_moments());
        let steady_frames = if is_modulated { 1 } else { self.frames };
        let mut samples = Vec::new();
        for _ in 0..self.frames / steady_frames {
            let rng = &mut self.core.rng;
            let share = if is_modulated {
                rng.random_range(0.5..1.0)
            } else {
                1.0
            };
            let incident = Complex64::from_polar(share * peak, rng.random_range(0.0..TAU));
            samples.extend((self.line).frames(&self.head, incident, case.gamma, steady_frames));
        }
        self.golden.push(&samples);
        for frame in samples.chunks(self.head.frame_len()) {
            let frame: Vec<_> = frame
                .iter()
                .map(|z| Iq::new(z.re as i16, z.im as i16))
                .collect();
            self.core.frame(self.channel, &frame)?;
        }
        let window = on_bus(&mut self.core, |bus| self.solver.fetch(bus))?;
        let absent = || Failure::new(self.core.core.cycle(), "the reading", "one", "none");
        let (window, golden) = window.zip(self.golden.read()).ok_or_else(absent)?;
        let reading = self.solver.solve(&window);
        let [re, im] = reading.gamma.map(|part| part.to_num());
        Ok(Pair {
            rtl: Complex64::new(re, im),
            flags: reading.flags,
            golden,
        })
    }

    /// Fails if the engines differ by more than `limit`, or than the budget and what `extra` adds
    /// to it for the |Γ| read. Returns the difference.
    fn check(&mut self, case: Case, limit: f64, extra: impl Fn(f64) -> f64) -> Checked<f64> {
        let Pair { rtl, golden, .. } = self.measure(case)?;
        let magnitude = budget::magnitude(self.method, golden.gamma, case.gamma);
        let budget = budget::gamma_error(self.method, magnitude, golden.incident);
        let coherence = golden.powers.map_or(1.0, |powers| powers.coherence);
        let bound =
            (budget + extra(magnitude)).min(limit) * budget::incoherence(self.method, coherence);
        let error = (rtl - golden.gamma).norm();
        if error <= bound {
            return Ok(error);
        }
        let subject = format_args!(
            "Γ by the {} method at {:.1} dBFS",
            self.method, case.level_dbfs
        );
        let expected = format_args!("{:.7} within {bound:.1e}", golden.gamma);
        Err(Failure::new(
            self.core.core.cycle(),
            subject,
            expected,
            format_args!("{rtl:.7}"),
        ))
    }
}

/// Loads over the Smith chart and over level. The corners of the target's range come first; of
/// the rest, a quarter lie outside it and are held to the budget alone. Returns the worst error
/// within that range.
pub(crate) fn chart(rig: &mut Rig, method: Method) -> Checked<f64> {
    let mut worst: f64 = 0.0;
    let (limit, largest, lowest_dbfs) = target(method);
    let corners = [
        (largest, lowest_dbfs),
        (largest, HIGHEST_DBFS),
        (0.0, lowest_dbfs),
    ];
    let frames = window_frames(method);
    for n in 0..rig.cases(800 / frames + 3) {
        let rng = &mut rig.rng;
        let (largest, lowest_dbfs, limit) = if n % 4 == 3 {
            (1.0, -70.0, f64::INFINITY)
        } else {
            (largest, lowest_dbfs, limit)
        };
        let random = (
            largest * rng.random::<f64>().sqrt(),
            rng.random_range(lowest_dbfs..HIGHEST_DBFS),
        );
        let (magnitude, level_dbfs) = corners.get(n).copied().unwrap_or(random);
        let gamma = Complex64::from_polar(magnitude, rng.random_range(0.0..TAU));
        let error = Comparison::new(rig, method, frames)?.check(
            Case { gamma, level_dbfs },
            limit,
            |_| 0.0,
        )?;
        if limit.is_finite() {
            worst = worst.max(error);
        }
    }
    Ok(worst)
}

/// Steps of power and of load, read every few frames while the resonators follow them.
fn steps(rig: &mut Rig) -> Checked {
    for method in methods(rig.parameters).repeat(rig.cases(1)) {
        let mut load = || {
            Complex64::from_polar(
                rig.rng.random_range(0.0..0.7),
                rig.rng.random_range(0.0..TAU),
            )
        };
        let [before, after] = [load(), load()];
        let mut comparison = Comparison::new(rig, method, 6)?;
        for (loads, level_dbfs) in [
            ([before, before], -8.0),
            ([before, before], -14.0),
            ([before, after], -14.0),
            ([before, after], -7.0),
        ] {
            let case = Case {
                gamma: loads[1],
                level_dbfs,
            };
            // The largest change of power is the last, of 7 dB.
            let extra = |magnitude| budget::step_error(method, magnitude, loads, 10f64.powf(0.7));
            (0..8).try_for_each(|_| comparison.check(case, target(method).0, extra).map(drop))?;
        }
    }
    Ok(())
}

fn is_singular_at_a_short(method: &Method) -> bool {
    !method.is_linear() && *method != Method::Fit
}

/// Where the budget has no bound, the reading says so.
fn short(rig: &mut Rig) -> Checked {
    let methods = methods(rig.parameters)
        .into_iter()
        .filter(is_singular_at_a_short);
    for method in methods.collect::<Vec<_>>().repeat(rig.cases(2)) {
        let case = Case {
            gamma: Complex64::cis(rig.rng.random_range(0.0..TAU)),
            level_dbfs: rig.rng.random_range(-20.0..HIGHEST_DBFS),
        };
        let Pair { flags, .. } =
            Comparison::new(rig, method, window_frames(method))?.measure(case)?;
        let subject = format_args!("the flag singular of the {method} method at |Γ| = 1");
        rig.expect(subject, true, flags.contains(Flags::SINGULAR))?;
    }
    Ok(())
}

/// Lends the core to the firmware, whose bus cannot fail, and returns the first failure.
fn on_bus<T>(core: &mut Lockstep, work: impl FnOnce(&mut Lent) -> T) -> Checked<T> {
    let mut bus = Lent {
        core,
        verdict: Ok(()),
    };
    let value = work(&mut bus);
    bus.verdict.map(|()| value)
}

struct Lent<'a, 'b> {
    core: &'a mut Lockstep<'b>,
    verdict: Checked,
}

/// After a failure only the model answers, so that the firmware's loops end.
impl Bus for Lent<'_, '_> {
    fn read(&mut self, address: u32) -> u32 {
        if self.verdict.is_ok() {
            self.verdict = self.core.read(address).map(drop);
        }
        self.core.model.read(address)
    }

    fn write(&mut self, address: u32, value: u32) {
        match self.verdict {
            Ok(()) => self.verdict = self.core.write(address, value),
            Err(_) => self.core.model.write(address, value),
        }
    }
}
