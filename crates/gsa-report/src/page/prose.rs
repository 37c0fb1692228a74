//! Messages as markup.

use maud::{Markup, html};

/// A message, with what it has in back quotes set as code.
pub(super) fn prose(message: &str) -> Markup {
    let is_paired = message.matches('`').count().is_multiple_of(2);
    html! {
        @if is_paired {
            @for (k, part) in message.split('`').enumerate() {
                @if k % 2 == 1 { code { (part) } } @else { (part) }
            }
        } @else { (message) }
    }
}
