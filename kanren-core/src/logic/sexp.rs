//! [`Sexp`] as a logic type.

use super::{Decoder, Encoder, Form, Logic, LogicField, ToTerm};
use crate::heap::Reader;
use crate::sexp::Sexp;
use crate::symbol::Symbol;
use crate::word::{Functor, Word};

#[diagnostic::do_not_recommend]
impl Logic for Sexp {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Form::Sexp;
}

#[diagnostic::do_not_recommend]
impl ToTerm<Sexp> for Sexp {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        // In reverse preorder, a pair comes just after its tail and then its head.
        let mut nodes = Vec::new();
        let mut words = Vec::new();
        for node in self.preorder() {
            nodes.push(node);
        }
        while let Some(node) = nodes.pop() {
            let word = match node {
                Sexp::Nil => Word::NIL,
                Sexp::Pair(_) => {
                    let halves =
                        [words.pop().unwrap_or(Word::NIL), words.pop().unwrap_or(Word::NIL)];
                    encoder.ground_compound(Functor::PAIR, &halves)
                }
                Sexp::Symbol(symbol) => symbol.to_word(),
                Sexp::Integer(value) => encoder.heap.integer(i128::from(*value).into()),
                Sexp::Float(value) => encoder.heap.float(*value),
                Sexp::String(text) => encoder.heap.text(text),
                Sexp::Boolean(true) => Word::SEXP_TRUE,
                Sexp::Boolean(false) => Word::SEXP_FALSE,
            };
            words.push(word);
        }
        words[0]
    }
}

#[diagnostic::do_not_recommend]
impl LogicField for Sexp {
    type Plain = Sexp;
    type Pointee = Self;

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, mut word: Word) -> Option<Sexp> {
        enum Waiting {
            ForHead { tail: Word },
            ForTail { head: Sexp },
        }
        let mut waiting = Vec::new();
        loop {
            while word.functor() == Functor::PAIR {
                decoder.spend()?;
                waiting.push(Waiting::ForHead { tail: decoder.field(word, 1) });
                word = decoder.field(word, 0);
            }
            let mut sexp = match word.is_compound() && word.is_text() {
                true => Sexp::from(decoder.text(word)?),
                false => decoder.reader.sexp_leaf(word)?,
            };
            word = loop {
                match waiting.pop() {
                    None => return Some(sexp),
                    Some(Waiting::ForTail { head }) => sexp = Sexp::cons(head, sexp),
                    Some(Waiting::ForHead { tail }) => {
                        waiting.push(Waiting::ForTail { head: sexp });
                        break tail;
                    }
                }
            };
        }
    }
}

impl Reader<'_> {
    /// The `Sexp` for a walked word that is neither a pair nor unknown.
    #[inline]
    pub(crate) fn sexp_leaf(&self, word: Word) -> Option<Sexp> {
        match word {
            Word::NIL => Some(Sexp::Nil),
            Word::SEXP_TRUE | Word::SEXP_FALSE => Some(Sexp::Boolean(word == Word::SEXP_TRUE)),
            _ => (Symbol::from_word(word).map(Sexp::Symbol))
                .or_else(|| Some(Sexp::Integer(self.integer(word)?.to_i128()?.try_into().ok()?)))
                .or_else(|| self.float(word).map(Sexp::Float))
                .or_else(|| self.text(word).map(Sexp::from)),
        }
    }
}
