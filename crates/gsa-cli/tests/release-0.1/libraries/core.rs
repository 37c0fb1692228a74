use std::borrow::Cow;
use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

use gsa_core::{
    ClosedToSobol, Cube, Curves, Decomposition, FnModel, Form, Index, Mixtures, Model, ModelError,
    Operator, Row, Runs, SetFunction, Sets, ShapeError, SobolToShapley, Subset, Then,
    TotalToClosed, Transpose,
};

use crate::{Tested, assert_near};

type Function = fn(&[f64]) -> f64;

functions! {
    TotalToClosed::new(usize) -> Result<TotalToClosed, ShapeError>;
    ClosedToSobol::new(usize) -> Result<ClosedToSobol, ShapeError>;
    SobolToShapley::new(usize) -> Result<SobolToShapley, ShapeError>;
    Operator::times(&Double, &[f64]) -> Result<Vec<f64>, ShapeError>;
    Operator::two_sided(&Double, Vec<f64>) -> Result<Vec<f64>, ShapeError>;
    Operator::transpose(Double) -> Transpose<Double>;
    Operator::then(Double, ClosedToSobol) -> Then<Double, ClosedToSobol>;
    Decomposition::new(f64, Vec<(Vec<usize>, f64)>) -> Decomposition;
    Decomposition::mean(&Decomposition) -> f64;
    Decomposition::variance(&Decomposition) -> f64;
    Decomposition::indices(&Decomposition, Index, &Sets) -> Option<Vec<f64>>;
    Index::name(Index) -> &'static str;
    Index::from_name(&str) -> Option<Index>;
    Sets::len(&Sets) -> usize;
    Sets::is_empty(&Sets) -> bool;
    Sets::members(&Sets, usize) -> Option<Vec<usize>>;
    Sets::position(&Sets, &[usize]) -> Option<usize>;
    FnModel::new(usize, Function) -> FnModel<Function>;
    Runs::draw_count(&Runs) -> usize;
    Runs::fill(&Runs, usize, &[f64], Range<usize>, &mut [f64]);
    Mixtures::new(usize) -> Mixtures;
    Mixtures::push(&mut Mixtures, usize, Vec<usize>, usize);
    Mixtures::run_count(&Mixtures) -> usize;
    Subset::from_bits(usize) -> Subset;
    Subset::of(&[usize]) -> Option<Subset>;
    Subset::bits(Subset) -> usize;
    Subset::len(Subset) -> usize;
    Subset::is_empty(Subset) -> bool;
    SetFunction::new(Vec<f64>) -> Result<SetFunction, ShapeError>;
    SetFunction::factor_count(&SetFunction) -> usize;
    SetFunction::values(&SetFunction) -> &[f64];
    SetFunction::into_values(SetFunction) -> Vec<f64>;
    SetFunction::map(SetFunction, fn(Subset, f64) -> f64) -> SetFunction;
    SetFunction::zeta(SetFunction) -> SetFunction;
    SetFunction::mobius(SetFunction) -> SetFunction;
    SetFunction::superset_zeta(SetFunction) -> SetFunction;
    SetFunction::superset_mobius(SetFunction) -> SetFunction;
    SetFunction::dual(SetFunction) -> SetFunction;
}

fields! {
    Row { seed: u64, number: u64 }
    Cube { dimension: u32, first: &[f64], second: &[f64], masks: &[usize] }
}

variants! {
    Form { Squares, SignedSquares, Products }
    Index {
        FirstOrder, Total, Shapley, Sobol, TotalInteraction, VarianceByOrder, Closed, SetTotal,
        Superset, Dual,
    }
    Sets {
        Singles(usize), Pairs(usize), SinglesAndPairs(usize), All(usize), Orders(usize),
        One(Vec<usize>),
    }
    ModelError { Run { point: usize, reason: String }, Interrupted, Other(Box<dyn Error + Send + Sync>) }
    ShapeError {
        NotPowerOfTwo { len: usize },
        Mismatch { expected: usize, found: usize },
        TooManyFactors { factors: usize },
    }
    Runs<'static> { Cube, Mixtures(&Mixtures), Chain(Cow<[u32]>), Curves(Box<dyn Curves>) }
}

