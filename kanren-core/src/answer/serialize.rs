//! The `serde` feature. `docs/language.md` gives the format.

use super::{Answer, Part, View};
use crate::logic::{Form, Style, Variant};
use crate::sexp::Sexp;
use crate::symbol::Symbol;
use serde::ser::{Error as _, SerializeMap, SerializeStruct};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// serde recurses, so a deeper term is an error and not a stack overflow.
const MAX_DEPTH: usize = 128;

impl<T> Serialize for Answer<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let constraints: Vec<String> = self.constraints().map(|each| each.to_string()).collect();
        let mut answer = serializer.serialize_struct("Answer", 2)?;
        answer.serialize_field("term", &self.term())?;
        answer.serialize_field("constraints", &constraints)?;
        answer.end()
    }
}

impl Serialize for Part<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Nested { part: *self, depth: 0 }.serialize(serializer)
    }
}

#[derive(Clone, Copy)]
struct Nested<'a> {
    part: Part<'a>,
    depth: usize,
}

/// The fields of a variant, without its name.
struct Fields<'a>(Nested<'a>, &'static Variant);

impl<'a> Nested<'a> {
    fn inner(self, part: Part<'a>) -> Nested<'a> {
        Nested { part, depth: self.depth + 1 }
    }

    fn scalar<S: Serializer>(self, serializer: S) -> Result<S::Ok, S::Error> {
        let (reader, word) = (self.part.reader, self.part.typed.word);
        let integer = reader.integer(word);
        match (self.part.typed.shape.form, Symbol::from_word(word)) {
            (Form::Char, _) => self.part.value::<char>().serialize(serializer),
            (Form::Single, _) => self.part.value::<f32>().serialize(serializer),
            (Form::Sexp, Some(symbol)) => serializer.collect_map([("$symbol", symbol)]),
            (_, Some(symbol)) => symbol.serialize(serializer),
            _ => match (integer.map(|wide| (wide.to_i128(), wide.magnitude)), reader.float(word)) {
                (Some((Some(value), _)), _) => match i64::try_from(value) {
                    Ok(narrow) => serializer.serialize_i64(narrow),
                    Err(_) => serializer.serialize_i128(value),
                },
                (Some((None, magnitude)), _) => serializer.serialize_u128(magnitude),
                (_, Some(value)) => serializer.serialize_f64(value),
                _ => match reader.sexp_leaf(word) {
                    Some(Sexp::Boolean(value)) => serializer.serialize_bool(value),
                    Some(Sexp::String(text)) => serializer.serialize_str(&text),
                    _ => serializer.collect_str(&self.part),
                },
            },
        }
    }

    fn variant<S: Serializer>(
        self,
        variant: &'static Variant,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let (fields, is_derived) =
            (Fields(self, variant), matches!(self.part.typed.shape.form, Form::Derived(_)));
        match (is_derived, variant.name, variant.name.split_once("::")) {
            (false, "true" | "false", _) => serializer.serialize_bool(variant.name == "true"),
            (false, "None", _) => serializer.serialize_none(),
            (false, "Some", _) => serializer.serialize_some(&fields),
            (false, "Ok" | "Err", _) => serializer.collect_map([(variant.name, fields)]),
            (_, _, Some((_, name))) if variant.style == Style::Unit => {
                serializer.serialize_str(name)
            }
            (_, _, Some((_, name))) => serializer.collect_map([(name, fields)]),
            _ => fields.serialize(serializer),
        }
    }
}

impl Serialize for Nested<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        if self.depth > MAX_DEPTH {
            return Err(S::Error::custom(format!(
                "an answer that is nested more than {MAX_DEPTH} deep cannot be serialised; print it instead"
            )));
        }
        if let Some(variant) = self.part.variant() {
            return self.variant(variant, serializer);
        }
        match self.part.view() {
            View::Unknown(number) => serializer.collect_map([("$unknown", number)]),
            View::List { items, tail } => {
                let items: Vec<_> = items.into_iter().map(|item| self.inner(item)).collect();
                let Some(tail) = tail else { return items.serialize(serializer) };
                let mut list = serializer.serialize_map(Some(2))?;
                list.serialize_entry("$items", &items)?;
                list.serialize_entry("$tail", &self.inner(tail))?;
                list.end()
            }
            _ => self.scalar(serializer),
        }
    }
}

impl Serialize for Fields<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Fields(outer, variant) = *self;
        let values: Vec<_> = outer.part.fields().map(|field| outer.inner(field)).collect();
        match (variant.style, &values[..]) {
            (Style::Unit, _) => serializer.serialize_unit(),
            (Style::Tuple, [only]) if !variant.name.is_empty() => only.serialize(serializer),
            (Style::Tuple, _) => values.serialize(serializer),
            (Style::Named, _) => {
                serializer.collect_map(variant.fields.iter().map(|field| field.name).zip(values))
            }
        }
    }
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
