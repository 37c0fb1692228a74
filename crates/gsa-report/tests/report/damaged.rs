//! A saved result may have been edited, and an odd model gives odd numbers.

use gsa_study::StudyResult;
use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use serde_json::Value as Json;

use crate::support::*;

const FLOATS: [f64; 9] = [0.0, -0.0, -1.0, 1.0, 7e9, 5e-324, 1e-200, f64::MAX, f64::MIN];
const COUNTS: [u64; 4] = [0, 1, 3, u64::MAX];
const NAMES: [&str; 5] = ["", "a", "<b>&\"", "\0\u{1b}[2J\u{ffff}", "surrogate"];
const OPTIONAL: [&str; 7] =
    ["first_order", "total", "shapley", "sobol", "total_interaction", "blocks", "aggregated"];

/// Changes each part with this `chance`, in ways that leave a readable document.
fn damage(key: &str, json: &mut Json, chance: f64, rng: &mut Pcg64) {
    let is_hit = rng.random_bool(chance) && !["format", "method", "scale", "member"].contains(&key);
    match json {
        _ if is_hit && OPTIONAL.contains(&key) && rng.random() => {
            *json = Json::Null;
        }
        Json::Object(fields) => {
            for (name, field) in fields {
                // The screening's `total` is not optional, a surrogate's `kind` is one of a few
                // words, and a surface has two inputs.
                let key = match (key, &**name) {
                    ("screening", _) => "",
                    ("surrogate", "kind") => "member",
                    ("surface", "inputs") => "edge",
                    (_, name) => name,
                };
                damage(key, field, chance, rng);
            }
        }
        Json::Array(items) => {
            // An edge has two ends.
            if is_hit && key != "edge" {
                items.extend(items.choose(rng).cloned());
                items.shuffle(rng);
                items.truncate(rng.random_range(0..=items.len()));
            }
            let key = if key == "edges" { "edge" } else { "" };
            items.iter_mut().for_each(|item| damage(key, item, chance, rng));
        }
        _ if !is_hit => {}
        Json::Number(_) if ["estimate", "se", "low", "high"].contains(&key) && rng.random() => {
            *json = Json::Null;
        }
        Json::Number(number) if number.is_f64() => *json = (*FLOATS.choose(rng).unwrap()).into(),
        Json::Number(_) => *json = (*COUNTS.choose(rng).unwrap()).into(),
        Json::String(name) => *name = NAMES.choose(rng).unwrap().to_string(),
        Json::Bool(flag) => *flag ^= true,
        Json::Null => {}
    }
}

/// It is drawn with no stray non-number or control character, and its figures are XML.
fn assert_draws(result: &StudyResult, case: &str) {
    for drawing in drawings(result) {
        // A path's commands follow its numbers with no space.
        let has_infinity = drawing
            .split(|c: char| !c.is_ascii_lowercase())
            .any(|word| word.strip_prefix("inf").is_some_and(|command| command.len() <= 1));
        assert!(!drawing.contains("NaN") && !has_infinity, "{case}:\n{drawing}");
        assert!(!drawing.contains(['\0', '\u{1b}']), "{case}");
        if drawing.starts_with("<svg") {
            roxmltree::Document::parse(&drawing).expect(case);
        }
    }
    assert!(gsa_report::csv(result).starts_with("output,"));
}

#[test]
fn damaged_results_are_drawn() {
    for (name, result) in RESULTS.iter() {
        let whole = serde_json::to_value(result).unwrap();
        for seed in 0..45 {
            let (mut json, chance) = (whole.clone(), [0.02, 0.1, 0.3][seed as usize % 3]);
            damage("", &mut json, chance, &mut Pcg64::seed_from_u64(seed));
            let case = format!("{name}, seed {seed}");
            assert_draws(&serde_json::from_value(json).expect(&case), &case);
        }
    }
}

#[test]
fn odd_results_are_drawn() {
    assert_draws(&StudyResult::default(), "empty");
    for formula in
        ["a", "1e150 * a * b", "1e-150 * a * b", "1e12 + a", "a > 0.98", "1 / a^4", "0 * a"]
    {
        let study = format!("inputs = {{ a = [0, 1], b = [0, 1] }}\nmodel.formula = '{formula}'");
        assert_draws(&run(&study), formula);
    }
    assert_draws(&run("inputs.a = [0, 1]\nmodel.formula = 'a'"), "one input");
    RESULTS.iter().for_each(|(name, result)| assert_draws(result, name));
}
