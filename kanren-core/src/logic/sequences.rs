//! Arrays, slices and queues, each of which is a `Vec` in a term.
//!
//! None is a `Logic` type itself. That would give `[1, 2]` a second `ToTerm` impl, and a term's
//! type could no longer be inferred from it.

use super::{Decoder, Encoder, Form, LogicField, Rule, Shape, ToTerm};
use crate::word::Word;
use std::borrow::Cow;
use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T>> ToTerm<Vec<T>> for VecDeque<V> {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        self.iter().rfold(Word::NIL, |tail, item| {
            let head = item.encode(encoder);
            encoder.heap.cons(head, tail)
        })
    }
}

macro_rules! sequences {
    ($($type:ty $(where $bound:ident)?),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<F: LogicField + ToTerm<F::Plain> $(+ $bound)?> LogicField for $type {
            type Plain = Vec<F::Plain>;
            type Pointee = Vec<F>;
            const OWN_FORM: Form = Form::List(F::shape);

            encode_field!();

            fn decode(decoder: &mut Decoder<'_>, list: Word) -> Option<Self> {
                Vec::<F>::decode(decoder, list).map(Self::from)
            }
        }
    )*};
}

sequences!(Box<[F]>, Rc<[F]>, Arc<[F]>, VecDeque<F>, Cow<'static, [F]> where Clone);

#[diagnostic::do_not_recommend]
impl<F: LogicField + ToTerm<F::Plain>, const N: usize> LogicField for [F; N] {
    type Plain = Vec<F::Plain>;
    type Pointee = Vec<F>;
    const OWN_FORM: Form = Form::List(F::shape);
    const RULE: Option<Rule> = Some(Rule::Length(N));

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, list: Word) -> Option<Self> {
        Vec::<F>::decode(decoder, list)?.try_into().ok()
    }

    fn shape() -> &'static Shape {
        &const { Shape::of_array::<Self, Vec<F>>() }
    }
}
