//! The kernel against oracles that share no code with it, on every back end of this CPU.

mod allocation;
mod errors;
mod matrices;
mod oracle;
mod vectors;

use mobius_kernel::{Backend, Element, Plan, Transform};

/// The transform planned for every back end, and for threads if they are built in.
fn plans<T: Element>(transform: Transform<T>, len: usize) -> Vec<Plan<T>> {
    let plan = Plan::new(transform, len).unwrap();
    let plans = Backend::available().map(|backend| plan.with_backend(backend).unwrap());
    #[cfg(feature = "rayon")]
    let plans = plans.chain([plan.parallel()]);
    plans.collect()
}

#[test]
fn the_back_ends_under_test_are_named() {
    use std::io::Write;

    let backends: Vec<_> = Backend::available().collect();
    // Not `println!`, which the test runner hides.
    writeln!(std::io::stderr(), "back ends under test: {backends:?}").unwrap();
    assert_eq!(backends.first(), Some(&Backend::best()));
    assert_eq!(backends.last(), Some(&Backend::Portable));
}
