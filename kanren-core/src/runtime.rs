//! The typed operations of compiled code, which otherwise works on bare words.
//!
//! A `Term` that is passed here as `of` is only a witness: it names a type that the compiler has
//! inferred, and its word is never read.

use crate::logic::{Logic, Term, ToTerm};
use crate::machine::Machine;
use crate::sexp::Sexp;
use crate::symbol::{Symbol, SymbolCache};
use crate::word::{Functor, Word};

/// A witness of a type that is yet to be inferred.
#[inline(always)]
pub const fn witness<T>() -> Term<T> {
    Term::new(Word::NONE)
}

/// `word` as a term.
#[inline(always)]
pub const fn typed<T>(_of: Term<T>, word: Word) -> Term<T> {
    Term::new(word)
}

/// The word of `term`.
#[inline(always)]
pub const fn word<T>(term: Term<T>) -> Word {
    term.word()
}

/// A Rust value as a term.
#[inline(always)]
pub fn value<T>(machine: &mut Machine<'_>, value: &(impl ToTerm<T> + ?Sized)) -> Term<T> {
    value.to_term(machine.heap())
}

/// A value of exactly the term's type, which lets `None` take its type from where it stands.
#[inline(always)]
pub fn constant<T: Logic>(machine: &mut Machine<'_>, _of: Term<T>, constant: &T) -> Term<T> {
    value(machine, constant)
}

/// Posts `left != right`.
#[inline(always)]
pub fn differ<T: Logic>(_of: Term<T>, left: Word, right: Word, machine: &mut Machine<'_>) -> bool {
    machine.store.differ_as(left, right, T::shape())
}

/// The functor of the variant with the key `VARIANT`.
#[inline(always)]
pub const fn functor<const VARIANT: u64, T: Logic>(_of: Term<T>) -> Functor {
    const { T::FORM.functor(VARIANT) }
}

/// The position of a named field.
#[inline(always)]
pub const fn field_index<const VARIANT: u64, const FIELD: u64, T: Logic>(_of: Term<T>) -> usize {
    const { T::FORM.field_index(VARIANT, FIELD) }
}

/// A type that a text literal can stand for: `String` or [`Symbol`].
#[diagnostic::on_unimplemented(
    message = "mismatched types: expected `{Self}`, found text",
    label = "text serves only as a `String` or a `Symbol`",
    note = "in a `Sexp`, write `sexp!(\"text\")` or `sexp!(name)`"
)]
pub trait Text: Sized {
    /// The literal as a term.
    fn literal(
        _of: Term<Self>,
        machine: &mut Machine<'_>,
        text: &str,
        cache: &SymbolCache,
    ) -> Term<Self>;

    /// A clause guard: whether a walked word could unify with the literal.
    fn admits(_of: Term<Self>, word: Word, text: &str, cache: &SymbolCache) -> bool;
}

#[diagnostic::do_not_recommend]
impl Text for String {
    #[inline(always)]
    fn literal(
        _: Term<Self>,
        machine: &mut Machine<'_>,
        text: &str,
        _: &SymbolCache,
    ) -> Term<Self> {
        Term::new(machine.store.heap.text(text))
    }

    #[inline(always)]
    fn admits(_: Term<Self>, word: Word, text: &str, _: &SymbolCache) -> bool {
        Word::of_short_text(text).map_or(!word.is_immediate(), |short| word.may_equal(short))
    }
}

#[diagnostic::do_not_recommend]
impl Text for Symbol {
    #[inline(always)]
    fn literal(_: Term<Self>, _: &mut Machine<'_>, text: &str, cache: &SymbolCache) -> Term<Self> {
        Term::new(cache.word(text))
    }

    #[inline(always)]
    fn admits(_: Term<Self>, word: Word, text: &str, cache: &SymbolCache) -> bool {
        word.may_equal(cache.word(text))
    }
}

/// A value that `,value` inserts into a `sexp!` outside any goal.
pub fn insert(value: &(impl Clone + Into<Sexp>)) -> Sexp {
    value.clone().into()
}

/// Its argument. rustc warns of an unused value only if a call gives it.
#[inline(always)]
pub fn must_use<T>(value: T) -> T {
    value
}

/// Code that is type-checked and never run. It treats terms as plain Rust values, so that a
/// mismatch is reported by rustc itself, in the user's types.
pub mod check {
    use super::{Sexp, Term};

    const NEVER_RUN: &str = "this code is only type-checked";

    /// A value of a term's type.
    pub fn plain<T>(_of: Term<T>) -> T {
        unreachable!("{NEVER_RUN}")
    }

    /// A place of a term's type.
    pub fn place<'a, T>(_of: Term<T>) -> &'a mut T {
        unreachable!("{NEVER_RUN}")
    }

    /// A list of `item`s.
    pub fn list<T>(_item: Term<T>) -> Vec<T> {
        Vec::new()
    }

    /// An s-expression.
    pub fn sexp() -> Sexp {
        Sexp::Nil
    }

    /// Its argument. Inside a call, a tuple is compared as a whole.
    pub fn same<T>(value: T) -> T {
        value
    }
}
