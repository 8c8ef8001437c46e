//! Describes a logic type at run time, since words do not carry their types.

mod skipping;

use super::{Decoder, Logic, LogicField, Rule};
use crate::heap::Reader;
use crate::word::{Functor, Word};
use rustc_hash::FxHashMap;
use skipping::{Held, Inside, Skip};
use std::any::{Any, TypeId};

/// A logic type.
pub struct Shape {
    pub(crate) form: Form,
    /// Shapes that differ only in their rules are those of one type.
    pub(crate) rule: Option<Rule>,
    type_id: fn() -> TypeId,
    pub(super) decode_boxed: fn(&mut Decoder<'_>, Word) -> Option<Box<dyn Any>>,
    /// The shape that the type itself gives, which alone knows what is `inside`.
    declared: fn() -> &'static Shape,
    inside: Inside,
    /// The shape of its tail, if it is an array.
    tail: fn() -> &'static Shape,
}

/// How the values of a type are built.
#[derive(Clone, Copy)]
pub enum Form {
    /// The integers in `min..=max`.
    Integer {
        /// The least.
        min: i128,
        /// The greatest.
        max: u128,
    },
    /// `f32`
    Single,
    /// `f64`
    Double,
    /// `char`
    Char,
    /// `String`
    String,
    /// `Symbol`
    Symbol,
    /// `Sexp`
    Sexp,
    /// An opaque value.
    Atom,
    /// A `Vec` of this type.
    List(fn() -> &'static Shape),
    /// A map or a set.
    Map {
        /// The type of its keys.
        key: fn() -> &'static Shape,
        /// The type of its values, which is `()` in a set.
        value: fn() -> &'static Shape,
        /// What its nodes have on either side.
        subtree: fn() -> &'static Shape,
        /// Whether it is a set.
        is_set: bool,
    },
    /// `bool`, a tuple, `Option` or `Result`.
    Variants(&'static [Variant]),
    /// A derived type: the only kind of type that can hold itself.
    Derived(&'static [Variant]),
}

/// An enum's variant, or the only form of a struct or tuple.
pub struct Variant {
    /// As it is written in a term, such as `Expr::App`.
    pub name: &'static str,
    /// [`Variant::key`] of the last segment of its name.
    pub key: u64,
    /// How its fields are written.
    pub style: Style,
    /// Its fields, in the order of the definition.
    pub fields: &'static [Field],
    /// Whether serde refuses to write it.
    pub is_skipped: bool,
    /// Whether serde's attributes make it read other values, or in other places, than it has.
    pub is_reshaped: bool,
}

/// How a variant's fields are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// `None`
    Unit,
    /// `Some(x)`
    Tuple,
    /// `Point { x, y }`
    Named,
}

/// A field of a variant.
pub struct Field {
    /// Empty in a tuple.
    pub name: &'static str,
    /// A function, so that types can refer to themselves.
    pub shape: fn() -> &'static Shape,
    pub(crate) is_ruled: bool,
    skip: Skip,
    held: Held,
}

impl Field {
    /// A field that serde always writes.
    pub const fn new(name: &'static str, shape: fn() -> &'static Shape) -> Field {
        Field { name, shape, is_ruled: false, skip: Skip::Never, held: &[] }
    }

    /// With the rule of its type, which its shape cannot give to a constant.
    pub const fn under(self, rule: Option<Rule>) -> Field {
        Field { is_ruled: rule.is_some(), ..self }
    }
}

/// Tells the compiler that a field is a `Plain` in a term.
///
/// A projection would not do: it cannot run backwards, to infer `Option<i32>` from `Some(1)`.
#[diagnostic::on_unimplemented(
    message = "this constructor of `{Self}` cannot be used in a term",
    label = "not a constructor of a logic type",
    note = "derive `Logic` for `{Self}`, and write the variant under the name that it was defined with"
)]
pub trait Member<const VARIANT: u64, const FIELD: u64, Plain> {}

impl Variant {
    /// A name as a const generic argument: its FNV-1a hash. The macros compute the same.
    pub const fn key(name: &str) -> u64 {
        let mut hash = 0xcbf2_9ce4_8422_2325_u64;
        let mut index = 0;
        while index < name.len() {
            hash = (hash ^ name.as_bytes()[index] as u64).wrapping_mul(0x0100_0000_01b3);
            index += 1;
        }
        hash
    }

    pub(crate) const fn new(name: &'static str, fields: &'static [Field]) -> Variant {
        let style = if fields.is_empty() { Style::Unit } else { Style::Tuple };
        let key = Variant::key(name);
        Variant { name, key, style, fields, is_skipped: false, is_reshaped: false }
    }
}

impl Form {
    pub(crate) const fn variants(self) -> &'static [Variant] {
        match self {
            Form::Variants(variants) | Form::Derived(variants) => variants,
            _ => &[],
        }
    }

    pub(crate) const fn has_ruled_field(self) -> bool {
        let mut variants = self.variants();
        while let [variant, later @ ..] = variants {
            let mut fields = variant.fields;
            while let [field, later @ ..] = fields {
                if field.is_ruled {
                    return true;
                }
                fields = later;
            }
            variants = later;
        }
        false
    }

