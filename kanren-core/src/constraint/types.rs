//! What constraints need to know of the types that a query has used.

use super::record::Fields;
use crate::logic::{Form, LogicField, Shape};
use crate::sexp::Sexp;
use crate::word::{Sort, Word};

/// A type, in a form that fits in a heap cell.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TypeIndex(pub u16);

impl TypeIndex {
    pub const SEXP: TypeIndex = TypeIndex(Fields::MOST_SMALL);

    pub fn to_word(self) -> Word {
        Word::constant(Sort::Private, self.0.into())
    }

    pub fn from_word(word: Word) -> TypeIndex {
        TypeIndex(word.payload(Sort::Private).unwrap_or(0) as u16)
    }
}

/// A term and its type.
pub(crate) type Typed = (Word, TypeIndex);

pub(crate) struct TypeFacts {
    pub shape: &'static Shape,
    /// The number of values, if there are few enough for constraints to exclude them all.
    pub values: Option<u32>,
    /// Whether the type, or the type of some part, has few values.
    pub has_finite_part: bool,
    /// Whether the type or some part has few values, or can be given a domain or an order.
    pub may_be_searched: bool,
    parts: Vec<&'static Shape>,
}

impl TypeFacts {
    pub fn can_hold(&self, part: &Shape) -> bool {
        self.parts.iter().any(|known| known.is(part))
    }

    /// Whether the type, or the type of some part, passes `test`.
    pub fn has_any(&self, test: impl Fn(&Shape) -> bool) -> bool {
        test(self.shape) || self.parts.iter().any(|part| test(part))
    }
}

#[derive(Default)]
pub(crate) struct Types(Vec<TypeFacts>);

impl Types {
    #[inline]
    pub fn index_of(&mut self, shape: &'static Shape) -> TypeIndex {
        if let Form::Sexp = shape.form { TypeIndex::SEXP } else { self.find_or_add(shape) }
    }

    /// One index for a type, whose shape may be at several addresses.
    pub fn first_index_of(&mut self, shape: &'static Shape) -> TypeIndex {
        let first = self.0.iter().position(|facts| facts.shape.is(shape));
        first.map_or_else(|| self.index_of(shape), |index| TypeIndex(index as u16))
    }

    fn find_or_add(&mut self, shape: &'static Shape) -> TypeIndex {
        let by_address = self.0.iter().position(|facts| std::ptr::eq(facts.shape, shape));
        let index = by_address.unwrap_or_else(|| {
            let parts = shape.part_types();
            let values = few_values(shape);
            let is_finite = |part: &&Shape| few_values(part).is_some();
            let has_finite_part = values.is_some() || parts.iter().any(is_finite);
            let is_number = |part: &&Shape| {
                matches!(part.form, Form::Integer { .. } | Form::Single | Form::Double)
            };
            let may_be_searched = has_finite_part || parts.iter().any(is_number);
            self.0.push(TypeFacts { shape, values, has_finite_part, may_be_searched, parts });
            self.0.len() - 1
        });
        assert!(index < TypeIndex::SEXP.0.into(), "a query constrains more than 16,383 types");
        TypeIndex(index as u16)
    }

    /// `None` for `Sexp`, which is infinite and holds only itself.
    #[inline]
    pub fn facts(&self, index: TypeIndex) -> Option<&TypeFacts> {
        self.0.get(usize::from(index.0))
    }

    #[inline]
    pub fn shape(&self, index: TypeIndex) -> &'static Shape {
        self.facts(index).map_or(Sexp::shape(), |facts| facts.shape)
    }
}

/// No heap can hold 2³² constraints, so a type with that many values is as good as infinite.
fn few_values(shape: &Shape) -> Option<u32> {
    count_values(shape)?.try_into().ok()
}

/// The number of values of a type, up to `u128::MAX`. Floats and atoms count as endless.
pub(crate) fn count_values(shape: &Shape) -> Option<u128> {
    count_within(shape, &mut Vec::new())
}

fn count_within(shape: &Shape, enclosing: &mut Vec<&'static Shape>) -> Option<u128> {
    const CHARS: u128 = 0x11_0000 - 0x800;
    match shape.form {
        Form::Integer { min, max } => Some(max.saturating_add(min.unsigned_abs() + 1)),
        Form::Char => Some(CHARS),
        Form::Variants(variants) | Form::Derived(variants) => {
            let mut sum = 0_u128;
            for variant in variants {
                let mut product = 1_u128;
                for field in variant.fields {
                    let part = (field.shape)();
                    if enclosing.iter().any(|outer| outer.is(part)) {
                        return None;
                    }
                    enclosing.push(part);
                    product = product.saturating_mul(count_within(part, enclosing)?);
                    enclosing.pop();
                }
                sum = sum.saturating_add(product);
            }
            Some(sum)
        }
        _ => None,
    }
}
