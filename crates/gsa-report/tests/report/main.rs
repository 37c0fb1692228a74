//! The page, the figures and the text, drawn from real results and from damaged ones.

mod damaged;
mod figures;
mod measures;
mod page;
mod support;
mod text;
