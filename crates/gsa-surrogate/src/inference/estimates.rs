//! One output's indices, contrasts and tests.

use gsa_core::{Index, Sets};
use gsa_stats::{
    Contrast, Error, Estimate, Hypothesis, Inputs, LeadingTerms, Options, Scale, Verdict,
};

use super::ensemble::Ensemble;
use super::interval::{LEAST_SE, Misses, Shape, Share, critical};
use super::noise::Noise;
use super::sampled::Sampled;
use super::shifts::Measured;
use super::tally::fold_spread;
use super::weights;
use crate::algebra::mean;
use crate::blend::WHOLE;
use crate::domain::Domain;
use crate::gaps::Gap;
use crate::members::Kind;
use crate::sum::Sum;
use crate::units::Units;

/// The most factors whose sets are all listed.
const MAX_FACTORS_FOR_ALL_SETS: usize = 12;

/// A fit that misses less in held-out runs is trusted beyond them.
const NEARLY_EXACT: f64 = 1e-3;
/// The mean response is taken to hold at least this share, so that shares of it stay finite.
const LEAST_SIGNAL: f64 = 1e-6;
/// The runs' variance can fall short of the true one by this factor by chance.
const PLAUSIBLE_VARIANCE: f64 = 1.5;

/// One index in a list.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Entry {
    /// Its factors, in rising order. For [`Index::VarianceByOrder`] the one "factor" is the order.
    pub set: Vec<usize>,
    /// Its value and interval.
    pub estimate: Estimate,
    /// The one-sided p-value, not adjusted, that it is above the negligible share.
    pub p_value: f64,
}

/// Every index, contrast and test of one output, and how well the surrogate fits it.
///
/// An estimate is the surrogate's own index. Its interval also allows for all that the surrogate
/// misses, so it can be lopsided, and wider than its standard error alone would make it.
///
/// Where repeated points show [`noise`](Self::noise), the indices are those of the mean response, as
/// shares of the output's whole variance.
#[derive(Clone, Copy, Debug)]
pub struct Estimates<'a> {
    pub(crate) domain: &'a Domain,
    pub(crate) options: &'a Options,
    pub(crate) ensemble: &'a Ensemble,
    /// The output's number in the ensemble.
    pub(crate) output: usize,
    pub(crate) units: Units,
    /// The number of the caller's runs, failed ones too.
    pub(crate) runs: usize,
    pub(crate) scale: Scale,
}

/// The sets for which a surrogate of these `inputs` has a kind of `index`.
pub(crate) fn sets_of(index: Index, inputs: &Inputs) -> Option<Sets> {
    let d = inputs.factor_count();
    match index {
        _ if inputs.has_correlation() && !Sampled::gives(index, d) => None,
        Index::FirstOrder | Index::Total | Index::Shapley => Some(Sets::Singles(d)),
        Index::TotalInteraction => Some(Sets::Pairs(d)),
        Index::VarianceByOrder => Some(Sets::Orders(d)),
        Index::Sobol | Index::Closed | Index::SetTotal | Index::Superset | Index::Dual => {
            Some(Sets::All(d))
        }
        _ => None,
    }
}

fn not_given(index: Index, of_this_set: bool) -> Error {
    Error::NotGiven { design: "surrogate".into(), index, of_this_set }
}

