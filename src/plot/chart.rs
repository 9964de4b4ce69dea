//! What a chart shows, apart from how it is drawn.

use std::ops::Range;

use super::trace::{Point, Trace};

/// A series with more points than this is thinned, to keep the file small.
const MOST_POINTS: usize = 4000;
/// A logarithmic axis shows at most this many decades below its top.
const MOST_DECADES: f64 = 8.0;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Mark {
    Line,
    Dashed,
    Points,
    Crosses,
    /// Shading over the whole height, between the x of two points.
    Band,
    /// A line over the whole height, at the x of one point.
    Marker,
}

pub(super) struct Series {
    pub(super) name: String,
    pub(super) mark: Mark,
    pub(super) points: Vec<Point>,
}

/// A polygon, coloured by the logarithm of its value.
pub(super) struct Patch {
    pub(super) outline: Vec<Point>,
    pub(super) value: f64,
}

/// One set of axes. Series of one name share a colour and a line of the legend; a series whose name
/// is empty is left out of the legend.
#[derive(Default)]
pub(crate) struct Chart {
    pub(super) title: String,
    pub(super) x_label: String,
    pub(super) y_label: String,
    pub(super) log_y: bool,
    pub(super) smith: bool,
    pub(super) series: Vec<Series>,
    pub(super) patches: Vec<Patch>,
    pub(super) labels: Vec<(Point, String)>,
}

impl Chart {
    pub(crate) fn new(title: &str, x_label: &str, y_label: &str) -> Self {
        Self {
            title: printable(title),
            x_label: printable(x_label),
            y_label: printable(y_label),
            ..Self::default()
        }
    }

    /// A Smith chart, whose points are (Re Γ, Im Γ).
    pub(crate) fn smith(title: &str) -> Self {
        Self {
            smith: true,
            ..Self::new(title, "", "")
        }
    }

    /// Makes the y axis logarithmic. Values of 0 or less are drawn on its floor.
    pub(crate) fn log_y(mut self) -> Self {
        self.log_y = true;
        self
    }

    pub(crate) fn line(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(name, Mark::Line, points)
    }

    pub(crate) fn dashed(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(name, Mark::Dashed, points)
    }

    pub(crate) fn points(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(name, Mark::Points, points)
    }

    /// Marks points as doubtful, in black.
    pub(crate) fn crosses(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        self.with(name, Mark::Crosses, points)
    }

    /// A value that holds from each point to the next.
    pub(crate) fn steps(self, name: &str, points: impl IntoIterator<Item = Point>) -> Self {
        let mut held = None;
        let corners = |(x, y)| [(x, held.replace(y).unwrap_or(y)), (x, y)];
        self.line(name, points.into_iter().flat_map(corners))
    }

    /// Shades a span of x.
    pub(crate) fn band(self, name: &str, x: Range<f64>) -> Self {
        self.with(name, Mark::Band, [(x.start, 0.0), (x.end, 0.0)])
    }

    /// Marks one x with a vertical line.
    pub(crate) fn marker(self, name: &str, x: f64) -> Self {
        self.with(name, Mark::Marker, [(x, 0.0)])
    }

    /// Writes `text` beside a point of a Smith chart.
    pub(crate) fn label(mut self, point: Point, text: &str) -> Self {
        self.labels.push((point, printable(text)));
        self
    }

    /// Colours a region of a Smith chart by a positive value.
    pub(crate) fn patch(mut self, outline: Vec<Point>, value: f64) -> Self {
        self.patches.push(Patch { outline, value });
        self
    }

    fn with(mut self, name: &str, mark: Mark, points: impl IntoIterator<Item = Point>) -> Self {
        let finite = |(x, y): &Point| x.is_finite() && y.is_finite();
        let points: Vec<_> = points.into_iter().filter(finite).collect();
        self.series.push(Series {
            name: printable(name),
            mark,
            points: self.thinned(points, mark),
        });
        self
    }

    /// A curve along x keeps its extremes, and anything else is thinned evenly.
    fn thinned(&self, points: Vec<Point>, mark: Mark) -> Vec<Point> {
        let stride = points.len().div_ceil(MOST_POINTS).max(1);
        if stride == 1 || self.smith || !matches!(mark, Mark::Line | Mark::Dashed) {
            return points.into_iter().step_by(stride).collect();
        }
        let mut trace = Trace::default();
        points.into_iter().for_each(|(x, y)| trace.push(x, y));
        trace.points()
    }

    /// The first series of each name, in the order of their colours.
    pub(super) fn named(&self) -> Vec<&Series> {
        let mut named: Vec<&Series> = Vec::new();
        for series in &self.series {
            if named.iter().all(|first| first.name != series.name) {
                named.push(series);
            }
        }
        named
    }

    /// The x and y axes. A logarithmic axis is in decades.
    pub(super) fn ranges(&self) -> (Range<f64>, Range<f64>) {
        let all = self.series.iter().flat_map(|series| &series.points);
        let x = padded(extent(all.map(|p| p.0)), 0.02);
        let has_height = |series: &&Series| !matches!(series.mark, Mark::Band | Mark::Marker);
        let points = || {
            self.series
                .iter()
                .filter(has_height)
                .flat_map(|s| &s.points)
        };
        if !self.log_y {
            return (x, padded(extent(points().map(|p| p.1)), 0.06));
        }
        let decades = extent(points().filter(|p| p.1 > 0.0).map(|p| p.1.log10()));
        let top = decades.end.floor() + 1.0;
        (x, decades.start.floor().max(top - MOST_DECADES)..top)
    }
}

/// From the least value to the greatest; 0..0 if there are none.
pub(super) fn extent(values: impl Iterator<Item = f64>) -> Range<f64> {
    let ranges = values.map(|value| value..value);
    let join = |a: Range<f64>, b: Range<f64>| a.start.min(b.start)..a.end.max(b.end);
    ranges.reduce(join).unwrap_or_default()
}

/// Widens a range by a share of its width. A flat curve still gets an axis with room for ticks.
fn padded(range: Range<f64>, share: f64) -> Range<f64> {
    let size = range.start.abs().max(range.end.abs());
    let least = if size < 1e-12 { 1e-3 } else { 1e-4 * size };
    let margin = (share * (range.end - range.start)).max(least);
    range.start - margin..range.end + margin
}

/// Titles quote file names, and XML has no way to write a control character.
fn printable(text: &str) -> String {
    text.replace(char::is_control, " ")
}
