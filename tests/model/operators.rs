//! Disjunction and conjunction as a user would write them on the public streams.

use kanren::BoxedGoal;
use kanren::stream::{Layer, State, Stream, from_fn, lend};

/// Whose `mplus` and `bind` to use.
#[derive(Clone, Copy, Debug)]
pub enum Operators {
    /// The methods of `Stream`.
    Provided,
    /// The table of the manual, which looks at each layer of each goal's stream.
    ByLayers,
}

type Next = BoxedGoal<'static>;

impl Operators {
    pub fn disj<'a>(self, first: BoxedGoal<'a>, second: BoxedGoal<'a>) -> BoxedGoal<'a> {
        join(first, second, move |state, first, second| match self {
            Operators::Provided => state.apply(first).mplus(state.apply(second)),
            Operators::ByLayers => mplus(state.apply(first), state.apply(second)),
        })
    }

    pub fn conj<'a>(self, first: BoxedGoal<'a>, second: BoxedGoal<'a>) -> BoxedGoal<'a> {
        join(first, second, move |state, first, second| match self {
            Operators::Provided => state.apply(first).bind(move |next| next.apply(second.clone())),
            Operators::ByLayers => bind(state.apply(first), second),
        })
    }
}

fn join<'a>(
    first: BoxedGoal<'a>,
    second: BoxedGoal<'a>,
    function: impl Fn(State, Next, Next) -> Stream<State> + Copy + 'static,
) -> BoxedGoal<'a> {
    let first = move |()| first.clone();
    let second = move |()| second.clone();
    lend(first, move |first| {
        lend(second.clone(), move |second| {
            from_fn(move |state| function(state, first.call(()), second.call(())))
        })
    })
}

fn mplus(first: Stream<State>, second: Stream<State>) -> Stream<State> {
    first.match_layer(|layer| match layer {
        Layer::Empty => second,
        Layer::Mature(state, rest) => Stream::mature(state, mplus(rest, second)),
        Layer::Immature(rest) => Stream::immature(|| mplus(second, rest)),
    })
}

fn bind(stream: Stream<State>, goal: Next) -> Stream<State> {
    stream.match_layer(|layer| match layer {
        Layer::Empty => Stream::empty(),
        Layer::Mature(state, rest) => mplus(state.apply(goal.clone()), bind(rest, goal)),
        Layer::Immature(rest) => Stream::immature(|| bind(rest, goal)),
    })
}
