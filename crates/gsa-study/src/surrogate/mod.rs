//! Polynomial chaos in a study: as a control variate, or in place of a design.

mod table;
mod variate;

pub(crate) use table::Runs;

/// An R² as a percentage, with the digits that tell it from 100%.
fn explained(r_squared: f64) -> String {
    match 1.0 - r_squared {
        ..1e-8 => "over 99.999999%".into(),
        1.0.. => "none".into(),
        rest => {
            format!("{:.*}%", (-1.0 - rest.log10().floor()).max(0.0) as usize, 100.0 * r_squared)
        }
    }
}

fn fit_told(terms: usize, r_squared: f64) -> String {
    let subject = if terms == 1 { "term explains" } else { "terms explain" };
    format!("{terms} {subject} {} of the variance", explained(r_squared))
}
