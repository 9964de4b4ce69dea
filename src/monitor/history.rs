//! The recent past of one instrument, in a fixed number of points however fast it reads.

use std::collections::VecDeque;
use std::time::Duration;

use serde::Serialize;

use super::extremes::Extremes;
use crate::instrument::Reading;

/// About one point for each pixel or two of a chart.
const POINTS: u32 = 400;

/// The readings of one slice of time. Keeping their extremes keeps a brief arc on the chart.
#[derive(Clone, Copy, Debug, Serialize)]
pub(super) struct Point {
    time_s: f64,
    /// The instrument was stale before this point, so no line leads to it.
    after_gap: bool,
    /// The largest Γ of the slice.
    gamma: Option<[f32; 2]>,
    #[serde(flatten)]
    extremes: Extremes,
}

pub(super) struct History {
    span_s: f64,
    points: VecDeque<Point>,
    in_gap: bool,
}

impl History {
    pub(super) fn new(span: Duration) -> Self {
        Self {
            span_s: span.as_secs_f64(),
            points: VecDeque::new(),
            in_gap: false,
        }
    }

    pub(super) fn add(&mut self, time_s: f64, reading: &Reading) {
        let slice_s = self.span_s / f64::from(POINTS);
        let after_gap = std::mem::take(&mut self.in_gap);
        let mut point = match self.points.back() {
            Some(&last) if time_s - last.time_s < slice_s => {
                self.points.pop_back();
                Point {
                    after_gap: after_gap || last.after_gap,
                    ..last
                }
            }
            _ => Point {
                time_s,
                after_gap,
                gamma: None,
                extremes: Extremes::default(),
            },
        };
        point.extremes.merge(&Extremes::of(reading));
        if let Some(gamma) = reading.usable_gamma()
            && point
                .gamma
                .is_none_or(|[re, im]| gamma.norm() as f32 >= re.hypot(im))
        {
            point.gamma = Some([gamma.re as f32, gamma.im as f32]);
        }
        if self.points.len() > POINTS as usize {
            self.points.pop_front();
        }
        self.points.push_back(point);
    }

    pub(super) fn begin_gap(&mut self) {
        self.in_gap = true;
    }

    /// The points of the span that ends at `now_s`, oldest first.
    pub(super) fn points(&self, now_s: f64) -> impl Iterator<Item = &Point> {
        self.points
            .iter()
            .filter(move |point| now_s - point.time_s <= self.span_s)
    }

    /// The largest |Γ| of that span.
    pub(super) fn peak_gamma(&self, now_s: f64) -> Option<f64> {
        let worst = self
            .points(now_s)
            .filter_map(|point| point.extremes.worst_gamma_mag());
        worst.reduce(f64::max)
    }
}

#[cfg(test)]
mod tests {
    use quadprobe_golden::Flags;

    use super::*;

    fn reading(gamma: f64, flags: Flags) -> Reading {
        Reading::new(gamma.into(), Some(-10.0), flags)
    }

    #[test]
    fn stays_bounded_and_keeps_a_single_bad_reading_for_one_span() {
        let mut history = History::new(Duration::from_secs(10));
        for n in 0..30_000 {
            let gamma = if n == 25_003 { 0.75 } else { 0.25 };
            history.add(f64::from(n) / 1000.0, &reading(gamma, Flags::NONE));
        }
        assert_eq!(history.points.len(), POINTS as usize + 1);
        assert_eq!(
            history
                .points(30.0)
                .filter(|p| p.gamma == Some([0.75, 0.0]))
                .count(),
            1
        );
        assert_eq!(history.peak_gamma(30.0), Some(0.75));
        assert_eq!(history.peak_gamma(36.0), Some(0.25));
        assert_eq!(history.peak_gamma(41.0), None);
    }

    #[test]
    fn a_gap_breaks_the_line_once() {
        let mut history = History::new(Duration::from_secs(10));
        history.add(0.0, &reading(0.5, Flags::NONE));
        history.begin_gap();
        history.add(1.0, &reading(0.5, Flags::NONE));
        history.add(2.0, &reading(0.5, Flags::NONE));
        let gaps: Vec<_> = history.points(2.0).map(|point| point.after_gap).collect();
        assert_eq!(gaps, [false, true, false]);
    }
}
