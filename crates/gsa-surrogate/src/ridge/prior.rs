//! The prior variances of some coefficients, whose logarithms are linear in a few parameters.

use std::sync::Arc;

use faer::Mat;

use crate::algebra::Cholesky;

/// The most by which one step moves the logarithm of a variance that matters.
const LONGEST_STEP: f64 = 2.0;
/// The bounds of that logarithm.
const LOG_VARIANCES: (f64, f64) = (-45.0, 12.0);

#[derive(Clone, Debug)]
pub(super) struct Prior {
    /// For each coefficient, the parameters that it depends on, with their weights.
    design: Arc<[Vec<(usize, f64)>]>,
    /// The centre and the spread of each parameter's own normal prior.
    usual: Arc<[(f64, f64)]>,
    parameters: Vec<f64>,
}

impl Prior {
    /// For so many polynomials of each input. Their logarithms start near `level` in all, and fall
    /// by about `fall` for each degree. Each input has a level and a curvature of its own.
    pub(super) fn of_polynomials(degrees: &[usize], level: f64, fall: f64) -> Self {
        let of_input = |(j, &count): (usize, &usize)| {
            (0..count).map(move |m| {
                let is_curved = f64::from(m > 0);
                vec![
                    (0, 1.0),
                    (1, m as f64),
                    (2, is_curved),
                    (3 + 2 * j, 1.0),
                    (4 + 2 * j, is_curved),
                ]
            })
        };
        // The parameters are a level, a fall and a curvature for all, and then each input's own two.
        let shared = [(level - (degrees.len() as f64).ln(), 8.0), (-fall, 2.0), (0.0, 5.0)];
        let own = degrees.iter().flat_map(|_| [(0.0, 5.0), (0.0, 2.5)]);
        Self::new(degrees.iter().enumerate().flat_map(of_input), shared.into_iter().chain(own))
    }

    /// For the cosine and the sine of so many `modes`. A kink makes their variances fall as a power,
    /// and a smooth curve geometrically.
    pub(super) fn of_waves(modes: usize) -> Self {
        // The parameters are a level, a power and a rate. The amplitude alone has variance 1.
        let of_mode = |mode: usize| match mode as f64 {
            0.0 => Vec::new(),
            m => vec![(0, 1.0), (1, (m / 2.0).ln().max(0.0)), (2, m / 8.0)],
        };
        Self::new((0..2 * modes).map(|k| of_mode(k / 2)), [(-2.0, 4.0), (-2.0, 2.0), (-1.0, 4.0)])
    }

    fn new(
        design: impl Iterator<Item = Vec<(usize, f64)>>,
        usual: impl IntoIterator<Item = (f64, f64)>,
    ) -> Self {
        let usual: Arc<[_]> = usual.into_iter().collect();
        Self { design: design.collect(), parameters: usual.iter().map(|x| x.0).collect(), usual }
    }

    pub(super) fn len(&self) -> usize {
        self.design.len()
    }

    pub(super) fn variances(&self) -> impl Iterator<Item = f64> {
        self.logarithms(&self.parameters).map(|x| x.clamp(LOG_VARIANCES.0, LOG_VARIANCES.1).exp())
    }

    fn logarithms(&self, parameters: &[f64]) -> impl Iterator<Item = f64> {
        self.design.iter().map(|line| line.iter().map(|&(k, x)| x * parameters[k]).sum())
    }

    /// The negative logarithm of the parameters' own prior density.
    pub(super) fn penalty(&self) -> f64 {
        let pairs = self.parameters.iter().zip(&*self.usual);
        pairs.map(|(x, (centre, spread))| ((x - centre) / spread).powi(2) / 2.0).sum()
    }

    /// A step of Fisher scoring towards the variances that the posterior's `coefficients` and their
    /// `freedoms` bear out. The evidence is stationary where each square over its variance equals
    /// its freedom.
    pub(super) fn update(&mut self, coefficients: &[f64], freedoms: &[f64]) -> Option<()> {
        let count = self.parameters.len();
        let (mut information, mut score) = (Mat::zeros(count, count), Mat::zeros(count, 1));
        for (k, (centre, spread)) in self.usual.iter().enumerate() {
            information[(k, k)] = spread.powi(-2);
            score[(k, 0)] = (centre - self.parameters[k]) * spread.powi(-2);
        }
        let squares =
            Vec::from_iter(coefficients.iter().zip(self.variances()).map(|(c, v)| c * c / v));
        for ((line, square), freedom) in self.design.iter().zip(&squares).zip(freedoms) {
            for &(k, x) in line {
                score[(k, 0)] += x * (square - freedom) / 2.0;
                line.iter()
                    .for_each(|&(l, y)| information[(k, l)] += x * y * (square + freedom) / 4.0);
            }
        }
        let step = Cholesky::new(information, 0.0)?.solve(score);
        let step = step.col_as_slice(0);
        // A coefficient that the runs hardly bear on does not hold the step back.
        let matters = squares.iter().zip(freedoms).map(|(a, b)| (3.0 * a.max(*b).sqrt()).min(1.0));
        let moves = self.logarithms(step).zip(matters).map(|(change, part)| change.abs() * part);
        let length = LONGEST_STEP / moves.fold(LONGEST_STEP, f64::max);
        self.parameters.iter_mut().zip(step).for_each(|(x, step)| *x += length * step);
        Some(())
    }
}
