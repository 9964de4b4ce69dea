//! The line model: what flawed hardware delivers for a known load.

use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::geometry::phasor;
use crate::{Detector, Flaws, Head, ProbeLoading, Topology, solve};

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
        let geometry = head.geometry();
        let (positions_mm, wavelength_mm) = (geometry.positions_mm(), geometry.wavelength_mm());
        let mut frame = self.probes(&positions_mm, wavelength_mm, incident, gamma);
        if head.topology() == Topology::Dual {
            frame = solve::pair_products(&[frame[0], frame[1], frame[2], frame[3]]).to_vec();
        }
        frame
            .iter_mut()
            .for_each(|z| *z = self.flaws.demodulator.apply(*z));
        let analog = frame.iter().cycle().take(count * frame.len());
        analog.map(|&z| self.digitise(z)).collect()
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

    /// What probes at ascending positions pick up, all being in the line at once.
    ///
    /// The waves are followed from the load toward the source through each probe's two-port. With
    /// w the reflection just beyond it, a probe sees the wave that arrives from the source times
    /// (1 + (S21 − S11)·w)/(1 − S11·w).
    fn probes(
        &self,
        positions_mm: &[f64],
        wavelength_mm: f64,
        incident: Complex64,
        gamma: Complex64,
    ) -> Vec<Complex64> {
        let flaws = &self.flaws;
        let ProbeLoading { s11, s21 } = flaws.loading;
        let wavelength_mm = wavelength_mm / (1.0 + flaws.frequency_offset);
        // Both waves are referred to the load plane.
        let (mut forward, mut backward) = (Complex64::ONE, gamma);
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
        seen.iter().map(|z| z * incident / forward).collect()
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
