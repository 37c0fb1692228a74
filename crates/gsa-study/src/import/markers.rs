//! Numbers that mark a failed run: those that the user names, and those that look so.

use super::outputs::Outputs;
use super::parsed::BLOCK_VALUES;
use super::table::Table;
use crate::words::{counted, list, number};
use crate::{Error, Warning};

/// From this size on, a number is a fill value if the others are far smaller.
const HUGE: f64 = 1e15;
/// The limits of 16-bit and 32-bit integers.
const INTEGER_LIMITS: [f64; 5] = [32767.0, 32768.0, 65535.0, 2147483647.0, 2147483648.0];

/// The numbers that the user gave as marks of failure. In an input they count only if they are
/// codes such as −9999 or stand apart, since −1 or 0 may be an ordinary value there.
#[derive(Clone, Default)]
pub(super) struct Missing(Vec<f64>);

impl Missing {
    pub(super) fn new(stated: &[String]) -> Self {
        Self(stated.iter().filter_map(|text| text.trim().parse().ok()).collect())
    }

    /// The `stated` marks that are no numbers, and so are left to the reader of a file.
    pub(super) fn words(stated: &[String]) -> Vec<String> {
        stated.iter().filter(|text| text.trim().parse::<f64>().is_err()).cloned().collect()
    }

    /// The marks among the `values` of an input: those that tell nothing of it, and those that may
    /// be ordinary values.
    pub(super) fn in_input(&self, values: impl Iterator<Item = f64>) -> (Vec<f64>, Vec<f64>) {
        let (mut marks, mut low, mut high) = (Vec::new(), f64::INFINITY, f64::NEG_INFINITY);
        for value in values.filter(|value| value.is_finite()) {
            if !self.has(value) {
                (low, high) = (low.min(value), high.max(value));
            } else if !marks.contains(&value) {
                marks.push(value);
            }
        }
        let stands_apart = |mark: f64| low < high && (low - mark).max(mark - high) > high - low;
        marks.into_iter().partition(|&mark| is_input_code(mark) || stands_apart(mark))
    }

    /// A mark may have been stored in single precision, and a huge one printed with few digits.
    pub(super) fn has(&self, value: f64) -> bool {
        self.0.iter().any(|&mark| {
            value == mark
                || value == f64::from(mark as f32)
                || mark.abs() >= HUGE && (value / mark - 1.0).abs() < 1e-5
        })
    }
}

/// The least of an output's values or, mirrored, the greatest.
#[derive(Clone, Copy)]
struct End {
    value: f64,
    runs: u64,
    /// The least of the other values.
    next: f64,
}

impl End {
    const EMPTY: Self = Self { value: f64::INFINITY, runs: 0, next: f64::INFINITY };

    fn add(&mut self, value: f64) {
        if value < self.value {
            *self = Self { value, runs: 1, next: self.value };
        } else if value == self.value {
            self.runs += 1;
        } else {
            self.next = self.next.min(value);
        }
    }
}

/// Warns of each value that stands apart from all others of an output, as a mark of failure does.
/// `runs` are all that there are.
pub(super) fn suspects(
    y: &Outputs,
    mut runs: impl Iterator<Item = u64>,
) -> Result<Vec<Warning>, Error> {
    let mut extents = y.tables().flat_map(|table| (0..table.width()).map(|c| table.extent(c)));
    // Infinities count as round, since they may hide an end.
    let may_be_mark = |value: f64| value.is_infinite() || value.fract() == 0.0 || is_nines(value);
    if !extents.any(|extent| may_be_mark(extent.low) || may_be_mark(extent.high)) {
        return Ok(Vec::new());
    }
    let mut ends = vec![[End::EMPTY; 2]; y.names.len()];
    loop {
        let block = Vec::from_iter(runs.by_ref().take(BLOCK_VALUES.div_ceil(ends.len())));
        if block.is_empty() {
            break;
        }
        for ([low, high], column) in ends.iter_mut().zip(y.columns(&block)?) {
            for value in column.into_iter().filter(|value| value.is_finite()) {
                low.add(value);
                high.add(-value);
            }
        }
    }
    let mut found: Vec<(f64, u64, Vec<&String>)> = Vec::new();
    for (name, [low, high]) in y.names.iter().zip(ends) {
        // With a mark at each end, neither must hide the other.
        let with_rest = |end: End, other: End| {
            let far = if is_code(other.value) && other.next > other.value {
                other.next
            } else {
                other.value
            };
            (end, [end.next, (-far).max(end.next)])
        };
        for (sign, (end, rest)) in [(1.0, with_rest(low, high)), (-1.0, with_rest(high, low))] {
            let value = sign * end.value;
            if end.next.is_finite() && is_mark(value, end.runs, rest.map(|x| sign * x)) {
                match found.iter_mut().find(|mark| mark.0 == value) {
                    Some((_, runs, names)) => {
                        *runs = end.runs.max(*runs);
                        names.push(name);
                    }
                    None => found.push((value, end.runs, vec![name])),
                }
            }
        }
    }
    let warning = |(value, runs, names): (f64, u64, Vec<&String>)| {
        let value = number(value + 0.0);
        Warning::new(
            "failure-marker",
            format!(
                "The value {value} stands apart from all others of {}, in {}. If it marks a failed \
             run, the indices are wrong: give `--missing {value}` to leave such runs out.",
                list(names),
                counted(runs, "run")
            ),
        )
    };
    Ok(found.into_iter().take(4).map(warning).collect())
}

