//! Checks a covariance, splits it into independent groups, and takes its square root.
//!
//! Every tolerance is on the correlation scale, so the units of the inputs do not matter.

use super::{LinearError, MAX_GROUP_INPUTS};

/// Mirror entries may differ, and a factorisation may leave over, this much.
const ROUNDING: f64 = 1e-10;
/// An input with less of its variance left is a function of the others.
const VANISHED_PIVOT: f64 = 1e-13;

/// A square matrix, row by row.
#[derive(Clone, Copy)]
pub(super) struct Covariance<'a> {
    pub(super) size: usize,
    pub(super) entries: &'a [f64],
}

impl Covariance<'_> {
    fn at(self, row: usize, column: usize) -> f64 {
        self.entries[row * self.size + column]
    }

    pub(super) fn sd(self, input: usize) -> f64 {
        self.at(input, input).abs().sqrt()
    }

    /// The connected components of the entries that are not 0, each in rising order.
    pub(super) fn groups(self) -> Result<Vec<Vec<usize>>, LinearError> {
        let mut is_placed = vec![false; self.size];
        let mut groups = Vec::new();
        for first in 0..self.size {
            if std::mem::replace(&mut is_placed[first], true) {
                continue;
            }
            let (mut group, mut done) = (vec![first], 0);
            while let Some(&row) = group.get(done) {
                let line = self.entries[row * self.size..][..self.size].iter();
                for (column, _) in line.enumerate().filter(|&(_, &entry)| entry != 0.0) {
                    self.check_pair(row.min(column), row.max(column))?;
                    if !std::mem::replace(&mut is_placed[column], true) {
                        group.push(column);
                    }
                }
                done += 1;
            }
            if group.len() > MAX_GROUP_INPUTS {
                let (inputs, limit) = (group.len(), MAX_GROUP_INPUTS);
                return Err(LinearError::GroupTooLarge { first, inputs, limit });
            }
            group.sort_unstable();
            groups.push(group);
        }
        Ok(groups)
    }

    fn check_pair(self, row: usize, column: usize) -> Result<(), LinearError> {
        let (upper, lower) = (self.at(row, column), self.at(column, row));
        if !upper.is_finite() {
            Err(LinearError::NonFiniteCovariance { row, column })
        } else if !lower.is_finite() {
            Err(LinearError::NonFiniteCovariance { row: column, column: row })
        } else if upper != lower
            && (upper - lower).abs() > ROUNDING * self.sd(row) * self.sd(column)
        {
            Err(LinearError::Unsymmetric { row, column, upper, lower })
        } else {
            Ok(())
        }
    }

    /// The correlations of a `group`, after adding `shift` to its variances. A constant input has
    /// zeros throughout, and a negative variance becomes −1.
    pub(super) fn correlation(self, group: &[usize], shift: f64) -> Vec<Vec<f64>> {
        let entry = |i, j| self.at(i, j).midpoint(self.at(j, i)) + if i == j { shift } else { 0.0 };
        let sds: Vec<_> = group.iter().map(|&i| (i, entry(i, i).abs().sqrt())).collect();
        let scaled = |&(i, sd_i): &(usize, f64), &(j, sd_j): &(usize, f64)| match entry(i, j) {
            0.0 => 0.0,
            covariance => covariance / sd_i / sd_j,
        };
        sds.iter().map(|row| sds.iter().map(|column| scaled(row, column)).collect()).collect()
    }

    /// The smallest eigenvalue of a `group` that is not positive semi-definite: minus the least
    /// shift that makes it so. Unlike an eigensolver, bisection is as good on any scales.
    pub(super) fn smallest_eigenvalue(self, group: &[usize]) -> f64 {
        // Positive doubles are ordered as their bits are.
        let (mut too_small, mut enough) = (0, f64::MAX.to_bits());
        while enough - too_small > 1 {
            let middle = too_small.midpoint(enough);
            match square_root(self.correlation(group, f64::from_bits(middle))) {
                Some(_) => enough = middle,
                None => too_small = middle,
            }
        }
        -f64::from_bits(enough)
    }
}

/// Vectors whose dot products are the `correlation`, or `None` if it is not positive semi-definite.
/// This is Cholesky's method with the largest pivot first; past the rank, entries are exactly 0.
pub(super) fn square_root(mut correlation: Vec<Vec<f64>>) -> Option<Vec<Vec<f64>>> {
    let size = correlation.len();
    let mut vectors = vec![vec![0.0; size]; size];
    for step in 0..size {
        let pivots = (0..size).map(|k| (k, correlation[k][k]));
        let live = pivots.filter(|&(_, pivot)| pivot > VANISHED_PIVOT);
        let Some((k, pivot)) = live.max_by(|a, b| a.1.total_cmp(&b.1)) else { break };
        let sd = pivot.sqrt();
        let column: Vec<f64> = correlation.iter().map(|row| row[k] / sd).collect();
        for ((row, vector), &part) in correlation.iter_mut().zip(&mut vectors).zip(&column) {
            row.iter_mut().zip(&column).for_each(|(entry, other)| *entry -= part * other);
            vector[step] = part;
        }
    }
    correlation.iter().flatten().all(|left| left.abs() <= ROUNDING).then_some(vectors)
}
