//! Cuts a Touchstone file's numbers into points, and takes one port's reflection from each.

use num_complex::Complex64;

use super::options::{NOT_FINITE, Options};
use crate::error::{Error, Result};

pub(super) const MAX_PORTS: usize = 512;

/// The numbers on a line of a two-port's noise parameters.
const NOISE_NUMBERS: usize = 5;

/// The half of a symmetric matrix that version 2 may give alone.
#[derive(Clone, Copy)]
pub(super) enum Triangle {
    Lower,
    Upper,
}

/// A line of numbers.
pub(super) struct Line {
    pub number: u64,
    pub count: usize,
    /// From a `! Port Impedance` after it: real and imaginary parts in turn.
    pub impedances: Vec<f64>,
}

/// What a file says.
pub(super) struct Network<'a> {
    name: &'a str,
    pub options: Options,
    pub is_version_2: bool,
    pub ports: Option<usize>,
    pub triangle: Option<Triangle>,
    pub promised_points: Option<usize>,
    pub lines: Vec<Line>,
    pub numbers: Vec<f64>,
    pub warnings: Vec<String>,
}

struct Point {
    hz: f64,
    gamma: Complex64,
    /// The port's own impedance at this frequency, to which `gamma` then refers.
    port_ohms: Option<Complex64>,
    line: u64,
}

