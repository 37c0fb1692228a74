//! The columns that number or label the runs, and others that only keep the books.

/// Words for a run. With `id` or `number` after them they mean the same.
const RUN_WORDS: &str = "run eval evaluation case sample trial job task sim simulation experiment \
    realization realisation member iteration iter row line point index idx unnamed";
const REPEAT_WORDS: &str = "rep replicate replication replica repeat repetition";
const NUMBER_WORDS: &str = "id no nr num number index idx 0";
/// Headings of text that tells about a run, and did not go into it.
const REMARK_WORDS: &str = "status outcome result error message note remark comment description \
    label tag name host hostname node machine worker user date time timestamp file filename path \
    dir folder directory interface";

/// Whether a column of this `name` holds the runs' numbers. `sample` adds underscores to `run` if
/// an input has that name, and `eval_id` is Dakota's.
pub(super) fn is_id_name(name: &str) -> bool {
    ["run", "run_id", "eval_id"]
        .iter()
        .any(|id| name.trim_end_matches('_').eq_ignore_ascii_case(id))
}

/// Whether a column of this `name` is likely to count the runs, as `case_no` does.
pub(super) fn is_counter_name(name: &str) -> bool {
    let letters = words_of(name).concat();
    is_among(NUMBER_WORDS, &letters) || is_numbered(RUN_WORDS, &letters)
}

/// Whether a column of this `name` tells repeats of a run apart: a seed, or a replicate's number.
pub(super) fn is_seed_name(name: &str) -> bool {
    let words = words_of(name);
    let letters = words.concat();
    words.last().is_some_and(|last| last == "seed")
        || is_among("randomseed rngseed", &letters)
        || is_numbered(REPEAT_WORDS, &letters)
}

/// Whether a text column of this `name` holds remarks.
pub(super) fn is_remark_name(name: &str) -> bool {
    let words = words_of(name);
    let letters = words.concat();
    is_among(REMARK_WORDS, letters.strip_suffix('s').unwrap_or(&letters))
        || is_hash_name(name)
        || words.last().is_some_and(|last| is_among("status message comment host", last))
}

/// Whether a column of this `name` holds hashes.
fn is_hash_name(name: &str) -> bool {
    words_of(name)
        .last()
        .is_some_and(|last| is_among("uuid guid hash commit sha md5 checksum", last))
}

/// The number in a label such as `case_017.dat`: its last digits.
pub(super) fn number_in(label: &str) -> Option<u64> {
    label.rsplit(|c: char| !c.is_ascii_digit()).find(|digits| !digits.is_empty())?.parse().ok()
}

/// The words of a `name`, in lower case.
pub(super) fn words_of(name: &str) -> Vec<String> {
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    words.map(str::to_lowercase).collect()
}

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

fn is_numbered(words: &str, letters: &str) -> bool {
    let mut rests = words.split(' ').filter_map(|word| letters.strip_prefix(word));
    rests.any(|rest| rest.is_empty() || is_among(NUMBER_WORDS, rest))
}
