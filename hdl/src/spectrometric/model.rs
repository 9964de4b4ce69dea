//! The model of the whole path, for one channel.

use super::dft16;
use super::filters::Filters;
use super::formats::{Filtered, SLOTS};
use super::pulse_train::pulse_train;
use super::resonator::ResonatorModel;
use crate::formats::Power;

/// One channel of the path. It has no clock, so it skips no frame.
#[derive(Clone, Debug, Default)]
pub struct SpectrometricModel {
    resonators: [ResonatorModel; 2],
    /// Each resonator's output over the last frame.
    outputs: [[Filtered; SLOTS]; 2],
    saturated: bool,
}

impl SpectrometricModel {
    /// Filters one frame, from rest if it is a `restart`.
    #[inline]
    pub fn push(&mut self, powers: [Power; 4], restart: bool, filters: &Filters) {
        if restart {
            *self = Self::default();
        }
        let tunings = filters.coefficients();
        let mut resonators = self.resonators;
        for (slot, x) in pulse_train(powers).into_iter().enumerate() {
            for n in 0..2 {
                let (y, saturated) = resonators[n].step(x, &tunings[n]);
                self.outputs[n][slot] = Filtered::wrapping_from_num(y);
                self.saturated |= saturated;
            }
        }
        self.resonators = resonators;
    }

    /// Re C1, Im C1, Re C4 and Im C4 of the last frame, and whether a resonator has saturated since
    /// the last result or restart.
    #[inline]
    pub fn close(&mut self) -> ([i64; 4], bool) {
        let [re1, im1] = dft16::bin(&self.outputs[0], 1);
        let [re4, im4] = dft16::bin(&self.outputs[1], 4);
        let values = [re1, im1, re4, im4].map(|part| part.to_bits().into());
        (values, std::mem::take(&mut self.saturated))
    }
}
