//! Outputs that are the points of one curve.

/// Outputs that lie along an axis, such as time or frequency, and share a unit.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Series {
    /// The name of the whole.
    pub name: String,
    /// What the axis measures, if that is known.
    pub axis: Option<String>,
    /// The output that holds each point, and its place on the axis.
    pub points: Vec<(String, f64)>,
    /// Whether the places are known to measure something. Numbers in names may be dates or labels.
    pub(crate) has_true_spacing: bool,
}

impl Series {
    /// A series with a point at each of these distinct places, named as in `depth[0.5]`.
    pub fn new(name: &str, axis: Option<String>, places: &[f64]) -> Self {
        // Six digits read well, and more are spent only where they keep two points apart.
        let names = |digits: usize| {
            let rounded = |at: &f64| format!("{at:.*e}", digits - 1).parse().unwrap_or(*at);
            Vec::from_iter(places.iter().map(|at| format!("{name}[{}]", number(rounded(at)))))
        };
        let is_distinct = |names: &Vec<String>| names.windows(2).all(|pair| pair[0] != pair[1]);
        let names = (6..17).map(names).find(is_distinct).unwrap_or_else(|| names(17));
        Self {
            name: name.into(),
            axis,
            points: names.into_iter().zip(places.to_vec()).collect(),
            has_true_spacing: true,
        }
    }

    /// The names of its outputs.
    pub fn output_names(&self) -> impl Iterator<Item = &String> {
        self.points.iter().map(|(name, _)| name)
    }
}

fn number(x: f64) -> String {
    if x == 0.0 || (1e-4..1e7).contains(&x.abs()) { x.to_string() } else { format!("{x:e}") }
}
