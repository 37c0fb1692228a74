use std::error::Error;
use std::fmt::Debug;
use std::ops::ControlFlow;

use gsa_core::SetFunction;
use gsa_models::gsa_stats::design::Estimator;
use gsa_models::gsa_stats::{self, Design, Index, Input, Inputs, ModelError, Options, Plan};
use gsa_models::linear::{
    self, Baseline, BlockAdditive, ConditionalVariances, Group, LinearError, LinearGaussian,
};
use gsa_models::network::{BooleanNetwork, NetworkError, NetworkModel, State};
use gsa_models::{
    Builtin, CellFate, GFunction, Ishigami, Model, ParameterError, Permutation, PhageLambda,
    PlateBuckling, TrueIndices,
};

use crate::{Tested, assert_near};

type Rule = fn(&State) -> bool;
type Progress = fn(u64, u64) -> ControlFlow<()>;

functions! {
    Ishigami::new(f64, f64) -> Result<Ishigami, ParameterError>;
    GFunction::new(Vec<f64>) -> Result<GFunction, ParameterError>;
    Permutation::new(usize, Estimator) -> Result<Permutation, gsa_stats::Error>;
    Permutation::winding_stairs(usize, Estimator) -> Result<Permutation, gsa_stats::Error>;
    Permutation::with_steps(Permutation, Vec<u32>) -> Result<Permutation, gsa_stats::Error>;
    Baseline::new(&[f64], &[f64]) -> Result<Baseline, LinearError>;
    Baseline::conditional_variances(&Baseline) -> Result<SetFunction, LinearError>;
    Baseline::exact_permutations(&Baseline) -> Result<Vec<f64>, LinearError>;
    Baseline::random_permutations(&Baseline, usize, u64) -> Result<Vec<f64>, LinearError>;
    BlockAdditive::new(Vec<(Vec<usize>, f64)>) -> Result<BlockAdditive, LinearError>;
    BlockAdditive::variance(&BlockAdditive) -> f64;
    BlockAdditive::per_input(&BlockAdditive, &[Vec<f64>]) -> Result<Vec<f64>, LinearError>;
    BlockAdditive::sobol(&BlockAdditive, &[SetFunction], &[usize]) -> Result<f64, LinearError>;
    ConditionalVariances::new(SetFunction) -> Result<ConditionalVariances, LinearError>;
    ConditionalVariances::variance(&ConditionalVariances) -> f64;
    ConditionalVariances::first_order(&ConditionalVariances) -> Vec<f64>;
    ConditionalVariances::total(&ConditionalVariances) -> Vec<f64>;
    ConditionalVariances::sobol(&ConditionalVariances) -> SetFunction;
    ConditionalVariances::shapley(&ConditionalVariances) -> Vec<f64>;
    LinearGaussian::new(&[f64], &[f64]) -> Result<LinearGaussian, LinearError>;
    LinearGaussian::input_count(&LinearGaussian) -> usize;
    LinearGaussian::variance(&LinearGaussian) -> f64;
    LinearGaussian::groups(&LinearGaussian) -> &[Group];
    LinearGaussian::first_order(&LinearGaussian) -> Vec<f64>;
    LinearGaussian::total(&LinearGaussian) -> Vec<f64>;
    LinearGaussian::shapley(&LinearGaussian) -> Vec<f64>;
    LinearGaussian::shapley_with_progress(&LinearGaussian, Progress) -> Result<Vec<f64>, LinearError>;
    LinearGaussian::conditional_variance(&LinearGaussian, &[usize]) -> Result<f64, LinearError>;
    LinearGaussian::conditional_variances(&LinearGaussian) -> Result<SetFunction, LinearError>;
    Group::inputs(&Group) -> &[usize];
    Group::share(&Group) -> f64;
    Group::sobol(&Group) -> Result<SetFunction, LinearError>;
    Group::conditional_variances(&Group) -> Result<SetFunction, LinearError>;
    BooleanNetwork::new() -> BooleanNetwork;
    BooleanNetwork::node(BooleanNetwork, &str, Rule) -> BooleanNetwork;
    BooleanNetwork::unweighted_node(BooleanNetwork, &str, Rule) -> BooleanNetwork;
    BooleanNetwork::fixed_node(BooleanNetwork, &str) -> BooleanNetwork;
    BooleanNetwork::outcome(BooleanNetwork, &str, Rule) -> BooleanNetwork;
    BooleanNetwork::plan(&BooleanNetwork, &[&str]) -> Result<NetworkModel, NetworkError>;
    NetworkModel::input_names(&NetworkModel) -> &[String];
    NetworkModel::output_names(&NetworkModel) -> &[String];
}
const _: [usize; 3] =
    [linear::MAX_GROUP_INPUTS, linear::MAX_SOBOL_INPUTS, linear::MAX_TABLE_INPUTS];

