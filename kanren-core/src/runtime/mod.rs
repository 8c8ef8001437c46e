//! The typed operations of compiled code, which otherwise works on bare words.
//!
//! A `Term` that is passed here as `of` is only a witness: it names a type that the compiler has
//! inferred, and its word is never read.

mod arguments;
mod arithmetic;
mod by_value;
mod callees;
mod casts;
mod escapes;
mod literals;
pub mod member;
mod outcomes;
mod probing;
mod rules;
mod tables;
mod witness;

pub use arguments::*;
pub use arithmetic::*;
pub use callees::*;
pub use casts::*;
pub use escapes::*;
pub use literals::*;
pub use outcomes::*;
pub use rules::*;
pub use tables::*;
pub use witness::*;

use crate::constraint::disequality;
use crate::logic::{Handle, Logic, Shape, Term, ToTerm};
use crate::machine::{Flow, Machine, Sighting};
use crate::query::Query;
use crate::sexp::Sexp;
use crate::site::Site;
use crate::word::{Functor, Word};

/// A witness of a type that is yet to be inferred.
#[inline(always)]
pub const fn witness<T>() -> Term<T> {
    Term::WITNESS
}

/// `word` as a term.
#[inline(always)]
pub const fn typed<T>(_of: Term<T>, word: Word, machine: &Machine<'_>) -> Term<T> {
    Term::new(word, &machine.store.heap)
}

/// A new variable.
#[inline(always)]
pub fn variable<T>(_of: Term<T>, machine: &mut Machine<'_>) -> Term<T> {
    Term::new(machine.fresh(), &machine.store.heap)
}

/// `term` as an argument of a relation.
#[inline(always)]
pub const fn handle<T>(term: Term<T>) -> Handle {
    term.handle()
}

/// `term`, which has the type of the witness.
#[inline(always)]
pub const fn like<T>(_of: Term<T>, term: Term<T>) -> Term<T> {
    term
}

/// The root of a query whose answers are of the type that `_answer` would give.
#[inline(always)]
pub fn answered_as<T, A>(root: Term<T>, _answer: impl FnOnce() -> A) -> Term<A> {
    root.retyped()
}

/// The word of a term that the running code has made.
#[inline(always)]
pub const fn word<T>(term: Term<T>) -> Word {
    term.own_word()
}

/// A Rust value as a term.
#[inline(always)]
pub fn value<T>(machine: &mut Machine<'_>, value: &(impl ToTerm<T> + ?Sized)) -> Term<T> {
    value.to_term(machine.heap())
}

/// A value of exactly the term's type, which lets `1.5` take its type from where it stands.
#[inline(always)]
pub fn constant<T: Logic>(machine: &mut Machine<'_>, _of: Term<T>, constant: &T) -> Term<T> {
    value(machine, constant)
}

/// The weights of a disjunction's clauses, which are checked as the program is compiled.
pub const fn weights<const N: usize>(weights: [u32; N]) -> [u32; N] {
    let mut clause = 0;
    while clause < N {
        assert!(weights[clause] > 0, "the weight of a clause is 1 or more");
        clause += 1;
    }
    weights
}

/// Posts `left != right`.
#[inline(always)]
pub fn differ(of: &'static Shape, left: Word, right: Word, machine: &mut Machine<'_>) -> bool {
    disequality::differ_as(&mut machine.store, left, right, of)
}

/// Fails the goal at `site`, whose terms are given for the debugger.
#[inline(always)]
pub fn clash<const N: usize>(
    site: &'static str,
    of: &'static Shape,
    terms: [Word; N],
    machine: &mut Machine<'_>,
) -> Flow {
    if machine.watch.is_some() {
        machine.notify_clash(Site(site), &terms, of);
    }
    Flow::Fail
}

/// Tells the debugger of the variables that a negation has just declared.
#[inline(always)]
pub fn quantify(
    site: &'static str,
    variables: &[(Word, &'static Shape)],
    machine: &mut Machine<'_>,
) {
    machine.observe(|_| Sighting::Quantified(Site(site), variables));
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

/// A value that `,value` inserts into a `sexp!` outside any goal.
pub fn insert(value: &(impl Clone + Into<Sexp>)) -> Sexp {
    value.clone().into()
}

/// Makes `query` collect garbage after every step, for tests of the collector.
pub fn collect_eagerly<T>(mut query: Query<'_, T>) -> Query<'_, T> {
    query.search.runner.machine.collector.is_eager = true;
    query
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
    use crate::logic::Gives;

    const NEVER_RUN: &str = "this code is only type-checked";

    /// A witness of an unknown type. It is in error if `expected` is, so that rustc says no more.
    pub fn beside<W: Gives, T>(_expected: W) -> Term<W::Unless<T>> {
        super::witness()
    }

    /// A value of a term's type.
    pub fn plain<W: Gives>(_of: W) -> W::Value {
        unreachable!("{NEVER_RUN}")
    }

    /// [`plain`], for where no type is expected.
    pub fn value<T>(_of: Term<T>) -> T {
        unreachable!("{NEVER_RUN}")
    }

    /// A witness of the type of `value`.
    pub fn type_of<T>(_value: T) -> Term<T> {
        super::witness()
    }

    /// A place of a term's type.
    pub fn place<'a, W: Gives>(_of: W) -> &'a mut W::Value {
        unreachable!("{NEVER_RUN}")
    }

    /// A list of `item`s.
    pub fn list<W: Gives>(_item: W) -> Vec<W::Value> {
        Vec::new()
    }

    /// An s-expression.
    pub fn sexp() -> Sexp {
        Sexp::Nil
    }
}
