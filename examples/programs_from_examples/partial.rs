//! Takes apart an expression that may have unknown parts.

use kanren::{Part, View};

/// Its variant, such as `Expr::If`, and its fields. An unknown has the empty name.
pub fn variant(part: Part<'_>) -> (&'static str, Vec<Part<'_>>) {
    match part.view() {
        View::Constructor { name, fields } => {
            (name, fields.into_iter().map(|(_, field)| field).collect())
        }
        _ => ("", Vec::new()),
    }
}

/// The items that a list is known to start with.
pub fn items(list: Part<'_>) -> Vec<Part<'_>> {
    match list.view() {
        View::List { items, .. } => items,
        _ => Vec::new(),
    }
}

/// The least number that an index can stand for.
pub fn position(index: Part<'_>) -> usize {
    match variant(index).1[..] {
        [earlier] => position(earlier) + 1,
        _ => 0,
    }
}
