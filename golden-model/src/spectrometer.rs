//! The front end of the spectrometric method: pulse train, two resonators and a 16-point DFT.

use std::array::from_fn;
use std::sync::{Arc, LazyLock};

use num_complex::Complex64;
use rustfft::{Fft, FftPlanner};

use crate::error::Result;
use crate::resonator::{Resonator, SLOTS};

static DFT: LazyLock<Arc<dyn Fft<f64>>> =
    LazyLock::new(|| FftPlanner::new().plan_fft_forward(SLOTS));

/// The two resonators and their last frame of output.
#[derive(Clone, Debug)]
pub(crate) struct Spectrometer {
    resonators: [Resonator; 2],
    outputs: [[f64; SLOTS]; 2],
    frames: u64,
}

impl Spectrometer {
    pub(crate) fn new(quality: [f64; 2]) -> Result<Self> {
        Ok(Self {
            resonators: Resonator::pair(quality)?,
            outputs: [[0.0; SLOTS]; 2],
            frames: 0,
        })
    }

    pub(crate) fn push(&mut self, powers: [f64; 4]) {
        let train = pulse_train(powers);
        let [first, fourth] = &mut self.outputs;
        self.resonators[0].filter(&train, first);
        self.resonators[1].filter(&train, fourth);
        self.frames += 1;
    }

    /// C1 and C4 of the last frame, with the filters' gains divided out.
    pub(crate) fn harmonics(&self) -> [Complex64; 2] {
        from_fn(|n| {
            let resonator = &self.resonators[n];
            spectrum(self.outputs[n])[resonator.harmonic] / resonator.gain()
        })
    }

    pub(crate) fn is_settling(&self) -> bool {
        let [first, fourth] = self.resonators.map(|r| r.settling_frames());
        self.frames < first.max(fourth).into()
    }
}

/// The C1 and C4 that the resonators settle to when the probes' powers hold still.
pub(crate) fn steady_harmonics(powers: [f64; 4]) -> [Complex64; 2] {
    let bins = spectrum(pulse_train(powers));
    [bins[1], bins[4]]
}

/// U0 U0 0 0 U1 U1 0 0 U2 U2 0 0 U3 U3 0 0.
#[inline]
fn pulse_train([u0, u1, u2, u3]: [f64; 4]) -> [f64; SLOTS] {
    [
        u0, u0, 0.0, 0.0, u1, u1, 0.0, 0.0, u2, u2, 0.0, 0.0, u3, u3, 0.0, 0.0,
    ]
}

fn spectrum(slots: [f64; SLOTS]) -> [Complex64; SLOTS] {
    let mut bins = slots.map(|y| Complex64::from(y / SLOTS as f64));
    DFT.process(&mut bins);
    bins
}
