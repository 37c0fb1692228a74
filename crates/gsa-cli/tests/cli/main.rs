//! The `gsa` command, run as a user runs it.

mod applications;
mod bad_input;
mod categories;
mod choosing;
mod control_variate;
#[cfg(unix)]
mod curves;
mod dependence;
mod few_runs;
mod honesty;
mod imported;
mod linear;
#[cfg(unix)]
mod measures;
mod morris;
mod ngspice;
mod noise;
mod report;
mod results;
#[cfg(unix)]
mod series;
#[cfg(unix)]
mod signals;
#[cfg(unix)]
mod simulators;
mod stored;
mod support;
mod surprises;
mod tables;
#[cfg(unix)]
mod versions;
#[cfg(unix)]
mod wiring;
