//! Which figures there are, and what one reads off them.

use gsa_report::figures;
use gsa_study::StudyResult;
use roxmltree::Document;

use crate::support::*;

fn file_names(result: &StudyResult) -> Vec<String> {
    figures(result).into_iter().map(|figure| figure.file_name).collect()
}

#[test]
fn each_design_has_the_figures_of_what_it_gives() {
    let full = "indices sobol-terms graph pairs orders sorted-totals histogram convergence";
    let cases = [
        ("full", full),
        ("in units", full),
        ("screened", &format!("all-screening {full}")),
        ("radial", "indices graph pairs histogram convergence"),
        ("dependent", "indices sobol-terms orders sorted-totals histogram convergence"),
        ("wide", "indices all-inputs histogram convergence"),
        ("linear", "indices sobol-terms"),
        ("constant", ""),
    ];
    for (name, kinds) in cases {
        let names = file_names(result(name));
        let found = names.iter().map(|file| file.trim_start_matches("y-").trim_end_matches(".svg"));
        assert_eq!(Vec::from_iter(found).join(" "), kinds, "{name}");
    }
}

#[test]
fn any_output_has_a_plain_file_name_of_its_own() {
    let names = file_names(&outputs(&["flat", "../Cost (€)", "cost", "流量", "all"]));
    let stems = names.iter().filter_map(|name| name.strip_suffix("-indices.svg"));
    assert_eq!(Vec::from_iter(stems), ["all", "cost", "cost_3", "output_4", "all_5"]);
}

#[test]
fn bars_read_off_their_axis_as_the_true_indices() {
    // Var(x1 + 2·x2) = 7. Knowing x1 explains 4 and knowing x2 explains 25/4, which leaves 3 to x2
    // and 3/4 to x1. A Shapley effect of two inputs is the mean of the other two indices.
    let svg = figures(&linear(&[1.0, 2.0], &[1.0, 0.5, 0.5, 1.0])).remove(0).svg;
    let truth = [[6.25, 4.0], [4.625, 2.375], [3.0, 0.75]];

    let svg = Document::parse(&svg).unwrap();
    let place = |label: &str, along: &str| -> f64 {
        let label =
            svg.descendants().find(|node| node.has_tag_name("text") && node.text() == Some(label));
        label.unwrap().attribute(along).unwrap().parse().unwrap()
    };
    assert!(place("x2", "y") < place("x1", "y"));
    let (zero, unit) = (place("0", "x"), (place("0.8", "x") - place("0", "x")) / 0.8);
    // A rectangle is "M left top H right V bottom H left z", and each index has two.
    let bars = svg.descendants().filter_map(|node| node.attribute("d"));
    let bars = Vec::from_iter(bars.filter(|path| path.matches('z').count() == 2));
    assert_eq!(bars.len(), truth.len());
    for (path, truth) in bars.into_iter().zip(truth) {
        for (bar, truth) in path.split_terminator('z').zip(truth) {
            let right: f64 = bar.split(['H', 'V']).nth(1).unwrap().parse().unwrap();
            assert!(((right - zero) / unit - truth / 7.0).abs() < 1e-3, "{bar} for {truth}");
        }
    }
}

#[test]
fn only_long_names_are_cut() {
    for (name, result) in RESULTS.iter() {
        assert!(figures(result).iter().all(|figure| !figure.svg.contains('…')), "{name}");
    }
}

#[test]
fn a_file_holds_its_caption_and_refers_to_nothing() {
    let svg = figures(result("full")).remove(0).svg;
    let svg = Document::parse(&svg).unwrap();
    let caption = svg.descendants().find(|node| node.has_tag_name("desc")).unwrap().text();
    assert_holds(caption.unwrap(), &["Ranked by total index", "95% intervals"]);
    let plain = ["", "svg", "title", "desc", "rect", "path", "text"];
    assert!(svg.descendants().all(|node| plain.contains(&node.tag_name().name())));
}
