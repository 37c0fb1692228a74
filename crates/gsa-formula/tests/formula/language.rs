//! What formulas mean.

use std::f64::consts::{E, PI};

use gsa_core::{Cube, Model};
use gsa_formula::Formula;

use crate::{run, value};

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-x^2", -9.0),
        ("-3^2", -9.0),
        ("2^x^2", 512.0),
        ("2**3**2", 512.0),
        ("2^-x * 4", 0.5),
        ("2^-1^2", 0.5),
        ("(-x)^3", -27.0),
        ("x^-2 * 9", 1.0),
        ("10 - x - 2", 5.0),
        ("36 / x / 2", 6.0),
        ("1 + 2 * x", 7.0),
        ("2 * -x + +1", -5.0),
        ("x - -x", 6.0),
        ("1 + x > 2 * 2", 0.0),
        ("x<-3", 0.0),
        ("not x < 2", 1.0),
        ("not 0 and 0", 0.0),
        ("1 or x and 0", 1.0),
        ("(1 < x) < 2", 1.0),
        ("1.5e+1 + .5 + 2. + 25E-2", 17.75),
        ("min(5, x, 4) + max(1, 2,)", 5.0),
        ("clamp(x, 0, 2) + clamp(x, 4, 5)", 6.0),
        ("mod(-1, x) + 10 * mod(4, -x)", -18.0),
        ("round(x - 0.5) - round(0.5 - x)", 6.0),
        ("sign(-x) + sign(0 * x)", -1.0),
        ("log10(10^x) + log2(2^x) + gamma(x + 2)", 30.0),
    ];
    for (text, expected) in cases {
        assert_eq!(value(text, &[("x", 3.0)]), expected, "{text}");
    }
}

#[test]
fn lines_go_on_after_an_operator_and_inside_parentheses() {
    for text in [
        "a = x +  # more below\n\n 1\nb = a * 2",
        "a = (x\n + 1)\r\na * 2\r\n",
        "a = max(\n  x + 1,\n  0\n)\n(a) * 2",
        "\u{feff}# title\na =\n x + 1; b = 2 * a;",
        "a = x\n(a + 1) * 2",
    ] {
        assert_eq!(value(text, &[("x", 3.0)]), 8.0, "{text}");
    }
}

#[test]
fn any_name_can_be_an_input() {
    assert_eq!(value("ρ * Δt₁ / 流量", &[("ρ", 2.0), ("Δt₁", 6.0), ("流量", 4.0)]), 3.0);
    assert_eq!(value("`flow # (m³/s)` - `not`", &[("flow # (m³/s)", 5.0), ("not", 1.0)]), 4.0);
    assert_eq!(value("gamma(gamma) + if(if, 1, 2)", &[("gamma", 4.0), ("if", 0.0)]), 8.0);
    assert_eq!(value("e * pi + 1e1", &[("e", 2.0), ("pi", 3.0)]), 16.0);
    assert_eq!(value("e * pi + π", &[("x", 0.0)]), E * PI + PI);
    assert_eq!(value("e = 2 * x\ne + 1", &[("x", 1.0)]), 3.0);
    assert_eq!(value("x * y", &[("x", 2.0), ("y", 3.0)]), 6.0);
}

#[test]
fn nan_is_kept_unless_its_branch_is_not_taken() {
    let at_nan = |text| value(text, &[("x", f64::NAN), ("one", 1.0)]);
    let kept = "min(x, 1); min(1, x); max(x, 1); max(1, x); clamp(1, x, 2); x < 1; 1 <= x; x > 1; \
                x >= 1; x == x; x != 1; not x; x and 0; x or 1; 1 and x; 0 or x; if(x, 1, 1); \
                if(one, x, 1); x^0; 1^x; one^x; 0 * x; x - x; sign(x); hypot(1 / 0, x); mod(1, x)";
    for text in kept.split(';') {
        assert!(at_nan(text).is_nan(), "{text}");
    }
    for text in ["if(one, 1, x)", "if(one < 0, x, 1)", "one or x", "not (one < 0 and x)"] {
        assert_eq!(at_nan(text), 1.0, "{text}");
    }
}

#[test]
fn outputs_come_in_the_order_asked() {
    let text = "a = x + 1\nb = a * a\nsame = x\nfive = 5\nc = z\nagain = a * a";
    let names = ["b", "five", "a", "same", "again"];
    let formula = Formula::parse(text, &["w", "x", "z"], Some(&names)).unwrap();
    assert_eq!(formula.output_names(), names);
    assert_eq!(formula.unused_inputs(), [0, 2]);
    let outputs = run(&formula, &[vec![0.0; 11], vec![2.0; 11], vec![0.0; 11]]);
    assert_eq!(outputs, [9.0, 5.0, 3.0, 2.0, 9.0].map(|y| vec![y; 11]));

    assert_eq!(Formula::parse(text, &["x", "z"], None).unwrap().output_names(), ["again"]);
    assert_eq!(Formula::parse("x", &["x"], None).unwrap().output_names(), ["y"]);
}

#[test]
fn columns_of_the_wrong_shape_are_refused() {
    let formula = Formula::parse("x", &["x"], None).unwrap();
    assert!(formula.evaluate(&[&[1.0, 2.0]], &mut [&mut [0.0]]).is_err());
    assert!(formula.evaluate(&[], &mut [&mut [0.0]]).is_err());
    assert!(formula.evaluate(&[&[1.0]], &mut []).is_err());
    assert!(formula.evaluate(&[&[]], &mut [&mut []]).is_ok());
    let cube = Cube { dimension: 4, first: &[1.0], second: &[2.0], masks: &[1] };
    assert!(!formula.evaluate_cube(&cube, &mut [&mut [0.0; 8]]));
}
