//! Tests: each is one linear contrast over its standard error, on Student's t.

use std::collections::HashSet;

use gsa_core::{Design, Index};

use super::ratio::{Ratio, RatioInference};
use crate::{Contrast, Error, Estimate, Estimates};

/// An alternative hypothesis: that a [`Contrast`] a is above some share s₀ of the variance V.
///
/// The test is one-sided. Its statistic is (â − s₀·V̂) / se, on Student's t with one degree of
/// freedom less than there are batches. It needs no further runs. See Mazo & Tournier, *An
/// inference method for global sensitivity analysis*.
#[derive(Clone, Debug, PartialEq)]
pub struct Hypothesis {
    contrast: Contrast,
    /// `None` stands for the negligible share of the options.
    share: Option<f64>,
    is_contribution: bool,
}

impl Hypothesis {
    /// The index of this set of `factors` is above the [negligible](crate::Options::negligible)
    /// share, which stands in for 0.
    pub fn nonzero(index: Index, factors: &[usize]) -> Self {
        Self { contrast: Contrast::of(index, factors), share: None, is_contribution: false }
    }

    /// The `factor` interacts: its total is above its first-order index. This has no such meaning
    /// for dependent factors.
    pub fn interaction(factor: usize) -> Self {
        let contrast =
            Contrast::of(Index::Total, &[factor]).plus(-1.0, Index::FirstOrder, &[factor]);
        Self { contrast, share: None, is_contribution: false }
    }

    /// These Sobol `terms` hold more than `share` of the variance. A term given twice counts once.
    ///
    /// The variance outside the terms often comes from rare events. A sample that misses those
    /// overstates the terms' share, so this test corrects in full for the skewness of the batches
    /// (Johnson 1978), and is stricter where the output has heavy tails and the rows are few.
    pub fn contribution(terms: &[Vec<usize>], share: f64) -> Self {
        let mut seen = HashSet::new();
        let is_new = |term: &&Vec<usize>| {
            let mut sorted = (*term).clone();
            sorted.sort_unstable();
            seen.insert(sorted)
        };
        let add = |sum: Contrast, term: &Vec<usize>| sum.plus(1.0, Index::Sobol, term);
        let contrast = terms.iter().filter(is_new).fold(Contrast::default(), add);
        Self { contrast, share: Some(share), is_contribution: true }
    }

    /// The index of `factors` exceeds that of the set `than`.
    pub fn greater(index: Index, factors: &[usize], than: &[usize]) -> Self {
        Self::above(Contrast::of(index, factors).plus(-1.0, index, than), 0.0)
    }

    /// Any `contrast` is above `share` of the variance.
    pub fn above(contrast: Contrast, share: f64) -> Self {
        Self { contrast, share: Some(share), is_contribution: false }
    }

    /// What is tested.
    #[doc(hidden)]
    pub fn contrast(&self) -> &Contrast {
        &self.contrast
    }

    /// The share that it is said to be above; `None` for the negligible share.
    #[doc(hidden)]
    pub fn share(&self) -> Option<f64> {
        self.share
    }

    /// Checks, before any run, that a design can test this.
    ///
    /// # Errors
    ///
    /// If the design does not give an index that it needs, or the share is not finite.
    pub fn check(&self, design: &dyn Design) -> Result<(), Error> {
        match self.share {
            Some(share) if !share.is_finite() => Err(Error::option("share", "must be finite")),
            _ => self.contrast.check(design),
        }
    }
}

/// What the runs say about a [`Hypothesis`].
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Verdict {
    /// The contrast, with its two-sided interval.
    pub estimate: Estimate,
    /// Its excess over the tested share, in standard errors; −∞ if the contrast is exactly 0.
    pub statistic: f64,
    /// The one-sided p-value, not adjusted.
    pub p_value: f64,
    /// A one-sided lower confidence bound of the contrast's share, at the options' level, by
    /// Fieller's method. It is the largest share that the contrast is shown to exceed.
    pub shown_share: f64,
}

impl Verdict {
    /// For the crates that test by other methods.
    #[doc(hidden)]
    pub fn new(estimate: Estimate, statistic: f64, p_value: f64, shown_share: f64) -> Self {
        Self { estimate, statistic, p_value, shown_share }
    }
}

/// Sobol terms that are shown to hold more than some share of the variance.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LeadingTerms {
    /// The terms, largest first.
    pub terms: Vec<Vec<usize>>,
    /// The p-value, from batches that had no part in choosing them.
    pub p_value: f64,
}

impl LeadingTerms {
    /// For the crates that test by other methods.
    #[doc(hidden)]
    pub fn new(terms: Vec<Vec<usize>>, p_value: f64) -> Self {
        Self { terms, p_value }
    }
}

