//! Prints the calibration study as Markdown. Arguments: the number of seeds, then any words that a
//! line's label must hold.

use bench_calibration::{Case, Rates, calibrate};

const INDEPENDENT: [&str; 4] = ["ishigami", "g-function", "borehole", "flood"];
const DEPENDENT: [&str; 2] = ["dependent", "dependent-linear"];
const TESTS: [&str; 4] = ["zero", "interaction", "contribution", "greater"];

/// Each line of the table: its label, and the cases that it pools.
fn lines() -> Vec<(String, Vec<Case>)> {
    let mut lines = Vec::new();
    for sampler in ["sobol", "random"] {
        let mut add =
            |label: &str, names: &[&'static str], design: &str, change: &dyn Fn(Case) -> Case| {
                let case = |&name| {
                    change(Case::named(name).with("design", design).with("sampler", sampler))
                };
                lines.push((
                    format!("`{design}`{label} | `{sampler}`"),
                    names.iter().map(case).collect(),
                ));
            };
        for design in ["full", "pairs", "saltelli", "radial", "permutation"] {
            add("", &INDEPENDENT, design, &|case| case);
            add(", noisy", &["noisy"], design, &|case| case);
        }
        if sampler == "random" {
            add("", &INDEPENDENT, "winding-stairs", &|case| case);
        }
        add(", `jansen`", &INDEPENDENT, "full", &|case| case.with("estimator", "jansen"));
        add(", 100 inputs", &["harmonic"], "radial", &|case| case);
        add(", `precision`", &INDEPENDENT, "radial", &|case| {
            case.with("n", 256).with("precision", 0.05)
        });
        for design in ["full", "permutation"] {
            add(", dependent", &DEPENDENT, design, &|case| case);
        }
    }
    lines
}

/// "mean (worst)" of a group over the cases, in percent. The worst is named on standard error.
fn cell(results: &[(&str, Rates)], group: &str) -> String {
    let rates: Vec<_> =
        results.iter().filter_map(|(name, rates)| Some((name, rates.get(group)?))).collect();
    let mean = rates.iter().map(|(_, rate)| rate.mean).sum::<f64>() / rates.len() as f64;
    let is_test = TESTS.contains(&group);
    let extremes =
        rates.iter().map(|(name, rate)| (name, if is_test { &rate.highest } else { &rate.lowest }));
    let badness = |rate: f64| if is_test { rate } else { -rate };
    let Some((case, (worst, name))) =
        extremes.max_by(|a, b| badness(a.1.0).total_cmp(&badness(b.1.0)))
    else {
        return String::new();
    };
    let means: Vec<String> =
        rates.iter().map(|(_, rate)| format!("{:.1}", 100.0 * rate.mean)).collect();
    eprintln!("  {group}: by model {}; worst is {case} {name}", means.join(" "));
    format!("{:.1} ({:.1})", 100.0 * mean, 100.0 * worst)
}

fn main() {
    let mut arguments = std::env::args().skip(1);
    let seeds = arguments.next().map_or(1000, |seeds| seeds.parse().expect("a number of seeds"));
    let words: Vec<String> = arguments.collect();
    let groups = [&["inputs", "sobol", "total_interaction"][..], &TESTS].concat();
    println!("| Design | Sampler | {} |\n|{}", groups.join(" | "), "---|".repeat(groups.len() + 2));
    for (label, cases) in
        lines().into_iter().filter(|(label, _)| words.iter().all(|word| label.contains(word)))
    {
        let results: Vec<_> =
            cases.iter().map(|case| (case.name, calibrate(case, seeds))).collect();
        let cells: Vec<String> = groups.iter().map(|group| cell(&results, group)).collect();
        println!("| {label} | {} |", cells.join(" | "));
    }
}
