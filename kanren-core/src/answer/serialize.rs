//! The `serde` feature. `docs/serde.md` gives the form.

mod constructors;
#[cfg(feature = "json")]
mod json;
mod marker;
mod scalars;
mod withheld;

use super::{Answer, Part, SHOWN_CHARACTERS, View, shortened};
use crate::logic::Rule;
use crate::sexp::Sexp;
use crate::symbol::Symbol;
use serde::ser::{Error, SerializeMap, SerializeStruct, SerializeTuple};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// serde recurses, so a deeper term is an error and not a stack overflow.
const MAX_DEPTH: usize = 128;

fn too_deep<E: Error>() -> E {
    E::custom(format!(
        "an answer that is nested more than {MAX_DEPTH} deep cannot be serialised; print it instead"
    ))
}

fn check_size<E: Error>(part: Part<'_>) -> Result<(), E> {
    let error = |limit| Err(E::custom(crate::error::Error::TermTooLarge { limit }));
    part.passed_limit().map_or(Ok(()), error)
}

impl<T> Serialize for Answer<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.reified.terms().try_for_each(|term| check_size(self.reified.part(term)))?;
        let mut answer = serializer.serialize_struct("Answer", 2)?;
        answer.serialize_field("term", &self.term())?;
        answer.serialize_field("constraints", &withheld::constraints(self))?;
        answer.end()
    }
}

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        check_size(*self)?;
        Nested { part: Part { limit: None, ..*self }, depth: 0 }.serialize(serializer)
    }
}

#[derive(Clone, Copy)]
struct Nested<'a> {
    part: Part<'a>,
    depth: usize,
}

impl<'a> Nested<'a> {
    fn inner(self, part: Part<'a>) -> Nested<'a> {
        Nested { part, depth: self.depth + 1 }
    }
}

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.depth > MAX_DEPTH {
            return Err(too_deep());
        }
        let Part { reader, typed, .. } = self.part;
        if let Some(reason) = typed.shape.rule.and_then(|rule| rule.breach(reader, typed.word)) {
            let part = shortened(self.part.to_string(), SHOWN_CHARACTERS);
            return Err(Error::custom(crate::error::Error::InvalidValue { part, reason }));
        }
        if let Some(variant) = self.part.variant() {
            #[cfg(feature = "json")]
            if json::is_json(*self) {
                return json::write(*self, serializer);
            }
            return constructors::write(*self, variant, serializer);
        }
        // `Sexp` reads itself from text, and would take the bytes of a list for that.
        if !serializer.is_human_readable()
            && let Some(sexp) = self.part.value::<Sexp>()
        {
            return sexp.serialize(serializer);
        }
        match self.part.view() {
            View::Unknown(number) => marker::write(serializer, "$unknown", &number, "an unknown"),
            View::List { items, tail } => {
                let items: Vec<_> = items.into_iter().map(|item| self.inner(item)).collect();
                let Some(tail) = tail else {
                    return match typed.shape.rule {
                        Some(Rule::Length(_)) => write_array(&items, serializer),
                        _ => items.serialize(serializer),
                    };
                };
                let mut list = marker::start(serializer, 2, "a list with an unknown tail")?;
                list.serialize_entry("$items", &items)?;
                list.serialize_entry("$tail", &self.inner(tail))?;
                list.end()
            }
            View::Map(entries) => serializer.collect_map(
                entries.iter().map(|&(key, value)| (self.inner(key), self.inner(value))),
            ),
            View::Set(items) => serializer.collect_seq(items.iter().map(|&item| self.inner(item))),
            _ => scalars::write(self.part, serializer),
        }
    }
}

/// serde writes an array as a tuple, without its length.
fn write_array<S: Serializer>(items: &[Nested<'_>], serializer: S) -> Result<S::Ok, S::Error> {
    let mut array = serializer.serialize_tuple(items.len())?;
    items.iter().try_for_each(|item| array.serialize_element(item))?;
    array.end()
}

impl Serialize for Symbol {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Symbol {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Symbol, D::Error> {
        String::deserialize(deserializer).map(|name| Symbol::new(&name))
    }
}

/// As text in Scheme's notation, which has no limit on depth.
impl Serialize for Sexp {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Sexp {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Sexp, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
