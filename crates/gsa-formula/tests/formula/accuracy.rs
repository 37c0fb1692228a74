//! Functions against those of the platform, which are themselves within about an ulp.

use std::f64::consts::FRAC_PI_2;

use gsa_formula::Formula;

use crate::{bits, run, value};

const SPECIAL: [f64; 12] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    5e-324,
    1e-310,
    -745.0,
    709.7,
    1e22,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

/// Points spread evenly and without pattern from `low` to `high`.
fn spread(low: f64, high: f64) -> impl Iterator<Item = f64> + Clone {
    (1..20_000).map(move |k| low + (high - low) * (f64::from(k) * 0.618_033_988_749_895).fract())
}

#[track_caller]
fn check(
    text: &str,
    points: impl Iterator<Item = (f64, f64)>,
    truth: impl Fn(f64, f64) -> f64,
    ulps: u64,
) {
    let (x, z): (Vec<_>, Vec<_>) = points.unzip();
    let inputs = [x, z];
    let found = run(&Formula::parse(text, &["x", "z"], None).unwrap(), &inputs).remove(0);
    for ((&x, &z), found) in inputs[0].iter().zip(&inputs[1]).zip(found) {
        let expected = truth(x, z);
        let close = match (bits(found), bits(expected)) {
            (Some(a), Some(b)) => a.abs_diff(b) <= ulps,
            (a, b) => a == b,
        };
        assert!(close, "{text} at {x:e}, {z:e}: {found:e} for {expected:e}");
    }
}

#[test]
#[cfg_attr(all(windows, target_env = "gnu"), ignore = "MinGW's functions are too rough a measure")]
fn unary_functions_are_within_a_few_ulps() {
    type Case = (&'static str, fn(f64) -> f64, u64);
    let cases: [Case; 23] = [
        ("exp", f64::exp, 1),
        ("ln", f64::ln, 1),
        ("log", f64::ln, 1),
        ("sin", f64::sin, 2),
        ("cos", f64::cos, 2),
        ("tan", f64::tan, 2),
        ("asin", f64::asin, 2),
        ("arcsin", f64::asin, 2),
        ("acos", f64::acos, 2),
        ("arccos", f64::acos, 2),
        ("atan", f64::atan, 2),
        ("arctan", f64::atan, 2),
        ("sinh", f64::sinh, 4),
        ("cosh", f64::cosh, 4),
        ("tanh", f64::tanh, 4),
        ("cbrt", f64::cbrt, 4),
        ("expm1", f64::exp_m1, 2),
        ("log1p", f64::ln_1p, 2),
        ("log2", f64::log2, 2),
        ("log10", f64::log10, 2),
        ("ceil", f64::ceil, 0),
        ("trunc", f64::trunc, 0),
        ("round", f64::round, 0),
    ];
    for (name, truth, ulps) in cases {
        let points = (spread(-2.0, 2.0).chain(spread(-750.0, 750.0)).chain(spread(-2e5, 2e5)))
            .chain(spread(-745.0, 709.0).map(f64::exp))
            .chain(spread(0.999, 1.001))
            .chain((0..60_000).map(|k| f64::from(k) * FRAC_PI_2))
            .chain(SPECIAL);
        check(&format!("{name}(x)"), points.map(|x| (x, 0.0)), |x, _| truth(x), ulps);
    }
}

#[test]
#[cfg_attr(all(windows, target_env = "gnu"), ignore = "MinGW's functions are too rough a measure")]
fn powers_are_within_an_ulp() {
    let bases = spread(0.0, 3.0).chain(spread(-60.0, 60.0).map(f64::exp));
    let exponents = (0..).map(|k| 40.0 * (f64::from(k) * 0.754_877_666_246_693).fract() - 20.0);
    check("x^z", bases.zip(exponents), f64::powf, 1);
    let special = SPECIAL.into_iter().flat_map(|x| SPECIAL.map(|z| (x, z)));
    check("x^z", special.filter(|(x, z)| !x.is_nan() && !z.is_nan()), f64::powf, 1);
}

#[test]
fn whole_powers_of_whole_numbers_are_exact() {
    let pairs = (-200..=200).flat_map(|x| (0..53).map(move |n| (f64::from(x), f64::from(n))));
    let product = |x: f64, n: f64| (0..n as u32).fold(1.0, |product, _| product * x);
    check("x^z", pairs.filter(|&(x, n)| product(x, n).abs() < 9e15), product, 0);
}

#[test]
#[cfg_attr(all(windows, target_env = "gnu"), ignore = "MinGW's functions are too rough a measure")]
fn small_whole_powers_lose_at_most_an_ulp_a_factor() {
    for n in -17_i32..=17 {
        let points = spread(-3.0, 3.0).map(|x| (x, f64::from(n)));
        check(&format!("x^{n}"), points, f64::powf, n.unsigned_abs().into());
    }
}

/// With this, what the tests above show on one platform holds on all.
#[test]
fn every_function_gives_the_same_bits_everywhere() {
    let unary = "exp ln sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh cbrt sqrt expm1 \
                 log1p log2 log10 erf erfc gamma lgamma ceil floor trunc round sign";
    let others = ["x^z", "x^-17", "x^7", "atan2(x, z)", "hypot(x, z)", "mod(x, z)", "x*z + x"];
    let x = Vec::from_iter(spread(-2.0, 2.0).chain(spread(-750.0, 750.0)).chain(SPECIAL));
    let z = spread(-20.0, 20.0).cycle().skip(7).take(x.len()).collect();
    let (inputs, mut digest) = ([x, z], 0_u64);
    for text in unary.split(' ').map(|name| format!("{name}(x)")).chain(others.map(Into::into)) {
        for y in run(&Formula::parse(&text, &["x", "z"], None).unwrap(), &inputs).remove(0) {
            digest = (digest.rotate_left(5) ^ bits(y).unwrap_or(1)).wrapping_mul(0x100_0000_01b3);
        }
    }
    assert_eq!(digest, 0x2f34_58cb_a27a_6eac, "{digest:#018x}");
}

#[test]
fn other_functions_have_their_known_values() {
    let cases = [
        ("erf(x)", 0.5204998778130465),
        ("erfc(x)", 0.4795001221869535),
        ("gamma(x)^2", std::f64::consts::PI),
        ("lgamma(x)", 0.5723649429247001),
        ("asinh(x)", 0.48121182505960347),
        ("acosh(1 + x)", 0.9624236501192069),
        ("atanh(x)", 0.5493061443340549),
        ("atan2(x, -1)", 2.677945044588987),
        ("hypot(x, 1, 1)", 1.5),
        ("pow(4, x) + 9^0.5", 5.0),
    ];
    for (text, expected) in cases {
        assert!((value(text, &[("x", 0.5)]) / expected - 1.0).abs() < 1e-15, "{text}");
    }
    for text in ["acosh(-x)", "acosh(-1e4 * x)", "atanh(4 * x)", "gamma(-2 * x)", "(-x)^x"] {
        assert!(value(text, &[("x", 0.5)]).is_nan(), "{text}");
    }
}
