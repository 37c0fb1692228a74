//! Follows the unnamed index columns, which are dropped, for signs of lost or moved lines.

use super::Separator;

pub(super) struct Index {
    separator: Separator,
    /// Each column's number in the line before.
    previous: Vec<Option<u64>>,
}

impl Index {
    pub(super) fn new(separator: Separator, columns: usize) -> Self {
        Self { separator, previous: vec![None; columns] }
    }

    /// The number that an index leaves and the one it goes to in this `line`, unless it counts on.
    pub(super) fn jump(&mut self, line: &[u8]) -> Option<(u64, u64)> {
        let cells = line.trim_ascii_start().split(|&byte| byte == self.separator as u8);
        let mut jump = None;
        for (previous, cell) in self.previous.iter_mut().zip(cells) {
            let number = whole_number(cell);
            let step = std::mem::replace(previous, number).zip(number);
            jump = jump.or(step.filter(|&(from, to)| to.checked_sub(from) != Some(1)));
        }
        jump
    }
}

fn whole_number(cell: &[u8]) -> Option<u64> {
    str::from_utf8(cell).ok()?.trim_matches([' ', '"']).parse().ok()
}
