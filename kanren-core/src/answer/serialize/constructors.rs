//! Writes structs, variants and tuples with the calls that serde's own impls make by default.

use super::withheld::{Treatment, treatment};
use super::{Nested, marker, too_deep};
use crate::logic::{Field, Form, Style, Variant};
use serde::ser::{
    Error as _, SerializeStruct, SerializeStructVariant, SerializeTuple, SerializeTupleStruct,
    SerializeTupleVariant,
};
use serde::{Serialize, Serializer};

pub fn write<S: Serializer>(
    term: Nested<'_>,
    variant: &'static Variant,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    if variant.is_skipped {
        let name = variant.name;
        return Err(S::Error::custom(format!("serde skips `{name}`, so it cannot be serialised")));
    }
    let constructor = Constructor::of(term, variant);
    if !serializer.is_human_readable() && (variant.is_reshaped || constructor.lacks_a_field) {
        let subject = format!("`{}`, which serde reads in another form,", variant.name);
        return marker::write(serializer, "$parts", &constructor, &subject);
    }
    constructor.serialize(serializer)
}

struct Constructor<'a> {
    variant: &'static Variant,
    index: u32,
    is_derived: bool,
    /// Those that are not left out.
    fields: Vec<(&'static str, Value<'a>)>,
    /// Whether a field is left out for its value, which a reader cannot foresee.
    lacks_a_field: bool,
}

enum Value<'a> {
    Term(Nested<'a>),
    Withheld,
    TooDeep,
}

impl Serialize for Value<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Value::Term(term) => term.serialize(serializer),
            Value::Withheld => marker::withheld(serializer),
            Value::TooDeep => Err(too_deep()),
        }
    }
}

/// serde's compounds share no trait.
macro_rules! fill {
    ($start:expr, $fields:expr, |$compound:ident, $field:pat_param| $add:expr) => {{
        let mut $compound = $start?;
        $fields.iter().try_for_each(|$field| $add)?;
        $compound.end()
    }};
}

impl<'a> Constructor<'a> {
    fn of(term: Nested<'a>, variant: &'static Variant) -> Self {
        let typed = term.part.typed;
        let mut lacks_a_field = false;
        let kept = |(field, part): (&Field, _)| match treatment(field, part) {
            Treatment::Written => Some((field.name, Value::Term(term.inner(part)))),
            Treatment::Withheld => Some((field.name, Value::Withheld)),
            Treatment::TooDeep => Some((field.name, Value::TooDeep)),
            Treatment::LeftOut => {
                lacks_a_field |= field.has_skip_test();
                None
            }
        };
        let fields = variant.fields.iter().zip(term.part.fields()).filter_map(kept).collect();
        let index = typed.word.variant().unwrap_or_default() as u32;
        let is_derived = matches!(typed.shape.form, Form::Derived(_));
        Constructor { variant, index, is_derived, fields, lacks_a_field }
    }

    fn as_standard<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match (self.variant.name, &self.fields[..]) {
            ("()", _) => serializer.serialize_unit(),
            (name @ ("true" | "false"), _) => serializer.serialize_bool(name == "true"),
            ("PhantomData", _) => serializer.serialize_unit_struct("PhantomData"),
            ("None", _) => serializer.serialize_none(),
            ("Some", [(_, value)]) => serializer.serialize_some(value),
            (name @ ("Ok" | "Err"), _) => self.as_variant("Result", name, serializer),
            (_, fields) => {
                let start = serializer.serialize_tuple(fields.len());
                fill!(start, fields, |tuple, (_, value)| tuple.serialize_element(value))
            }
        }
    }

    fn as_struct<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let name = self.variant.name;
        match (self.variant.style, self.variant.fields.len(), &self.fields[..]) {
            (Style::Unit, ..) => serializer.serialize_unit_struct(name),
            (Style::Tuple, 1, [(_, only)]) => serializer.serialize_newtype_struct(name, only),
            (Style::Tuple, _, fields) => {
                let start = serializer.serialize_tuple_struct(name, fields.len());
                fill!(start, fields, |tuple, (_, value)| tuple.serialize_field(value))
            }
            (Style::Named, _, fields) => {
                let start = serializer.serialize_struct(name, fields.len());
                fill!(start, fields, |named, (key, value)| named.serialize_field(key, value))
            }
        }
    }

    fn as_variant<S: Serializer>(
        &self,
        of: &'static str,
        name: &'static str,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        let index = self.index;
        match (self.variant.style, self.variant.fields.len(), &self.fields[..]) {
            (Style::Unit, ..) | (Style::Tuple, 1, []) => {
                serializer.serialize_unit_variant(of, index, name)
            }
            (Style::Tuple, 1, [(_, only)]) => {
                serializer.serialize_newtype_variant(of, index, name, only)
            }
            (Style::Tuple, _, fields) => {
                let start = serializer.serialize_tuple_variant(of, index, name, fields.len());
                fill!(start, fields, |tuple, (_, value)| tuple.serialize_field(value))
            }
            (Style::Named, _, fields) => {
                let start = serializer.serialize_struct_variant(of, index, name, fields.len());
                fill!(start, fields, |named, (key, value)| named.serialize_field(key, value))
            }
        }
    }
}

impl Serialize for Constructor<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.variant.name.split_once("::") {
            _ if !self.is_derived => self.as_standard(serializer),
            Some((of, name)) => self.as_variant(of, name, serializer),
            None => self.as_struct(serializer),
        }
    }
}