    /// A struct's one variant answers to any name, since an alias or `Self` may stand for it.
    const fn variant_index(self, key: u64) -> usize {
        let variants = self.variants();
        let mut index = 0;
        while index < variants.len() {
            if variants[index].key == key || variants.len() == 1 {
                return index;
            }
            index += 1;
        }
        panic!("a term must name a variant as it was defined, not through `use … as`")
    }

    pub(crate) const fn functor(self, variant_key: u64) -> Functor {
        let index = self.variant_index(variant_key);
        Functor::new(index, self.variants()[index].fields.len())
    }

    pub(crate) const fn field_index(self, variant_key: u64, field_key: u64) -> usize {
        let fields = self.variants()[self.variant_index(variant_key)].fields;
        let mut index = 0;
        while Variant::key(fields[index].name) != field_key {
            index += 1;
        }
        index
    }
}

impl Shape {
    pub(super) const fn of<T: Logic>() -> Shape {
        Shape {
            form: T::FORM,
            rule: None,
            type_id: TypeId::of::<T>,
            decode_boxed: |decoder, word| Some(Box::new(T::decode(decoder, word)?)),
            declared: T::shape,
            tail: T::shape,
            inside: Inside { has_skips: false, held: &[] },
        }
    }

    pub(super) const fn of_field<F: LogicField>() -> Shape {
        Shape { form: F::OWN_FORM, rule: F::RULE, ..Shape::of::<F::Plain>() }
    }

    pub(super) const fn of_array<A: LogicField, Tail: LogicField>() -> Shape {
        Shape { tail: Tail::shape, ..Shape::of_field::<A>() }
    }

    /// A subtree of the map `M` has a type of its own, so that `absento` never takes it for a map.
    pub(super) fn of_subtree<M: LogicField>() -> &'static Shape {
        struct Subtree<M>(M);
        &const { Shape { type_id: TypeId::of::<Subtree<M::Plain>>, ..Shape::of_field::<M>() } }
    }

    #[inline]
    pub(crate) fn is(&self, other: &Shape) -> bool {
        std::ptr::eq(self, other) || (self.type_id)() == (other.type_id)()
    }

    /// The fields of a walked word of this type, with their types.
    #[inline]
    pub(crate) fn fields(
        &'static self,
        reader: Reader<'_>,
        word: Word,
    ) -> impl DoubleEndedIterator<Item = (Word, &'static Shape)> {
        let has_fields = word.is_compound() && !word.functor().is_scalar();
        (0..if has_fields { word.functor().arity() } else { 0 }).map(move |index| {
            let shape = match self.form {
                Form::List(item) if index == 0 => item(),
                // The tail of an array is a list of any length.
                Form::List(_) if self.rule.is_some() => (self.tail)(),
                Form::List(_) | Form::Sexp => self,
                Form::Map { key, value, subtree, .. } => [subtree, key, value, subtree][index](),
                form => (form.variants()[word.functor().variant()].fields[index].shape)(),
            };
            (reader.field(word, index), shape)
        })
    }

    /// Puts those fields on a stack, so that the first comes off first.
    #[inline(always)]
    pub(crate) fn push_fields(
        &'static self,
        reader: Reader<'_>,
        word: Word,
        stack: &mut Vec<(Word, &'static Shape)>,
    ) {
        let mut fields = self.fields(reader, word);
        while let Some(field) = fields.next_back() {
            stack.push(field);
        }
    }

    /// Adds the type of each unbound variable of a term of this type.
    pub(crate) fn type_variables(
        &'static self,
        reader: Reader<'_>,
        term: Word,
        shapes: &mut FxHashMap<Word, &'static Shape>,
    ) {
        for (variable, shape) in self.variables(reader, term) {
            shapes.insert(variable, shape);
        }
    }

    /// The unbound variables of a term of this type, with their types; some more than once.
    pub(crate) fn variables(
        &'static self,
        reader: Reader<'_>,
        term: Word,
    ) -> impl Iterator<Item = (Word, &'static Shape)> {
        let mut pending = vec![(reader.walk(term), self)];
        let mut revisits = reader.revisits();
        std::iter::from_fn(move || {
            loop {
                let (term, shape) = pending.pop()?;
                if term.is_variable() {
                    return Some((term, shape));
                }
                if !term.is_ground() && revisits.is_new(term) {
                    shape.push_fields(reader, term, &mut pending);
                }
            }
        })
    }

    /// The types that a value of this type can have as proper parts.
    pub(crate) fn part_types(&'static self) -> Vec<&'static Shape> {
        let mut found = Vec::<&Shape>::new();
        let mut pending = vec![self];
        while let Some(shape) = pending.pop() {
            let mut reach = |part: &'static Shape| {
                if !found.iter().any(|known| known.is(part)) {
                    found.push(part);
                    pending.push(part);
                }
            };
            if let Form::List(item) = shape.form {
                reach(item());
            }
            if let Form::Map { key, value, .. } = shape.form {
                reach(key());
                reach(value());
            }
            if let Form::List(_) | Form::Sexp = shape.form {
                reach(shape);
            }
            for variant in shape.form.variants() {
                for field in variant.fields {
                    reach((field.shape)());
                }
            }
        }
        found
    }
}
