//! Numbers, characters, text and the other types without parts.

use super::{Decoder, Encoder, Form, HeapRef, Logic, LogicField, Term, ToTerm, Variant};
use crate::heap::Wide;
use crate::symbol::{Symbol, SymbolCache};
use crate::word::Word;

macro_rules! scalar {
    ($type:ty, $form:expr, |$encoder:pat_param, $value:pat_param| $encode:expr,
     |$decoder:pat_param, $word:ident| $decode:expr) => {
        #[diagnostic::do_not_recommend]
        impl Logic for $type {
            type Itself = Self;
            type Columns = (Self,);
            const FORM: Form = $form;
        }

        #[diagnostic::do_not_recommend]
        impl ToTerm<$type> for $type {
            #[inline]
            fn encode(&self, $encoder: &mut Encoder<'_>) -> Word {
                let $value = self;
                $encode
            }
        }

        #[diagnostic::do_not_recommend]
        impl LogicField for $type {
            type Plain = $type;
            type Pointee = Self;

            encode_field!();

            #[inline]
            fn decode($decoder: &mut Decoder<'_>, $word: Word) -> Option<$type> {
                $decode
            }
        }
    };
}

macro_rules! integers {
    ($($signed:ty, $unsigned:ty;)*) => {$(
        scalar!(
            $signed,
            Form::Integer { min: <$signed>::MIN as i128, max: <$signed>::MAX as u128 },
            |encoder, &value| encoder.heap.integer((value as i128).into()),
            |decoder, word| match word.as_small_integer() {
                Some(small) => small.try_into().ok(),
                None => decoder.reader.integer(word)?.to_i128()?.try_into().ok(),
            }
        );
        scalar!(
            $unsigned,
            Form::Integer { min: 0, max: <$unsigned>::MAX as u128 },
            |encoder, &value| encoder.heap.integer(Wide { negative: false, magnitude: value as u128 }),
            |decoder, word| match word.as_small_integer() {
                Some(small) => small.try_into().ok(),
                None => decoder.reader.integer(word).filter(|wide| !wide.negative)?.magnitude.try_into().ok(),
            }
        );
    )*};
}

integers!(i8, u8; i16, u16; i32, u32; i64, u64; i128, u128; isize, usize;);

scalar!(f32, Form::Single, |encoder, &value| encoder.heap.float(value.into()), |decoder, word| {
    decoder.reader.float(word).map(|value| value as f32)
});
scalar!(f64, Form::Double, |encoder, &value| encoder.heap.float(value), |decoder, word| {
    decoder.reader.float(word)
});
scalar!(char, Form::Char, |_, &value| Word::small_integer(u32::from(value).into()), |_, word| {
    char::from_u32(word.as_small_integer()?.try_into().ok()?)
});
scalar!(String, Form::String, |encoder, text| encoder.heap.text(text), |decoder, word| {
    decoder.text(word)
});
scalar!(Symbol, Form::Symbol, |_, symbol| symbol.to_word(), |_, word| Symbol::from_word(word));
scalar!((), Form::Variants(&[Variant::new("()", &[])]), |_, ()| Word::unit(0), |_, word| {
    word.variant().map(drop)
});
scalar!(
    bool,
    Form::Variants(&[Variant::new("false", &[]), Variant::new("true", &[])]),
    |_, &value| Word::unit(value.into()),
    |_, word| Some(word.variant()? == 1)
);

#[diagnostic::do_not_recommend]
impl ToTerm<String> for str {
    #[inline]
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        encoder.heap.text(self)
    }

    #[inline(always)]
    fn admits(&self, _: Term<String>, word: Word, _: &SymbolCache) -> bool {
        Word::of_short_text(self).map_or(!word.is_immediate(), |short| word.may_equal(short))
    }
}

#[diagnostic::do_not_recommend]
impl ToTerm<Vec<char>> for str {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        self.chars().rfold(Word::NIL, |rest, char| {
            encoder.heap.cons(Word::small_integer(u32::from(char).into()), rest)
        })
    }
}

#[diagnostic::do_not_recommend]
impl ToTerm<Symbol> for str {
    fn encode(&self, _: &mut Encoder<'_>) -> Word {
        Symbol::new(self).to_word()
    }

    #[inline(always)]
    fn literal(&self, _: Term<Symbol>, heap: HeapRef<'_>, cache: &SymbolCache) -> Term<Symbol> {
        Term::new(cache.word(self), heap.0)
    }

    #[inline(always)]
    fn admits(&self, _: Term<Symbol>, word: Word, cache: &SymbolCache) -> bool {
        word.may_equal(cache.word(self))
    }
}
