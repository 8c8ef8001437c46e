//! What serde's attributes keep out of a type's written form.

// Derived types describe themselves alike with and without the feature.
#![cfg_attr(not(feature = "serde"), allow(dead_code))]

use super::{Field, Shape};
use crate::heap::Reader;
use crate::logic::{Form, Logic, LogicField, decode};
use crate::word::Word;

/// For each type that is spelt inside an atom's, its shape if it is a logic type.
pub(super) type Held = &'static [Option<fn() -> &'static Shape>];

#[derive(Clone, Copy)]
pub(super) enum Skip {
    Never,
    Always,
    /// The test gives `None` if it cannot be run.
    If(fn(FieldTerm<'_>) -> Option<bool>),
}

/// What the `Debug` text of a derived atom can show.
#[derive(Clone, Copy)]
pub(super) struct Inside {
    pub has_skips: bool,
    pub held: Held,
}

/// The term in a field, as the test of a `skip_serializing_if` gets it.
pub struct FieldTerm<'a> {
    reader: Reader<'a>,
    word: Word,
}

impl FieldTerm<'_> {
    /// Its value as the field declares it, unless some of it is unknown.
    pub fn value<F: LogicField>(&self) -> Option<F> {
        decode(self.reader, self.word, usize::MAX)
    }
}

impl Field {
    /// With `skip` or `skip_serializing`.
    pub const fn skipped(self) -> Field {
        Field { skip: Skip::Always, ..self }
    }

    /// With `skip_serializing_if`.
    pub const fn skipped_if(self, test: fn(FieldTerm<'_>) -> Option<bool>) -> Field {
        Field { skip: Skip::If(test), ..self }
    }

    /// With `#[logic(atom)]`, round a type that may have logic types in it.
    pub const fn holding(self, held: Held) -> Field {
        Field { held, ..self }
    }

    pub(crate) fn has_skip_test(&self) -> bool {
        matches!(self.skip, Skip::If(_))
    }

    /// Whether serde skips the field when it holds `word`; `None` if that cannot be told.
    pub(crate) fn is_skipped(&self, reader: Reader<'_>, word: Word) -> Option<bool> {
        match self.skip {
            Skip::Never => Some(false),
            Skip::Always => Some(true),
            Skip::If(test) => test(FieldTerm { reader, word }),
        }
    }

    /// Whether it is an atom round a type of which serde may skip a part.
    pub(crate) fn hides_skips(&self) -> bool {
        self.held.iter().flatten().any(|held| held().has_skips())
    }
}

impl Shape {
    /// A type with `#[logic(atom)]`: whether serde skips any part of it, and its fields' types.
    pub const fn of_atom<T: Logic>(has_skips: bool, held: Held) -> Shape {
        Shape { inside: Inside { has_skips, held }, ..Shape::of::<T>() }
    }

    /// Whether serde may skip anything in a value of this type, however deep.
    pub(crate) fn has_skips(&'static self) -> bool {
        let mut seen = Vec::<&Shape>::new();
        let mut pending = vec![self];
        while let Some(shape) = pending.pop() {
            if seen.iter().any(|known| known.is(shape)) {
                continue;
            }
            seen.push(shape);
            let inside = (shape.declared)().inside;
            let variants = shape.form.variants();
            let fields = || variants.iter().flat_map(|variant| variant.fields);
            if inside.has_skips
                || variants.iter().any(|variant| variant.is_skipped)
                || fields().any(|field| !matches!(field.skip, Skip::Never))
            {
                return true;
            }
            let held = fields().flat_map(|field| field.held).chain(inside.held).copied();
            let parts = held.flatten().chain(fields().map(|field| field.shape));
            pending.extend(parts.map(|part| part()));
            if let Form::List(item) = shape.form {
                pending.push(item());
            }
            if let Form::Map { key, value, .. } = shape.form {
                pending.extend([key(), value()]);
            }
        }
        false
    }
}
