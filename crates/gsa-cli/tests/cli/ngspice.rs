//! The ngspice example against the circuit's closed form, and the mistakes of a first attempt.
//!
//! These need `ngspice` on the PATH, and fail without it.

use serde_json::Value as Json;

use crate::support::*;

const INPUTS: [&str; 4] = ["coil", "winding", "capacitor", "woofer"];

fn crossover() -> Folder {
    let folder = Folder::with_example("crossover");
    folder.write("crossover.cir", folder.stdout("example crossover.cir"));
    folder
}

/// The filter passes 1 / (a − bω² + icω).
fn coefficients([coil, winding, capacitor, woofer]: [f64; 4]) -> [f64; 3] {
    [1.0 + winding / woofer, coil * capacitor, coil / woofer + winding * capacitor]
}

fn decibels(parts: [f64; 4], hertz: f64) -> f64 {
    let ([a, b, c], omega) = (coefficients(parts), std::f64::consts::TAU * hertz);
    -20.0 * f64::hypot(a - b * omega * omega, c * omega).log10()
}

/// Solves a quadratic in ω² for a gain of −6 dB.
fn corner(parts: [f64; 4]) -> f64 {
    let [a, b, c] = coefficients(parts);
    let (linear, constant) = (c * c - 2.0 * a * b, a * a - 10f64.powf(0.6));
    let square = (-linear + (linear * linear - 4.0 * b * b * constant).sqrt()) / (2.0 * b * b);
    square.sqrt() / std::f64::consts::TAU
}

/// The mean of `f` and each part's total share, by three-point Gauss rules.
fn truth(f: impl Fn([f64; 4]) -> f64) -> (f64, [f64; 4]) {
    let normal = |mean: f64, sd: f64| {
        [(-1.0, 1.0), (0.0, 4.0), (1.0, 1.0)].map(|(x, w)| (mean + x * sd * 3f64.sqrt(), w / 6.0))
    };
    let uniform = |low: f64, high: f64| {
        let place = |x: f64| low + (high - low) * (1.0 + x * 0.6f64.sqrt()) / 2.0;
        [(-1.0, 5.0), (0.0, 8.0), (1.0, 5.0)].map(|(x, w)| (place(x), w / 18.0))
    };
    let rules =
        [normal(0.9e-3, 0.045e-3), uniform(0.2, 0.7), uniform(5.6e-6, 8.4e-6), uniform(7.0, 9.0)];
    let expect = |g: &dyn Fn([f64; 4]) -> f64| -> f64 {
        let node = |k: usize| std::array::from_fn(|j| rules[j][k / 3usize.pow(j as u32) % 3]);
        let term = |node: [(f64, f64); 4]| {
            g(node.map(|n| n.0)) * node.iter().map(|n| n.1).product::<f64>()
        };
        (0..81).map(node).map(term).sum()
    };
    let mean = expect(&f);
    let total = |j: usize| {
        let with = |mut parts: [f64; 4], x: f64| {
            parts[j] = x;
            f(parts)
        };
        let averaged = |parts| rules[j].iter().map(|&(x, w)| w * with(parts, x)).sum::<f64>();
        expect(&|parts| (f(parts) - averaged(parts)).powi(2))
            / expect(&|parts| (f(parts) - mean).powi(2))
    };
    (mean, [0, 1, 2, 3].map(total))
}

#[track_caller]
fn assert_is(output: &Json, f: impl Fn([f64; 4]) -> f64) {
    let ((mean, totals), name) = (truth(f), &output["name"]);
    let found = output["mean"]["estimate"].as_f64().unwrap();
    assert!((found / mean - 1.0).abs() < 2e-3, "{name}: {found} ≠ {mean}");
    for (input, total) in INPUTS.into_iter().zip(totals) {
        let found = entry(&output["total"], &[input])["estimate"].as_f64().unwrap();
        assert!((found - total).abs() < 0.005, "{name}, {input}: {found} ≠ {total}");
    }
}

#[test]
fn the_example_gives_the_circuits_indices() {
    let result = crossover().run("");
    let [level, at_minus_six, response @ ..] = items(&result["outputs"]) else { panic!() };
    assert_is(level, |parts| decibels(parts, 1e3));
    assert_is(at_minus_six, corner);
    assert_eq!((response.len(), &result["series"][0]["axis"]), (41, &"frequency".into()));
    for (step, point) in response.iter().enumerate() {
        let hertz = 100.0 * 10f64.powf(step as f64 / 20.0);
        assert!((point["at"].as_f64().unwrap() / hertz - 1.0).abs() < 1e-7, "{}", point["at"]);
        assert_is(point, |parts| decibels(parts, hertz));
    }
}

#[test]
fn a_first_attempt_is_led_to_the_entries_and_the_copy() {
    let folder = crossover();
    let (study, deck) = (folder.read("study.toml"), folder.read("crossover.cir"));
    let without_entries = study.split("\n[model.outputs]").next().unwrap();
    folder.write("study.toml", format!("{without_entries}outputs = ['level', 'corner', 'gain']"));
    let entries = [
        "level = { after = \"level_db\" }",
        "corner = { after = \"corner_hz\" }",
        "gain = { file = \"response.txt\", column = \"gain\", axis = \"frequency\" }",
    ];
    folder.assert_fails("check study.toml", 1, &[&entries[..], &["No. of Data Rows"]].concat());
    folder.write("study.toml", format!("{without_entries}[model.outputs]\n{}", entries.join("\n")));
    let read = ["from standard output, \"level_db = -", "response.txt, column \"gain\", 41 values"];
    assert_holds(&folder.stdout("check study.toml"), &read);

    let load = "Rload out 0    {woofer}";
    folder.write("load.lib", load);
    folder.write("crossover.cir", deck.replace(load, ".include load.lib"));
    folder.write("study.toml", &study);
    folder.assert_fails("check study.toml", 1, &["copy = [\"load.lib\"]"]);
    folder.write("study.toml", study.replace("timeout = 60", "copy = ['load.lib']"));
    folder.stdout("check study.toml");

    // ngspice echoes a measurement that fails, and then prints its own version number.
    folder.write("crossover.cir", deck.replace("gain=-6", "gain=60"));
    folder.assert_fails("check study.toml", 1, &["gave no `corner`"]);
}
