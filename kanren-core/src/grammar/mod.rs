//! What the rules of `grammar!` run on.
//!
//! A rule is a relation on two [`Place`]s and a value. The first place is always known, and says
//! whether tokens are being read or produced. Reading is tabled where a grammar needs that. Producing
//! is not, since there it is the value that gets smaller.

mod furthest;
mod place;
pub mod steps;

pub(crate) use furthest::Furthest;
pub use place::Place;

use crate::goal::{BoxedGoal, Goal, Relation, fresh, immediate, in_written_order};
use crate::logic::{Logic, Term};
use crate::machine::Machine;
use crate::word::Word;
use place::Layer;

/// The first position of tokens whose parse leaves no mark.
const UNMARKED: i64 = -(1 << 40);

/// A rule without parameters, over tokens of type `T` and with values of type `V`.
#[diagnostic::on_unimplemented(
    message = "expected a rule of a grammar, found `{Self}`",
    label = "not a rule without parameters",
    note = "name a rule of `grammar!`; if it has parameters, write another that gives it its arguments"
)]
pub trait Rule<T: Logic, V: Logic>: Relation<(Place<T>, Place<T>, V)> {}

#[diagnostic::do_not_recommend]
impl<T: Logic, V: Logic, R: Relation<(Place<T>, Place<T>, V)>> Rule<T, V> for R {}

/// Why all of some tokens are related to a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Relate,
    /// It notes how far it has come.
    Parse,
    Print,
}

/// `rule` takes all of `tokens`, and has this `value`.
///
/// If the number of tokens is known by then, it gives every parse and ends. If not, it produces
/// tokens in every way, of which there may be no end.
pub fn phrase<'a, T: Logic, V: Logic>(
    rule: impl Rule<T, V, Goal: 'a> + 'a,
    tokens: Term<Vec<T>>,
    value: Term<V>,
) -> BoxedGoal<'a> {
    whole(rule, tokens, value, Purpose::Relate)
}

pub(crate) fn whole<'a, T: Logic, V: Logic>(
    rule: impl Rule<T, V, Goal: 'a> + 'a,
    tokens: Term<Vec<T>>,
    value: Term<V>,
    purpose: Purpose,
) -> BoxedGoal<'a> {
    in_written_order(fresh(move |(from, to): (Term<Place<T>>, Term<Place<T>>)| {
        let start = immediate(move |machine| {
            let [tokens, from] = [machine.word_of(tokens), machine.word_of(from)];
            let first = first_place(machine, tokens, purpose);
            machine.unify(from, first)
        });
        let end = immediate(move |machine| match steps::layer(machine, to) {
            Some(Layer::Before { position, .. }) => {
                furthest::miss(machine, position, "the end");
                false
            }
            Some(Layer::Writing { rest, .. }) => machine.unify(rest, Word::NIL),
            layer => layer.is_some(),
        });
        start.and(rule.apply((from, to, value))).and(end)
    }))
}

fn first_place(machine: &mut Machine<'_>, tokens: Word, purpose: Purpose) -> Word {
    let heap = &mut machine.store.heap;
    let Ok(items) = heap.items(tokens) else {
        let outside = [Word::small_integer(-1)];
        let path = heap.list(if purpose == Purpose::Print { &outside } else { &[] });
        return Layer::Writing { rest: tokens, path }.write(heap);
    };
    let first = if purpose == Purpose::Parse { 0 } else { UNMARKED };
    let end = Layer::End { position: first + items.len() as i64 }.write(heap);
    items.into_iter().enumerate().rfold(end, |next, (index, token)| {
        Layer::Before { position: first + index as i64, token, next }.write(heap)
    })
}
