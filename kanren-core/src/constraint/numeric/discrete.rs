//! Shows each type that has domains to the solver as integers.
//!
//! A character is its code, and a variant without fields its position. A struct round one integer
//! is opened, so that the domain is its field's.

use super::domain::{Domain, DomainType, Notes, range_of, values_of};
use super::{Operator, Solver};
use crate::constraint::TypeIndex;
use crate::logic::{Form, Shape};
use crate::word::{Functor, Word};

/// That of a struct with one field.
const WRAPPER: Functor = Functor::new(0, 1);

/// How many values a type has, if they are all variants without fields.
pub(super) fn count_variants(form: Form) -> Option<usize> {
    let (Form::Variants(variants) | Form::Derived(variants)) = form else { return None };
    variants.iter().all(|variant| variant.fields.is_empty()).then_some(variants.len())
}

/// The integer type in a struct that has nothing else.
#[inline]
pub(crate) fn wrapped_integer(form: Form) -> Option<&'static Shape> {
    let Form::Derived([only]) = form else { return None };
    let [field] = only.fields else { return None };
    Some((field.shape)()).filter(|shape| matches!(shape.form, Form::Integer { .. }))
}

pub(crate) fn is_discrete(form: Form) -> bool {
    matches!(form, Form::Integer { .. } | Form::Char)
        || count_variants(form).is_some()
        || wrapped_integer(form).is_some()
}

impl Solver<'_> {
    /// Gives `term` the domain of its type, if it is a variable without one. The type is no struct.
    pub fn give_domain(&mut self, term: Word, of: TypeIndex) -> bool {
        let (term, domain) = Domain::resolve(self.heap, term);
        if !term.is_variable() || domain.is_some() {
            return true;
        }
        let typed = DomainType { of, notes: Notes::NONE };
        let form = self.types.shape(of).form;
        match (form, count_variants(form)) {
            (Form::Integer { min, max }, _) => {
                self.start_domain(term, typed, &[range_of(min, max)])
            }
            (_, Some(count @ 1..)) => {
                self.start_domain(term, typed.with(Notes::VARIANTS), &[(0, count as i128 - 1)])
            }
            _ => self.start_domain(term, typed, &values_of(form).unwrap_or_default().0),
        }
    }

    /// The value, or the variable with a domain, that stands for a term of any discrete type.
    #[inline]
    pub fn operand(&mut self, term: Word, of: TypeIndex) -> Option<Word> {
        let (term, of) = match self.inner_type(of) {
            Some(inner) => (self.unwrap(term)?, inner),
            None => (term, of),
        };
        self.give_domain(term, of).then_some(term)
    }

    /// The type of the field, if `of` is a struct round one integer.
    #[inline]
    pub(super) fn inner_type(&mut self, of: TypeIndex) -> Option<TypeIndex> {
        wrapped_integer(self.types.shape(of).form).map(|shape| self.types.index_of(shape))
    }

    /// An expression over such structs, as one over their fields. A bare number stays as it is.
    pub(super) fn unwrap(&mut self, expression: Word) -> Option<Word> {
        let node = self.heap.walk(expression);
        if let Some(operator) = Operator::of(node) {
            let [left, right] = self.heap.cells(node.cell());
            let operands = [self.unwrap(left)?, self.unwrap(right)?];
            return Some(self.heap.compound(operator.functor(), &operands));
        }
        if node.is_number() {
            return Some(node);
        }
        self.heap.open(node, WRAPPER).map(|wrapper| self.heap.cell(wrapper.cell()))
    }

    /// `number` as a value of the type `form`, which may be a struct round it.
    pub fn wrap(&mut self, number: Word, form: Form) -> Word {
        match wrapped_integer(form) {
            Some(_) => self.heap.compound(WRAPPER, &[number]),
            None => number,
        }
    }
}