impl<'a> Network<'a> {
    pub fn new(name: &'a str) -> Self {
        Self {
            name,
            options: Options::DEFAULT,
            is_version_2: false,
            ports: None,
            triangle: None,
            promised_points: None,
            lines: Vec::new(),
            numbers: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// The reference impedance and the ascending points of `port`, counted from 1.
    pub fn port(
        &mut self,
        port: usize,
        ports_by_name: Option<usize>,
    ) -> Result<(f64, Vec<(f64, Complex64)>)> {
        let ports = self.ports.or(self.ports_by_layout()).or(ports_by_name);
        let ports = ports.unwrap_or(1).clamp(1, MAX_PORTS);
        if !(1..=ports).contains(&port) {
            let cause = format!("there is no port {port}; the file has {ports}, counted from 1");
            return Err(Error::file(self.name, cause));
        }
        let mut points = self.points(port - 1, ports)?;
        let count = points.len();
        if let Some(promised) = self.promised_points.filter(|&promised| promised != count) {
            let cause = format!("the file has {count} points, not the {promised} that it promises");
            return Err(Error::file(self.name, cause));
        }
        if count == 0 {
            return Err(Error::file(self.name, "the file has no points"));
        }
        if ports > 1 && points.iter().all(|point| point.gamma == Complex64::ZERO) {
            let cause =
                format!("port {port} reads exactly 0 throughout, as if it was not measured");
            self.warnings.push(cause);
        }
        let reference_ohms = self.refer(&mut points, self.options.reference_ohms(port - 1))?;
        self.sort(&mut points);
        let points = points.iter().map(|point| (point.hz, point.gamma));
        Ok((reference_ohms, points.collect()))
    }

    /// In version 1, only a point's first line has an odd count: it has the frequency.
    fn ports_by_layout(&self) -> Option<usize> {
        let (first, rest) = self.lines.split_first()?;
        let further = rest.iter().take_while(|line| line.count % 2 == 0);
        let count = first.count + further.map(|line| line.count).sum::<usize>();
        (1..=MAX_PORTS).find(|ports| 1 + 2 * ports * ports == count)
    }

    fn points(&self, port: usize, ports: usize) -> Result<Vec<Point>> {
        let size = 1 + self
            .triangle
            .map_or(2 * ports * ports, |_| ports * (ports + 1));
        let mut points = Vec::new();
        let (mut start, mut end, mut last_frequency) = (0, 0, f64::NEG_INFINITY);
        for (index, line) in self.lines.iter().enumerate() {
            let rest = &self.lines[index..];
            let starts_over = || start == end && self.numbers.get(start) <= Some(&last_frequency);
            if ports == 2 && starts_over() && rest.iter().all(|line| line.count == NOISE_NUMBERS) {
                break;
            }
            end += line.count;
            let may_go_on = rest.len() > 1 && (self.is_version_2 || ports > 1);
            let fail = |cause| Error::line(self.name, line.number, cause);
            if end - start == size {
                let point = self.point(&self.numbers[start..end], line, [port, ports]);
                points.push(point.map_err(fail)?);
                (last_frequency, start) = (self.numbers[start], end);
            } else if end - start > size || !may_go_on {
                let kind = if ports == 1 {
                    "one".into()
                } else {
                    ports.to_string()
                };
                let count = end - start;
                return Err(fail(format!(
                    "a {kind}-port has {size} numbers a point, not {count}"
                )));
            }
        }
        Ok(points)
    }

    fn point(
        &self,
        numbers: &[f64],
        line: &Line,
        [port, ports]: [usize; 2],
    ) -> std::result::Result<Point, String> {
        // A two-port's other order is the transpose, which has the same reflections.
        let pair = |row: usize, column: usize| {
            let (low, high) = (row.min(column), row.max(column));
            let at = match self.triangle {
                None => row * ports + column,
                Some(Triangle::Lower) => high * (high + 1) / 2 + low,
                Some(Triangle::Upper) => low * ports + high - low * (low + 1) / 2,
            };
            [numbers[1 + 2 * at], numbers[2 + 2 * at]]
        };
        let gamma = self.options.gamma(pair, [port, ports], self.is_version_2)?;
        if !gamma.norm_sqr().is_finite() {
            return Err(NOT_FINITE.into());
        }
        let at = match line.impedances.len() {
            count if count == 0 || !self.options.is_scattering() => None,
            count if count == 2 * ports => Some(2 * port),
            count if count == 2 * ports * ports => Some(2 * port * (ports + 1)),
            count => {
                return Err(format!(
                    "its Port Impedance has {count} numbers, not {}",
                    2 * ports
                ));
            }
        };
        Ok(Point {
            hz: self.options.hertz(numbers[0])?,
            gamma,
            port_ohms: at.map(|at| Complex64::new(line.impedances[at], line.impedances[at + 1])),
            line: line.number,
        })
    }

    /// Refers all points to one real impedance, and returns it: the port's own if that is real and
    /// constant, and otherwise `stated_ohms`.
    fn refer(&mut self, points: &mut [Point], stated_ohms: f64) -> Result<f64> {
        let Some(first) = points.iter().find_map(|point| point.port_ohms) else {
            return Ok(stated_ohms);
        };
        let is_plain = first.im == 0.0 && first.re > 0.0 && first.re.is_finite();
        if is_plain && points.iter().all(|point| point.port_ohms == Some(first)) {
            return Ok(first.re);
        }
        for point in points {
            let fail = |cause| Error::line(self.name, point.line, cause);
            let port_ohms = point.port_ohms.filter(|ohms| *ohms != Complex64::ZERO);
            let port_ohms = port_ohms.ok_or_else(|| fail("this point has no Port Impedance"))?;
            let voltage = port_ohms * (1.0 + point.gamma);
            let current = stated_ohms * (1.0 - point.gamma);
            point.gamma = (voltage - current) / (voltage + current);
            if !point.gamma.norm_sqr().is_finite() {
                return Err(fail(NOT_FINITE));
            }
        }
        self.warnings.push(format!(
            "the port's own impedance ({first:.2} ohms at first) is complex or varies, \
             so the reflection is referred to {stated_ohms} ohms"
        ));
        Ok(stated_ohms)
    }

    /// Sorts by frequency. Of points at one frequency, as where segments join, the last is kept.
    fn sort(&mut self, points: &mut Vec<Point>) {
        points.sort_by(|a, b| a.hz.total_cmp(&b.hz));
        let mut repeats = Vec::new();
        points.dedup_by(|later, kept| {
            let is_repeat = later.hz == kept.hz;
            if is_repeat {
                repeats.push((kept.hz, kept.line, later.line));
                std::mem::swap(later, kept);
            }
            is_repeat
        });
        if let Some((hz, earlier, later)) = repeats.first() {
            self.warnings.push(format!(
                "{hz} Hz is repeated, on lines {earlier} and {later}; \
                 the last value of each frequency is kept, and {} left out",
                repeats.len()
            ));
        }
    }
}
