//! A crate's features. Rustdoc JSON lacks them, so cargo-semver-checks cannot compare them for us.

use std::collections::{BTreeMap, BTreeSet};

/// The `[features]` table of a manifest.
pub(super) type Features = BTreeMap<String, Vec<String>>;

/// Says which features are gone, and which no longer enable another.
pub(super) fn lost(old: &Features, new: &Features) -> Vec<String> {
    let mut losses = Vec::new();
    for feature in old.keys() {
        if !new.contains_key(feature) {
            losses.push(format!("the feature `{feature}` is gone"));
            continue;
        }
        for other in enabled_by(old, feature).difference(&enabled_by(new, feature)) {
            losses.push(format!("the feature `{feature}` no longer enables `{other}`"));
        }
    }
    losses
}

/// The crate's own features that `feature` turns on, directly or not.
fn enabled_by<'a>(features: &'a Features, feature: &'a str) -> BTreeSet<&'a str> {
    let (mut enabled, mut pending) = (BTreeSet::new(), vec![feature]);
    while let Some(feature) = pending.pop() {
        if let Some(others) = features.get(feature)
            && enabled.insert(feature)
        {
            pending.extend(others.iter().map(String::as_str));
        }
    }
    enabled
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json};

    use super::lost;

    #[test]
    fn a_feature_must_stay_and_enable_what_it_did() {
        let old = from_value(json!({ "default": ["a"], "a": ["dep:x"], "b": [] })).unwrap();
        let indirect = from_value(json!({ "default": ["b"], "a": [], "b": ["a"] })).unwrap();
        assert!(lost(&old, &indirect).is_empty());

        let poorer = from_value(json!({ "default": [], "a": [] })).unwrap();
        assert_eq!(
            lost(&old, &poorer),
            ["the feature `b` is gone", "the feature `default` no longer enables `a`"]
        );
    }
}
