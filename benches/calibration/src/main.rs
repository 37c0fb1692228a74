//! Prints the calibration study as Markdown. Arguments: the number of seeds, then any words that a
//! line's label must hold.

use bench_calibration::{Case, Rate, Rates, TESTS, calibrate};

const USUAL: [&str; 4] = ["ishigami", "g-function", "borehole", "flood"];
const DEPENDENT: [&str; 2] = ["dependent", "dependent-linear"];
const HEAVY: [&str; 2] = ["log-normal", "wide log-normal"];
const ROWS: [u64; 3] = [32, 128, 1024];
/// A control variate costs a fit for each seed, so it gets this many times fewer.
const THRIFT: u64 = 5;

/// A line of the table: its label, and the cases that it pools.
struct Line {
    label: String,
    cases: Vec<Case>,
    thrift: u64,
}

impl Line {
    /// Each of the models with these `names` under each of the `designs`, on both samplers.
    fn new(label: &str, names: &[&'static str], designs: &[&str]) -> Self {
        let mut cases = Vec::new();
        for (&name, &design) in names.iter().flat_map(|x| designs.iter().map(move |y| (x, y))) {
            let samplers = &["random", "sobol"][..if design == "winding-stairs" { 1 } else { 2 }];
            let case = Case::named(name).with("design", design);
            cases.extend(samplers.iter().map(|&sampler| case.with("sampler", sampler)));
        }
        Self { label: label.into(), cases, thrift: 1 }
    }

    fn with(mut self, key: &str, value: impl Into<serde_json::Value> + Copy) -> Self {
        self.cases.iter_mut().for_each(|case| *case = case.with(key, value));
        self
    }

    fn with_control_variate(self) -> Self {
        Self { thrift: THRIFT, ..self.with("control_variate", true) }
    }
}

fn lines() -> Vec<Line> {
    let designs = ["full", "pairs", "saltelli", "radial", "permutation", "winding-stairs"];
    let usual = designs.map(|design| Line::new(&format!("`{design}`"), &USUAL, &[design]));
    let (radial, three) = (["radial"], ["full", "radial", "permutation"]);
    let others = [
        Line::new("`full`, `jansen`", &USUAL, &["full"]).with("estimator", "jansen"),
        Line::new("100 inputs", &["harmonic"], &radial),
        Line::new("`precision`", &["ishigami", "borehole"], &radial).with("precision", 0.1),
        Line::new("Dependent inputs", &DEPENDENT, &["full", "permutation"]),
        Line::new("Noise", &["noisy ishigami", "noisy g-function"], &three),
        Line::new("Heavy tails", &HEAVY, &three),
        Line::new("A rare event", &["rare event"], &three),
        Line::new("Control variate", &USUAL, &radial).with_control_variate(),
        Line::new("Control variate, heavy tails", &HEAVY, &radial).with_control_variate(),
    ];
    usual.into_iter().chain(others).collect()
}

/// The mean over the cases of a group's rate.
fn mean(results: &[(&str, Rates)], group: &str) -> Option<f64> {
    let means =
        Vec::from_iter(results.iter().filter_map(|(_, rates)| Some(rates.get(group)?.mean)));
    (!means.is_empty()).then(|| means.iter().sum::<f64>() / means.len() as f64)
}

/// The worst single rate in some `groups`, which is named on standard error.
fn worst(results: &[(&str, Rates)], groups: &[&str]) -> Option<f64> {
    let is_test = TESTS.contains(&groups[0]);
    let of = |rate: &Rate| if is_test { rate.highest.clone() } else { rate.lowest.clone() };
    let all = results.iter().flat_map(|(case, rates)| {
        groups.iter().filter_map(move |group| Some((case, group, of(rates.get(group)?))))
    });
    let badness = |rate: f64| if is_test { rate } else { -rate };
    let (case, group, (rate, name)) =
        all.max_by(|a, b| badness(a.2.0).total_cmp(&badness(b.2.0)))?;
    eprintln!("  the worst {group} is {case} {name}");
    Some(rate)
}

fn main() {
    let mut arguments = std::env::args().skip(1);
    let seeds = arguments.next().map_or(500, |seeds| seeds.parse().expect("a number of seeds"));
    let words: Vec<String> = arguments.collect();
    let headings = "Line | Rows | Shares | Worst | Warned | Pairs | Tests | Worst test";
    println!("| {headings} |\n|{}", "---|".repeat(8));
    for Line { label, cases, thrift } in lines() {
        for rows in ROWS.into_iter().filter(|_| words.iter().all(|word| label.contains(word))) {
            let rates = |case: &Case| (case.name, calibrate(&case.with("n", rows), seeds / thrift));
            let results = Vec::from_iter(cases.iter().map(rates));
            let cells = [
                mean(&results, "inputs"),
                worst(&results, &["unwarned"]),
                mean(&results, "warned"),
                mean(&results, "pairs"),
                TESTS.iter().filter_map(|kind| mean(&results, kind)).reduce(f64::max),
                worst(&results, &TESTS),
            ];
            let cell =
                |rate: Option<f64>| rate.map_or(String::new(), |x| format!("{:.1}", 100.0 * x));
            let label = if rows == ROWS[0] { &label } else { "" };
            println!("| {label} | {rows} | {} |", cells.map(cell).join(" | "));
        }
    }
}
