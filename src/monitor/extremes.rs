//! The least, greatest and mean of each figure over a run of readings.

use serde::{Serialize, Serializer};

use crate::instrument::Reading;

/// Where the charts draw a wave that is absent: far under one count, which is −90 dBFS.
pub(super) const FLOOR_DBFS: f64 = -120.0;

/// A figure's name, and its value in a reading.
type Figure = (&'static str, fn(&Reading) -> Option<f64>);

/// The names are also those of the store's columns.
pub(super) const FIGURES: [Figure; 7] = [
    ("gamma_mag", |reading| Some(reading.usable_gamma()?.norm())),
    ("incident_dbfs", |reading| {
        Some(reading.incident_dbfs?.max(FLOOR_DBFS))
    }),
    ("reflected_dbfs", |reading| {
        Some(reading.reflected_dbfs()?.max(FLOOR_DBFS))
    }),
    ("forward_w", |reading| reading.watts.forward_w),
    ("reflected_w", |reading| reading.watts.reflected_w),
    ("peak_forward_w", |reading| reading.watts.peak_forward_w),
    ("peak_reflected_w", |reading| reading.watts.peak_reflected_w),
];

/// What is kept of `count` values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Range {
    pub(super) least: f64,
    pub(super) greatest: f64,
    pub(super) mean: f64,
    pub(super) count: u32,
}

impl Range {
    fn of(value: f64) -> Self {
        Self {
            least: value,
            greatest: value,
            mean: value,
            count: 1,
        }
    }

    fn merge(&mut self, other: &Self) {
        if self.count == 0 {
            *self = *other;
        } else if other.count > 0 {
            let share = f64::from(other.count) / (f64::from(self.count) + f64::from(other.count));
            self.least = self.least.min(other.least);
            self.greatest = self.greatest.max(other.greatest);
            self.mean += share * (other.mean - self.mean);
            self.count = self.count.saturating_add(other.count);
        }
    }
}

/// A range for each of [`FIGURES`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Extremes(pub(super) [Range; FIGURES.len()]);

impl Extremes {
    pub(super) fn of(reading: &Reading) -> Self {
        let mut ranges =
            FIGURES.map(|(_, figure)| figure(reading).map(Range::of).unwrap_or_default());
        // An arc that is shorter than the reading shows only in its worst frame.
        if let Some(worst) = reading.worst_gamma_mag() {
            ranges[0].greatest = ranges[0].greatest.max(worst);
        }
        Self(ranges)
    }

    pub(super) fn merge(&mut self, other: &Self) {
        for (ours, theirs) in self.0.iter_mut().zip(&other.0) {
            ours.merge(theirs);
        }
    }

    pub(super) fn get(&self, figure: &str) -> Option<&Range> {
        let place = FIGURES.iter().position(|(name, _)| *name == figure)?;
        Some(&self.0[place]).filter(|range| range.count > 0)
    }

    pub(super) fn worst_gamma_mag(&self) -> Option<f64> {
        Some(self.get("gamma_mag")?.greatest)
    }
}

/// Each figure that has values, as `[least, greatest]`.
impl Serialize for Extremes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let known = FIGURES
            .iter()
            .zip(self.0)
            .filter(|(_, range)| range.count > 0);
        serializer.collect_map(
            known.map(|((name, _), range)| (name, [range.least as f32, range.greatest as f32])),
        )
    }
}

#[cfg(test)]
mod tests {
    use quadprobe_golden::Flags;

    use super::*;

    fn over(readings: &[(f64, Flags)]) -> Range {
        let mut extremes = Extremes::default();
        for &(gamma, flags) in readings {
            let mut reading = Reading::new(gamma.into(), Some(-10.0), flags);
            reading.details.worst_gamma_mag = Some(0.875);
            extremes.merge(&Extremes::of(&reading));
        }
        extremes.0[0]
    }

    #[test]
    fn no_signal_is_not_held_as_a_perfect_match() {
        assert_eq!(
            over(&[(0.5, Flags::NONE), (0.0, Flags::WEAK_SIGNAL)]),
            Range::of(0.5)
        );
    }

    #[test]
    fn the_worst_frame_of_an_unsteady_reading_is_the_greatest_but_leaves_the_mean() {
        let range = over(&[(0.25, Flags::NONE), (0.5, Flags::UNSTEADY)]);
        assert_eq!(
            [range.least, range.greatest, range.mean],
            [0.25, 0.875, 0.375]
        );
    }
}
