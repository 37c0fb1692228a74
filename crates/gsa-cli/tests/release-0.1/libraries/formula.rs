use std::error::Error;
use std::fmt::Debug;
use std::hash::Hash;
use std::ops::Range;

use gsa_core::{Cube, Model};
use gsa_formula::{ErrorKind, Formula, FormulaError};

use crate::Tested;

functions! {
    Formula::parse(&str, &[&str], Option<&[&str]>) -> Result<Formula, FormulaError>;
    Formula::output_names(&Formula) -> &[String];
    Formula::unused_inputs(&Formula) -> Vec<usize>;
    FormulaError::kind(&FormulaError) -> ErrorKind;
    FormulaError::span(&FormulaError) -> Option<Range<usize>>;
}

variants! {
    ErrorKind {
        Empty, UnknownCharacter, BadNumber, Syntax, Unbalanced, ImplicitProduct, ChainedComparison,
        UnknownName, UnknownFunction, ArgumentCount, DuplicateName, TooDeep, TooLong, UnknownOutput,
        BadOutputList,
    }
}

traits! {
    [Model + Clone + Debug + Send] for Formula;
    [Error + Clone + Eq + Send + Sync] for FormulaError;
    [Copy + Debug + Eq + Hash] for ErrorKind;
}

#[test]
fn a_formula_is_a_model() -> Tested {
    let formula = Formula::parse("s = a + b; p = s * a^2", &["a", "b", "c"], Some(&["p"]))?;
    assert_eq!(formula.output_names(), ["p"]);
    assert_eq!(formula.unused_inputs(), [2]);
    let mut p = [0.0; 2];
    formula.evaluate(&[&[1.0, 2.0], &[3.0, 4.0], &[0.0, 0.0]], &mut [&mut p])?;
    assert_eq!(p, [4.0, 24.0]);

    let cube =
        Cube { dimension: 1, first: &[1.0, 3.0, 0.0], second: &[2.0, 4.0, 0.0], masks: &[1; 3] };
    let mut corners = [0.0; 2];
    assert!(!formula.evaluate_cube(&cube, &mut [&mut corners]) || corners == p);

    let error = Formula::parse("a + q", &["a"], None).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::UnknownName, Some(4..5)));
    Ok(())
}
