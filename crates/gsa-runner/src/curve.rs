//! One run's series, on that run's own axis.

/// The most points that are kept of one run's series.
#[doc(hidden)]
pub const MOST_STORED_POINTS: usize = 20_000;

/// A series as it lies in a run's record: the number of points that the run gave, the places of
/// those that were kept, and their values.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Curve<'a> {
    pub(crate) points_given: usize,
    /// They never fall, but may repeat, as on both sides of a jump.
    pub(crate) places: &'a [f64],
    pub(crate) values: &'a [f64],
}

impl<'a> Curve<'a> {
    /// Appends a series to a `record`. An error follows the series' name.
    pub(crate) fn record(
        mut places: Vec<f64>,
        mut values: Vec<f64>,
        record: &mut Vec<f64>,
    ) -> Result<(), String> {
        let count = values.len();
        if places.len() != count {
            return Err(format!("of {count} values along an axis of {}", places.len()));
        }
        if let Some(k) = (0..count).find(|&k| !places[k].is_finite() || !values[k].is_finite()) {
            return Err(format!("whose point {} is {} at {}", k + 1, values[k], places[k]));
        }
        let (first, last) = (places[0], places[count - 1]);
        let first_step = places.iter().find(|&&at| at != first);
        let Some(is_falling) = first_step.map(|&at| at < first) else {
            return Err(format!(
                "whose only place is {last}. For one number, add `reduce = \"last\"`"
            ));
        };
        let turns = |step: &&[f64]| step[0] != step[1] && (step[1] < step[0]) != is_falling;
        if let Some(step) = places.windows(2).find(turns) {
            return Err(format!(
                "whose axis turns back, from {} to {}. An axis must rise or fall throughout",
                step[0], step[1]
            ));
        }
        if is_falling {
            places.reverse();
            values.reverse();
        }
        record.push(count as f64);
        record.extend(evenly(&places, MOST_STORED_POINTS));
        record.extend(evenly(&values, MOST_STORED_POINTS));
        Ok(())
    }

    /// Takes a series off the start of a `record`.
    pub(crate) fn split_off(record: &mut &'a [f64]) -> Option<Self> {
        let given = *record.split_off_first()?;
        let kept = (given as usize).min(MOST_STORED_POINTS);
        let (places, values) = (record.split_off(..kept)?, record.split_off(..kept)?);
        let is_valid = given.fract() == 0.0 && kept >= 2 && places.is_sorted();
        is_valid.then_some(Self { points_given: given as usize, places, values })
    }

    pub(crate) fn ends(&self) -> [f64; 2] {
        [self.places[0], self.places[self.places.len() - 1]]
    }

    /// The value `at` a place, by linear interpolation; at a jump, the one on its upper side.
    /// There is none beyond the ends, unless that is no further than rounding would explain.
    pub(crate) fn at(&self, at: f64) -> Option<f64> {
        let Self { places, values, .. } = *self;
        let last = places.len() - 1;
        match places.partition_point(|&place| place <= at) {
            0 => is_rounding(at, places[0], places[1]).then_some(values[0]),
            above if above > last => {
                is_rounding(at, places[last], places[last - 1]).then_some(values[last])
            }
            above if places[above - 1] == at => Some(values[above - 1]),
            above => {
                let weight = (at - places[above - 1]) / (places[above] - places[above - 1]);
                Some(values[above - 1] + weight * (values[above] - values[above - 1]))
            }
        }
    }
}

/// Whether `at` is the `end` of an axis but for rounding, of the sum of its steps or of its digits.
fn is_rounding(at: f64, end: f64, neighbour: f64) -> bool {
    let step = (end - neighbour).abs();
    (at - end).abs() <= f64::max(1e-3 * step, f64::min(1e-6 * end.abs(), 0.5 * step))
}

/// Up to `most` of the `items`, evenly spread from the first to the last. `most` is at least 2.
pub(crate) fn evenly(items: &[f64], most: usize) -> impl Iterator<Item = f64> {
    let (last, steps) = (items.len() as u64 - 1, items.len().min(most) as u64 - 1);
    (0..=steps).map(move |step| items[((step * last + steps / 2) / steps.max(1)) as usize])
}