impl Estimates<'_> {
    /// Tests one hypothesis.
    ///
    /// # Errors
    ///
    /// As for [`Hypothesis::check`].
    pub fn test(&self, hypothesis: &Hypothesis) -> Result<Verdict, Error> {
        Ok(self.test_all(std::slice::from_ref(hypothesis))?[0])
    }

    /// Tests many hypotheses for the cost of one. See [`holm`] for their joint error.
    ///
    /// # Errors
    ///
    /// As for [`Hypothesis::check`].
    pub fn test_all(&self, hypotheses: &[Hypothesis]) -> Result<Vec<Verdict>, Error> {
        hypotheses.iter().try_for_each(|hypothesis| hypothesis.check(self.design()))?;
        let contrasts: Vec<_> = hypotheses.iter().map(|h| h.contrast.clone()).collect();
        let (options, critical) = (self.options(), self.critical(1));
        let [usual, strict] = [self.inference, self.contribution_inference()]
            .map(|inference| (inference, inference.critical(1.0 - options.level)));
        let verdict = |((ratio, form), hypothesis): ((Ratio, _), &Hypothesis)| {
            let (inference, one_sided) = if hypothesis.is_contribution { strict } else { usual };
            let correction = inference.skew_correction(ratio, one_sided);
            let share = hypothesis.share.unwrap_or(options.negligible);
            let (statistic, p_value) = inference.test(ratio, share, correction);
            let shown_share = inference.lower_bound(ratio, one_sided + correction);
            Verdict {
                estimate: self.estimate_of(ratio, critical, form),
                statistic,
                p_value,
                shown_share,
            }
        };
        Ok(self.contrast_ratios(&contrasts)?.into_iter().zip(hypotheses).map(verdict).collect())
    }

    fn contribution_inference(&self) -> RatioInference {
        let RatioInference { denominator_variance, allowances, .. } = self.inference;
        let allowances = allowances.for_contribution(self.tails);
        RatioInference::new(self.batches.len(), denominator_variance, allowances)
    }

    /// The fewest Sobol terms, up to 4,095, that are shown to hold more than `share` of the
    /// variance.
    ///
    /// Choosing and testing the terms on the same rows would overstate their share. So the sample
    /// is split: half of the batches rank the terms, and the other half test the first term, the
    /// first two, and so on. `None` if no such list passes, or there are fewer than four batches.
    ///
    /// # Errors
    ///
    /// If the design gives no Sobol terms.
    pub fn leading_terms(&self, share: f64) -> Result<Option<LeadingTerms>, Error> {
        let (sets, _) = self.gives(Index::Sobol)?;
        let half = |parity: usize| {
            let batches: Vec<_> =
                self.batches.iter().skip(parity).step_by(2).map(|b| b.number).collect();
            (batches.len() >= 2)
                .then(|| Estimates::new(self.analysis, self.accumulator, batches).ok())?
        };
        let Some((ranking, testing)) = half(0).zip(half(1)) else { return Ok(None) };
        let terms = self.design().indices(Index::Sobol, &ranking.pooled);
        let order = super::list::largest(terms.len(), 4095, |position| terms[position]);
        let running_sums = |means: &[f64]| {
            let terms = self.design().indices(Index::Sobol, means);
            let add = |sum: &mut f64, &position: &usize| {
                *sum += terms[position];
                Some(*sum)
            };
            order.iter().scan(0.0, add).collect()
        };
        let alpha = 1.0 - self.options().level;
        let inference = testing.contribution_inference();
        let critical = inference.critical(alpha);
        let p_value = |sum| inference.test(sum, share, inference.skew_correction(sum, critical)).1;
        let p_values = testing.ratios(running_sums, |_| 0.0).into_iter().map(p_value);
        let shown = p_values.enumerate().find(|(_, p_value)| *p_value < alpha);
        Ok(shown.map(|(last, p_value)| LeadingTerms {
            terms: order[..=last].iter().filter_map(|&position| sets.members(position)).collect(),
            p_value,
        }))
    }
}

/// Holm's (1979) adjustment for multiple tests. If you reject where the adjusted p-values are below
/// α, the probability of any false rejection is at most α, however the tests depend on each other.
///
/// In a family of m, the k-th smallest p-value is multiplied by m − k + 1, and then raised to the
/// largest adjusted value before it. This is never less powerful than Bonferroni's correction.
///
/// The `p_values` are some or all of a family of `family_size`. Those not given count as 1.
///
/// ```
/// assert_eq!(gsa_stats::holm(&[0.04, 0.01, 0.03], 3), [0.06, 0.03, 0.06]);
/// ```
pub fn holm(p_values: &[f64], family_size: usize) -> Vec<f64> {
    let mut order: Vec<usize> = (0..p_values.len()).collect();
    order.sort_by(|&a, &b| p_values[a].total_cmp(&p_values[b]));
    let (mut adjusted, mut so_far) = (vec![1.0; p_values.len()], 0.0f64);
    for (rank, position) in order.into_iter().enumerate() {
        let left = family_size.max(p_values.len()) - rank;
        so_far = so_far.max((left as f64 * p_values[position]).min(1.0));
        adjusted[position] = so_far;
    }
    adjusted
}
