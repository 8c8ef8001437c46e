//! Lists, tuples, `Option`, `Result`, and the pointers that terms see through.

use super::{
    Decoder, Encoder, Field, Form, Logic, LogicField, Member, Rule, Shape, ToTerm, Variant,
};
use crate::sexp::Sexp;
use crate::word::{Functor, Word};
use std::rc::Rc;
use std::sync::Arc;

const fn field<T: LogicField>() -> Field {
    Field::new("", T::shape)
}

macro_rules! pointers {
    ($($pointer:ident),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T, V: ToTerm<T> + ?Sized> ToTerm<T> for $pointer<V> {
            #[inline]
            fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
                V::encode(self, encoder)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<F: LogicField + ToTerm<F::Plain>> LogicField for $pointer<F> {
            type Plain = F::Plain;
            type Pointee = F;
            const RULE: Option<Rule> = F::RULE;

            encode_field!();

            #[inline]
            fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
                F::decode(decoder, word).map($pointer::new)
            }

            #[inline]
            fn shape() -> &'static Shape {
                F::shape()
            }
        }
    )*};
}

pointers!(Box, Rc, Arc);

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T> + ?Sized> ToTerm<T> for &V {
    #[inline]
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        V::encode(self, encoder)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Logic> Logic for Vec<T> {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Self::OWN_FORM;
}

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T>> ToTerm<Vec<T>> for [V] {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        self.iter().rfold(Word::NIL, |tail, item| {
            let head = item.encode(encoder);
            encoder.heap.compound(Functor::PAIR, &[head, tail])
        })
    }
}

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T>, const N: usize> ToTerm<Vec<T>> for [V; N] {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        self.as_slice().encode(encoder)
    }
}

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T>> ToTerm<Vec<T>> for Vec<V> {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        self.as_slice().encode(encoder)
    }
}

#[diagnostic::do_not_recommend]
impl<F: LogicField + ToTerm<F::Plain>> LogicField for Vec<F> {
    type Plain = Vec<F::Plain>;
    type Pointee = Self;
    const OWN_FORM: Form = Form::List(F::shape);

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, mut list: Word) -> Option<Self> {
        let mut items = Vec::new();
        while list.is_compound() {
            decoder.spend()?;
            items.push(F::decode(decoder, decoder.field(list, 0))?);
            list = decoder.field(list, 1);
        }
        (list == Word::NIL).then_some(items)
    }
}

/// A type whose values are made of pairs: `Vec` or `Sexp`.
pub trait Linked: Logic {
    /// The type of a pair's first half.
    type Head: Logic;
}

impl<T: Logic> Linked for Vec<T> {
    type Head = T;
}

impl Linked for Sexp {
    type Head = Sexp;
}

/// The `Vec` `[head, ..tail]` or the `Sexp` `(head . tail)`, for goals built without the macros.
pub fn cons<L: Linked>(head: impl ToTerm<L::Head>, tail: impl ToTerm<L>) -> impl ToTerm<L> {
    Cons(head, tail)
}

struct Cons<H, R>(H, R);

#[diagnostic::do_not_recommend]
impl<L: Linked, H: ToTerm<L::Head>, R: ToTerm<L>> ToTerm<L> for Cons<H, R> {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        let fields = [self.0.encode(encoder), self.1.encode(encoder)];
        encoder.heap.compound(Functor::PAIR, &fields)
    }
}

/// The variant at `index`, with one field.
#[inline]
fn wrap<'v, T>(encoder: &mut Encoder<'v>, index: usize, value: &'v impl ToTerm<T>) -> Word {
    let field = value.encode(encoder);
    encoder.heap.compound(Functor::pack(index, 1), &[field])
}

#[diagnostic::do_not_recommend]
impl<T: Logic> Logic for Option<T> {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Self::OWN_FORM;
}

#[diagnostic::do_not_recommend]
impl<T> Member<{ Variant::key("Some") }, 0, T> for Option<T> {}

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T>> ToTerm<Option<T>> for Option<V> {
    #[inline]
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        self.as_ref().map_or(Word::unit(0), |value| wrap(encoder, 1, value))
    }
}

#[diagnostic::do_not_recommend]
impl<F: LogicField + ToTerm<F::Plain>> LogicField for Option<F> {
    type Plain = Option<F::Plain>;
    type Pointee = Self;
    const OWN_FORM: Form =
        Form::Variants(&[Variant::new("None", &[]), Variant::new("Some", &[field::<F>()])]);

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        match word.variant()? {
            0 => Some(None),
            _ => F::decode(decoder, decoder.field(word, 0)).map(Some),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: Logic, E: Logic> Logic for Result<T, E> {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Self::OWN_FORM;
}

#[diagnostic::do_not_recommend]
impl<T, E> Member<{ Variant::key("Ok") }, 0, T> for Result<T, E> {}

#[diagnostic::do_not_recommend]
impl<T, E> Member<{ Variant::key("Err") }, 0, E> for Result<T, E> {}

#[diagnostic::do_not_recommend]
impl<T, E, V: ToTerm<T>, W: ToTerm<E>> ToTerm<Result<T, E>> for Result<V, W> {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        match self {
            Ok(value) => wrap(encoder, 0, value),
            Err(error) => wrap(encoder, 1, error),
        }
    }
}

#[diagnostic::do_not_recommend]
impl<F: LogicField + ToTerm<F::Plain>, G: LogicField + ToTerm<G::Plain>> LogicField
    for Result<F, G>
{
    type Plain = Result<F::Plain, G::Plain>;
    type Pointee = Self;
    const OWN_FORM: Form = Form::Variants(&[
        Variant::new("Ok", &[field::<F>()]),
        Variant::new("Err", &[field::<G>()]),
    ]);

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        match word.variant()? {
            0 => F::decode(decoder, decoder.field(word, 0)).map(Ok),
            _ => G::decode(decoder, decoder.field(word, 0)).map(Err),
        }
    }
}

/// Implements tuples of every length up to that of its input.
macro_rules! tuples {
    ([$($type:ident $value:ident $index:tt)*]) => {};
    ([$($done:tt)*] $type:ident $value:ident $index:tt $($rest:tt)*) => {
        tuples!(@one $($done)* $type $value $index);
        tuples!([$($done)* $type $value $index] $($rest)*);
    };
    (@one $($type:ident $value:ident $index:tt)*) => {
        #[diagnostic::do_not_recommend]
        impl<$($type: Logic),*> Logic for ($($type,)*) {
            type Itself = Self;
            type Columns = Self;
            const FORM: Form = Self::OWN_FORM;
        }

        #[diagnostic::do_not_recommend]
        impl<$($type, $value: ToTerm<$type>),*> ToTerm<($($type,)*)> for ($($value,)*) {
            fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
                let fields = [$(self.$index.encode(encoder)),*];
                encoder.heap.compound(Functor::pack(0, fields.len()), &fields)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<$($type: LogicField + ToTerm<$type::Plain>),*> LogicField for ($($type,)*) {
            type Plain = ($($type::Plain,)*);
            type Pointee = Self;
            const OWN_FORM: Form = Form::Variants(&[Variant::new("", &[$(field::<$type>()),*])]);

            encode_field!();

            fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
                word.variant()?;
                Some(($($type::decode(decoder, decoder.field(word, $index))?,)*))
            }
        }
    };
}

tuples!([] A VA 0 B VB 1 C VC 2 D VD 3 E VE 4 F VF 5 G VG 6 H VH 7 I VI 8 J VJ 9 K VK 10 L VL 11);
