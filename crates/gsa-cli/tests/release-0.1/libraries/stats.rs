use std::fmt::{Debug, Display};
use std::ops::Range;
use std::sync::Arc;

use gsa_core::{Cube, Decomposition, Form, Mixtures, Row, Runs};
use gsa_stats::design::{
    Chance, CurveOptions, Estimator, Fast, Fixing, Full, MAX_PAIR_FACTORS, Pairs, Radial, RbdFast,
    Saltelli, SmallClosed, Superset,
};
use gsa_stats::surrogate::{Benefit, ControlVariate, Surrogate};
use gsa_stats::{
    Analysis, Contrast, Design, Distribution, DistributionError, DominantRuns, Error, Estimate,
    Estimates, Evaluator, Failure, FnModel, Graph, Hypothesis, Index, Input, Inputs, LeadingTerms,
    List, Model, ModelError, OnFailure, Options, Plan, Sampler, Scale, Schedule, Sets, Source,
    Verdict,
};

use crate::{Tested, assert_near};

type Stated = Result<Distribution, DistributionError>;

functions! {
    Distribution::constant(f64) -> Stated;
    Distribution::uniform(f64, f64) -> Stated;
    Distribution::log_uniform(f64, f64) -> Stated;
    Distribution::integer(f64, f64) -> Stated;
    Distribution::normal(f64, f64) -> Stated;
    Distribution::log_normal(f64, f64) -> Stated;
    Distribution::log_normal_from_moments(f64, f64) -> Stated;
    Distribution::triangular(f64, f64, f64) -> Stated;
    Distribution::beta(f64, f64, f64, f64) -> Stated;
    Distribution::gamma(f64, f64) -> Stated;
    Distribution::weibull(f64, f64) -> Stated;
    Distribution::exponential(f64) -> Stated;
    Distribution::gumbel(f64, f64) -> Stated;
    Distribution::discrete(&[f64], Option<&[f64]>) -> Stated;
    Distribution::truncated(Distribution, f64, f64) -> Stated;
    Distribution::shifted(Distribution, f64) -> Stated;
    Distribution::from_quantiles(fn(&mut [f64])) -> Distribution;
    Distribution::quantile(&Distribution, f64) -> f64;
    Distribution::quantiles(&Distribution, &mut [f64]);
    Distribution::cdf(&Distribution, f64) -> f64;
    Distribution::mean(&Distribution) -> f64;
    Distribution::as_constant(&Distribution) -> Option<f64>;
    Distribution::is_discrete(&Distribution) -> bool;
    DistributionError::parameter(&DistributionError) -> &'static str;

    Input::new(String, Distribution) -> Input;
    Input::in_group(Input, &str) -> Input;
    Inputs::new(Vec<Input>) -> Result<Inputs, Error>;
    Inputs::with_correlation(Inputs, &[f64]) -> Result<Inputs, Error>;
    Inputs::regrouped(&Inputs, fn(usize) -> Option<String>) -> Result<Inputs, Error>;
    Inputs::as_slice(&Inputs) -> &[Input];
    Inputs::factor_names(&Inputs) -> &[String];
    Inputs::factor_count(&Inputs) -> usize;
    Inputs::factor_of(&Inputs) -> &[Option<usize>];
    Inputs::has_correlation(&Inputs) -> bool;
    Inputs::has_dependent_factors(&Inputs) -> bool;

    Full::new(usize, Estimator) -> Result<Full, Error>;
    Full::in_order_of(Full, &dyn Design) -> Option<Full>;
    Pairs::new(usize) -> Result<Pairs, Error>;
    Radial::new(usize) -> Result<Radial, Error>;
    Saltelli::new(usize) -> Result<Saltelli, Error>;
    SmallClosed::correlation_1(usize, &[usize]) -> Result<SmallClosed, Error>;
    SmallClosed::correlation_2(usize, &[usize]) -> Result<SmallClosed, Error>;
    Superset::new(usize, &[usize]) -> Result<Superset, Error>;
    Fast::new(usize, CurveOptions) -> Result<Fast, Error>;
    RbdFast::new(usize, CurveOptions) -> Result<RbdFast, Error>;
    Fixing::new(usize, CurveOptions) -> Result<Fixing, Error>;
    Chance::of(Row, u64) -> Chance;
    Chance::score(&mut Chance) -> f64;
    Chance::permutation(&mut Chance, u32) -> Vec<u32>;

    Options::validate(&Options) -> Result<(), Error>;
    Schedule::new(Arc<dyn Design>, &Options) -> Result<Schedule, Error>;
    Schedule::design(&Schedule) -> &dyn Design;
    Schedule::options(&Schedule) -> &Options;
    Schedule::batch_count(&Schedule) -> usize;
    Schedule::run_count(&Schedule, u64) -> u64;
    Schedule::locate(&Schedule, u64) -> (u64, usize);
    Plan::new(Inputs, Radial, &Options) -> Result<Plan, Error>;
    Plan::with_schedule(Inputs, Schedule) -> Result<Plan, Error>;
    Plan::inputs(&Plan) -> &Inputs;
    Plan::schedule(&Plan) -> &Schedule;
    Plan::run_count(&Plan) -> u64;
    Plan::points(&Plan, Range<u64>) -> Vec<Vec<f64>>;
    Plan::point(&Plan, u64) -> Vec<f64>;
    Plan::run(&Plan, &dyn Model) -> Result<Analysis, Error>;
    Plan::run_with_control_variate(&Plan, &dyn Model) -> Result<Analysis, Error>;
    Evaluator::new(&Plan, &dyn Model) -> Result<Evaluator, Error>;
    Failure::of(&dyn Source, Vec<u64>, Option<(usize, f64)>, Option<String>) -> Error;

    Analysis::new(Schedule, usize) -> Result<Analysis, Error>;
    Analysis::check_memory(&Schedule, usize) -> Result<(), Error>;
    Analysis::with_control_variate(Analysis, ControlVariate) -> Result<Analysis, Error>;
    Analysis::extend(&mut Analysis, &mut dyn Source, u64, fn(&Analysis)) -> Result<(), Error>;
    Analysis::output(&Analysis, usize) -> Result<Estimates, Error>;
    Analysis::aggregate(&Analysis, Index) -> Result<Vec<Estimate>, Error>;
    Analysis::schedule(&Analysis) -> &Schedule;
    Analysis::output_count(&Analysis) -> usize;
    Analysis::rows(&Analysis) -> u64;
    Analysis::dropped_rows(&Analysis) -> u64;
    Analysis::failed_runs(&Analysis) -> &[u64];

    Estimates::with_scale(Estimates, Scale) -> Estimates;
    Estimates::mean(&Estimates) -> Estimate;
    Estimates::variance(&Estimates) -> Estimate;
    Estimates::sample(&Estimates) -> &[f64];
    Estimates::list(&Estimates, Index) -> Result<List, Error>;
    Estimates::values(&Estimates, Index) -> Result<Vec<f64>, Error>;
    Estimates::coarseness(&Estimates) -> f64;
    Estimates::contrast(&Estimates, &Contrast) -> Result<Estimate, Error>;
    Estimates::mean_dimension(&Estimates) -> Result<Estimate, Error>;
    Estimates::covariance(&Estimates, Index) -> Result<Vec<f64>, Error>;
    Estimates::covariance_from_totals(&Estimates, Index) -> Result<Vec<f64>, Error>;
    Estimates::dominant_runs(&Estimates) -> Vec<DominantRuns>;
    Estimates::test(&Estimates, &Hypothesis) -> Result<Verdict, Error>;
    Estimates::test_all(&Estimates, &[Hypothesis]) -> Result<Vec<Verdict>, Error>;
    Estimates::leading_terms(&Estimates, f64) -> Result<Option<LeadingTerms>, Error>;
    Estimates::benefit(&Estimates) -> Option<Benefit>;
    List::sets(&List) -> &Sets;
    List::to_vec(&List) -> Vec<Estimate>;
    List::select(&List, Range<usize>) -> Vec<Estimate>;
    List::p_value(&List, usize) -> Option<f64>;
    List::largest(&List, usize) -> Vec<usize>;
    Contrast::of(Index, &[usize]) -> Contrast;
    Contrast::plus(Contrast, f64, Index, &[usize]) -> Contrast;
    Contrast::check(&Contrast, &dyn Design) -> Result<(), Error>;
    Hypothesis::nonzero(Index, &[usize]) -> Hypothesis;
    Hypothesis::interaction(usize) -> Hypothesis;
    Hypothesis::contribution(&[Vec<usize>], f64) -> Hypothesis;
    Hypothesis::greater(Index, &[usize], &[usize]) -> Hypothesis;
    Hypothesis::above(Contrast, f64) -> Hypothesis;
    Hypothesis::check(&Hypothesis, &dyn Design) -> Result<(), Error>;
    gsa_stats::holm(&[f64], usize) -> Vec<f64>;
    gsa_stats::predicts_failure(&[Vec<f64>], &[Vec<f64>]) -> Vec<(usize, bool)>;
    Graph::new(usize, Vec<(usize, usize)>) -> Graph;
    Graph::blocks(&Graph) -> Vec<Vec<usize>>;
    Graph::cliques(&Graph, usize) -> Option<Vec<Vec<usize>>>;

    Surrogate::fit(&Inputs, &[Vec<f64>], &[f64]) -> Result<Surrogate, Error>;
    ControlVariate::new(&Plan) -> Result<ControlVariate, Error>;
    ControlVariate::at_points(&Inputs, Vec<Vec<f64>>) -> Result<ControlVariate, Error>;
    ControlVariate::check(&ControlVariate, &Schedule, usize) -> Result<(), Error>;
}
const _: ([usize; 3], u64) =
    ([Inputs::MAX, Full::MAX_FACTORS, MAX_PAIR_FACTORS], Options::MAX_ROWS);

