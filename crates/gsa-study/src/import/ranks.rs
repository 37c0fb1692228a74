//! Rank correlation.

/// Mid-ranks, centred and of length 1; all 0 for a column of one value.
pub(super) fn ranks(values: &[f64]) -> Vec<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_by(f64::total_cmp);
    let centred = |value: &f64| {
        let twice = sorted.partition_point(|x| x < value) + sorted.partition_point(|x| x <= value);
        twice as f64 - values.len() as f64
    };
    let ranks: Vec<f64> = values.iter().map(centred).collect();
    let length = ranks.iter().map(|rank| rank * rank).sum::<f64>().sqrt().max(1.0);
    ranks.into_iter().map(|rank| rank / length).collect()
}

/// The correlation of two columns of [`ranks`].
pub(super) fn correlation(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
