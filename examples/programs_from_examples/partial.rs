//! Takes apart an expression that may have unknown parts.

use super::syntax::{Index, Selector};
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

pub fn is_unknown(part: Part<'_>) -> bool {
    matches!(part.view(), View::Unknown(_))
}

/// A variable with its selectors, all known. Shorter paths are less.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path {
    pub length: usize,
    pub variable: usize,
    /// A bit for each `car`, with the last selector lowest.
    cars: u64,
}

impl Path {
    pub fn of(expr: Part<'_>) -> Option<Path> {
        let ("Expr::Variable", fields) = variant(expr) else { return None };
        fields[0].value::<Index>()?;
        let selectors: Vec<Selector> = fields[1].value()?;
        let add =
            |cars, selector: &Selector| cars << 1 | u64::from(matches!(selector, Selector::Car));
        Some(Path {
            length: selectors.len(),
            variable: position(fields[0]),
            cars: selectors.iter().fold(0, add),
        })
    }

    pub fn has_car(self) -> bool {
        self.cars != 0
    }

    pub fn ends_in_car(self) -> bool {
        self.cars & 1 == 1
    }
}
