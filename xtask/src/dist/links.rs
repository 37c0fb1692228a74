//! Markdown links that would lead nowhere once a page has left the repository.

use std::path::Path;

use super::files;
use crate::shell::Outcome;

/// Turns each link to a file into plain text, as a registry shows the `page` alone.
pub(super) fn drop_relative(page: &Path) -> Outcome {
    files::write(page, &unlink(&files::read(page)?, |_| false))
}

/// Turns each link to a missing file into plain text.
pub(super) fn drop_dead(page: &Path) -> Outcome {
    files::write(page, &unlink(&files::read(page)?, |file| page.with_file_name(file).exists()))
}

fn unlink(page: &str, is_reachable: impl Fn(&str) -> bool) -> String {
    let mut kept = String::new();
    let mut rest = page;
    while let Some((before, after)) = rest.split_once("](") {
        kept.push_str(before);
        let is_code = kept.matches('`').count() % 2 == 1;
        let dead = after.split_once(')').filter(|(target, _)| {
            let file = target.split('#').next().unwrap_or_default();
            !(is_code || file.is_empty() || file.contains("://") || is_reachable(file))
        });
        if let (Some((_, tail)), Some(bracket)) = (dead, kept.rfind('[')) {
            let start = bracket - usize::from(kept[..bracket].ends_with('!'));
            kept.replace_range(start..=bracket, "");
            rest = tail;
        } else {
            kept.push_str("](");
            rest = after;
        }
    }
    kept + rest
}

#[cfg(test)]
mod tests {
    use super::unlink;

    #[test]
    fn only_links_to_missing_files_become_text() {
        let alive =
            "[a](here.md#top) [b](#top) [c](https://example.org) `f[0](x)`\n```\ng[1](y)\n```\n";
        let page = format!("{alive}[the\n`d`](gone.md#top), ![δ](gone.svg).");
        assert_eq!(unlink(&page, |file| file == "here.md"), format!("{alive}the\n`d`, δ."));
    }
}