impl<'a> Estimates<'a> {
    /// Gives indices and contrasts in these units from now on. P-values do not change.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { scale, ..self }
    }

    /// The kind of member that weighs most in the blend.
    pub fn kind(&self) -> Kind {
        self.ensemble.blend.kind(self.output)
    }

    /// The part of the runs' variance that the whole procedure explains in runs that it did not
    /// see, by five-fold cross-validation. It is negative for a fit that is worse than none.
    pub fn r_squared(&self) -> f64 {
        1.0 - self.error()
    }

    /// The share of the variance that neither the surrogate nor measured [`noise`](Self::noise)
    /// accounts for: the rest of what it misses in held-out runs, and what is
    /// [`unseen`](Self::unseen).
    pub fn unexplained(&self) -> f64 {
        let Misses { misfit, unseen, .. } = self.misses();
        self.signal() * (misfit + (1.0 - misfit) * unseen)
    }

    /// The share of the variance that is the model's own noise, if at least four points were run
    /// more than once. Those points must be a fair sample, unless the noise is alike everywhere.
    pub fn noise(&self) -> Option<Estimate> {
        Some(self.measured_noise()?.estimate(self.critical(1)))
    }

    /// The share that is allowed for places where no run lies. It is 0 for a fair sample.
    pub fn unseen(&self) -> f64 {
        // A copula seldom follows the runs' outline, and past it the fit can only guess. That shows
        // as more variance than the runs have, which is 1.
        let is_guess = self.ensemble.sampled.is_some() && self.error() > NEARLY_EXACT;
        let excess =
            if is_guess { 1.0 - PLAUSIBLE_VARIANCE / self.fitted_variance().value } else { 0.0 };
        self.ensemble.unseen.max(excess)
    }

    /// The parts of the inputs' ranges that this output's runs miss, the largest first.
    pub fn gaps(&self) -> &'a [Gap] {
        &self.ensemble.gaps
    }

    /// Each run's prediction by the fit that did not see it; NaN for a run that failed.
    pub fn held_out(&self) -> Vec<f64> {
        let Ensemble { blend, folds, outputs, .. } = self.ensemble;
        let mut predictions = vec![f64::NAN; self.runs];
        for (run, &number) in folds.numbers.iter().enumerate() {
            let place = (run, self.output);
            predictions[number] = self.units.restore(outputs[place] - blend.residuals[place]);
        }
        predictions
    }

    /// The output's mean.
    pub fn mean(&self) -> Estimate {
        let means = std::array::from_fn(|fold| self.ensemble.blend.mean(fold, self.output));
        let sampled = self.ensemble.sampled.as_ref().and_then(|x| x.mean(self.output).ok());
        let of_inputs = self.ensemble.exact.mean_se(self.output);
        let sampled = sampled.map(|mean| (mean.value, mean.se));
        let (value, se) = sampled.unwrap_or((means[WHOLE], fold_spread(&means).hypot(of_inputs)));
        self.mean_over(1.0, value, se)
    }

    /// The output's variance: the surrogate's, and that of its held-out residuals.
    pub fn variance(&self) -> Estimate {
        let Estimate { value, se, low, high, .. } = self.standardised_variance();
        let restore = |variance: f64| variance * self.units.spread * self.units.spread;
        Estimate::new(restore(value), restore(se), restore(low), restore(high))
    }

    /// The indices of one kind, in the order of [`Surrogate::gives`](crate::Surrogate::gives).
    ///
    /// Of the Sobol terms it lists those of single factors, and then by size of set the leading
    /// interactions: up to 256, found by search, with shares of 1e-5 or more.
    ///
    /// # Errors
    ///
    /// As for [`list_all`](Self::list_all), but there is no limit for Sobol terms.
    pub fn list(&self, index: Index) -> Result<Vec<Entry>, Error> {
        if index != Index::Sobol {
            return self.list_all(index);
        }
        let singles = (0..self.factors()).map(|factor| vec![factor]);
        self.entries(index, singles.chain(self.ensemble.exact.interactions.clone()).collect())
    }

    /// The indices of one kind, for every set that it has.
    ///
    /// # Errors
    ///
    /// [`Error::NotGiven`] if correlated inputs have no such index, and [`Error::Limit`] for all
    /// sets of more than 12 factors.
    pub fn list_all(&self, index: Index) -> Result<Vec<Entry>, Error> {
        match sets_of(index, &self.domain.inputs).ok_or_else(|| not_given(index, false))? {
            Sets::All(found) if found > MAX_FACTORS_FOR_ALL_SETS => Err(Error::Limit {
                what: "the number of inputs for a surrogate's list of all sets",
                limit: MAX_FACTORS_FOR_ALL_SETS,
                found,
                way_out: "group some, or ask for the sets that matter as contrasts",
            }),
            sets => self.entries(index, sets.iter().collect()),
        }
    }

    /// Any linear combination of the indices, with its interval.
    ///
    /// # Errors
    ///
    /// If there is no such index, or a weight is not finite.
    pub fn contrast(&self, contrast: &Contrast) -> Result<Estimate, Error> {
        let share = self.shares(std::slice::from_ref(contrast))?[0];
        Ok(self.scaled(share.estimate(self.critical(1)), share.covariance))
    }

    /// The mean size of the Sobol terms, weighted by their shares: the sum of the total shares.
    ///
    /// # Errors
    ///
    /// If the inputs are correlated.
    pub fn mean_dimension(&self) -> Result<Estimate, Error> {
        let add = |sum: Contrast, k: usize| sum.plus(k as f64, Index::VarianceByOrder, &[k]);
        self.with_scale(Scale::Share).contrast(&(1..=self.factors()).fold(Contrast::default(), add))
    }

    /// Tests one hypothesis.
    ///
    /// # Errors
    ///
    /// As for [`contrast`](Self::contrast), or if the tested share is not finite.
    pub fn test(&self, hypothesis: &Hypothesis) -> Result<Verdict, Error> {
        Ok(self.test_all(std::slice::from_ref(hypothesis))?[0])
    }

    /// Tests many hypotheses for about the cost of one. See [`gsa_stats::holm`] for their joint
    /// error.
    ///
    /// # Errors
    ///
    /// As for [`test`](Self::test).
    pub fn test_all(&self, hypotheses: &[Hypothesis]) -> Result<Vec<Verdict>, Error> {
        let (contrasts, tested): (Vec<_>, Vec<_>) =
            hypotheses.iter().map(|x| (x.contrast().clone(), x.share())).unzip();
        if tested.iter().flatten().any(|share| !share.is_finite()) {
            return Err(Error::Option { key: "share", problem: "must be finite".into() });
        }
        Ok(self.verdicts(self.shares(&contrasts)?.into_iter().zip(tested), 1))
    }

    /// The fewest of the listed Sobol terms that are shown to hold more than `share` of the
    /// variance, of those that are each shown to be there. `None` if not even all of those are.
    ///
    /// # Errors
    ///
    /// If the inputs are correlated, or the share is not finite.
    pub fn leading_terms(&self, share: f64) -> Result<Option<LeadingTerms>, Error> {
        let mut entries = self.list(Index::Sobol)?;
        entries.retain(|entry| entry.p_value < 1.0 - self.options.level);
        entries.sort_by(|a, b| b.estimate.value.total_cmp(&a.estimate.value));
        let terms: Vec<Vec<usize>> = entries.into_iter().map(|entry| entry.set).collect();
        for count in 1..=terms.len() {
            let p_value = self.test(&Hypothesis::contribution(&terms[..count], share))?.p_value;
            if p_value < 1.0 - self.options.level {
                return Ok(Some(LeadingTerms::new(terms[..count].to_vec(), p_value)));
            }
        }
        Ok(None)
    }

    fn factors(&self) -> usize {
        self.domain.inputs.factor_count()
    }

    fn error(&self) -> f64 {
        self.ensemble.blend.error(self.output)
    }

    /// The surrogate's own variance.
    fn fitted_variance(&self) -> Measured {
        let sampled = self.ensemble.sampled.as_ref().and_then(|x| x.variance(self.output).ok());
        sampled.unwrap_or_else(|| self.ensemble.exact.variance(self.output).measured())
    }

    /// The variance of which the misses are shares. A fit that swings wildly between the runs must
    /// not make its residuals look small, so it counts for no more variance than the runs have.
    fn whole(&self) -> f64 {
        (self.fitted_variance().value + self.error()).min(1.0)
    }

    fn measured_noise(&self) -> Option<Noise> {
        let Ensemble { repeats, folds, outputs, blend, .. } = self.ensemble;
        let columns = [outputs, &blend.residuals].map(|all| all.col_as_slice(self.output));
        Noise::measure(repeats, folds, columns, self.whole())
    }

    /// The share of the variance that the mean response holds.
    fn signal(&self) -> f64 {
        self.measured_noise().map_or(1.0, |noise| (1.0 - noise.share).max(LEAST_SIGNAL))
    }

    /// What the fit misses of the mean response, as shares of that.
    fn misses(&self) -> Misses {
        let (Ensemble { folds, tails, .. }, error) = (self.ensemble, self.error());
        let (whole, signal) = (self.whole(), self.signal());
        let misfit = (error / whole - (1.0 - signal)).max(0.0) / signal;
        let shape = Shape {
            tail: tails[self.output],
            roughness: self.ensemble.roughness[self.output] / whole / signal,
            ridges: self.ensemble.blend.weight_of(Kind::Ridge, self.output),
            error: error / whole / signal,
        };
        let mut misses = Misses::new(misfit, shape, folds.cluster_count, self.unseen());
        if let Some(noise) = self.measured_noise().filter(|noise| noise.share > 0.0) {
            misses.misfit_se = misses.misfit_se.max(noise.misfit_se / signal);
        }
        misses
    }

    fn standardised_variance(&self) -> Estimate {
        let (Measured { value: fitted, se, .. }, error) = (self.fitted_variance(), self.error());
        let residuals = self.ensemble.blend.residuals.col_as_slice(self.output);
        let deviations = Vec::from_iter(residuals.iter().map(|r| (r * r - error).powi(2)));
        let of_error = (mean(&deviations) / self.ensemble.folds.cluster_count as f64).sqrt();
        let (value, root) = (fitted + error, self.unseen().sqrt());
        let se = se.hypot(of_error).hypot(self.misses().blind_se * value).max(LEAST_SE * value);
        let factor = (self.critical(1) * se / value).exp();
        // The folds' fits have fewer runs, so the residuals can overstate what is missed.
        let noise = (1.0 - self.signal()) * self.whole();
        let low = (fitted + noise).max(value / 2.0) / factor * (1.0 - root).powi(2);
        Estimate::new(value, se, low, value * factor * (1.0 + root).powi(2))
    }

    /// A standardised mean over this `part` of the inputs' space, in the output's units. To the
    /// fit's `se` it adds what the residuals in that part, and the unseen, can do.
    pub(super) fn mean_over(&self, part: f64, value: f64, se: f64) -> Estimate {
        let runs = part * self.ensemble.folds.cluster_count as f64;
        let se = se.max((self.error() / runs).sqrt()).max(LEAST_SE);
        let reach = self.critical(1) * se + (self.unseen() / part).sqrt();
        let [value, low, high] =
            [value, value - reach, value + reach].map(|x| self.units.restore(x));
        Estimate::new(value, se * self.units.spread, low, high)
    }

    /// The half-width in standard errors of an interval that is one of `count` in a list.
    fn critical(&self, count: usize) -> f64 {
        let intervals = if self.options.simultaneous { count.max(1) as f64 } else { 1.0 };
        critical((1.0 - self.options.level) / 2.0 / intervals)
    }

    fn entries(&self, index: Index, sets: Vec<Vec<usize>>) -> Result<Vec<Entry>, Error> {
        let contrasts: Vec<_> = sets.iter().map(|set| Contrast::of(index, set)).collect();
        let shares = self.shares(&contrasts)?.into_iter().map(|share| (share, None));
        let entry = |(set, Verdict { estimate, p_value, .. })| Entry { set, estimate, p_value };
        Ok(sets.into_iter().zip(self.verdicts(shares, contrasts.len())).map(entry).collect())
    }

    /// Tests each share against a value, or else the negligible share, in a list of so many.
    fn verdicts(
        &self,
        tests: impl Iterator<Item = (Share, Option<f64>)>,
        count: usize,
    ) -> Vec<Verdict> {
        let criticals = [self.critical(count), critical(1.0 - self.options.level)];
        let verdict = |(share, tested): (Share, Option<f64>)| {
            let mut verdict = share.test(tested.unwrap_or(self.options.negligible), criticals);
            verdict.estimate = self.scaled(verdict.estimate, share.covariance);
            verdict
        };
        tests.map(verdict).collect()
    }

    /// A `share` on the chosen scale. The errors of the share and the variance add in squares, and
    /// by more if their `covariance` makes them fall the same way.
    fn scaled(&self, share: Estimate, covariance: f64) -> Estimate {
        if self.scale == Scale::Share {
            return share;
        }
        let whole = self.variance();
        let value = share.value * whole.value;
        let correlation = covariance * self.units.spread.powi(2) / (share.se * whole.se);
        let alike = if correlation * share.value > 0.0 { correlation.abs().min(1.0) } else { 0.0 };
        let joint = |own: f64, of_whole: f64| {
            let (a, b) = (own * whole.value, share.value.abs() * of_whole);
            a.hypot(b).hypot((2.0 * alike * a).sqrt() * b.sqrt())
        };
        let mut sides = [whole.value - whole.low, whole.high - whole.value];
        sides.rotate_left(usize::from(share.value < 0.0));
        let low = value - joint(share.value - share.low, sides[0]);
        let high = value + joint(share.high - share.value, sides[1]);
        let low = if share.low >= 0.0 { low.max(0.0) } else { low };
        Estimate::new(value, joint(share.se, whole.se), low, high)
    }

    fn expand(&self, contrast: &Contrast) -> Result<Vec<(f64, Sum)>, Error> {
        let mut parts = Vec::new();
        for &(weight, index, ref set) in contrast.terms() {
            if !weight.is_finite() {
                let problem = format!("a contrast's weights must be finite, not {weight}");
                return Err(Error::Mismatch(problem));
            }
            sets_of(index, &self.domain.inputs).ok_or_else(|| not_given(index, false))?;
            let sums = weights::expand(index, set, self.factors());
            let sums = sums.ok_or_else(|| not_given(index, true))?;
            parts.extend(sums.into_iter().map(|(sign, sum)| (sign * weight, sum)));
        }
        Ok(parts)
    }

    fn shares(&self, contrasts: &[Contrast]) -> Result<Vec<Share>, Error> {
        let Ensemble { blend, exact, sampled, .. } = self.ensemble;
        let parts: Vec<_> = contrasts.iter().map(|c| self.expand(c)).collect::<Result<_, _>>()?;
        let values: Vec<Measured> = if let Some(sampled) = sampled {
            contrasts.iter().map(|c| sampled.share(self.output, c)).collect::<Result<_, _>>()?
        } else {
            let tallies = exact.tallies(blend, self.output, &parts);
            tallies.iter().map(|tally| tally.share_of(exact.variance(self.output))).collect()
        };
        let (misses, signal) = (self.misses(), self.signal());
        let noise = self.noise().unwrap_or(Estimate::new(0.0, 0.0, 0.0, 0.0));
        let signals = [1.0 - noise.high, 1.0 - noise.low];
        let variance = (self.scale != Scale::Share).then(|| self.fitted_variance());
        let share = |(measured, parts): (Measured, Vec<(f64, Sum)>)| {
            let Measured { value, se, .. } = measured;
            let [least, most] = match sampled {
                Some(_) => weights::range_by_signs(&parts),
                None => weights::range(&parts, self.factors()),
            };
            // The fit's share is one of the mean response, whose part of the whole is unsure too.
            let range = [
                f64::min(least * signals[0], least * signals[1]),
                f64::max(most * signals[0], most * signals[1]),
            ];
            let se = (se * signal).hypot(value * noise.se);
            let mut share = Share::new(value * signal, se, range, misses);
            share.covariance = variance.as_ref().map_or(0.0, |v| signal * measured.covariance(v));
            share
        };
        Ok(values.into_iter().zip(parts).map(share).collect())
    }
}
