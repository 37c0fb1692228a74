//! Delimited text. Its first lines (the head) settle the separator, the decimal mark and the
//! header; every later line must agree with them.

mod commas;
mod decimals;
mod head;
mod headings;
mod index;
mod layout;
mod lines;
mod plain;
mod reader;
mod shape;
mod split;
pub(crate) mod summary;

pub(crate) use decimals::Decimals;
pub(crate) use head::Head;
pub(crate) use layout::TextColumns;
pub(crate) use lines::Lines;
pub(crate) use reader::TextReader;
pub(crate) use split::{Separator, ends_inside_quotes, is_rule, without_comment};
