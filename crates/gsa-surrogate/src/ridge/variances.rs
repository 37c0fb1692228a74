//! What waves add to the Sobol terms of a process's fit.
//!
//! Up to a constant, their mixture is the real part of U = Σ γ∏(1 + sⱼ), which has the form of the
//! process's fit G with complex sⱼ. With an inner product that conjugates neither side, the terms
//! of Re U + G exceed those of G by the real part of ⟨U, 2G + U/2 + Ū/2⟩.

use faer::{Mat, c64};

use super::waves::{Waves, entry};
use crate::algebra::{product, scale_lines, set_product};
use crate::process::{Integrands, Sections};
use crate::runs::{Points, blocks};
use crate::sum::Sum;

/// The points, and the sums, that are worked on at once.
const BLOCK: usize = 32;

impl Waves {
    /// What the mixtures in the columns of `slopes` add to the `sums` of the mixtures `alpha` of the
    /// `sections`, which must have all of the waves' inputs.
    pub(crate) fn variances(
        &self,
        sums: &[Sum],
        slopes: &Mat<f64>,
        (sections, alpha): (&Sections, &Mat<f64>),
    ) -> Mat<f64> {
        let (gamma, waves, centres) = (self.weights(slopes), self.len(), alpha.nrows());
        let integrals = |axis: usize| {
            let basis = &self.bases[axis];
            let deviations = self.deviations(axis, &basis.marginal.values);
            let weighted = scale_lines(&deviations, &basis.marginal.weights);
            let (own, loadings) = sections.axis(basis.input);
            let coordinates =
                product(own.at(&basis.marginal.values).transpose(), weighted.as_ref());
            (product(deviations.transpose(), weighted.as_ref()), loadings, coordinates)
        };
        let integrals = Vec::from_iter((0..self.bases.len()).map(integrals));

        let mut mixer = Mixer::new(sums, sections, centres + 2 * waves);
        let mut variances = Mat::zeros(sums.len(), alpha.ncols());
        for wave in 0..waves {
            // By symmetry each wave is paired only with those up to itself, and their conjugates.
            for (basis, (gram, loadings, coordinates)) in self.bases.iter().zip(&integrals) {
                let crossed =
                    product(loadings.as_ref(), coordinates.get(.., 2 * wave..2 * wave + 2));
                let with_waves = (0..=wave).flat_map(|other| {
                    let [real, imaginary] = [0, 1].map(|part| entry(gram, 2 * other + part, wave));
                    [real + c64::I * imaginary, real - c64::I * imaginary]
                });
                mixer.compound(
                    basis.factor,
                    (0..centres).map(|i| entry(&crossed, i, 0)).chain(with_waves),
                );
            }
            let weight = |place: usize, k: usize| match place.checked_sub(centres) {
                None => gamma[(wave, k)] * 2.0 * alpha[(place, k)],
                Some(place) => {
                    let (other, copies) =
                        (gamma[(place / 2, k)], if place / 2 < wave { 1.0 } else { 0.5 });
                    gamma[(wave, k)] * copies * if place % 2 == 0 { other } else { other.conj() }
                }
            };
            let len = centres + 2 * (wave + 1);
            variances += mixer.mix(&for_real_part(len, alpha.ncols(), weight));
        }
        variances
    }

    /// Calls `visit` for each point with the weighted sums of the mixtures' Sobol *functions*
    /// there. The `sums` count the factors of the `sections`.
    pub(crate) fn projections(
        &self,
        sums: &[Sum],
        slopes: &Mat<f64>,
        (sections, points): (&Sections, &Points<'_>),
        mut visit: impl FnMut(usize, &Mat<f64>),
    ) {
        let gamma = self.weights(slopes);
        let weights = for_real_part(self.len(), slopes.ncols(), |wave, k| gamma[(wave, k)]);
        let mut mixer = Mixer::new(sums, sections, self.len());
        for block in blocks(points.len(), BLOCK) {
            let part = points.part(block.clone());
            let at = |axis: usize| {
                self.deviations(axis, part.columns[self.bases[axis].input].unwrap_or_default())
            };
            let deviations = Vec::from_iter((0..self.bases.len()).map(at));
            for (line, point) in block.enumerate() {
                for (basis, s) in self.bases.iter().zip(&deviations) {
                    mixer.compound(basis.factor, (0..self.len()).map(|wave| entry(s, line, wave)));
                }
                visit(point, &mixer.mix(&weights));
            }
        }
    }

    /// γ for each wave and output.
    fn weights(&self, slopes: &Mat<f64>) -> Mat<c64> {
        let means = Vec::from_iter((0..self.len()).map(|wave| self.mean(wave, |_| true)));
        Mat::from_fn(self.len(), slopes.ncols(), |wave, k| {
            c64::new(slopes[(2 * wave, k)], -slopes[(2 * wave + 1, k)]) * means[wave]
        })
    }
}

/// The real matrix that takes the parts of a complex vector to the real parts of its products with
/// the columns of these `weights`.
fn for_real_part(len: usize, columns: usize, weights: impl Fn(usize, usize) -> c64) -> Mat<f64> {
    Mat::from_fn(2 * len, columns, |line, k| {
        let weight = weights(line / 2, k);
        if line % 2 == 0 { weight.re } else { -weight.im }
    })
}

/// Makes some sums of a product ∏(1 + xⱼ) for each entry of the vectors xⱼ, and mixes the entries.
struct Mixer<'a> {
    sums: &'a [Sum],
    factors: Vec<usize>,
    x: Vec<Vec<c64>>,
    integrands: Integrands<c64>,
    values: Mat<c64>,
    parts: Mat<f64>,
}

impl<'a> Mixer<'a> {
    fn new(sums: &'a [Sum], sections: &Sections, len: usize) -> Self {
        let factors = sections.factors();
        Self {
            x: vec![vec![c64::ZERO; len]; factors.len()],
            integrands: Integrands::new(sums, factors.len(), len),
            values: Mat::full(len, BLOCK, c64::ZERO),
            parts: Mat::zeros(2 * len, BLOCK),
            sums,
            factors,
        }
    }

    /// Multiplies a `factor`'s 1 + x by that of one of its inputs.
    fn compound(&mut self, factor: usize, of_input: impl Iterator<Item = c64>) {
        let own = &mut self.x[self.factors.partition_point(|&other| other < factor)];
        own.iter_mut().zip(of_input).for_each(|(x, s)| *x += s * (1.0 + *x));
    }

    /// One line for each sum, and a column for each of the `weights`, which may leave out the last
    /// entries. The vectors are 0 again afterwards.
    fn mix(&mut self, weights: &Mat<f64>) -> Mat<f64> {
        let x: Vec<&[c64]> = self.x.iter().map(Vec::as_slice).collect();
        let mut mixed = Mat::zeros(self.sums.len(), weights.ncols());
        self.integrands.prepare(&x);
        for block in blocks(self.sums.len(), BLOCK) {
            self.integrands.fill(&self.sums[block.clone()], &x, &mut self.values);
            for column in 0..block.len() {
                let pairs = self.parts.col_as_slice_mut(column).as_chunks_mut().0.iter_mut();
                pairs
                    .zip(self.values.col_as_slice(column))
                    .for_each(|(pair, z)| *pair = [z.re, z.im]);
            }
            let parts = self.parts.get(..weights.nrows(), ..block.len());
            set_product(mixed.get_mut(block, ..), parts.transpose(), weights.as_ref());
        }
        self.x.iter_mut().for_each(|x| x.fill(c64::ZERO));
        mixed
    }
}
