//! The line model: what flawed hardware delivers for a known load.

use std::array::from_fn;
use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::flaws::{Flaws, ProbeLoading};
use crate::geometry::phasor;
use crate::head::Head;
use crate::method::Detector;
use crate::response::Response;
use crate::solve;
use crate::topology::Sensor;
use crate::traffic::Traffic;

/// Makes samples of a modelled line. The same seed gives the same noise.
#[derive(Clone, Debug)]
pub struct Simulator {
    flaws: Flaws,
    random: ChaCha8Rng,
}

impl Simulator {
    /// A line and a receiver with these flaws.
    pub fn new(flaws: Flaws, seed: u64) -> Self {
        Self {
            flaws,
            random: ChaCha8Rng::seed_from_u64(seed),
        }
    }

    /// `count` frames of the head's topology and geometry, one after another, as a meter takes
    /// them. `incident` is the wave a, in counts; a `dual` detector gives |a|² counts at a match.
    pub fn frames(
        &mut self,
        head: &Head,
        incident: Complex64,
        gamma: Complex64,
        count: usize,
    ) -> Vec<Complex64> {
        let seen = self
            .response(head, gamma)
            .frame([incident, incident * gamma]);
        let frame = &self.detect(head, seen)[..head.frame_len()];
        let analog = frame.iter().cycle().take(count * frame.len());
        analog.map(|&z| self.digitise(z)).collect()
    }

    /// Frames of a source that varies. A switch visits its probes a quarter of a frame apart.
    #[doc(hidden)]
    pub fn play(&mut self, head: &Head, traffic: &Traffic, frames: Range<u64>) -> Vec<Complex64> {
        let response = self.response(head, traffic.gamma());
        let at = |time: f64| response.frame(traffic.waves(time));
        let mut samples = Vec::new();
        for frame in frames {
            let seen = match head.topology().spec().sensor {
                Sensor::Probes => from_fn(|n| at(frame as f64 + n as f64 / 4.0)[n]),
                _ => at(frame as f64),
            };
            let analog = &self.detect(head, seen)[..head.frame_len()];
            samples.extend(analog.iter().map(|&z| self.digitise(z)));
        }
        samples
    }

    /// Real samples of a head's two arms, `frame_samples` rows a frame and the arms in turn. The
    /// carrier turns by `cycles_a_row`.
    #[doc(hidden)]
    pub fn play_real(
        &mut self,
        head: &Head,
        traffic: &Traffic,
        (cycles_a_row, frame_samples): (f64, u64),
        frames: Range<u64>,
    ) -> Vec<f64> {
        let response = self.response(head, traffic.gamma());
        let offsets = [self.flaws.dc_offset.re, self.flaws.dc_offset.im];
        let mut samples = Vec::new();
        for row in frames.start * frame_samples..frames.end * frame_samples {
            let arms = response.frame(traffic.waves(row as f64 / frame_samples as f64));
            let carrier = Complex64::cis(TAU * (cycles_a_row * row as f64).fract());
            for (arm, offset) in arms.into_iter().zip(offsets) {
                let (size, angle) = (arm * carrier).to_polar();
                let levels = [1.0].iter().chain(&self.flaws.harmonics).zip(1..);
                let wave: f64 = levels
                    .map(|(level, n)| level * (f64::from(n) * angle).cos())
                    .sum();
                samples.push(self.convert(size * wave + offset));
            }
        }
        samples
    }

    /// The I + jQ of one sliding probe.
    pub fn slide(
        &mut self,
        position_mm: f64,
        wavelength_mm: f64,
        incident: Complex64,
        gamma: Complex64,
    ) -> Complex64 {
        let seen = self.probes(&[position_mm], wavelength_mm, incident, gamma);
        self.digitise(self.flaws.demodulator.apply(seen[0]))
    }

    /// The I + jQ of two sliding probes, the second λ/4 farther from the load.
    pub fn slide_pair(
        &mut self,
        position_mm: f64,
        wavelength_mm: f64,
        incident: Complex64,
        gamma: Complex64,
    ) -> Complex64 {
        let positions_mm = [position_mm, position_mm + wavelength_mm / 4.0];
        let seen = self.probes(&positions_mm, wavelength_mm, incident, gamma);
        self.digitise(
            self.flaws
                .demodulator
                .apply(solve::pair_product(seen[0], seen[1])),
        )
    }

