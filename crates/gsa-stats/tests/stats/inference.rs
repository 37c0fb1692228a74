use gsa_stats::design::Radial;
use gsa_stats::{Analysis, Contrast, Error, Graph, Hypothesis, Index, Plan, Sampler, Scale};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::support::*;

fn of_ishigami(f: impl Fn(&[f64]) -> f64 + Sync) -> Analysis {
    analyse(ishigami_inputs(), full(3), &options(4096, Sampler::Random), f)
}

#[test]
fn the_four_kinds_of_test_decide_ishigami_rightly() {
    let analysis = of_ishigami(ishigami);
    let p = |hypothesis| analysis.output(0).unwrap().test(&hypothesis).unwrap().p_value;
    assert!(p(Hypothesis::nonzero(Index::Sobol, &[2, 0])) < 1e-6);
    assert_eq!(p(Hypothesis::nonzero(Index::Sobol, &[0, 1])), 1.0);
    assert!(p(Hypothesis::nonzero(Index::FirstOrder, &[2])) > 0.001);
    assert!(p(Hypothesis::interaction(2)) < 1e-6);
    assert_eq!(p(Hypothesis::interaction(1)), 1.0);
    assert!(p(Hypothesis::contribution(&[vec![0], vec![1]], 0.7)) < 0.001);
    assert!(p(Hypothesis::contribution(&[vec![0], vec![1], vec![1]], 0.8)) > 0.999);
    assert!(p(Hypothesis::greater(Index::Total, &[0], &[1])) < 0.001);
    assert!(p(Hypothesis::greater(Index::FirstOrder, &[0], &[1])) > 0.999);
}

#[test]
fn a_statistic_is_the_contrast_over_its_standard_error() {
    let analysis = of_ishigami(ishigami);
    let output = analysis.output(0).unwrap().with_scale(Scale::Variance);
    let terms = [vec![0], vec![1]];
    let linear = Contrast::of(Index::Sobol, &[0]).plus(1.0, Index::Sobol, &[1]).plus(
        -0.7,
        Index::Closed,
        &[0, 1, 2],
    );
    let (linear, verdict) = (
        output.contrast(&linear).unwrap(),
        output.test(&Hypothesis::contribution(&terms, 0.7)).unwrap(),
    );
    assert_close(&[verdict.statistic], &[linear.value / linear.se], 1e-9);
    let at_the_edge = output.test(&Hypothesis::contribution(&terms, verdict.shown_share)).unwrap();
    assert_close(&[at_the_edge.p_value], &[0.05], 1e-6);
}

#[test]
fn six_printed_digits_make_no_interaction() {
    let analysis = of_ishigami(|x| format!("{:.5e}", ishigami(x)).parse().unwrap());
    let hypotheses =
        [Hypothesis::nonzero(Index::TotalInteraction, &[0, 1]), Hypothesis::interaction(1)];
    for verdict in analysis.output(0).unwrap().test_all(&hypotheses).unwrap() {
        assert!(verdict.estimate.value > 0.0 && verdict.p_value > 0.999, "{verdict:?}");
    }
}

#[test]
fn leading_terms_and_mean_dimension() {
    let analysis = of_ishigami(ishigami);
    let output = analysis.output(0).unwrap();
    assert_eq!(output.leading_terms(0.6).unwrap().unwrap().terms, [vec![1], vec![0]]);
    assert_eq!(output.leading_terms(0.9).unwrap().unwrap().terms, [vec![1], vec![0], vec![0, 2]]);
    assert_agrees(output.mean_dimension().unwrap(), 1.2436837);
}

#[test]
fn intervals_use_students_t_and_bonferronis_bound() {
    // scipy.stats.t.ppf(1 - 0.025 / k, 7) for k = 1 and 3.
    for (simultaneous, critical) in [(false, 2.364624251592784), (true, 3.127552274246371)] {
        let mut options = options(256, Sampler::Sobol);
        options.simultaneous = simultaneous;
        let analysis = analyse(ishigami_inputs(), full(3), &options, ishigami);
        let first = list(&analysis, Index::FirstOrder)[0];
        // Each end is a share that a test just rejects, and only one of them allows for skew.
        let [near, far] = [first.low, first.high].map(|end| {
            let test = Hypothesis::above(Contrast::of(Index::FirstOrder, &[0]), end);
            analysis.output(0).unwrap().test(&test).unwrap().statistic.abs()
        });
        assert_close(&[near.min(far)], &[critical], 1e-6);
        assert!(near.max(far) > critical + 1e-3);
    }
}

#[test]
fn an_index_that_the_design_lacks_is_named() {
    let radial = Radial::new(4).unwrap();
    assert!(Hypothesis::nonzero(Index::Closed, &[3]).check(&radial).is_ok());
    for (index, set) in [
        (Index::Shapley, &[0][..]),
        (Index::Sobol, &[0, 1]),
        (Index::Total, &[4]),
        (Index::Total, &[]),
    ] {
        assert!(matches!(
            Hypothesis::nonzero(index, set).check(&radial),
            Err(Error::NotGiven { .. })
        ));
    }
}

#[test]
fn aggregated_indices_weigh_outputs_by_their_variance() {
    let plan = Plan::new(uniform(2, 0.0, 1.0), full(2), &options(4096, Sampler::Random)).unwrap();
    let x = plan.points(0..plan.run_count());
    let mut outputs =
        Given(vec![x[0].clone(), x[1].iter().map(|x| 3.0 * x).collect(), vec![1.0; x[0].len()]]);
    let mut analysis = Analysis::new(plan.schedule().clone(), 3).unwrap();
    analysis.extend(&mut outputs, 4096, |_| {}).unwrap();
    analysis
        .aggregate(Index::Total)
        .unwrap()
        .into_iter()
        .zip([0.1, 0.9])
        .for_each(|(e, t)| assert_agrees(e, t));
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(3), ..ProptestConfig::with_cases(64) })]

    #[test]
    fn cliques_are_those_found_by_trying_every_set(edges in prop::collection::vec((0..7usize, 0..7usize), 0..25)) {
        let members = |set: usize| (0..7).filter(move |j| set >> j & 1 == 1);
        let joined = |a, b| a == b || edges.contains(&(a, b)) || edges.contains(&(b, a));
        let is_clique = |set| members(set).all(|a| members(set).all(|b| joined(a, b)));
        let is_maximal = |&set: &usize| is_clique(set) && members(!set).all(|j| !is_clique(set | 1 << j));
        let mut expected: Vec<Vec<usize>> = (1..128).filter(is_maximal).map(|set| members(set).collect()).collect();
        expected.sort();
        let graph = Graph::new(7, edges.iter().copied());
        prop_assert_eq!(graph.cliques(expected.len() - 1), None);
        prop_assert_eq!(graph.cliques(expected.len()), Some(expected));
    }
}
