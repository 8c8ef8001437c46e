//! Names and binders as terms.
//!
//! A binder's body is locally nameless: where it has the bound name, it holds the number of binders
//! in between. Terms that are equal up to renaming are thus the same term, for unification, `!=`,
//! tables and facts alike.

use super::{Decoder, Encoder, Field, Form, HeapRef, Logic, LogicField, Shape, Term};
use super::{ToTerm, Variant};
use crate::heap::{Heap, Wide};
use crate::symbol::{Symbol, SymbolCache};
use crate::word::{Functor, Sort, Word};
use std::fmt;
use std::sync::atomic::{AtomicU64, Ordering};

/// A name that a [`Binder`] can bind. In a term, text serves as one.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(Spelling);

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Spelling {
    /// Each query numbers its own, so that they print alike on every run.
    New {
        maker: u64,
        number: u64,
    },
    /// That of the binder with this many others in between.
    Bound(u64),
    Given(Symbol),
}

/// The maker of the names that no query has made.
const RUST: u64 = 0;

impl Name {
    /// The name with this spelling.
    pub fn new(text: &str) -> Name {
        Name(Spelling::Given(Symbol::new(text)))
    }

    /// A name that differs from every other in the process.
    pub fn fresh() -> Name {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        Name(Spelling::New { maker: RUST, number: NEXT.fetch_add(1, Ordering::Relaxed) })
    }

    /// Its spelling, if it was given one.
    pub fn as_str(self) -> Option<&'static str> {
        match self.0 {
            Spelling::Given(symbol) => Some(symbol.as_str()),
            _ => None,
        }
    }

    pub(crate) fn to_word(self, heap: &mut Heap) -> Word {
        match self.0 {
            Spelling::Given(symbol) => symbol.to_word(),
            Spelling::Bound(index) => Word::constant(Sort::Bound, index),
            Spelling::New { maker, number } => {
                let magnitude = u128::from(maker) << 64 | u128::from(number);
                heap.integer(Wide { negative: false, magnitude })
            }
        }
    }
}

/// A query's source of new names.
#[derive(Default)]
pub(crate) struct NameSupply {
    maker: Option<u64>,
    made: u64,
}

impl NameSupply {
    pub fn take(&mut self) -> Name {
        static NEXT: AtomicU64 = AtomicU64::new(RUST + 1);
        let maker = *self.maker.get_or_insert_with(|| NEXT.fetch_add(1, Ordering::Relaxed));
        self.made += 1;
        Name(Spelling::New { maker, number: self.made - 1 })
    }
}

/// As it prints in an answer.
impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            Spelling::Given(symbol) => write!(f, "{:?}", symbol.as_str()),
            Spelling::Bound(index) => write!(f, "#{index}"),
            Spelling::New { maker: RUST, number } => write!(f, "fresh{number}"),
            Spelling::New { number, .. } => write!(f, "name{number}"),
        }
    }
}

/// Without quotes.
impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_str() {
            Some(text) => f.write_str(text),
            None => fmt::Debug::fmt(self, f),
        }
    }
}

#[diagnostic::do_not_recommend]
impl Logic for Name {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Form::Atom;
}

#[diagnostic::do_not_recommend]
impl ToTerm<Name> for Name {
    fn encode(&self, encoder: &mut Encoder<'_>) -> Word {
        self.to_word(encoder.heap)
    }
}

#[diagnostic::do_not_recommend]
impl ToTerm<Name> for str {
    fn encode(&self, _: &mut Encoder<'_>) -> Word {
        Symbol::new(self).to_word()
    }

    #[inline(always)]
    fn literal(&self, _: Term<Name>, heap: HeapRef<'_>, cache: &SymbolCache) -> Term<Name> {
        Term::new(cache.word(self), heap.0)
    }
}

#[diagnostic::do_not_recommend]
impl LogicField for Name {
    type Plain = Self;
    type Pointee = Self;

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        if let Some(Wide { magnitude, .. }) = decoder.reader.integer(word) {
            let maker = (magnitude >> 64) as u64;
            return Some(Name(Spelling::New { maker, number: magnitude as u64 }));
        }
        let bound = word.payload(Sort::Bound).map(Spelling::Bound);
        bound.or_else(|| Symbol::from_word(word).map(Spelling::Given)).map(Name)
    }
}

/// A `T` in which one [`Name`] is bound. It does not remember which, so it compares and hashes up
/// to renaming, in Rust as in terms.
///
/// It holds its body in a `Box`, so `enum Expr { Lam(Binder<Expr>), … }` needs no other.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Binder<T>(pub(crate) Box<T>);

pub(crate) const BINDER: Functor = Functor::new(0, 1);
const BINDER_NAME: &str = "Binder";

impl Shape {
    /// A user's type of the same name would be [`Form::Derived`].
    pub(crate) fn is_binder(&self) -> bool {
        matches!(self.form, Form::Variants([only]) if only.name == BINDER_NAME)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Logic> Logic for Binder<T> {
    type Itself = Self;
    type Columns = (Self,);
    const FORM: Form = Self::OWN_FORM;
}

#[diagnostic::do_not_recommend]
impl<T, V: ToTerm<T>> ToTerm<Binder<T>> for Binder<V> {
    fn encode<'v>(&'v self, encoder: &mut Encoder<'v>) -> Word {
        let body = V::encode(&self.0, encoder);
        encoder.heap.compound(BINDER, &[body])
    }
}

#[diagnostic::do_not_recommend]
impl<F: LogicField + ToTerm<F::Plain>> LogicField for Binder<F> {
    type Plain = Binder<F::Plain>;
    type Pointee = Self;
    const OWN_FORM: Form =
        Form::Variants(&[Variant::new(BINDER_NAME, &[Field::new("", F::shape)])]);

    encode_field!();

    fn decode(decoder: &mut Decoder<'_>, word: Word) -> Option<Self> {
        word.variant()?;
        F::decode(decoder, decoder.field(word, 0)).map(|body| Binder(Box::new(body)))
    }
}