fields! {
    Input { name: String, distribution: Distribution, group: Option<String> }
    Options {
        n: u64, sampler: Sampler, seed: u64, batches: Option<usize>, level: f64, simultaneous: bool,
        negligible: f64, on_failure: OnFailure, max_memory: u64,
    }
    CurveOptions { curve_points: Option<usize>, harmonics: Option<usize> }
    Failure {
        runs: Vec<u64>, points: Option<Vec<Vec<f64>>>, output: Option<(usize, f64)>,
        reason: Option<String>,
    }
    Estimate { value: f64, se: f64, low: f64, high: f64 }
    Verdict { estimate: Estimate, statistic: f64, p_value: f64, shown_share: f64 }
    LeadingTerms { terms: Vec<Vec<usize>>, p_value: f64 }
    DominantRuns { runs: Vec<(u64, f64)>, factor: Option<usize>, part: f64 }
    Benefit { r_squared: f64, terms: usize, gain: f64 }
    Surrogate { decomposition: Decomposition, r_squared: f64, terms: usize }
}

variants! {
    Estimator { Symmetric, Jansen }
    Sampler { Sobol, SobolSingle, Random }
    OnFailure { Stop, Drop }
    Scale { Share, Variance }
    Error {
        Option { key: &'static str, problem: String },
        Limit { what: &'static str, limit: usize, found: usize, way_out: &'static str },
        NoFactors, DuplicateName(String), Correlation(String), Mismatch(String),
        Failed(Box<Failure>), Model(ModelError), TooFewRows { kept: u64, rows: u64 },
        NoVariance { value: f64 }, Overflow,
        NotGiven { design: String, index: Index, of_this_set: bool },
    }
}

traits! {
    [Design + Clone + Debug] for Fast, Fixing, Full, Pairs, Radial, RbdFast, Saltelli, SmallClosed, Superset;
    [Copy + Debug + Default + Eq] for CurveOptions, Estimator, OnFailure, Sampler, Scale;
    [Copy + Debug + PartialEq] for Benefit, Estimate, Verdict;
    [Clone + Debug + PartialEq] for Contrast, DominantRuns, Graph, Hypothesis, LeadingTerms, Options;
    [Clone + Debug + Send + Sync] for Analysis, Chance, ControlVariate, Distribution, Estimates,
        Failure, Input, Inputs, List, Plan, Schedule, Surrogate;
    [Default] for Contrast, Options;
    [Display] for Distribution, Failure;
    [Source + Copy] for Evaluator;
    [std::error::Error + Send + Sync + From<ModelError>] for Error;
    [std::error::Error + Send + Sync + Clone + Eq] for DistributionError;
}

/// The first-order and total shares of `function` on the unit cube.
const FIRST_ORDER: [f64; 3] = [0.3, 0.3, 0.3];
const TOTAL: [f64; 3] = [0.3, 0.4, 0.4];

fn function(x: &[f64]) -> f64 {
    x[0] + 2.0 * x[1] * x[2]
}

fn plan(design: impl Design + 'static) -> Result<Plan, Box<dyn std::error::Error>> {
    let unit = Distribution::uniform(0.0, 1.0)?;
    let inputs = Inputs::new(["a", "b", "c"].map(|name| Input::new(name, unit.clone())))?;
    let mut options = Options::default();
    options.seed = 7;
    Ok(Plan::new(inputs, design, &options)?)
}

/// A user's model that also writes the optional methods.
struct Function;

impl Model for Function {
    fn input_count(&self) -> usize {
        3
    }

    fn output_count(&self) -> usize {
        1
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        FnModel::new(3, function).evaluate(inputs, outputs)
    }

    fn evaluate_cube(&self, _: &Cube<'_>, _: &mut [&mut [f64]]) -> bool {
        false
    }

    fn schedules_itself(&self) -> bool {
        true
    }

    fn failure_reason(&self, _: &[f64]) -> Option<String> {
        None
    }
}

/// A user's design, with only the required methods: Jansen's total index of factor 0.
struct FirstTotal(Mixtures);

impl Design for FirstTotal {
    fn name(&self) -> &str {
        "first-total"
    }

    fn factor_count(&self) -> usize {
        3
    }

    fn runs_per_row(&self) -> usize {
        self.0.run_count()
    }

    fn runs(&self, _: Row) -> Runs<'_> {
        Runs::Mixtures(&self.0)
    }

    fn statistic_count(&self) -> usize {
        3
    }

    fn add_row(&self, _: Row, y: &mut [f64], sums: &mut [f64]) {
        sums[0] += (y[0] + y[2]) / 2.0;
        sums[1] += (y[0] - y[1]).powi(2) / 2.0;
        sums[2] += (y[0] - y[2]).powi(2) / 2.0;
    }

    fn variance(&self, means: &[f64]) -> f64 {
        means[2]
    }

    fn gives(&self, index: Index) -> Option<(Sets, Form)> {
        (index == Index::SetTotal).then(|| (Sets::One(vec![0]), Form::Squares))
    }

    fn indices(&self, _: Index, means: &[f64]) -> Vec<f64> {
        vec![means[1]]
    }
}

