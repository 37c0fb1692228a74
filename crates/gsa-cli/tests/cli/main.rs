//! The `gsa` command, run as a user runs it. The tests for Unix alone need `sh`, `awk` or signals.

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
mod measures;
mod morris;
mod ngspice;
#[cfg(unix)]
mod noise;
mod points;
mod report;
mod results;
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
#[cfg(windows)]
mod windows;
#[cfg(unix)]
mod wiring;
