//! What the headings of a parameter file mean.

use crate::names::{heads_names, heads_remarks, stem};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Column {
    Name,
    Group,
    Dist,
    /// One or more of SALib's numbers, whose meaning the distribution gives. Lower ranks come first.
    Numbers(u8),
    Quantity(Quantity),
    /// It has no bearing on the distribution: a unit, a default value, a source.
    Remark,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Quantity {
    Low,
    High,
    Mean,
    Sd,
    /// Those of the normal distribution, or of a lognormal's logarithm.
    Mu,
    Sigma,
    MeanLog,
    SdLog,
    Mode,
    Shape,
    Scale,
    Location,
}

const LOW: &str = "min minimum low lower lo lb from inf binf untergrenze von mínimo minimo";
const HIGH: &str = "max maximum high upper hi up ub to sup bsup obergrenze bis máximo maximo";
const REMARKS: &str = "unit einheit unité unidad index id no nr # default nominal baseline base \
    initial value reference ref source meaning definition desc longname";

const HEADINGS: [(Column, &str); 16] = [
    (Column::Group, "group gruppe groupe grupo"),
    (
        Column::Dist,
        "dist distr distribution disttype distributiontype pdf prior type verteilung loi",
    ),
    (Column::Numbers(0), "bound range number"),
    (Column::Quantity(Quantity::Low), LOW),
    (Column::Quantity(Quantity::High), HIGH),
    (Column::Quantity(Quantity::Mean), "mean average avg mittelwert moyenne media"),
    (Column::Quantity(Quantity::Sd), "sd std stdev stddev standarddeviation standardabweichung"),
    (Column::Quantity(Quantity::Mu), "mu µ μ"),
    (Column::Quantity(Quantity::Sigma), "sigma σ"),
    (Column::Quantity(Quantity::MeanLog), "meanlog logmean"),
    (Column::Quantity(Quantity::SdLog), "sdlog logsd"),
    (Column::Quantity(Quantity::Mode), "mode peak mostlikely"),
    (Column::Quantity(Quantity::Shape), "shape"),
    (Column::Quantity(Quantity::Scale), "scale"),
    (Column::Quantity(Quantity::Location), "loc location"),
    (Column::Remark, REMARKS),
];

impl Column {
    pub(super) fn of(heading: &str) -> Option<Self> {
        let stem = stem(heading).replace('-', "");
        let known = |word: &str| {
            let fits = |known: &str| word == known || word.strip_suffix('s') == Some(known);
            HEADINGS.iter().find(|(_, words)| words.split(' ').any(fits)).map(|entry| entry.0)
        };
        let padded = || {
            let endings = ["bound", "limit", "value", "val", "name"];
            endings.iter().find_map(|ending| known(stem.strip_suffix(ending)?))
        };
        let numbered = || {
            let starts = ["p", "par", "param", "parameter", "bound", "arg", "value"];
            let rank = starts.iter().find_map(|start| stem.strip_prefix(start)?.parse().ok());
            rank.filter(|rank| (1..=4).contains(rank)).map(Self::Numbers)
        };
        match () {
            () if heads_names(heading) => Some(Self::Name),
            () if heads_remarks(heading) || stem.starts_with("unnamed:") => Some(Self::Remark),
            () => known(&stem).or_else(padded).or_else(numbered),
        }
    }

    pub(super) fn holds_numbers(self) -> bool {
        matches!(self, Self::Numbers(_) | Self::Quantity(_))
    }
}

/// SALib's name for a distribution that is given by that or another common name.
pub(super) fn distribution(name: &str) -> Option<&'static str> {
    Some(match name.to_lowercase().replace(['-', '_', ' '], "").as_str() {
        "unif" | "uniform" => "unif",
        "logunif" | "loguniform" => "logunif",
        "norm" | "normal" | "gauss" | "gaussian" => "norm",
        "lognorm" | "lognormal" => "lognorm",
        "truncnorm" | "truncnormal" | "truncatednormal" => "truncnorm",
        "triang" | "triangle" | "triangular" => "triang",
        "weibull" => "weibull",
        _ => return None,
    })
}
