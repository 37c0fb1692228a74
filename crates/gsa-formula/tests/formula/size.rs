//! Long and deep formulas.

use gsa_formula::{ErrorKind, Formula};

use crate::{run, value};

#[test]
fn nesting_ends_at_256() {
    let nestings = [
        ("(", ")"),
        ("abs(", ")"),
        ("-", ""),
        ("not ", ""),
        ("x^", ""),
        ("0 or 1 and 0 < 0 + x * abs(", ")"),
    ];
    let check = move || {
        for (open, close) in nestings {
            let text = |depth| format!("{}x{}", open.repeat(depth), close.repeat(depth));
            assert_eq!(value(&text(256), &[("x", 1.0)]), 1.0, "{open}");
            for depth in [257, 100_000] {
                let error = Formula::parse(&text(depth), &["x"], None).unwrap_err();
                assert_eq!(error.kind(), ErrorKind::TooDeep, "{open}");
            }
        }
    };
    // The smallest stack in common use is that of the main thread on Windows.
    std::thread::Builder::new().stack_size(1 << 20).spawn(check).unwrap().join().unwrap();
}

#[test]
fn length_is_not_nesting() {
    let n = 100_000;
    let terms: Vec<_> = (1..=n).map(|k| format!("{k} * x")).collect();
    let sum = f64::from(n) * f64::from(n + 1);
    assert_eq!(value(&terms.join(" + "), &[("x", 2.0)]), sum);
    assert_eq!(value(&format!("max({})", terms.join(", ")), &[("x", 2.0)]), 2e5);
    let lines: String = (1..=n).map(|k| format!("s{k} = {k} * x + s{}\n", k - 1)).collect();
    assert_eq!(value(&lines, &[("x", 2.0), ("s0", 0.0)]), sum);
}

#[test]
fn ten_thousand_values_can_be_alive_at_once() {
    let names: Vec<_> = (0..10_000).map(|i| format!("x{i}")).collect();
    let sum = |form: &str| names.iter().map(|x| form.replace('_', x)).collect::<Vec<_>>().join("+");
    let text = format!("total = {}\n{}", sum("2*_"), sum("(total - 2*_)"));
    let names: Vec<_> = names.iter().map(String::as_str).collect();
    let formula = Formula::parse(&text, &names, None).unwrap();
    let column: Vec<_> = (0..75).map(f64::from).collect();
    let expected: Vec<_> = column.iter().map(|x| 2.0 * x * 9_999.0 * 10_000.0).collect();
    assert_eq!(run(&formula, &vec![column; 10_000]), [expected]);
}

#[test]
fn huge_text_gets_a_short_error() {
    let error = |bytes| Formula::parse(&"a".repeat(bytes), &["x"], None).unwrap_err();
    assert_eq!(error((16 << 20) + 1).kind(), ErrorKind::TooLong);
    let unknown = error(1 << 20);
    assert_eq!(unknown.kind(), ErrorKind::UnknownName);
    assert!(unknown.to_string().len() < 200);
}
