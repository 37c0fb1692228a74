//! The functions K(·, xᵢ) at some centres xᵢ, and the Sobol terms of their mixtures.

use std::sync::Arc;

use faer::{Mat, MatRef};

use super::entrywise::{compound, divide_out};
use super::integrands::Integrands;
use crate::algebra::{add_product, product, set_product};
use crate::basis::Basis;
use crate::runs::{Points, blocks};
use crate::sum::Sum;

/// The points, and the sums, that are worked on at once.
const BLOCK: usize = 32;

/// For each input, its basis and its *loadings*: one line for each centre, with the coordinates
/// of kⱼ(·, xᵢⱼ) in that basis.
#[derive(Clone, Debug)]
pub(crate) struct Sections {
    pub(super) axes: Vec<(Arc<Basis>, Mat<f64>)>,
    pub(super) centres: usize,
}

impl Sections {
    /// The factors that they depend on, in rising order.
    pub(crate) fn factors(&self) -> Vec<usize> {
        let mut factors: Vec<usize> = self.axes.iter().map(|(basis, _)| basis.factor).collect();
        factors.sort_unstable();
        factors.dedup();
        factors
    }

    /// The basis and the loadings of an `input`, which must be one of theirs.
    pub(crate) fn axis(&self, input: usize) -> (&Basis, &Mat<f64>) {
        let (basis, loadings) = &self.axes[self.axes.partition_point(|(x, _)| x.input < input)];
        (basis, loadings)
    }

    /// One line for each point, and one column for each section.
    pub(crate) fn at(&self, points: &Points<'_>) -> Mat<f64> {
        let mut kernel = Mat::zeros(points.len(), self.centres);
        let mut factor = kernel.clone();
        for (basis, loadings) in &self.axes {
            if let Some(values) = points.columns[basis.input] {
                set_product(factor.as_mut(), basis.at(values).as_ref(), loadings.transpose());
                compound(&mut kernel, &factor);
            }
        }
        kernel
    }

    /// The `sums` of the mixtures in the columns of `alpha`, with one line for each sum.
    ///
    /// Each is a quadratic form in α, whose matrix comes entry by entry from the Gram matrices Gⱼ
    /// of the loadings. Only the blocks up to the diagonal are made.
    pub(crate) fn variances(&self, sums: &[Sum], alpha: &Mat<f64>) -> Mat<f64> {
        let mut variances = Mat::zeros(sums.len(), alpha.ncols());
        for block in blocks(self.centres, BLOCK) {
            let copies = |centre: usize| if centre < block.start { 2.0 } else { 1.0 };
            let folded = Mat::from_fn(block.end, alpha.ncols(), |i, k| copies(i) * alpha[(i, k)]);
            let own: Vec<_> = self.axes.iter().map(|(_, x)| x.get(block.clone(), ..)).collect();
            self.contract(sums, &folded, &own, |line, values| {
                for k in 0..alpha.ncols() {
                    let weight = alpha[(block.start + line, k)];
                    let pairs =
                        variances.col_as_slice_mut(k).iter_mut().zip(values.col_as_slice(k));
                    pairs.for_each(|(sum, value)| *sum += weight * value);
                }
            });
        }
        variances
    }

    /// Calls `visit` for each point with the weighted sums of the mixtures' Sobol *functions*
    /// there, laid out as by [`variances`](Self::variances).
    pub(crate) fn projections(
        &self,
        sums: &[Sum],
        alpha: &Mat<f64>,
        points: &Points<'_>,
        mut visit: impl FnMut(usize, &Mat<f64>),
    ) {
        for block in blocks(points.len(), BLOCK) {
            let part = points.part(block.clone());
            let at = |basis: &Basis| basis.at(part.columns[basis.input].unwrap_or_default());
            let values: Vec<_> = self.axes.iter().map(|(basis, _)| at(basis)).collect();
            let values: Vec<_> = values.iter().map(Mat::as_ref).collect();
            self.contract(sums, alpha, &values, |line, values| visit(block.start + line, values));
        }
    }

    /// Takes the inner products of the loadings with each line of `coordinates`, makes the `sums`
    /// of them, and mixes those over the leading centres by the `weights`.
    fn contract(
        &self,
        sums: &[Sum],
        weights: &Mat<f64>,
        coordinates: &[MatRef<'_, f64>],
        mut visit: impl FnMut(usize, &Mat<f64>),
    ) {
        let Some(lines) = coordinates.first().map(MatRef::nrows) else { return };
        let (factors, centres) = (self.factors(), weights.nrows());
        let mut inner = vec![Mat::zeros(centres, lines); factors.len()];
        for ((basis, loadings), coordinates) in self.axes.iter().zip(coordinates) {
            let place = factors.partition_point(|&factor| factor < basis.factor);
            compound(
                &mut inner[place],
                &product(loadings.get(..centres, ..), coordinates.transpose()),
            );
        }

        let mut integrands = Integrands::new(sums, factors.len(), centres);
        let mut values = Mat::zeros(centres, BLOCK);
        let mut mixed = Mat::zeros(sums.len(), weights.ncols());
        for line in 0..lines {
            let x: Vec<&[f64]> = inner.iter().map(|matrix| matrix.col_as_slice(line)).collect();
            integrands.prepare(&x);
            for part in blocks(sums.len(), BLOCK) {
                integrands.fill(&sums[part.clone()], &x, &mut values);
                let values = values.get(.., ..part.len());
                set_product(mixed.get_mut(part, ..), values.transpose(), weights.as_ref());
            }
            visit(line, &mixed);
        }
    }

    /// For each input, the second moments of the coordinates that the mixture `alpha` has along
    /// it, over all other inputs. The trace is its total index.
    pub(super) fn moments(&self, alpha: &[f64]) -> Vec<Mat<f64>> {
        let square = |(_, x): &(_, Mat<f64>)| Mat::zeros(x.ncols(), x.ncols());
        let mut moments: Vec<_> = self.axes.iter().map(square).collect();
        for block in blocks(self.centres, BLOCK) {
            let gram =
                |(_, x): &(_, Mat<f64>)| product(x.as_ref(), x.get(block.clone(), ..).transpose());
            let grams: Vec<_> = self.axes.iter().map(gram).collect();
            let mut others = Mat::zeros(self.centres, block.len());
            grams.iter().for_each(|gram| compound(&mut others, gram));
            let whole = Mat::from_fn(self.centres, block.len(), |i, j| {
                alpha[i] * alpha[block.start + j] * (1.0 + others[(i, j)])
            });
            for (((_, loadings), gram), sum) in self.axes.iter().zip(&grams).zip(&mut moments) {
                divide_out(&mut others, &whole, gram);
                let half = product(loadings.transpose(), others.as_ref());
                add_product(sum.as_mut(), half.as_ref(), loadings.get(block.clone(), ..));
            }
        }
        moments
    }

    /// About how far rounding can move the variances of the mixture `alpha`.
    pub(super) fn rounding(&self, alpha: &[f64]) -> f64 {
        let variance = |centre: usize| {
            let parts =
                self.axes.iter().map(|(_, loadings)| loadings.row(centre).squared_norm_l2());
            parts.fold(0.0, |sum, part| sum + part * (1.0 + sum))
        };
        f64::EPSILON * alpha.iter().enumerate().map(|(i, a)| a * a * variance(i)).sum::<f64>()
    }
}
