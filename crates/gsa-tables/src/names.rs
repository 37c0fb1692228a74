//! Matches names as people write them.

use std::collections::HashMap;

use unicode_normalization::UnicodeNormalization;

/// For each of the `wanted` names, where it stands among those `found`.
///
/// Equal names are paired first. The rest are paired apart from case, spaces (also written `_` or
/// `.`) and a unit in brackets that only one of the two has. No name is paired twice, and a name
/// that two others fit equally well is not paired.
///
/// ```
/// use gsa_tables::match_names;
///
/// let found = ["Bed slope", "K", "k", "Depth (m)", "flow [l/s]"];
/// let wanted = ["depth", "k", "bed_slope", "flow [m3/s]"];
/// assert_eq!(match_names(&wanted, &found), [Some(3), Some(2), Some(0), None]);
/// ```
pub fn match_names(wanted: &[impl AsRef<str>], found: &[impl AsRef<str>]) -> Vec<Option<usize>> {
    let wanted: Vec<&str> = wanted.iter().map(AsRef::as_ref).collect();
    let found: Vec<&str> = found.iter().map(AsRef::as_ref).collect();
    let keys: [fn(&str) -> String; 4] = [
        str::to_owned,
        // `K (m)` is `K` before it is `k`.
        |name| without_spaces(split_unit(name).0),
        |name| format!("{} {}", stem(name), unit(name).unwrap_or_default()),
        stem,
    ];
    let mut places = vec![None; wanted.len()];
    let mut taken = vec![false; found.len()];
    for key in keys {
        let mut alike: HashMap<String, (Vec<usize>, Vec<usize>)> = HashMap::new();
        for i in (0..wanted.len()).filter(|&i| places[i].is_none()) {
            alike.entry(key(wanted[i])).or_default().0.push(i);
        }
        for j in (0..found.len()).filter(|&j| !taken[j]) {
            alike.entry(key(found[j])).or_default().1.push(j);
        }
        for (wanted_here, found_here) in alike.values() {
            if let (&[i], &[j]) = (&wanted_here[..], &found_here[..])
                && unit(wanted[i]).zip(unit(found[j])).is_none_or(|(a, b)| a == b)
            {
                (places[i], taken[j]) = (Some(j), true);
            }
        }
    }
    places
}

/// A name in lower case, without its spaces and its unit.
pub(crate) fn stem(name: &str) -> String {
    without_spaces(split_unit(name).0).to_lowercase()
}

/// Whether a column with this heading names the lines of its table.
pub(crate) fn heads_names(heading: &str) -> bool {
    const HEADINGS: [&str; 12] = [
        "name",
        "input",
        "parameter",
        "param",
        "par",
        "variable",
        "var",
        "factor",
        "term",
        "feature",
        "symbol",
        "label",
    ];
    let stem = stem(heading);
    let singular = stem.strip_suffix('s').unwrap_or(&stem);
    HEADINGS.iter().any(|&word| singular == word || singular.strip_suffix("name") == Some(word))
}

/// Whether a column with this heading holds free text.
pub(crate) fn heads_remarks(heading: &str) -> bool {
    const HEADINGS: [&str; 5] = ["note", "remark", "comment", "description", "message"];
    let stem = stem(heading);
    HEADINGS.contains(&stem.strip_suffix('s').unwrap_or(&stem))
}

/// Whether a column with this heading may hold hashes.
pub(crate) fn heads_hashes(heading: &str) -> bool {
    let stem = stem(heading);
    ["uuid", "guid", "hash", "commit", "sha", "md5", "checksum"].iter().any(|w| stem.ends_with(w))
}

/// Whether a line with this label may sum up the lines above it.
pub(crate) fn labels_summary(label: &str) -> bool {
    const LABELS: &str = "total totals subtotal grandtotal sum mean means average averages avg \
        median sd std stdev stddev stdeviation stddeviation standarddeviation variance var stderr \
        stderror standarderror skewness kurtosis min max minimum maximum count summe gesamt \
        mittelwert standardabweichung varianz somme moyenne écart-type promedio";
    // This is asked of every label, and most are numbered.
    if label.len() > 32 || label.contains(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let stem = stem(label.trim_end_matches(':'));
    LABELS.split(' ').any(|known| known == stem)
}

/// Case is kept, since it tells `mW` from `MW`.
fn unit(name: &str) -> Option<String> {
    split_unit(name).1.map(|unit| unit.replace(char::is_whitespace, ""))
}

/// A name, and what stands in brackets at its end.
fn split_unit(name: &str) -> (&str, Option<&str>) {
    let name = name.trim();
    let split = |(open, close)| name.strip_suffix(close)?.split_once(open);
    match [('(', ')'), ('[', ']'), ('{', '}')].into_iter().find_map(split) {
        Some((stem, unit)) if !stem.is_empty() => (stem, Some(unit)),
        _ => (name, None),
    }
}

fn without_spaces(name: &str) -> String {
    // macOS writes `é` as two characters, and there are two of `µ`.
    let name: String = name.nfkc().collect();
    let mut joined = String::new();
    for word in name.split(|c: char| c.is_whitespace() || c == '_' || c == '.') {
        // `k1_2` is not `k12`.
        if joined.ends_with(char::is_numeric) && word.starts_with(char::is_numeric) {
            joined.push('_');
        }
        joined.push_str(word);
    }
    joined
}
