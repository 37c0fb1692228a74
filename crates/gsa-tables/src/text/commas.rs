//! Is `1,5` one number or two?

use super::head::Line;
use super::{Head, Separator};
use crate::cell::{is_number, trim};
use crate::error::{ErrorKind, Fault, Notices, excerpt};
use crate::units::is_unit;

impl Head {
    /// Whether the numbers read as well with each comma as a decimal mark.
    pub(super) fn has_only_decimal_commas(&self, least_width: usize) -> bool {
        let reads_as_decimals = |line: &Line| {
            let all_numbers = |separator| self.cells(line, separator).iter().all(|c| is_number(c));
            !all_numbers(Separator::Comma) || all_numbers(Separator::Blanks)
        };
        self.misfit(Separator::Blanks, least_width) == self.misfit(Separator::Comma, least_width)
            && self.lines.iter().all(reads_as_decimals)
    }

    /// The separator of such a file. Only a header can tell it.
    pub(super) fn meaning_of_commas(&self, notices: &mut Notices) -> Result<Separator, Fault> {
        let holds_number =
            |line: &Line| self.cells(line, Separator::Comma).iter().any(|cell| is_number(cell));
        let example = self.lines.iter().find(|line| holds_number(line) && line.text.contains(','));
        let example = example.unwrap_or(&self.body()[0]);
        let text = excerpt(trim(&example.text));
        let headings = self.lines.iter().take_while(|line| !holds_number(line)).count();
        let header = headings.checked_sub(1).map(|last| &self.lines[last]);
        let width = |line, separator| self.cells(line, separator).len();
        // With one column, the header is one name however many words it has.
        let is_one_column = width(example, Separator::Blanks) == 1;
        let without_commas = if is_one_column { Separator::Tab } else { Separator::Blanks };
        let fits = |separator| {
            header.is_some_and(|header| width(header, separator) == width(example, separator))
        };
        let reading = match header {
            Some(header) if fits(Separator::Comma) && is_one_column => {
                self.reading_under(header, &self.lines[headings..])
            }
            // The header that pandas gives one unnamed column and its index.
            _ if fits(Separator::Comma) || self.lines[0].text == ",0" => Some(Separator::Comma),
            _ => fits(without_commas).then_some(without_commas),
        };
        match reading {
            Some(Separator::Comma) => Ok(Separator::Comma),
            Some(separator) => {
                let message = format_args!("going by the header, {text:?} has a decimal comma");
                notices.add(example.number, message);
                Ok(separator)
            }
            None if fits(Separator::Comma) => Err(ErrorKind::Format(format!(
                "the comma in {text:?} may be a decimal mark or separate columns, since the header \
                 may be one name. Put each name in double quotes"
            ))
            .at(example.number)),
            None => Err(ErrorKind::DecimalOrSeparator(text).at(example.number)),
        }
    }

    /// The separator under a `header` such as `Depth, m`, which may be one name or two.
    fn reading_under(&self, header: &Line, data: &[Line]) -> Option<Separator> {
        let pairs = || data.iter().filter_map(|line| trim(&line.text).split_once(','));
        let counts = |first: u64| pairs().zip(first..).all(|((run, _), k)| run.parse() == Ok(k));
        if header.text.contains('"') || data.len() > 2 && (counts(0) || counts(1)) {
            return Some(Separator::Comma);
        }
        // Nobody writes a whole number as `-0` or `05`.
        let has_fractions = pairs().any(|(whole, fraction)| {
            whole == "-0" || fraction.len() > 1 && fraction.starts_with('0')
        });
        let is_spaced = header.text.contains(", ");
        let has_unit =
            self.cells(header, Separator::Comma).last().is_some_and(|cell| is_unit(cell));
        let is_fixed_point = data.len() > 8
            && pairs().all(|(_, fraction)| fraction.len() > 1)
            && pairs().map(|(_, fraction)| fraction.len()).is_sorted_by(|a, b| a == b);
        match (has_fractions, is_spaced, has_unit) {
            (true, true, _) | (true, _, true) => Some(Separator::Tab),
            (true, ..) | (_, true, true) => None,
            (_, true, _) if is_fixed_point => None,
            _ => Some(Separator::Comma),
        }
    }
}
