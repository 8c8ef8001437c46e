//! Lets a stream, which owns what it holds, run a goal that borrows. The query keeps the goal, and
//! the stream only its number.

use crate::error::Error;
use crate::goal::{BoxedGoal, Goal, Variables, program};
use crate::heap::Owner;
use crate::machine::{Code, CodeIndex, Flow};
use std::fmt;
use std::marker::PhantomData;

/// A relation over the terms `V` that [`lend`] has left with a query. It borrows nothing.
#[derive(Clone, Copy)]
pub struct Loan<V> {
    code: CodeIndex,
    owner: Owner,
    of: PhantomData<fn(V)>,
}

/// The goal that `body` builds from a [`Loan`] of `relation`, which may borrow. The relation takes
/// one [`Term`](crate::Term), a tuple of them, or `()`.
///
/// ```
/// # use kanren_core::{Query, Term, goal::one_of, stream::{from_fn, lend}};
/// let primes = vec![2, 3, 5];
/// let prime = |x: Term<i32>| one_of(x, &primes);
/// let query = Query::new(|x| {
///     lend(prime, move |prime| from_fn(move |state| state.apply(prime.call(x))))
/// });
/// assert_eq!(query.to_vec()?, primes);
/// # Ok::<(), kanren_core::Error>(())
/// ```
pub fn lend<'a, V: Variables, R: Goal + 'a, G: Goal + 'a>(
    relation: impl Fn(V) -> R + 'a,
    body: impl Fn(Loan<V>) -> G + 'a,
) -> BoxedGoal<'a> {
    // Its word is the term of its arguments.
    let callee = program([], move |machine, _| {
        let parameters = V::fresh(machine);
        let term = parameters.to_term(machine.heap()).own_word();
        if !machine.unify(term, machine.word(0)) {
            return Flow::Fail;
        }
        relation(parameters).boxed().start(machine)
    });
    program([callee], move |machine, callee| {
        let code = machine.keep_code(&Code::Shared(callee.get(0).clone()));
        body(Loan { code, owner: machine.store.heap.owner, of: PhantomData }).start(machine)
    })
}

impl<V: Variables + 'static> Loan<V> {
    /// The relation's goal for `terms`. In another query it gives [`Error::ForeignState`].
    pub fn call(self, terms: V) -> BoxedGoal<'static> {
        program([], move |machine, _| {
            if machine.store.heap.owner != self.owner {
                machine.store.raise(Error::ForeignState);
                return Flow::Fail;
            }
            let arguments = terms.to_term(machine.heap()).own_word();
            let code = machine.kept_code(self.code);
            machine.jump(code, [arguments])
        })
    }
}

impl<V> fmt::Debug for Loan<V> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Loan")
    }
}
