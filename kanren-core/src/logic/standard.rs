//! The types of `std` that have no parts in a term, beyond the primitive ones.

use super::{Decoder, Encoder, Form, Logic, LogicField, Rule, ToTerm, Variant};
use crate::word::Word;
use std::borrow::Cow;
use std::marker::PhantomData;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr};
use std::num::NonZero;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T> + ToOwned + ?Sized> ToTerm<T> for Cow<'_, V> {
    #[inline]
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        V::encode(self, encoder)
    }
}

macro_rules! texts {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl LogicField for $type {
            type Plain = String;
            type Pointee = String;

            encode_field!();

            #[inline]
            fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
                String::decode(decoder, word).map(Self::from)
            }
        }
    )*};
}

texts!(Box<str>, Rc<str>, Arc<str>, Cow<'static, str>);

// `NonZero`'s own bound is unstable, so no impl can be generic.
macro_rules! non_zero {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl ToTerm<$integer> for NonZero<$integer> {
            #[inline]
            fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
                encoder.copied(&self.get())
            }
        }

        #[diagnostic::do_not_recommend]
        impl LogicField for NonZero<$integer> {
            type Plain = $integer;
            type Pointee = $integer;
            const RULE: Option<Rule> = Some(Rule::NonZero);

            encode_field!();

            #[inline]
            fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
                Self::new(<$integer>::decode(decoder, word)?)
            }
        }
    )*};
}

non_zero!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

/// Makes each type a logic type whose values are atoms.
macro_rules! atoms {
    ($($type:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Logic for $type {
            type Itself = Self;
            type Columns = (Self,);
            const FORM: Form = Form::Atom;
        }

        #[diagnostic::do_not_recommend]
        impl ToTerm<$type> for $type {
            #[inline]
            fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
                encoder.atom(self)
            }
        }

        #[diagnostic::do_not_recommend]
        impl LogicField for $type {
            type Plain = Self;
            type Pointee = Self;

            encode_field!();

            #[inline]
            fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
                decoder.atom(word)
            }
        }
    )*};
}

// Text in the heap could become a `&'static str` only by a leak, so the reference itself is kept.
atoms!(Duration, PathBuf, IpAddr, Ipv4Addr, Ipv6Addr, &'static str);

#[diagnostic::do_not_recommend]
impl ToTerm<PathBuf> for Path {
    #[inline]
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        encoder.atom(&self.to_path_buf())
    }
}

#[diagnostic::do_not_recommend]
impl ToTerm<PathBuf> for str {
    #[inline]
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        encoder.atom(&PathBuf::from(self))
    }
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized + 'static> Logic for PhantomData<T> {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Form::Variants(&[Variant::new("PhantomData", &[])]);
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> ToTerm<PhantomData<T>> for PhantomData<T> {
    fn encode(&self, _: &mut Encoder<'_>) -> Word {
        Word::unit(0)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized + 'static> LogicField for PhantomData<T> {
    type Plain = Self;
    type Pointee = Self;

    encode_field!();

    fn decode(_: &mut Decoder<'_>, word: Word) -> Option<Self> {
        word.variant().map(|_| PhantomData)
    }
}
