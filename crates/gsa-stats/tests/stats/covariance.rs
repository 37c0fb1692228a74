use gsa_stats::design::{Estimator, Full};
use gsa_stats::{Error, FnModel, Index, Plan, Sampler, Scale};

use crate::support::*;

#[test]
fn both_routes_give_the_papers_matrices() {
    let n = 300;
    let mut options = options(n, Sampler::Random);
    options.batches = Some(n as usize);
    let plan =
        Plan::new(ishigami_inputs(), Full::new(3, Estimator::Jansen).unwrap(), &options).unwrap();
    let (analysis, paper) =
        (plan.run(&FnModel::new(3, ishigami)).unwrap(), Paper::on_ishigami(&plan));
    let output = analysis.output(0).unwrap().with_scale(Scale::Variance);

    let mean = paper.terms.column_mean();
    let centred = paper.terms.map_with_location(|a, _, term| term - mean[a]);
    let t = &centred * centred.transpose() / (n * (n - 1)) as f64;
    let t_star = &paper.l * &t * paper.l.transpose();
    let sigma = &paper.m * &t_star * paper.m.transpose();
    let theta = &paper.n * &sigma * paper.n.transpose();
    for (index, dense) in [
        (Index::SetTotal, t),
        (Index::Closed, t_star),
        (Index::Sobol, sigma),
        (Index::Shapley, theta),
    ] {
        assert_close(&output.covariance(index).unwrap(), dense.as_slice(), 1e-12);
        assert_close(&output.covariance_from_totals(index).unwrap(), dense.as_slice(), 1e-12);
        let squares: Vec<f64> =
            output.list(index).unwrap().to_vec().iter().map(|e| e.se * e.se).collect();
        assert_close(
            &squares,
            &dense.diagonal().as_slice()[dense.nrows() - squares.len()..],
            1e-12,
        );
    }
}

#[test]
fn past_14_factors_only_the_small_matrices_are_given() {
    let analysis = analyse(uniform(15, 0.0, 1.0), full(15), &options(2, Sampler::Random), |x| x[0]);
    let output = analysis.output(0).unwrap();
    assert!(matches!(
        output.covariance(Index::Sobol),
        Err(Error::Limit { limit: 14, found: 15, .. })
    ));
    assert_eq!(output.covariance(Index::Shapley).unwrap().len(), 15 * 15);
}
