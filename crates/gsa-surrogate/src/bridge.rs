//! Makes and reads the types of gsa-stats that have no public constructor.

use std::sync::LazyLock;

use gsa_stats::design::{Estimator, Full};
use gsa_stats::*;

static BLANKS: LazyLock<(Verdict, LeadingTerms)> = LazyLock::new(|| {
    let inputs = Inputs::new([Input::new("x", Distribution::uniform(0.0, 1.0).unwrap())]).unwrap();
    let plan = Plan::new(inputs, Full::new(1, Estimator::Jansen).unwrap(), &Options::default());
    let analysis = plan.unwrap().run(&FnModel::new(1, |x| x[0])).unwrap();
    let y = analysis.output(0).unwrap();
    (
        y.test(&Hypothesis::nonzero(Index::Total, &[0])).unwrap(),
        y.leading_terms(0.1).unwrap().unwrap(),
    )
});

pub(crate) fn estimate(value: f64, se: f64, low: f64, high: f64) -> Estimate {
    let mut x = BLANKS.0.estimate;
    (x.value, x.se, x.low, x.high) = (value, se, low, high);
    x
}

pub(crate) fn verdict(estimate: Estimate, statistic: f64, p_value: f64, shown: f64) -> Verdict {
    let mut x = BLANKS.0;
    (x.estimate, x.statistic, x.p_value, x.shown_share) = (estimate, statistic, p_value, shown);
    x
}

pub(crate) fn leading_terms(terms: Vec<Vec<usize>>, p_value: f64) -> LeadingTerms {
    let mut x = BLANKS.1.clone();
    (x.terms, x.p_value) = (terms, p_value);
    x
}

fn parse(text: &str) -> Vec<(f64, Index, Vec<usize>)> {
    let term = |part: &str| {
        let mut words = part.split(']').next()?.split([',', ' ', '[']).filter(|w| !w.is_empty());
        let (weight, name) = (words.next()?.parse().ok()?, words.next()?);
        let index = *Index::ALL.iter().find(|index| format!("{index:?}") == name)?;
        Some((weight, index, words.map(|word| word.parse().ok()).collect::<Option<_>>()?))
    };
    text.split('(').filter_map(term).collect()
}

pub(crate) fn terms(contrast: &Contrast) -> Vec<(f64, Index, Vec<usize>)> {
    parse(&format!("{contrast:?}"))
}

pub(crate) fn claim(hypothesis: &Hypothesis) -> (Contrast, Option<f64>) {
    let text = format!("{hypothesis:?}");
    let (sum, rest) = text.split_once("share: ").unwrap();
    let share = rest.strip_prefix("Some(").and_then(|x| x.split(')').next()?.parse().ok());
    (parse(sum).iter().fold(Contrast::default(), |c, (w, i, set)| c.plus(*w, *i, set)), share)
}
