//! Faulty text gets an error that points at the fault and says how to mend it.

use gsa_formula::ErrorKind::*;
use gsa_formula::Formula;
use proptest::prelude::*;

use crate::{run, seeded};

#[test]
fn each_fault_has_its_kind_place_and_remedy() {
    let cases = [
        ("# nothing", Empty, "# nothing", "write an expression"),
        ("x × 2", UnknownCharacter, "×", "write `*`"),
        ("x·x", UnknownCharacter, "·", "write `*`"),
        ("x²", UnknownCharacter, "²", "x^2"),
        ("np.sin(x)", UnknownCharacter, ".", "no prefix"),
        ("x > 0 && x < 1", UnknownCharacter, "&", "`and`"),
        ("1.2.3", BadNumber, "1.2.3", "not a number"),
        ("1e2.5", BadNumber, "1e2.5", "not a number"),
        ("1e999", BadNumber, "1e999", "too large"),
        ("x + # more", Syntax, "+", "put a value after it"),
        ("x * / 2", Syntax, "/", "where a value belongs"),
        ("1,5 * x", Syntax, ",", "1.5"),
        ("if(x = 1, 2, 3)", Syntax, "=", "`==`"),
        ("1 if x else 2", Syntax, "if", "if(condition"),
        ("2 * not x", Syntax, "not", "parentheses"),
        ("2 * or", Syntax, "or", "back quotes"),
        ("a = x\n - 1", Syntax, "-", "end of that line"),
        ("a = (x + 1\nb = a", Unbalanced, "(", "never closed"),
        ("sin(x", Unbalanced, "(", "never closed"),
        ("x)", Unbalanced, ")", "closes nothing"),
        ("`x + 1", Unbalanced, "`", "never closed"),
        ("2x", ImplicitProduct, "x", "`*`"),
        ("2e", ImplicitProduct, "e", "`*`"),
        ("(x)(x)", ImplicitProduct, "(", "`*`"),
        ("x(1 + x)", ImplicitProduct, "x", "`*`"),
        ("0 < x + 1 <= 2", ChainedComparison, "<=", "a < x and x < b"),
        ("2 * Lenght", UnknownName, "Lenght", "did you mean `length`?"),
        ("2 * PI", UnknownName, "PI", "did you mean `pi`?"),
        ("2 * flow rate", UnknownName, "flow", "back quotes, as `flow rate`"),
        ("sin x", UnknownName, "sin", "`sin(…)`"),
        ("a = b\nb = x", UnknownName, "b", "a line above"),
        ("sqr(x)", UnknownFunction, "sqr", "did you mean `sqrt`?"),
        ("bessel(x)", UnknownFunction, "bessel", "there are abs, acos"),
        ("1 + log(x, 2)", ArgumentCount, "log(x, 2)", "ln(x) / ln(b)"),
        ("min(x)", ArgumentCount, "min(x)", "2 or more"),
        ("if()", ArgumentCount, "if()", "3 arguments"),
        ("x = 2", DuplicateName, "x", "an input"),
        ("a = 1\na = 2", DuplicateName, "a", "an earlier line"),
        ("x\n2", DuplicateName, "2", "without a name"),
        ("a = e * x\ne = 0.3", DuplicateName, "e", "a constant"),
    ];
    for (text, kind, place, remedy) in cases {
        let error = Formula::parse(text, &["x", "length", "flow rate", "or"], None).unwrap_err();
        assert_eq!((error.kind(), &text[error.span().unwrap()]), (kind, place), "{text}: {error}");
        assert!(error.to_string().contains(remedy), "{text}: {error}");
    }
}

#[test]
fn a_name_that_could_mean_two_things_is_refused() {
    let kind = |text, inputs| Formula::parse(text, inputs, None).unwrap_err().kind();
    assert_eq!(kind("not - 1", &["not"]), Syntax);
    assert_eq!(kind("2 * y\nz = y", &["y"]), DuplicateName);
    assert_eq!(kind("x", &["x", "x"]), DuplicateName);
}

#[test]
fn faulty_outputs_have_no_place_in_the_text() {
    let cases: [(&[&str], _, _); 4] = [
        (&["dept"], UnknownOutput, "did you mean `depth`?"),
        (&["x"], UnknownOutput, "left of"),
        (&["depth", "depth"], BadOutputList, "twice"),
        (&[], BadOutputList, "empty"),
    ];
    for (outputs, kind, remedy) in cases {
        let error = Formula::parse("depth = x", &["x"], Some(outputs)).unwrap_err();
        assert_eq!((error.kind(), error.span()), (kind, None));
        assert!(error.to_string().contains(remedy), "{error}");
    }
}

fn garbage() -> impl Strategy<Value = String> {
    let pieces =
        "x|x|x|y|é|e|1|2.5|0|.|+|-|*|/|^|(|(|)|)|,|=|<|==|;| |\n|#|`|if(|min(|ln(|not | or ";
    let piece = prop_oneof![
        20 => prop::sample::select(pieces.split('|').collect::<Vec<_>>()).prop_map(String::from),
        1 => any::<char>().prop_map(String::from),
    ];
    prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat())
}

proptest! {
    #![proptest_config(seeded(30_000))]

    #[test]
    fn garbage_runs_or_gets_an_error_inside_the_text(text in garbage()) {
        match Formula::parse(&text, &["x", "é"], None) {
            Ok(formula) => prop_assert_eq!(run(&formula, &[vec![1.0; 9], vec![2.0; 9]]).len(), 1),
            Err(error) => prop_assert!(text.get(error.span().unwrap()).is_some()),
        }
    }
}
