//! The `json` feature: `serde_json::Value` as a term, described as a derive would describe it.

use super::{Decoder, Encoder, Field, Form, Logic, LogicField, Member, Rule, ToTerm, Variant};
use crate::heap::Reader;
use crate::word::{Functor, Word};
use serde_json::{Map, Value};
use std::collections::BTreeMap;

/// What a `Value::Number` holds in a term, where it can be matched, compared and computed with.
///
/// As in `serde_json`, `1` and `1.0` are different numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    /// In a `Value`, it lies between `i64::MIN` and `u64::MAX`.
    Integer(i128),
    /// In a `Value`, it is finite.
    Float(f64),
}

impl Number {
    fn to_json(self) -> Option<serde_json::Number> {
        match self {
            Number::Integer(integer) => serde_json::Number::from_i128(integer),
            Number::Float(float) => serde_json::Number::from_f64(float),
        }
    }
}

/// Whether a walked [`Number`] is known, and JSON cannot hold it.
pub(super) fn is_out_of_range(reader: Reader<'_>, number: Word) -> bool {
    super::decode::<Number>(reader, number, 1).is_some_and(|number| number.to_json().is_none())
}

/// A variant that prints as `name` and is matched by its last segment, `last`.
const fn variant(name: &'static str, last: &str, fields: &'static [Field]) -> Variant {
    Variant { key: Variant::key(last), ..Variant::new(name, fields) }
}

const fn field<F: LogicField>() -> Field {
    Field::new("", F::shape)
}

fn wrap(encoder: &mut Encoder<'_>, variant: usize, field: Word) -> Word {
    encoder.ground_compound(Functor::pack(variant, 1), &[field])
}

macro_rules! members {
    ($($type:ident::$variant:ident($plain:ty)),* $(,)?) => {$(
        #[diagnostic::do_not_recommend]
        impl Member<{ Variant::key(stringify!($variant)) }, 0, $plain> for $type {}
    )*};
}

members!(
    Number::Integer(i128),
    Number::Float(f64),
    Value::Bool(bool),
    Value::Number(Number),
    Value::String(String),
    Value::Array(Vec<Value>),
    Value::Object(BTreeMap<String, Value>),
);

#[diagnostic::do_not_recommend]
impl Logic for Number {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Form::Variants(&[
        variant("Number::Integer", "Integer", &[field::<i128>()]),
        variant("Number::Float", "Float", &[field::<f64>()]),
    ]);
}

#[diagnostic::do_not_recommend]
impl ToTerm<Number> for Number {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        let (variant, field) = match self {
            Number::Integer(integer) => (0, encoder.copied(integer)),
            Number::Float(float) => (1, encoder.copied(float)),
        };
        wrap(encoder, variant, field)
    }
}

#[diagnostic::do_not_recommend]
impl LogicField for Number {
    type Plain = Self;
    type Pointee = Self;

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        match word.variant()? {
            0 => i128::decode(decoder, decoder.field(word, 0)).map(Number::Integer),
            _ => f64::decode(decoder, decoder.field(word, 0)).map(Number::Float),
        }
    }
}

#[diagnostic::do_not_recommend]
impl ToTerm<Number> for serde_json::Number {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        // Only under `arbitrary_precision` can it be no float. As NaN it is reported in an answer.
        let float = || Number::Float(self.as_f64().unwrap_or(f64::NAN));
        encoder.copied(&self.as_i128().map_or_else(float, Number::Integer))
    }
}

#[diagnostic::do_not_recommend]
impl LogicField for serde_json::Number {
    type Plain = Number;
    type Pointee = Number;
    const RULE: Option<Rule> = Some(Rule::JsonNumber);

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        Number::decode(decoder, word)?.to_json()
    }
}

#[diagnostic::do_not_recommend]
impl ToTerm<BTreeMap<String, Value>> for Map<String, Value> {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        encoder.map(|encoder| {
            self.iter().map(|(key, value)| [key.encode(encoder), value.encode(encoder)]).collect()
        })
    }
}

#[diagnostic::do_not_recommend]
impl LogicField for Map<String, Value> {
    type Plain = BTreeMap<String, Value>;
    type Pointee = Self::Plain;

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        Some(Self::Plain::decode(decoder, word)?.into_iter().collect())
    }
}

#[diagnostic::do_not_recommend]
impl Logic for Value {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Form::Derived(&[
        variant("Value::Null", "Null", &[]),
        variant("Value::Bool", "Bool", &[field::<bool>()]),
        variant("Value::Number", "Number", &[field::<serde_json::Number>()]),
        variant("Value::String", "String", &[field::<String>()]),
        variant("Value::Array", "Array", &[field::<Vec<Value>>()]),
        variant("Value::Object", "Object", &[field::<BTreeMap<String, Value>>()]),
    ]);
}

#[diagnostic::do_not_recommend]
impl ToTerm<Value> for Value {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        encoder.nested(move |encoder| {
            let (variant, field) = match self {
                Value::Null => return Word::unit(0),
                Value::Bool(truth) => (1, truth.encode_field(encoder)),
                Value::Number(number) => (2, number.encode_field(encoder)),
                Value::String(text) => (3, text.encode_field(encoder)),
                Value::Array(items) => (4, items.encode_field(encoder)),
                Value::Object(entries) => (5, entries.encode_field(encoder)),
            };
            wrap(encoder, variant, field)
        })
    }
}

#[diagnostic::do_not_recommend]
impl LogicField for Value {
    type Plain = Self;
    type Pointee = Self;

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        fn only<F: LogicField>(decoder: &mut Decoder<'_>, word: Word) -> Option<F> {
            F::decode(decoder, decoder.field(word, 0))
        }
        decoder.nested(|decoder| match word.variant()? {
            0 => Some(Value::Null),
            1 => only(decoder, word).map(Value::Bool),
            2 => only(decoder, word).map(Value::Number),
            3 => only(decoder, word).map(Value::String),
            4 => only(decoder, word).map(Value::Array),
            _ => only(decoder, word).map(Value::Object),
        })
    }
}
