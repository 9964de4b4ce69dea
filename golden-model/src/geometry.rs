//! Where four fixed probes sit, and which methods that allows.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::error::{Error, Result, positive};
use crate::flags::Flags;
use crate::method::Method;

/// A spacing 1 % off λ/8 costs 0.01 to 0.02 in Γ.
const SPACING_WARNING: f64 = 0.001;
const SPACING_LIMIT: f64 = 0.02;
/// A λ/8 head stays under 5.7 from 0.2 to 3.8 times its design frequency.
const CONDITION_WARNING: f64 = 10.0;
const CONDITION_LIMIT: f64 = 100.0;

/// Four probes on a line, at one wavelength.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Geometry {
    positions_mm: [f64; 4],
    wavelength_mm: f64,
}

impl Geometry {
    /// Positions are measured from the load plane toward the source, and ascend.
    pub fn new(positions_mm: [f64; 4], wavelength_mm: f64) -> Result<Self> {
        positive("wavelength_mm", wavelength_mm)?;
        let finite = positions_mm.iter().all(|l| (l / wavelength_mm).is_finite());
        if !finite || !positions_mm.is_sorted_by(|near, far| near < far) {
            return Err(Error::new(format!(
                "probe_positions_mm must be finite and ascend, not {positions_mm:?}"
            )));
        }
        Ok(Self {
            positions_mm,
            wavelength_mm,
        })
    }

    /// Probes λ/8 apart, the first at `first_mm`.
    pub fn eighth_wave(first_mm: f64, wavelength_mm: f64) -> Result<Self> {
        let positions_mm = std::array::from_fn(|n| first_mm + n as f64 * wavelength_mm / 8.0);
        Self::new(positions_mm, wavelength_mm)
    }

    /// The probes' distances from the load plane.
    pub fn positions_mm(&self) -> [f64; 4] {
        self.positions_mm
    }

    /// The wavelength in the line.
    pub fn wavelength_mm(&self) -> f64 {
        self.wavelength_mm
    }

    /// e^{j2βl₀}, which turns a Γ seen at the first probe back to the load plane.
    pub fn rot(&self) -> Complex64 {
        self.phasors()[0].powi(2)
    }

    /// How much the coherent method can magnify an error in the samples: 1 at λ/8 spacing, and
    /// infinite when all probes are a multiple of λ/2 apart.
    pub fn condition_number(&self) -> f64 {
        let phasors = self.phasors();
        Gram::of(phasors.into_iter().map(|p| (p, p.conj()))).condition_number()
    }

    /// The largest relative departure from λ/8 of a gap between neighbouring probes.
    pub fn spacing_error(&self) -> f64 {
        let gaps = self.positions_mm.windows(2).map(|pair| pair[1] - pair[0]);
        gaps.map(|gap_mm| (8.0 * gap_mm / self.wavelength_mm - 1.0).abs())
            .fold(0.0, f64::max)
    }

    /// Refuses a geometry that `method` cannot use, and gives a warning for one that it uses badly.
    pub fn check(&self, method: Method) -> Result<Option<String>> {
        if method.is_linear() {
            let condition = self.condition_number();
            let doubtful = !check_condition(condition)?.is_empty();
            return Ok(doubtful.then(|| {
                format!("the probes' geometry is ill-conditioned (condition number {condition:.1})")
            }));
        }
        // The margin keeps rounding from deciding a spacing that is exactly on a limit.
        let error = self.spacing_error() + 1e-12;
        let fault = || {
            format!(
                "method {method} needs probes λ/8 = {:.3} mm apart, and these are {:.2} % off",
                self.wavelength_mm / 8.0,
                100.0 * error
            )
        };
        if error < SPACING_LIMIT {
            return Ok((error >= SPACING_WARNING).then(fault));
        }
        let advice = match method {
            Method::Fit | Method::Analytic => "check probe_positions_mm and the wavelength",
            _ => "use method coherent",
        };
        Err(Error::new(format!("{}; {advice}", fault())))
    }

    /// e^{jβl} at each probe.
    pub(crate) fn phasors(&self) -> [Complex64; 4] {
        self.positions_mm.map(|l| phasor(l, self.wavelength_mm))
    }
}

/// e^{jβl}.
pub(crate) fn phasor(position_mm: f64, wavelength_mm: f64) -> Complex64 {
    Complex64::cis(TAU * position_mm / wavelength_mm)
}

/// Refuses a fit that cannot tell the two waves apart, and flags one that barely can.
pub(crate) fn check_condition(condition: f64) -> Result<Flags> {
    if condition <= CONDITION_LIMIT {
        return Ok(Flags::ILL_CONDITIONED.when(condition > CONDITION_WARNING));
    }
    let size = if condition < 1e6 {
        format!("condition number {condition:.0}, above {CONDITION_LIMIT}")
    } else {
        "a singular geometry".into()
    };
    Err(Error::new(format!(
        "the probe positions cannot tell the incident wave from the reflected one at this \
         wavelength ({size}); spread them over a half-wavelength, such as λ/8 apart"
    )))
}

/// The normal equations of z = a·u + b·v, over rows (u, v).
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Gram {
    uu: f64,
    vv: f64,
    uv: Complex64,
}

impl Gram {
    pub(crate) fn of(rows: impl Iterator<Item = (Complex64, Complex64)>) -> Self {
        rows.fold(Self::default(), |sum, (u, v)| Self {
            uu: sum.uu + u.norm_sqr(),
            vv: sum.vv + v.norm_sqr(),
            uv: sum.uv + u.conj() * v,
        })
    }

    /// The ratio of the rows' singular values.
    pub(crate) fn condition_number(&self) -> f64 {
        let mean = (self.uu + self.vv) / 2.0;
        let split = ((self.uu - self.vv) / 2.0).hypot(self.uv.norm());
        ((mean + split) / (mean - split).max(0.0)).sqrt()
    }

    /// The pseudo-inverse's column for the row (u, v): what that sample adds to a and to b.
    pub(crate) fn weights(&self, u: Complex64, v: Complex64) -> [Complex64; 2] {
        let determinant = self.uu * self.vv - self.uv.norm_sqr();
        [
            (self.vv * u.conj() - self.uv * v.conj()) / determinant,
            (self.uu * v.conj() - self.uv.conj() * u.conj()) / determinant,
        ]
    }
}
