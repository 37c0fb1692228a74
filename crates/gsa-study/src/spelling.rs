//! How messages name a setting, and how a front end gives it its own spelling.
//!
//! A message that tells the user to change a setting writes it in one notation: `` `--key` `` or
//! `` `--key value` ``, with hyphens for underscores. That is also the command's spelling. The
//! setting cannot travel beside the text, because errors, warnings and notes are plain strings in
//! the public API and in saved results.

use crate::ANALYSIS_KEYS;

/// The settings that are true or false, beside those of `[analysis]`.
const SWITCHES: [&str; 3] = ["all_sets", "retry_failed", "surrogate"];

/// The settings of [`TableOptions`](crate::TableOptions).
const OF_TABLES: [&str; 5] =
    ["input_columns", "output_columns", "ignore_columns", "missing", "sheet"];

/// Rewrites each setting that a `message` names as `spell(key, value)`, between backquotes.
///
/// A setting that is true or false has the value `true`; any other has one if the message gives it.
pub fn respell_settings(message: &str, spell: impl Fn(&str, Option<&str>) -> String) -> String {
    let respell = |quoted: &str| {
        let setting = quoted.strip_prefix("--")?;
        let (flag, value) = setting.split_once(' ').map_or((setting, None), |(f, v)| (f, Some(v)));
        let key = flag.replace('-', "_");
        if OF_TABLES.contains(&&*key) {
            return Some(spell(&key, value));
        }
        let is_switch = SWITCHES.contains(&&*key)
            || ANALYSIS_KEYS.iter().find(|known| known.name == key)?.value.is_none();
        Some(spell(&key, if is_switch { Some("true") } else { value }))
    };
    let pieces = message.split('`').map(|piece| respell(piece).unwrap_or_else(|| piece.into()));
    pieces.collect::<Vec<_>>().join("`")
}

#[cfg(test)]
mod tests {
    use super::respell_settings;

    #[test]
    fn known_settings_alone_are_respelled() {
        let message =
            "use `--on-failure drop`, `--all-sets` or `--seed`, not `sim --n` or `--fast`";
        let respelled = respell_settings(message, |key, value| format!("{key}:{value:?}"));
        assert_eq!(
            respelled,
            "use `on_failure:Some(\"drop\")`, `all_sets:Some(\"true\")` or `seed:None`, not \
             `sim --n` or `--fast`"
        );
    }
}