traits! {
    [Operator + Copy + Debug] for TotalToClosed, ClosedToSobol, SobolToShapley,
        Transpose<TotalToClosed>, Then<TotalToClosed, ClosedToSobol>;
    [Copy + Debug + Eq] for Row, Form, Index, ShapeError, Subset;
    [Clone + Debug + PartialEq] for Decomposition, SetFunction, Sets;
    [Clone + Debug] for Mixtures;
    [Copy + Debug] for Cube, FnModel<Function>;
    [Default + Hash + Ord] for Subset;
    [Hash] for Index;
    [Eq] for Sets;
    [Model] for FnModel<Function>;
    [Error + Send + Sync] for ModelError, ShapeError;
}

/// A user's operator on two values.
struct Double;

impl Operator for Double {
    fn shape(&self) -> (usize, usize) {
        (2, 2)
    }

    fn apply(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        out.copy_from_slice(&[2.0 * x[0], 2.0 * x[1]]);
        Ok(())
    }

    fn apply_transpose(&self, x: &[f64], out: &mut [f64]) -> Result<(), ShapeError> {
        self.apply(x, out)
    }
}

struct Ramp;

impl Curves for Ramp {
    fn scores(&self, factor: usize, runs: Range<usize>, scores: &mut [f64]) {
        runs.zip(scores).for_each(|(run, score)| *score = (1 + factor + run) as f64 / 8.0);
    }
}

#[test]
fn operators_chain_with_a_users_own() -> Tested {
    let chain = TotalToClosed::new(2)?.then(ClosedToSobol::new(2)?).then(SobolToShapley::new(2)?);
    assert_near(&chain.then(Double).times(&[0.0, 3.0, 4.0, 5.0])?, &[4.0, 6.0], 1e-14);
    assert_eq!(Double.transpose().two_sided(vec![1.0, 0.0, 0.0, 1.0])?, [4.0, 0.0, 0.0, 4.0]);
    Ok(())
}

#[test]
fn sets_and_their_functions_keep_their_order_and_names() -> Tested {
    const BOTH: Subset = Subset::from_bits(3);
    assert_eq!(BOTH.members().collect::<Vec<usize>>(), [0, 1]);
    let mut terms = SetFunction::new(vec![0.0, 1.0, 2.0, 0.0])?;
    terms[BOTH] = 2.0;
    assert_eq!(terms.zeta()[BOTH], 5.0);

    assert_eq!(Sets::Pairs(3).iter().collect::<Vec<Vec<usize>>>(), [[0, 1], [0, 2], [1, 2]]);
    let known = Decomposition::new(0.0, [(vec![0], 1.0), (vec![0, 1], 2.0)]);
    assert_eq!(known.terms().collect::<Vec<(&[usize], f64)>>().len(), 2);
    assert_eq!(known.indices(Index::Total, &Sets::Singles(2)), Some(vec![3.0, 2.0]));

    let all: &'static [Index] = Index::ALL;
    assert_eq!(
        all[..10].iter().map(|index| index.name()).collect::<Vec<_>>().join(" "),
        "first_order total shapley sobol total_interaction variance_by_order closed set_total \
         superset dual"
    );
    Ok(())
}

#[test]
fn runs_fill_columns() {
    let mut column = [0.0; 2];
    Runs::Curves(Box::new(Ramp)).fill(1, &[], 0..2, &mut column);
    assert_eq!(column, [0.25, 0.375]);
    Runs::Cube.fill(0, &[10.0, 20.0], 0..2, &mut column);
    assert_eq!(column, [10.0, 20.0]);
}
