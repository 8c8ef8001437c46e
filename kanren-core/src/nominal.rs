//! Names, and binders that are equal up to renaming.
//!
//! A [`Binder`] goes in a derived type, and [`bind`] builds it or takes it apart. `==`, `!=`,
//! `absento`, tables and facts then treat terms that differ only in their bound names as one.

use crate::constraint::Store;
use crate::constraint::binding::{self, Link};
use crate::goal::{Goal, absento, immediate};
use crate::logic::{BINDER, HeapRef, Logic, LogicField, Term, ToTerm, decode};
use crate::word::Word;

pub use crate::logic::{Binder, Name};

/// `name` is a new name, which differs from every other each time that the goal runs.
pub fn new_name(name: Term<Name>) -> impl Goal + Copy {
    immediate(move |machine| {
        let name = machine.word_of(name);
        let new = binding::new_name(&mut machine.store);
        machine.unify(name, new)
    })
}

/// `binder` binds `name` in `body`, so `name` is not free in `binder`.
///
/// It is a constraint: it runs in every direction, makes no choice, and waits on unknown parts. As
/// a function it goes in a term: `Expr::Lam(bind(name, body))`.
pub fn bind<T: Logic>(
    name: Term<Name>,
    body: Term<T>,
    binder: Term<Binder<T>>,
) -> impl Goal + Copy {
    immediate(move |machine| {
        let name = machine.word_of(name);
        let open = machine.word_of(body);
        let binder = machine.word_of(binder);
        let store = &mut machine.store;
        store.heap.open(binder, BINDER).is_some_and(|binder| {
            let closed = store.heap.reader().field(binder, 0);
            Link { name, depth: 0, open, closed, shape: T::shape() }.post(store)
        })
    })
}

/// `name` is not free in `term`, now or later.
///
/// A binder does not keep its name, so this is `absento` for a name, and an answer shows it so.
pub fn not_free<T: Logic>(name: Term<Name>, term: Term<T>) -> impl Goal + Copy {
    absento(name, term)
}

/// Each of these copies the body by way of a term, in linear time. So a `#[logic(skip)]` field gets
/// the value that it has in an answer.
impl<T: LogicField + ToTerm<T::Plain>> Binder<T> {
    /// Binds `name` in `body`.
    pub fn new(name: Name, body: T) -> Binder<T> {
        let closed = other_side(name, &body, |given, made| [given, made]);
        // Only a body with a stray index has no other side, and it is kept as it is.
        Binder(Box::new(closed.unwrap_or(body)))
    }

    /// Its body, with a [fresh](Name::fresh) name for the bound one.
    pub fn open(&self) -> (Name, T)
    where
        T: Clone,
    {
        let name = Name::fresh();
        (name, self.open_as(name).unwrap_or_else(|| T::clone(&self.0)))
    }

    /// Its body, with `name` for the bound one. `None` if that would capture a free `name`.
    pub fn open_as(&self, name: Name) -> Option<T> {
        other_side(name, &*self.0, |given, made| [made, given])
    }
}

/// `arrange` says which of the given body and the new one is open, and which closed.
fn other_side<T: LogicField + ToTerm<T::Plain>>(
    name: Name,
    body: &T,
    arrange: fn(Word, Word) -> [Word; 2],
) -> Option<T> {
    let mut store = Store::new();
    let name = name.to_word(&mut store.heap);
    let given = body.to_term(HeapRef(&mut store.heap)).own_word();
    let made = store.heap.fresh();
    let [open, closed] = arrange(given, made);
    let holds = Link { name, depth: 0, open, closed, shape: T::shape() }.post(&mut store);
    holds.then(|| decode(store.heap.reader(), made, usize::MAX))?
}