functions! {
    Design::continues_rows(&FirstTotal) -> bool;
    Design::allows_dependence(&FirstTotal) -> bool;
    Design::expected_row(&FirstTotal, &Decomposition) -> Option<Vec<f64>>;
    Design::centre(&FirstTotal, &mut [f64], f64);
    Source::points(&Stored, &[u64]) -> Option<Vec<Vec<f64>>>;
    Source::failure_reason(&Stored, u64) -> Option<String>;
    Source::number(&Stored, u64) -> u64;
}

/// A user's source, with only the required methods.
struct Stored(Vec<f64>);

impl Source for Stored {
    fn output_count(&self) -> usize {
        1
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        outputs[0].copy_from_slice(&self.0[runs.start as usize..runs.end as usize]);
        Ok(())
    }
}

#[test]
fn a_study_gives_lists_contrasts_and_tests() -> Tested {
    let analysis = plan(Full::new(3, Estimator::Symmetric)?)?.run(&Function)?;
    let y = analysis.output(0)?;
    assert_near(&y.values(Index::FirstOrder)?, &FIRST_ORDER, 0.02);
    let total = y.list(Index::Total)?.to_vec()[1];
    assert_near(&[total.value], &[0.4021494977097084], 1e-12);
    assert!(total.low < total.value && total.value < total.high);

    let gap = Contrast::of(Index::Total, &[1]).plus(-1.0, Index::FirstOrder, &[1]);
    assert_near(&[y.contrast(&gap)?.value], &[0.1], 0.01);
    assert!(y.test(&Hypothesis::interaction(1))?.p_value < 0.01);
    assert!(y.test(&Hypothesis::interaction(0))?.p_value > 0.5);
    assert_eq!(y.covariance(Index::Shapley)?.len(), 9);
    assert_near(&[y.with_scale(Scale::Variance).values(Index::Total)?[0]], &[1.0 / 12.0], 0.005);

    assert_eq!(gsa_stats::holm(&[0.25, 0.125], 2), [0.25, 0.25]);
    assert_eq!(Graph::new(3, [(1, 2)]).blocks(), [vec![0], vec![1, 2]]);
    Ok(())
}