/// The notice for those of the `stated` marks that are in none of the `tables`.
pub(super) fn unused(stated: &[String], tables: &[&Table]) -> Result<Option<String>, Error> {
    let mut unused = Vec::new();
    for mark in stated.iter().map(|mark| mark.trim()).filter(|mark| !mark.is_empty()) {
        let is_used = match mark.parse::<f64>() {
            Ok(value) => !value.is_finite() || holds(tables, &Missing(vec![value]))?,
            // The reader leaves no trace of a number in another spelling, such as `-9,9`.
            Err(_)
                if mark.ends_with(char::is_numeric) && !mark.starts_with(char::is_alphabetic) =>
            {
                true
            }
            Err(_) => tables.iter().any(|table| table.has_mark(mark)),
        };
        unused.extend((!is_used).then(|| format!("`{mark}`")));
    }
    Ok((!unused.is_empty()).then(|| {
        format!("`--missing` has {}, which no run is marked with; check the spelling", list(unused))
    }))
}

fn holds(tables: &[&Table], mark: &Missing) -> Result<bool, Error> {
    for table in tables {
        let numbers = table.filter(|column| table.words(column).is_none());
        for runs in numbers.run_blocks() {
            if numbers.read(runs)?.into_iter().any(|value| mark.has(value)) {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Warns of an input whose `values` hold a code, which would become part of its distribution.
pub(super) fn suspect_in_input(name: &str, values: &[f64]) -> Option<Warning> {
    let greatest = values.iter().copied().reduce(f64::max).filter(|&value| is_nines(value));
    let code = values.iter().copied().find(|&value| is_input_code(value)).or(greatest)?;
    // A grid may end at 999, but not a hundred times above its other levels.
    let share = if is_input_code(code) { 0.5 } else { 0.01 };
    let others = values.iter().filter(|&&value| value != code).map(|value| value.abs());
    let code_text = number(code);
    let message = format!(
        "The value {code_text} stands apart from all others of the input {name}. If it means \
         \"unknown\", the indices are wrong: give `--missing {code_text}` to leave such runs out."
    );
    (others.reduce(f64::max)? < share * code.abs()).then(|| Warning::new("failure-marker", message))
}

/// A grid may well end at 999 or at a million.
fn is_input_code(value: f64) -> bool {
    value < 0.0 && is_nines(value) || value.abs() >= 1e30
}

/// Whether a `value` in so many `runs` looks like a mark, beside others from `near` to `far`.
fn is_mark(value: f64, runs: u64, [near, far]: [f64; 2]) -> bool {
    let (gap, spread) = ((near - value).abs(), (far - near).abs());
    let is_only_negative = value < 0.0 && near >= 0.0;
    // A count or a score may well be −1, and a switch has two values far apart.
    let is_score = near.fract() == 0.0 && far.fract() == 0.0 && spread <= 20.0;
    match value {
        _ if value.abs() >= HUGE => value.abs() > 1e3 * near.abs().max(far.abs()),
        _ if is_code(value) => is_only_negative || gap > spread && gap > 0.5 * value.abs(),
        0.0 if runs > 1 => spread > 0.0 && gap > 3.0 * spread,
        -1.0 if is_only_negative => !is_score && spread > 0.0,
        _ => {
            value.fract() == 0.0
                && (runs > 1 || value == 0.0)
                && spread > 0.0
                && gap > 10.0 * spread
        }
    }
}

/// Whether programs commonly use this number, or its negative, for "no value".
fn is_code(value: f64) -> bool {
    let size = value.abs();
    let is_power = size >= 1e6 && size == 10f64.powi(size.log10().round() as i32);
    is_nines(value) || is_power || size >= HUGE || INTEGER_LIMITS.contains(&size)
}

/// 99, −9999, 999.9 and their like.
fn is_nines(value: f64) -> bool {
    value.abs() >= 99.0 && value.abs().to_string().chars().all(|digit| matches!(digit, '9' | '.'))
}

#[cfg(test)]
mod tests {
    use super::is_mark;

    #[test]
    fn marks_are_told_from_ordinary_ends() {
        assert!(is_mark(-9999.0, 1, [-3.2, 8.1]) && is_mark(-999.0, 4, [0.5, 7e4]));
        assert!(is_mark(9.96921e36, 1, [2.5, 0.1]) && is_mark(999.9, 2, [41.0, -12.0]));
        assert!(is_mark(-1.0, 290, [1.0e5, 4.2e6]) && is_mark(0.0, 3, [1344.2, 1406.6]));
        // The top of a scale, a sign, a score, an output that stops at 0, and one that is just
        // large.
        assert!(!is_mark(99.0, 5, [98.0, 0.0]) && !is_mark(-1.0, 50, [1.0, 1.0]));
        assert!(!is_mark(-1.0, 9, [0.0, 3.0]) && !is_mark(0.0, 900, [0.02, 9.5]));
        assert!(!is_mark(3.1e22, 1, [2.9e22, 1e20]) && !is_mark(1.0, 40, [0.0, 0.0]));
    }
}
