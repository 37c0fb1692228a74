//! The axis of a series: where its points lie, and how they are spaced.

/// The numbers that tell some `names` apart, if nothing else does, and the text before them. So
/// `depth_0.5` and `depth_1` give `depth_`, with 0.5 and 1.
pub fn numbered<'a>(names: &[&'a str]) -> Option<(&'a str, Vec<f64>)> {
    let &[first, _, ..] = names else { return None };
    let cuts = || first.char_indices().map(|(cut, _)| cut).chain([first.len()]);
    let stems = cuts().map(|cut| &first[..cut]);
    let stems = stems.take_while(|stem| names.iter().all(|name| name.starts_with(stem)));
    let endings = cuts().collect::<Vec<_>>().into_iter().rev().map(|cut| &first[cut..]);
    let endings = endings.take_while(|ending| names.iter().all(|name| name.ends_with(ending)));
    let endings = Vec::from_iter(endings);
    stems.flat_map(|stem| endings.iter().map(move |ending| (stem, ending))).find_map(
        |(stem, ending)| {
            let place = |name: &&str| number_after(stem, name[stem.len()..].strip_suffix(ending)?);
            Some((stem, names.iter().map(place).collect::<Option<_>>()?))
        },
    )
}

/// In `t-1` and `t.1` the mark only joins the parts, whereas in `t=-1` it is a sign.
fn number_after(stem: &str, text: &str) -> Option<f64> {
    let is_signed = text.starts_with('-') && !stem.ends_with(char::is_alphanumeric);
    let is_number = is_signed || text.starts_with(|c: char| c.is_ascii_digit());
    text.parse::<f64>().ok().filter(|x| is_number && x.is_finite())
}

/// Whether `places`, in order, are spread more evenly on a logarithmic scale than on a linear one.
pub fn is_logarithmic(places: &[f64]) -> bool {
    let &[first, _, .., last] = places else { return false };
    let widest_step = |scale: fn(f64) -> f64| {
        let steps = places.windows(2).map(|pair| (scale(pair[1]) - scale(pair[0])).abs());
        steps.fold(0.0, f64::max) / (scale(last) - scale(first)).abs()
    };
    first.min(last) > 0.0 && widest_step(f64::ln) < 0.75 * widest_step(|x| x)
}

/// How much of the axis each of some `places`, in order, stands for. The mean is 1, and evenly spaced
/// ones weigh alike, on either scale.
pub fn weights(places: &[f64]) -> Vec<f64> {
    let scale = if is_logarithmic(places) { f64::ln } else { |x| x };
    let last = places.len().saturating_sub(1);
    let width = |k: usize| {
        let (before, after) = (k.saturating_sub(1), last.min(k + 1));
        (scale(places[after]) - scale(places[before])).abs() / (after - before) as f64
    };
    let widths = Vec::from_iter((0..places.len()).map(width));
    let mean = widths.iter().sum::<f64>() / widths.len() as f64;
    widths.iter().map(|width| if mean.is_normal() { width / mean } else { 1.0 }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_number_that_differs_is_the_place() {
        let cases: [(&[&str], &str, &[f64]); 7] = [
            (&["d10", "d11"], "d", &[10.0, 11.0]),
            (&["1e3", "1e4"], "", &[1e3, 1e4]),
            (&["CO2_10s", "CO2_20s"], "CO2_", &[10.0, 20.0]),
            (&["q (t=-0.5)", "q (t=0.5)"], "q (t=", &[-0.5, 0.5]),
            (&["t-1", "t-2"], "t-", &[1.0, 2.0]),
            (&["é.1", "é.10"], "é.", &[1.0, 10.0]),
            (&["y[0]", "y[1]"], "y[", &[0.0, 1.0]),
        ];
        for (names, stem, places) in cases {
            assert_eq!(numbered(names), Some((stem, places.to_vec())));
        }
        assert_eq!(
            [numbered(&["d1", "e2"]), numbered(&["d1", "d"]), numbered(&["d1"])],
            [None, None, None]
        );
    }

    #[test]
    fn points_weigh_by_their_spacing() {
        assert_eq!(weights(&[1.0, 2.0, 3.0, 4.0]), [1.0; 4]);
        assert!(weights(&[1e3, 1e2, 10.0, 1.0]).iter().all(|weight| (weight - 1.0).abs() < 1e-12));
        assert_eq!(weights(&[0.0, 1.0, 4.0]), [0.5, 1.0, 1.5]);
        assert_eq!(weights(&[5.0]), [1.0]);
    }
}
