//! Writes a `serde_json::Value` as the JSON that it stands for, without its variants' names.

use super::Nested;
use crate::logic::LogicField;
use crate::logic::json::Number;
use serde::{Serialize, Serializer};
use serde_json::Value;

pub fn is_json(term: Nested<'_>) -> bool {
    let shape = term.part.typed.shape;
    shape.is(Value::shape()) || shape.is(Number::shape())
}

/// The variant of `term` is known.
pub fn write<S: Serializer>(term: Nested<'_>, serializer: S) -> Result<S::Ok, S::Error> {
    if let Some(number) = term.part.value::<serde_json::Number>() {
        return number.serialize(serializer);
    }
    match term.part.fields().next() {
        Some(part) => Nested { part, ..term }.serialize(serializer),
        None => serializer.serialize_unit(),
    }
}
