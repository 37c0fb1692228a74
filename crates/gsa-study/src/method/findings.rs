//! What the indices say, in plain words. Each statement rests on a test or an interval, agrees
//! with the estimates, and is about a share that passes the threshold.

use gsa_result::ranking_index;
use gsa_stats::{Contrast, Hypothesis, Index, holm};

use super::request::Request;
use crate::inference::Inference;
use crate::words::{self, count, list, p_value, percent};
use crate::{Error, Finding, Kind, OutputResult};

/// The share that the leading terms must be shown to explain.
const MOST: f64 = 0.9;

/// What the findings on one output are drawn from.
pub(super) struct Grounds<'a> {
    pub(super) request: &'a Request<'a>,
    /// The output's lists, as shares, and its graph.
    pub(super) result: &'a OutputResult,
    pub(super) shares: &'a dyn Inference,
    /// The rows that were kept.
    pub(super) rows: u64,
    /// Whether the estimates have a bias, which some tests would take for an effect.
    pub(super) is_biased: bool,
}

impl Grounds<'_> {
    pub(super) fn findings(&self) -> Result<Vec<Finding>, Error> {
        let (dependent, mut findings) = (self.request.dependent, Vec::new());
        if let Some(index) = ranking_index(dependent, |i| self.result.lists.get(i).is_some()) {
            findings.extend(self.leading(index)?);
        }
        if !dependent {
            if !self.is_biased {
                findings.extend(self.leading_terms());
                findings.extend(self.interacting());
            }
            findings.extend(self.structure());
            let leading = findings.first().filter(|finding| finding.kind == "leading");
            findings.extend(self.fixable(leading.map_or(&[], |finding| &finding.inputs))?);
            findings.extend(self.no_effect());
        }
        Ok(findings)
    }

    /// The factor that is shown to exceed every other, or else those that may be the largest.
    fn leading(&self, index: Index) -> Result<Option<Finding>, Error> {
        let entries = self.result.lists.get(index).unwrap_or_default();
        let mut ranked: Vec<usize> = (0..entries.len()).collect();
        ranked.sort_by(|&a, &b| entries[b].value.estimate.total_cmp(&entries[a].value.estimate));
        let [top, ref others @ ..] = ranked[..] else { return Ok(None) };
        if entries[top].value.estimate < self.request.settings.threshold {
            return Ok(None);
        }
        let comparisons: Vec<_> =
            others.iter().map(|&other| Hypothesis::greater(index, &[top], &[other])).collect();
        // The top factor was chosen from these same runs, so each comparison must be two-sided.
        let p_values: Vec<f64> = self
            .shares
            .test_all(&comparisons)?
            .iter()
            .map(|v| (2.0 * v.p_value).min(1.0))
            .collect();
        let Some(largest_p) = p_values.iter().copied().reduce(f64::max) else { return Ok(None) };
        let rivals = others
            .iter()
            .zip(&p_values)
            .filter(|(_, p)| **p >= self.request.alpha())
            .map(|(&other, _)| other);
        let names = self.request.names(&[top].into_iter().chain(rivals).collect::<Vec<_>>());
        let (kind, share) = (Kind::from(index).phrase(), percent(entries[top].value.estimate));
        let message = match &names[..] {
            _ if names.len() == entries.len() && self.result.unexplained > Some(MOST) => {
                "These runs do not rank the inputs.".into()
            }
            [only] => format!(
                "{only} matters most: its {kind}, {share}, exceeds every other ({}).",
                p_value(largest_p)
            ),
            _ => format!(
                "{} lead, in an order that these runs do not settle; the largest {kind} is {share}.",
                list(&names)
            ),
        };
        Ok(Some(Finding::new("leading", names, message)))
    }

    /// The fewest Sobol terms that are shown to explain most of the variance.
    fn leading_terms(&self) -> Option<Finding> {
        // Only the list of every term could then pass, and that says nothing.
        if self.result.unexplained.is_some_and(|share| share >= 1.0 - MOST) {
            return None;
        }
        let leading = self.shares.leading_terms(MOST).ok()??;
        // The test may rest on other runs than the table does.
        let sum = Hypothesis::contribution(&leading.terms, MOST);
        self.shares.contrast(sum.contrast()).ok().filter(|sum| sum.value > MOST)?;
        let terms: Vec<_> =
            leading.terms.iter().map(|term| words::set(&self.request.names(term))).collect();
        let mut members: Vec<usize> = leading.terms.concat();
        members.sort_unstable();
        members.dedup();
        let subject = match terms.len() {
            1 => "One term explains".into(),
            many => format!("{} terms explain", count(many as u64)),
        };
        let message = format!(
            "{subject} more than {} of the variance: {} ({}).",
            percent(MOST),
            list(terms),
            p_value(leading.p_value)
        );
        Some(Finding::new("leading-terms", self.request.names(&members), message))
    }

    /// The factors whose total index is shown to exceed their first-order index.
    fn interacting(&self) -> Option<Finding> {
        let d = Some(self.request.factors.len()).filter(|&d| d > 1)?;
        let verdicts =
            self.shares.test_all(&(0..d).map(Hypothesis::interaction).collect::<Vec<_>>()).ok()?;
        let adjusted = holm(&verdicts.iter().map(|verdict| verdict.p_value).collect::<Vec<_>>(), d);
        let mut shown: Vec<usize> =
            (0..d).filter(|&factor| adjusted[factor] < self.request.alpha()).collect();
        let (threshold, is_any) = (self.request.settings.threshold, !shown.is_empty());
        shown.retain(|&factor| verdicts[factor].estimate.value >= threshold);
        shown.sort_by(|&a, &b| verdicts[b].estimate.value.total_cmp(&verdicts[a].estimate.value));
        let names = self.request.names(&shown);
        let message = match shown.iter().map(|&factor| adjusted[factor]).reduce(f64::max) {
            Some(p) => format!(
                "Shown to interact: {} (adjusted {}). The most that interactions add to an input's share is {}.",
                list(&names),
                p_value(p),
                percent(verdicts[shown[0]].estimate.value),
            ),
            None => {
                match verdicts.iter().map(|verdict| verdict.estimate.high).fold(0.0, f64::max) {
                    0.0 => "No interaction was seen in any row.".into(),
                    most if most < threshold => format!(
                        "Interactions matter little: they add at most {} to an input's share.",
                        percent(most)
                    ),
                    most => format!(
                        "No input is shown to interact{}, though interactions may add up to {} to an input's share.",
                        if is_any {
                            format!(" by {} or more", percent(threshold))
                        } else {
                            String::new()
                        },
                        percent(most)
                    ),
                }
            }
        };
        Some(Finding::new("interacting", names, message))
    }

    /// The additive form that the graph's cliques give.
    fn structure(&self) -> Option<Finding> {
        self.result.edges.as_ref().filter(|edges| !edges.is_empty())?;
        let matters = |name: &String| {
            let total =
                self.result.lists.total.iter().flatten().find(|entry| entry.inputs.contains(name));
            total.is_none_or(|total| total.value.high >= self.request.settings.threshold)
        };
        let parts = self.result.cliques.as_ref().or(self.result.blocks.as_ref())?;
        let mut parts: Vec<&Vec<String>> =
            parts.iter().filter(|part| part.len() > 1 || matters(&part[0])).collect();
        parts.sort_by_key(|part| part.len() == 1);
        let call = |part: &&Vec<String>| match part.len() {
            ..=12 => format!("f({})", part.join(", ")),
            len => format!("f({}, … {} more)", part[..10].join(", "), len - 10),
        };
        let terms: Vec<String> =
            parts.iter().take(12).map(call).chain((parts.len() > 12).then(|| "…".into())).collect();
        let message = format!(
            "Keeping the pairs shown to interact by {} or more, f ≈ {}.",
            percent(self.request.settings.threshold),
            terms.join(" + ")
        );
        let joined = self.result.blocks.iter().flatten().filter(|block| block.len() > 1).flatten();
        Some(Finding::new("structure", joined.cloned().collect(), message))
    }

    /// The factors whose total index is shown to be under the threshold, but for those that may be
    /// `leading`.
    fn fixable(&self, leading: &[String]) -> Result<Option<Finding>, Error> {
        let (totals, threshold) = (
            self.result.lists.get(Index::Total).unwrap_or_default(),
            self.request.settings.threshold,
        );
        let is_small = |&j: &usize| {
            totals[j].value.high < threshold && !leading.contains(&self.request.factors[j])
        };
        let small: Vec<usize> = (0..totals.len()).filter(is_small).collect();
        if small.is_empty() {
            return Ok(None);
        }
        // Many small totals can add up, and their sum bounds what fixing all of them loses.
        let sum =
            small.iter().fold(Contrast::default(), |sum, &j| sum.plus(1.0, Index::Total, &[j]));
        let bound = self.shares.contrast(&sum)?.high;
        let together = percent(bound);
        let (names, threshold) = (self.request.names(&small), percent(threshold));
        let message = match &names[..] {
            _ if bound == 0.0 => format!("{} can be fixed: no row shows an effect.", list(&names)),
            [only] => format!(
                "{only} can be fixed: its total's interval ends at {together}, below {threshold}."
            ),
            _ => format!(
                "{} can each be fixed: their totals' intervals end below {threshold}. Together they hold up to {together}.",
                list(&names)
            ),
        };
        Ok(Some(Finding::new("fixable", names, message)))
    }

    /// The factors that changed no output in any row. By the rule of three, an event that n trials
    /// did not show has a probability under 3/n, at 95% confidence.
    fn no_effect(&self) -> Option<Finding> {
        let (lists, rows) = (&self.result.lists, self.rows);
        let unseen = lists
            .total
            .as_ref()
            .or(lists.shapley.as_ref())?
            .iter()
            .filter(|e| e.value.estimate == 0.0 && e.value.se == 0.0);
        let names: Vec<String> = unseen.flat_map(|entry| entry.inputs.clone()).collect();
        let message = format!(
            "No effect of {} was seen in {} rows; one may still act in up to {} of all cases.",
            words::join(&names, "or", 8),
            count(rows),
            percent((3.0 / rows as f64).min(1.0))
        );
        (!names.is_empty()).then(|| Finding::new("no-effect", names, message))
    }
}