    /// The outputs of scalar detectors at ascending positions: one for a sliding probe, or a whole
    /// line of diodes. A square-law detector gives |a|² counts at a match.
    pub fn scalar(
        &mut self,
        positions_mm: &[f64],
        wavelength_mm: f64,
        detector: Detector,
        incident: Complex64,
        gamma: Complex64,
    ) -> Vec<f64> {
        let seen = self.probes(positions_mm, wavelength_mm, incident, gamma);
        let offset = self.flaws.dc_offset.re;
        let outputs = seen.iter().map(|z| detector.output(z.norm_sqr()) + offset);
        outputs.map(|counts| self.convert(counts)).collect()
    }

    /// One instant of a chopped waveform: `sample` while the source is on and nothing while it is
    /// off, with this simulator's DC offset, noise and ADC.
    pub fn keyed(&mut self, sample: Complex64, on: bool) -> Complex64 {
        self.digitise(if on { sample } else { Complex64::ZERO })
    }

    /// How the flawed head answers the two waves, on a line that ends in `gamma`.
    fn response(&self, head: &Head, gamma: Complex64) -> Response {
        let units = [[1.0, 0.0], [0.0, 1.0]].map(|waves| waves.map(Complex64::from));
        let Some(geometry) = head.probes() else {
            let ideal = Head::of_arms(head.topology()).expect("a head without probes has arms");
            let [u, v] = units.map(|waves| ideal.response().frame(self.flaws.coupler.apply(waves)));
            return Response::new(u, v);
        };
        let (positions_mm, wavelength_mm) = (geometry.positions_mm(), geometry.wavelength_mm());
        let [(u, sent), (v, added)] = units.map(|w| self.follow(&positions_mm, wavelength_mm, w));
        let [u, v] = [u, v].map(|seen| from_fn(|n| seen[n] / (sent + gamma * added)));
        Response::new(u, v)
    }

    /// What the demodulators make of what the sensor picks up.
    fn detect(&self, head: &Head, mut seen: [Complex64; 4]) -> [Complex64; 4] {
        if head.topology().spec().multiplies() {
            [seen[0], seen[1]] = solve::pair_products(&seen);
        }
        seen.map(|z| self.flaws.demodulator.apply(z))
    }

    /// What probes at ascending positions pick up, all being in the line at once.
    fn probes(
        &self,
        positions_mm: &[f64],
        wavelength_mm: f64,
        incident: Complex64,
        gamma: Complex64,
    ) -> Vec<Complex64> {
        let (seen, sent) = self.follow(positions_mm, wavelength_mm, [Complex64::ONE, gamma]);
        seen.iter().map(|z| z * incident / sent).collect()
    }

    /// What the probes pick up of two waves at the load, and the wave that the source sent.
    ///
    /// The waves are followed from the load toward the source through each probe's two-port. With
    /// w the reflection just beyond it, a probe sees the wave that arrives from the source times
    /// (1 + (S21 − S11)·w)/(1 − S11·w).
    fn follow(
        &self,
        positions_mm: &[f64],
        wavelength_mm: f64,
        [mut forward, mut backward]: [Complex64; 2],
    ) -> (Vec<Complex64>, Complex64) {
        let flaws = &self.flaws;
        let ProbeLoading { s11, s21 } = flaws.loading;
        let wavelength_mm = wavelength_mm / (1.0 + flaws.frequency_offset);
        // Both waves are referred to the load plane.
        let mut seen = Vec::with_capacity(positions_mm.len());
        for (n, stated_mm) in positions_mm.iter().enumerate() {
            let error_mm = flaws.misplacement_mm.get(n).unwrap_or(&0.0);
            let gain = flaws.probe_gains.get(n).unwrap_or(&Complex64::ONE);
            let turn = phasor(stated_mm + error_mm, wavelength_mm);
            let from_load = backward * turn.conj();
            let from_source = (forward * turn - s11 * from_load) / s21;
            seen.push(gain * (from_source + from_load));
            forward = from_source * turn.conj();
            backward = (s11 * from_source + s21 * from_load) * turn;
        }
        (seen, forward)
    }

    fn digitise(&mut self, analog: Complex64) -> Complex64 {
        let z = analog + self.flaws.dc_offset;
        Complex64::new(self.convert(z.re), self.convert(z.im))
    }

    /// One channel of the ADC, with its noise.
    fn convert(&mut self, mut counts: f64) -> f64 {
        if self.flaws.noise != 0.0 {
            counts += self.flaws.noise * self.random.sample::<f64, _>(StandardNormal);
        }
        let Some(bits) = self.flaws.adc_bits else {
            return counts;
        };
        let step = 65_536.0 / (1u64 << bits.min(32)) as f64;
        ((counts / step).round() * step).clamp(i16::MIN.into(), i16::MAX.into()) + 0.0
    }
}
