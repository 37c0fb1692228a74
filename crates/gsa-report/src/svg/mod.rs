//! The little drawing that the figures need: marks, axes, and labels that fit.
//!
//! Marks carry their colours as attributes, with no style sheet, clip path or id. So any editor or
//! converter reads a figure, and many can share a page.

mod axis;
mod canvas;
mod ink;
mod label;

pub(crate) use axis::{Axis, Plot};
pub(crate) use canvas::{Anchor, Canvas, Path, Point};
pub(crate) use ink::Ink;
pub(crate) use label::{FONT_SIZE, Label, widest};
