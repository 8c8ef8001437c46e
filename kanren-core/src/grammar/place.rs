//! Where a rule starts or ends.

use crate::heap::Heap;
use crate::logic::{Decoder, Encoder, Field, Form, Logic, LogicField, ToTerm, Variant};
use crate::word::{Functor, Word};
use std::convert::Infallible;
use std::marker::PhantomData;

/// A place among tokens of type `T`. A rule is a relation on two of these and its value.
///
/// It exists only as a term, which the rules pass on.
pub struct Place<T>(Infallible, PhantomData<T>);

const BEFORE: Functor = Functor::new(0, 3);
const END: Functor = Functor::new(1, 1);
const WRITING: Functor = Functor::new(2, 2);

/// A place, taken apart.
#[derive(Clone, Copy)]
pub(super) enum Layer {
    /// In tokens whose number is known. The position comes first, since a table orders its rows by
    /// comparing places, and they differ there.
    Before {
        position: i64,
        token: Word,
        next: Word,
    },
    End {
        position: i64,
    },
    /// In tokens that are being produced. `path` is a list while a value is printed, with a key for
    /// each rule that the place is inside, after one that stands for none. Otherwise it is empty.
    Writing {
        rest: Word,
        path: Word,
    },
}

impl Layer {
    #[inline(always)]
    pub fn of(heap: &Heap, place: Word) -> Option<Layer> {
        let place = heap.walk(place);
        let field = |index: usize| heap.cell(place.cell() + index);
        let position = || heap.walk(field(0)).as_small_integer();
        Some(match place.functor() {
            BEFORE => Layer::Before { position: position()?, token: field(1), next: field(2) },
            END => Layer::End { position: position()? },
            WRITING => Layer::Writing { rest: field(0), path: heap.walk(field(1)) },
            _ => return None,
        })
    }

    #[inline(always)]
    pub fn write(self, heap: &mut Heap) -> Word {
        let number = Word::small_integer;
        match self {
            Layer::Before { position, token, next } => {
                heap.compound(BEFORE, &[number(position), token, next])
            }
            Layer::End { position } => heap.compound(END, &[number(position)]),
            Layer::Writing { rest, path } => heap.compound(WRITING, &[rest, path]),
        }
    }

    /// `None` while writing.
    #[inline(always)]
    pub fn position(self) -> Option<i64> {
        match self {
            Layer::Before { position, .. } | Layer::End { position } => Some(position),
            Layer::Writing { .. } => None,
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Logic> Logic for Place<T> {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = {
        const POSITION: Field = Field::new("", i64::shape);
        Form::Derived(&[
            Variant::new(
                "Before",
                &[POSITION, Field::new("", T::shape), Field::new("", Self::shape)],
            ),
            Variant::new("End", &[POSITION]),
            Variant::new(
                "Writing",
                &[Field::new("", Vec::<T>::shape), Field::new("", Vec::<i64>::shape)],
            ),
        ])
    };
}

#[diagnostic::do_not_recommend]
impl<T> ToTerm<Place<T>> for Place<T> {
    fn encode(&self, _: &mut Encoder<'_>) -> Word {
        match self.0 {}
    }
}

#[diagnostic::do_not_recommend]
impl<T: Logic> LogicField for Place<T> {
    type Plain = Self;
    type Pointee = Self;

    fn decode(_: &mut Decoder<'_>, _: Word) -> Option<Self> {
        None
    }

    fn encode_field(&self, _: &mut Encoder<'_>) -> Word {
        match self.0 {}
    }
}