variants! {
    ParameterError {
        OutOfRange { name: &'static str, value: f64, expected: &'static str },
        Empty { name: &'static str },
    }
    LinearError {
        SizeMismatch { coefficients: usize, entries: usize },
        NonFiniteCoefficient { input: usize },
        NonFiniteCovariance { row: usize, column: usize },
        Unsymmetric { row: usize, column: usize, upper: f64, lower: f64 },
        Indefinite { smallest_eigenvalue: f64 },
        GroupTooLarge { first: usize, inputs: usize, limit: usize },
        TooManyToList { inputs: usize, limit: usize },
        UnknownInput { input: usize, count: usize },
        InvalidVariance { position: usize, value: f64 },
        RepeatedInput { input: usize },
        BlockMismatch { block: usize },
        NoVariance, VarianceOutOfRange, NoPermutation, Interrupted,
    }
    NetworkError {
        DuplicateName { name: String }, UnknownNode { name: String }, NoOutcome,
        TooManyNodes { count: usize, limit: usize }, TooManyStates { limit: usize },
        TooManyOperations { limit: usize }, Unsettled { outcome: String, state: Vec<String> },
    }
}

traits! {
    [Builtin + Clone + Debug + Default] for CellFate, GFunction, Ishigami, PhageLambda, PlateBuckling;
    [TrueIndices + PartialEq] for GFunction, Ishigami;
    [Copy] for Ishigami, PhageLambda, PlateBuckling;
    [Design + Clone + Debug] for Permutation;
    [Model + Clone + Debug] for NetworkModel;
    [Debug + Default] for BooleanNetwork;
    [Clone + Debug] for Baseline, BlockAdditive, ConditionalVariances, Group, LinearGaussian;
    [Error + Clone + PartialEq + Send + Sync] for LinearError, NetworkError, ParameterError;
}

/// A user's model, which wraps a built-in one.
struct Wrapped(Ishigami);

impl Model for Wrapped {
    fn input_count(&self) -> usize {
        3
    }

    fn output_count(&self) -> usize {
        1
    }

    fn evaluate(&self, inputs: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), ModelError> {
        self.0.evaluate(inputs, outputs)
    }
}

impl Builtin for Wrapped {
    fn inputs(&self) -> Vec<Input> {
        self.0.inputs()
    }

    fn output_names(&self) -> Vec<String> {
        self.0.output_names()
    }
}

impl TrueIndices for Wrapped {
    fn variance(&self) -> f64 {
        self.0.variance()
    }

    fn sobol(&self, set: &[usize]) -> f64 {
        self.0.sobol(set)
    }

    fn first_order(&self) -> Vec<f64> {
        self.0.first_order()
    }

    fn total(&self) -> Vec<f64> {
        self.0.total()
    }

    fn shapley(&self) -> Vec<f64> {
        self.0.shapley()
    }

    fn total_interaction(&self, i: usize, j: usize) -> f64 {
        self.0.total_interaction(i, j)
    }
}

#[test]
fn the_permutation_design_finds_the_true_shapley_effects() -> Tested {
    let model: Box<dyn Builtin> = Box::new(Wrapped(Ishigami::new(7.0, 0.1)?));
    let truth: &dyn TrueIndices = &Wrapped(Ishigami::default());
    assert_near(&truth.shapley(), &[0.4357, 0.4424, 0.1218], 1e-4);
    let design = Permutation::new(3, Estimator::Symmetric)?;
    let plan = Plan::new(Inputs::new(model.inputs())?, design, &Options::default())?;
    assert_near(&plan.run(&*model)?.output(0)?.values(Index::Shapley)?, &truth.shapley(), 0.05);
    Ok(())
}

#[test]
fn linear_models_and_networks_are_exact() -> Tested {
    let (beta, covariance) = ([1.0, 1.0], [1.0, 0.5, 0.5, 2.0]);
    let model = LinearGaussian::new(&beta, &covariance)?;
    assert_near(&model.first_order(), &[0.5625, 0.78125], 1e-14);
    assert_near(&model.shapley(), &[0.390625, 0.609375], 1e-14);
    assert_near(&Baseline::new(&beta, &covariance)?.exact_permutations()?, &model.shapley(), 1e-14);

    let race = BooleanNetwork::new()
        .node("a", |on| on["a"] || !on["b"])
        .node("b", |on| on["b"] || !on["a"])
        .outcome("a first", |on| on["a"])
        .plan(&[])?;
    assert_eq!(race.input_names(), ["a+", "a-", "b+", "b-"]);
    let mut chance = [0.0];
    race.evaluate(&[&[3.0], &[1.0], &[1.0], &[1.0]], &mut [&mut chance])?;
    assert_near(&chance, &[0.75], 1e-14);
    Ok(())
}
