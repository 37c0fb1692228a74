//! After a failed `extend`, a retry gives the bits of an analysis that never failed.

use std::ops::Range;

use gsa_stats::design::{Estimator, Permutation, Radial};
use gsa_stats::{
    Analysis, Error, Evaluator, FnModel, ModelError, OnFailure, Plan, Sampler, Source,
};

use crate::support::*;

#[derive(Clone, Copy, Debug)]
enum Fault {
    /// The run gives NaN.
    Nan(u64),
    /// The source gives up when it is asked for the run.
    Interruption(u64),
}

struct Faulty<'a>(Evaluator<'a>, Fault);

impl Source for Faulty<'_> {
    fn output_count(&self) -> usize {
        self.0.output_count()
    }

    fn outputs(&mut self, runs: Range<u64>, outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        self.0.outputs(runs.clone(), outputs)?;
        match self.1 {
            Fault::Nan(run) if runs.contains(&run) => {
                outputs[0][(run - runs.start) as usize] = f64::NAN;
            }
            Fault::Interruption(run) if runs.contains(&run) => {
                return Err(ModelError::Interrupted.into());
            }
            _ => {}
        }
        Ok(())
    }
}

fn empty(plan: &Plan) -> Analysis {
    Analysis::new(plan.schedule().clone(), 1).unwrap()
}

/// Compares the whole state: `Debug` prints every field, and every float with all its digits.
#[track_caller]
fn assert_retry_is_unbroken(
    plan: &Plan,
    start: &Analysis,
    f: impl Fn(&[f64]) -> f64 + Sync,
    faults: &[Fault],
) {
    let (model, rows) = (FnModel::new(3, f), plan.schedule().options().n);
    let mut source = Evaluator::new(plan, &model).unwrap();
    let (mut unbroken, mut expected_trace) = (start.clone(), Vec::new());
    unbroken.extend(&mut source, rows, |so_far| expected_trace.push(so_far.rows())).unwrap();

    for &fault in faults {
        let (mut retried, mut trace) = (start.clone(), Vec::new());
        let mut record = |so_far: &Analysis| trace.push(so_far.rows());
        retried.extend(&mut Faulty(source, fault), rows, &mut record).unwrap_err();
        retried.extend(&mut source, rows, &mut record).unwrap();
        assert!(format!("{retried:?}") == format!("{unbroken:?}"), "{fault:?} left a mark");
        assert_eq!(trace, expected_trace);
    }
}

fn winding_stairs(rows: u64, on_failure: OnFailure) -> Plan {
    let mut options = options(rows, Sampler::Random);
    options.on_failure = on_failure;
    let design = Permutation::winding_stairs(3, Estimator::Symmetric).unwrap();
    Plan::new(ishigami_inputs(), design, &options).unwrap()
}

#[test]
fn winding_stairs_go_on_from_the_last_summed_row() {
    // More rows than one wave holds, with faults in the first rows, later ones and the second wave.
    let plan = winding_stairs(70_000, OnFailure::Stop);
    let faults = [2, 1000, 205_000].map(|run| [Fault::Nan(run), Fault::Interruption(run)]);
    assert_retry_is_unbroken(&plan, &empty(&plan), ishigami, faults.as_flattened());
}

#[test]
fn dropped_rows_are_counted_once() {
    let plan = winding_stairs(70_000, OnFailure::Drop);
    let with_holes = |x: &[f64]| if x[1] > 3.13 { f64::NAN } else { ishigami(x) };
    assert_retry_is_unbroken(&plan, &empty(&plan), with_holes, &[Fault::Interruption(205_000)]);
}

#[test]
fn independent_rows_are_summed_once() {
    let options = options(500, Sampler::Sobol);
    let plan = Plan::new(ishigami_inputs(), Radial::new(3).unwrap(), &options).unwrap();
    let faults = [Fault::Nan(0), Fault::Nan(2499), Fault::Interruption(7)];
    assert_retry_is_unbroken(&plan, &empty(&plan), ishigami, &faults);
}

#[cfg(feature = "surrogate")]
mod control_variate {
    use gsa_stats::surrogate::ControlVariate;

    use super::*;

    fn start(rows: u64, on_failure: OnFailure) -> (Plan, Analysis) {
        let mut options = options(rows, Sampler::Sobol);
        options.on_failure = on_failure;
        let plan = Plan::new(ishigami_inputs(), Radial::new(3).unwrap(), &options).unwrap();
        let variate = ControlVariate::new(&plan).unwrap();
        let analysis = empty(&plan).with_control_variate(variate).unwrap();
        (plan, analysis)
    }

    #[test]
    fn it_is_not_fitted_to_rows_that_stop_the_study() {
        let (plan, analysis) = start(64, OnFailure::Stop);
        let faults = [Fault::Nan(3), Fault::Nan(300), Fault::Interruption(300)];
        assert_retry_is_unbroken(&plan, &analysis, |x| x[0] + x[1] * x[2], &faults);
    }

    #[test]
    fn it_is_not_lost_in_silence_when_all_its_rows_were_dropped() {
        let (plan, mut analysis) = start(64, OnFailure::Drop);
        let mut extend = |f: fn(&[f64]) -> f64, rows| {
            analysis.extend(&mut Evaluator::new(&plan, &FnModel::new(3, f)).unwrap(), rows, |_| {})
        };
        assert!(matches!(extend(|_| f64::NAN, 64), Err(Error::TooFewRows { .. })));
        assert!(matches!(extend(ishigami, 128), Err(Error::Option { key: "control_variate", .. })));
    }
}