#[test]
fn a_users_design_reads_a_users_source() -> Tested {
    let mut mixtures = Mixtures::new(3);
    mixtures.push(0, [], 1);
    mixtures.push(0, [0], 1);
    mixtures.push(1, [], 0);
    let plan = plan(FirstTotal(mixtures))?;
    let mut source = Stored((0..plan.run_count()).map(|run| function(&plan.point(run))).collect());
    let mut analysis = Analysis::new(plan.schedule().clone(), 1)?;
    analysis.extend(&mut source, 1024, |_| {})?;
    assert_near(&analysis.output(0)?.values(Index::SetTotal)?, &TOTAL[..1], 0.02);
    assert!(matches!(analysis.output(0)?.values(Index::Shapley), Err(Error::NotGiven { .. })));

    source.0[4] = f64::NAN;
    let failed = Analysis::new(plan.schedule().clone(), 1)?.extend(&mut source, 1024, |_| {});
    assert!(matches!(failed, Err(Error::Failed(failure)) if failure.runs == [4]));
    Ok(())
}

#[test]
fn what_only_the_library_offers_keeps_its_values() -> Tested {
    let value = |plan: Plan, index| plan.run(&Function)?.output(0)?.values(index);
    let values = [
        value(plan(SmallClosed::correlation_1(3, &[1])?)?, Index::Closed)?[0],
        value(plan(SmallClosed::correlation_2(3, &[1])?)?, Index::Closed)?[0],
        value(plan(Superset::new(3, &[1, 2])?)?, Index::Superset)?[0],
    ];
    assert_near(&values, &[0.3125381483974108, 0.32476083624559293, 0.09411274042231203], 1e-12);
    let mut chance = Chance::of(Row { seed: 1, number: 2 }, 3);
    assert_eq!((chance.score(), chance.permutation(4)), (0.024171007965277158, vec![3, 0, 2, 1]));
    Ok(())
}

#[test]
fn a_polynomial_chaos_fits_a_polynomial() -> Tested {
    let plan = plan(Radial::new(3)?)?;
    let analysis = plan.run_with_control_variate(&Function)?;
    assert_near(&analysis.output(0)?.values(Index::Total)?, &TOTAL, 1e-6);
    assert!(analysis.output(0)?.benefit().unwrap().r_squared > 0.99);

    let points: Vec<Vec<f64>> = (0..128).map(|row| plan.point(5 * row)).collect();
    let columns: Vec<Vec<f64>> = (0..3).map(|j| points.iter().map(|x| x[j]).collect()).collect();
    let outputs: Vec<f64> = points.iter().map(|x| function(x)).collect();
    let fit = Surrogate::fit(plan.inputs(), &columns, &outputs)?;
    assert_near(&[fit.decomposition.variance()], &[5.0 / 18.0], 1e-6);
    Ok(())
}
