//! SALib's way of stating an input, in the study file's terms.

use serde_json::{Value as Json, json};

use crate::diagnostic::suggest;

/// SALib's distributions, and what their numbers are.
const FORMS: &[(&str, &str)] = &[
    ("unif", "low and high"),
    ("logunif", "low and high"),
    ("norm", "mean and sd"),
    ("lognorm", "the mean and sd of the logarithm"),
    ("truncnorm", "low, high, mean and sd"),
    ("triang", "low, high, and the mode as a fraction from 0 to 1 of the width"),
    ("weibull", "shape, scale and an optional location"),
];

pub(super) fn input(dist: &str, numbers: &[f64], group: Option<&str>) -> Result<Json, String> {
    let triangular = |min: f64, max: f64, fraction: f64| {
        let mode = (min + fraction * (max - min)).min(max);
        json!({ "dist": "triangular", "min": min, "mode": mode, "max": max })
    };
    // A full name counts only where it leaves no doubt about the order and meaning of the numbers.
    let dist = match dist {
        "uniform" => "unif",
        "loguniform" | "log-uniform" => "logunif",
        "normal" | "gaussian" => "norm",
        other => other,
    };
    let mut table = match (dist, numbers) {
        ("unif", &[min, max]) => json!({ "dist": "uniform", "min": min, "max": max }),
        ("logunif", &[min, max]) => json!({ "dist": "loguniform", "min": min, "max": max }),
        ("norm", &[mean, sd]) => json!({ "dist": "normal", "mean": mean, "sd": sd }),
        ("lognorm", &[mean, sd]) => json!({ "dist": "lognormal", "meanlog": mean, "sdlog": sd }),
        ("truncnorm", &[min, max, mean, sd]) => {
            json!({ "dist": "normal", "mean": mean, "sd": sd, "min": min, "max": max })
        }
        ("triang", &[min, max, fraction @ 0.0..=1.0]) => triangular(min, max, fraction),
        ("triang", &[max, fraction @ 0.0..=1.0]) => triangular(0.0, max, fraction),
        ("weibull", &[shape, scale]) => {
            json!({ "dist": "weibull", "shape": shape, "scale": scale })
        }
        ("weibull", &[shape, scale, loc]) => {
            json!({ "dist": "weibull", "shape": shape, "scale": scale, "loc": loc })
        }
        _ => {
            return Err(match FORMS.iter().find(|(name, _)| *name == dist) {
                Some((_, form)) => format!("`{dist}` takes {form}, not {numbers:?}"),
                None => format!(
                    "SALib has no distribution `{dist}`; {}",
                    suggest(dist, FORMS.iter().map(|f| f.0))
                ),
            });
        }
    };
    table["group"] = group.into();
    Ok(table)
}
