//! Linear least squares with up to four unknowns.

use nalgebra::{Matrix4, Vector4};

/// One equation's weights on the unknowns.
pub(crate) type Row = [f64; 4];

/// The sums of products that a least-squares problem reduces to.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Normal([Row; 4]);

impl Normal {
    pub(crate) fn of(rows: impl Iterator<Item = Row>) -> Self {
        let mut normal = Self::default();
        for row in rows {
            for (sums, weight) in normal.0.iter_mut().zip(row) {
                add_scaled(sums, &row, weight);
            }
        }
        normal
    }

    pub(crate) fn add_scaled(&mut self, other: &Self, weight: f64) {
        for (sums, row) in self.0.iter_mut().zip(&other.0) {
            add_scaled(sums, row, weight);
        }
    }

    /// The ratio of the equations' largest singular value to their smallest.
    pub(crate) fn condition_number(&self) -> f64 {
        // The eigenvalue iteration would never end on a NaN.
        if !self.0.as_flattened().iter().all(|sum| sum.is_finite()) {
            return f64::INFINITY;
        }
        let eigenvalues = self.matrix().symmetric_eigenvalues();
        (eigenvalues.max() / eigenvalues.min().max(0.0)).sqrt()
    }

    /// The unknowns, from Σ row·value. `None` if the equations do not determine them.
    pub(crate) fn solve(&self, projection: Row) -> Option<Row> {
        let factor = self.matrix().cholesky()?;
        Some(factor.solve(&Vector4::from(projection)).into())
    }

    /// Four independent changes of the unknowns, which together have the covariance that unit
    /// noise in the values gives them.
    pub(crate) fn deviations(&self) -> Option<[Row; 4]> {
        Some(self.matrix().try_inverse()?.cholesky()?.l().into())
    }

    /// A problem with three unknowns leaves the fourth out of every row. That one is given the
    /// first one's weight, so that it solves to 0 and leaves the condition number as it is.
    fn matrix(&self) -> Matrix4<f64> {
        let mut sums = self.0;
        if sums[3][3] == 0.0 {
            sums[3][3] = sums[0][0];
        }
        sums.into()
    }
}

/// Σ row·value.
pub(crate) fn project(equations: impl Iterator<Item = (Row, f64)>) -> Row {
    let mut sums = [0.0; 4];
    equations.for_each(|(row, value)| add_scaled(&mut sums, &row, value));
    sums
}

#[inline]
pub(crate) fn add_scaled(sums: &mut Row, row: &Row, weight: f64) {
    for (sum, x) in sums.iter_mut().zip(row) {
        *sum += weight * x;
    }
}

#[inline]
pub(crate) fn dot(a: &Row, b: &Row) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}
