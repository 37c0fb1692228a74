//! Names for some of the outputs, in which many points of a series stand as one.

use std::collections::HashMap;

use crate::Series;
use crate::method::Request;
use crate::words::{count, list, place};

impl Request<'_> {
    /// The number of the output that holds each point of a `series`.
    pub(super) fn positions_of(&self, series: &Series) -> Vec<usize> {
        let positions: HashMap<&String, usize> = self.outputs.iter().zip(0..).collect();
        series.output_names().map(|name| positions[name]).collect()
    }

    /// Puts in words some `outputs` of which the same is said: "peak and depth (at 9 of 50 points,
    /// from 0 to 2)".
    pub(in crate::method) fn list_outputs<'n>(
        &self,
        outputs: impl IntoIterator<Item = &'n String>,
    ) -> String {
        let gathered = self.gather(outputs.into_iter().map(|name| (name, ())), |()| 0.0);
        list(gathered.into_iter().map(|(label, ())| label))
    }

    /// Labels `facts` about outputs. Of those about one series, only the one of the greatest `size`
    /// is kept, and its label tells where the others are.
    pub(in crate::method) fn gather<'n, T>(
        &self,
        facts: impl IntoIterator<Item = (&'n String, T)>,
        size: impl Fn(&T) -> f64,
    ) -> Vec<(String, T)> {
        let mut facts = Vec::from_iter(facts);
        let mut of_series = Vec::new();
        for series in self.series {
            let place_of: HashMap<&String, f64> =
                series.points.iter().map(|(name, at)| (name, *at)).collect();
            let own = Vec::from_iter(facts.extract_if(.., |(name, _)| place_of.contains_key(name)));
            let mut places = Vec::from_iter(own.iter().map(|(name, _)| place_of[name]));
            places.sort_by(f64::total_cmp);
            places.dedup();
            let greatest = own.into_iter().max_by(|a, b| size(&a.1).total_cmp(&size(&b.1)));
            of_series.extend(greatest.map(|(name, fact)| (label(series, name, &places), fact)));
        }
        facts.into_iter().map(|(name, fact)| (name.clone(), fact)).chain(of_series).collect()
    }
}

/// For the points of a `series` at some `places`, one of which is the output `name`.
fn label(series: &Series, name: &str, places: &[f64]) -> String {
    match *places {
        _ if places.len() == series.points.len() => series.name.clone(),
        [first, .., last] => format!(
            "{} (at {} of {} points, from {} to {})",
            series.name,
            count(places.len() as u64),
            count(series.points.len() as u64),
            place(first),
            place(last)
        ),
        _ => name.into(),
    }
}
