//! Relations that take relations, and queries about which relation holds.
//!
//! A [`Relation`] is passed by its name or as a closure. A function is a relation whose last
//! parameter is its result, so each of these serves for both: `mapo(double, xs, ys)` is also the
//! term `mapo(double, xs)`.

use crate::goal::{BoxedGoal, Goal, Parameters, Relation, any, eq};
use crate::{Symbol, Term, conde, defrel, fresh, matche, not};
use std::rc::Rc;

defrel! {
    /// The relational product: `first` relates `x` to something that `second` relates to `z`.
    ///
    /// Ends if `first` does, and then `second`.
    ///
    /// ```
    /// # use kanren::{higher_order::producto, lists::{lasto, reverseo}, prelude::*};
    /// assert_eq!(run!(|x| producto(reverseo, lasto, [1, 2, 3], x)).to_vec()?, [1]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn producto<A, B, C>(first: impl Relation<(A, B)>, second: impl Relation<(B, C)>, x: A, z: C) {
        fresh!(|y| { first(x, y); second(y, z) })
    }

    /// Composition: `outer(inner(x))`.
    ///
    /// Ends if `inner` does, and then `outer`.
    ///
    /// ```
    /// # use kanren::{higher_order::compose, prelude::*};
    /// assert_eq!(run!(|x| compose(|n| n * 2, |n| n + 1, x) == 8).to_vec()?, [3]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn compose<A, B, C>(outer: impl Relation<(B, C)>, inner: impl Relation<(A, B)>, x: A) -> C {
        outer(inner(x))
    }

    /// `relation` relates `y` to `x`.
    ///
    /// Ends if `relation` does.
    ///
    /// ```
    /// # use kanren::{higher_order::converseo, lists::membero, prelude::*};
    /// assert_eq!(run!(|x| converseo(membero, [1, 2], x)).to_vec()?, [1, 2]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn converseo<A, B>(relation: impl Relation<(A, B)>, x: B, y: A) {
        relation(y, x)
    }

    /// `relation` relates each item of `from` to the item of `to` in the same place.
    ///
    /// Ends if the length of either is known, and `relation` ends.
    ///
    /// ```
    /// # use kanren::{higher_order::mapo, prelude::*};
    /// assert_eq!(run!(|from| mapo(|n| n + 1, from, [2, 3])).to_vec()?, [[1, 2]]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn mapo<A, B>(relation: impl Relation<(A, B)>, from: Vec<A>, to: Vec<B>) {
        matche!((from, to) {
            ([], []) => {},
            ([a, ..these], [b, ..those]) => { relation(a, b); mapo(relation, these, those) }
        })
    }

    /// `test` holds of every item of `list`.
    ///
    /// Ends if the length of `list` is known, and `test` ends.
    ///
    /// ```
    /// # use kanren::{higher_order::all_ofo, prelude::*};
    /// assert_eq!(run!(|x: u8| all_ofo(|n| n < 2, [0, x])).to_vec()?, [0, 1]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn all_ofo<T>(test: impl Relation<(T,)>, list: Vec<T>) {
        matche!(list { [] => {}, [first, ..rest] => { test(first); all_ofo(test, rest) } })
    }

    /// `kept` is the items of `list` that pass `test`. Whether an item does waits until enough of it
    /// is known, as in `not!`.
    ///
    /// Ends if the length of `list` is known, and `test` ends.
    ///
    /// ```
    /// # use kanren::{higher_order::filtero, prelude::*};
    /// assert_eq!(run!(|kept| filtero(|n| n % 2 == 1, [1, 2, 3], kept)).to_vec()?, [[1, 3]]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn filtero<T>(test: impl Relation<(T,)>, list: Vec<T>, kept: Vec<T>) {
        matche!(list {
            [] => kept == [],
            [first, ..rest] => conde!(
                fresh!(|later| { kept == [first, ..later]; not!(not!(test(first))); filtero(test, rest, later) }),
                { not!(test(first)); filtero(test, rest, kept) },
            ),
        })
    }

    /// `step` takes `start` through each item of `list` in turn, to `end`.
    ///
    /// Ends if the length of `list` is known, and `step` ends.
    ///
    /// ```
    /// # use kanren::{higher_order::foldo, prelude::*};
    /// assert_eq!(run!(|x| foldo(|high, digit| high * 10 + digit, 0, [1, x, 3], 123)).to_vec()?, [2]);
    /// # Ok::<(), kanren::Error>(())
    /// ```
    pub fn foldo<S, T>(step: impl Relation<(S, T, S)>, start: S, list: Vec<T>, end: S) {
        matche!(list { [] => start == end, [first, ..rest] => foldo(step, step(start, first), rest, end) })
    }
}

type Erased<'a, P> = Rc<dyn Fn(<P as Parameters>::Terms) -> BoxedGoal<'a> + 'a>;

/// Some named relations over the types `P`, for second-order queries: which of them holds?
///
/// ```
/// # use kanren::{higher_order::{Relations, holdso}, lists::{permutationo, reverseo}, prelude::*};
/// let orders = Relations::new().with("reverse", reverseo).with("permutation", permutationo);
/// let which = run!(|name| holdso(&orders, name, ([1, 2, 3], [2, 1, 3])));
/// assert_eq!(which.to_vec()?, ["permutation"]);
/// # Ok::<(), kanren::Error>(())
/// ```
pub struct Relations<'a, P: Parameters>(Vec<(Symbol, Erased<'a, P>)>);

impl<'a, P: Parameters> Relations<'a, P> {
    /// No relations.
    pub fn new() -> Self {
        Relations(Vec::new())
    }

    /// These and one more.
    #[must_use]
    pub fn with(mut self, name: &str, relation: impl Relation<P> + 'a) -> Self {
        self.0.push((Symbol::new(name), Rc::new(move |terms| relation.apply(terms).boxed())));
        self
    }
}

impl<P: Parameters> Default for Relations<'_, P> {
    fn default() -> Self {
        Relations::new()
    }
}

/// The one of `relations` that is called `name` holds of the tuple `arguments`.
pub fn holdso<'r, P: Parameters + crate::Logic>(
    relations: &'r Relations<'_, P>,
    name: Term<Symbol>,
    arguments: Term<P>,
) -> BoxedGoal<'r>
where
    P::Terms: crate::goal::Variables<Value = P>,
{
    crate::goal::fresh(move |terms: P::Terms| {
        let each = relations.0.iter().map(|(own, relation)| eq(name, *own).and(relation(terms)));
        eq(arguments, terms).and(any(each))
    })
}
