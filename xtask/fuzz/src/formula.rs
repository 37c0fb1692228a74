//! Any text is an error that can be shown, or a model whose runs do not depend on each other.

#![no_main]

use gsa_core::Model;
use gsa_formula::Formula;

const POINTS: [[f64; 3]; 2] = [[0.5, -2.0, 0.0], [3.0, 1e300, -0.25]];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let formula = match Formula::parse(text, &["a", "b"], None) {
        Ok(formula) => formula,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let mut together = [0.0; 3];
    formula.evaluate(&[&POINTS[0], &POINTS[1]], &mut [&mut together]).unwrap();
    for (run, expected) in together.into_iter().enumerate() {
        let mut alone = [0.0];
        formula.evaluate(&[&[POINTS[0][run]], &[POINTS[1][run]]], &mut [&mut alone]).unwrap();
        assert!(alone[0] == expected || alone[0].is_nan() && expected.is_nan());
    }
});
