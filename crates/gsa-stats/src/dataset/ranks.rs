//! Mid-ranks, and Spearman's correlation.

/// The mid-ranks of a column, centred and scaled to length 1, so that Spearman's correlation is
/// a dot product. They are all 0 for a column of one value.
#[derive(Clone, Debug)]
pub struct Ranks(Vec<f64>);

impl Ranks {
    /// Ranks these `values`. Equal values share the mean of their ranks.
    pub fn of(values: &[f64]) -> Self {
        let mut sorted = values.to_vec();
        sorted.sort_by(f64::total_cmp);
        let centred = |&value: &f64| twice_mid_rank(&sorted, value) as f64 - values.len() as f64;
        let ranks: Vec<f64> = values.iter().map(centred).collect();
        let length = ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt().max(1.0);
        Self(ranks.into_iter().map(|rank| rank / length).collect())
    }

    /// The scaled ranks, in the order of the values.
    pub fn as_slice(&self) -> &[f64] {
        &self.0
    }

    /// Spearman's correlation with another column of the same runs.
    pub fn correlation(&self, other: &Self) -> f64 {
        self.0.iter().zip(&other.0).map(|(a, b)| a * b).sum()
    }
}

/// Twice the number of `sorted` values below `value`, where a tie counts as half.
pub(crate) fn twice_mid_rank(sorted: &[f64], value: f64) -> usize {
    sorted.partition_point(|&x| x < value) + sorted.partition_point(|&x| x <= value)
}
