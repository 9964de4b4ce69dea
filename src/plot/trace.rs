//! A curve of any length in bounded memory, which keeps its spikes.

pub(super) type Point = (f64, f64);

/// The most stretches that are kept. Each gives two points, about as many as a chart has pixels.
const MOST_STRETCHES: usize = 2000;

/// The lowest and the highest point of each stretch of a curve. Stretches double as it grows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Trace {
    extremes: Vec<[Point; 2]>,
    doublings: u32,
    pushed: u64,
}

impl Trace {
    /// Adds the next point. One that is not finite is left out.
    pub(crate) fn push(&mut self, x: f64, y: f64) {
        if !(x.is_finite() && y.is_finite()) {
            return;
        }
        if self.pushed >> self.doublings == MOST_STRETCHES as u64 {
            let pairs = self.extremes.as_chunks().0.iter();
            self.extremes = pairs.map(|&[first, next]| join(first, next)).collect();
            self.doublings += 1;
        }
        let point = [(x, y); 2];
        match self
            .extremes
            .get_mut((self.pushed >> self.doublings) as usize)
        {
            Some(stretch) => *stretch = join(*stretch, point),
            None => self.extremes.push(point),
        }
        self.pushed += 1;
    }

    /// The points that are kept, from left to right within each stretch.
    pub(crate) fn points(&self) -> Vec<Point> {
        let in_order = |&[low, high]: &[Point; 2]| match low.0 <= high.0 {
            true => [low, high],
            false => [high, low],
        };
        let mut points: Vec<_> = self.extremes.iter().flat_map(in_order).collect();
        points.dedup();
        points
    }
}

fn join([low, high]: [Point; 2], [next_low, next_high]: [Point; 2]) -> [Point; 2] {
    [
        if next_low.1 < low.1 { next_low } else { low },
        if next_high.1 >= high.1 {
            next_high
        } else {
            high
        },
    ]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_long_curve_keeps_its_spikes_and_its_order() {
        let mut trace = Trace::default();
        for n in 0..100_000 {
            let y = f64::from(n == 31_337) - f64::from(n == 31_338);
            trace.push(n.into(), y);
        }
        let points = trace.points();
        assert!(points.len() <= 2 * MOST_STRETCHES && points.is_sorted_by(|a, b| a.0 < b.0));
        assert!(points.contains(&(31_337.0, 1.0)) && points.contains(&(31_338.0, -1.0)));
    }
}
