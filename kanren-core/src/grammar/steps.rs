//! The goals that `grammar!` makes rules of. Each is given a place that is known.

use super::UNMARKED;
use super::furthest::{miss, reach};
use super::place::{Layer, Place};
use crate::constraint::numeric::Comparison;
use crate::control::hold_order;
use crate::error::Error;
use crate::fd::Discrete;
use crate::fd::domains::operand;
use crate::goal::{Immediate, immediate};
use crate::logic::{Logic, Term};
use crate::machine::Machine;
use crate::word::Word;
use rustc_hash::FxHasher;
use std::hash::Hasher;

#[inline(always)]
pub(super) fn layer<T>(machine: &mut Machine<'_>, place: Term<Place<T>>) -> Option<Layer> {
    let place = machine.word_of(place);
    let layer = Layer::of(&machine.store.heap, place);
    if layer.is_none() {
        machine.store.raise(Error::UnplacedRule);
    }
    layer
}

/// Goes past one token, which `accept` is given. Returns the place after it.
#[inline(always)]
fn advance(
    machine: &mut Machine<'_>,
    from: Layer,
    accept: impl FnOnce(&mut Machine<'_>, Word) -> bool,
) -> Option<Word> {
    match from {
        Layer::Before { token, next, .. } => accept(machine, token).then_some(next),
        Layer::End { .. } => None,
        Layer::Writing { rest, path } => {
            let [token, later] = [machine.fresh(), machine.fresh()];
            let tokens = machine.store.heap.cons(token, later);
            (machine.unify(rest, tokens) && accept(machine, token))
                .then(|| Layer::Writing { rest: later, path }.write(&mut machine.store.heap))
        }
    }
}

/// Ends a terminal, which has taken `length` tokens if it has come to a `next` place.
#[inline(always)]
fn conclude<T>(
    machine: &mut Machine<'_>,
    (from, to): (Layer, Term<Place<T>>),
    next: Option<Word>,
    length: usize,
    expected: &'static str,
) -> bool {
    match (from.position(), next) {
        (Some(position), Some(_)) => reach(machine, position + length as i64),
        (Some(position), None) => miss(machine, position, expected),
        (None, _) => {}
    }
    let to = machine.word_of(to);
    next.is_some_and(|next| machine.unify(to, next))
}

/// One token.
pub fn token<T: Logic>(
    from: Term<Place<T>>,
    to: Term<Place<T>>,
    token: Term<T>,
    expected: &'static str,
) -> impl Immediate {
    immediate(move |machine| {
        let Some(from) = layer(machine, from) else { return false };
        let wanted = machine.word_of(token);
        let next = advance(machine, from, |machine, token| machine.unify(wanted, token));
        conclude(machine, (from, to), next, 1, expected)
    })
}

/// One token in `least..=greatest`.
pub fn token_between<T: Discrete>(
    from: Term<Place<T>>,
    to: Term<Place<T>>,
    token: Term<T>,
    least: Term<T>,
    greatest: Term<T>,
    expected: &'static str,
) -> impl Immediate {
    immediate(move |machine| {
        let Some(from) = layer(machine, from) else { return false };
        let words = [least, token, greatest].map(|term| machine.word_of(term));
        let next = advance(machine, from, |machine, found| {
            machine.unify(words[1], found) && is_between(machine, token, words)
        });
        conclude(machine, (from, to), next, 1, expected)
    })
}

#[inline(always)]
fn is_between<T: Discrete>(machine: &mut Machine<'_>, token: Term<T>, words: [Word; 3]) -> bool {
    if let [Some(least), Some(token), Some(greatest)] =
        words.map(|word| machine.walk(word).as_small_integer())
    {
        return least <= token && token <= greatest;
    }
    let of = machine.store.types.index_of(T::shape());
    let mut solver = machine.store.solver();
    words.windows(2).all(|pair| solver.compare(Comparison::AtMost, pair[0], pair[1], of))
        && operand(machine, token).is_some_and(|token| machine.store.solver().declare_finite(token))
}

/// The characters of `text`, which are expected or missed as one.
pub fn characters(
    from: Term<Place<char>>,
    to: Term<Place<char>>,
    text: &'static str,
    expected: &'static str,
) -> impl Immediate {
    immediate(move |machine| {
        let mut next = Some(machine.word_of(from));
        let Some(from) = layer(machine, from) else { return false };
        for wanted in text.chars().map(|char| Word::small_integer(u32::from(char).into())) {
            let Some(place) = next.and_then(|it| Layer::of(&machine.store.heap, it)) else { break };
            next = advance(machine, place, |machine, token| machine.unify_value(token, wanted));
        }
        conclude(machine, (from, to), next, text.chars().count(), expected)
    })
}

/// No token. `count` is how many have been read, and is left open while writing.
pub fn position<T: Logic>(
    from: Term<Place<T>>,
    to: Term<Place<T>>,
    count: Term<usize>,
) -> impl Immediate {
    immediate(move |machine| {
        let Some(layer) = layer(machine, from) else { return false };
        let [from, to] = [from, to].map(|place| machine.word_of(place));
        let count = machine.word_of(count);
        let read = layer.position().map(|position| position.rem_euclid(-UNMARKED));
        machine.unify(from, to)
            && read.is_none_or(|read| machine.unify_value(count, Word::small_integer(read)))
    })
}

/// What a rule is run for.
pub mod mode {
    /// To take tokens that are there.
    pub const READ: u8 = 0;
    /// To produce tokens in every way.
    pub const WRITE: u8 = 1;
    /// To print a value, for which one way is enough.
    pub const PRINT: u8 = 2;
}

/// `mode` is what the rules at `place` are run for.
pub fn mode_at<T: Logic>(place: Term<Place<T>>, mode: Term<u8>) -> impl Immediate {
    immediate(move |machine| match layer(machine, place) {
        Some(Layer::Writing { path: Word::NIL, .. }) => is_mode(machine, mode, mode::WRITE),
        Some(Layer::Writing { .. }) => is_mode(machine, mode, mode::PRINT),
        Some(_) => is_mode(machine, mode, mode::READ),
        None => false,
    })
}

#[inline(always)]
fn is_mode(machine: &mut Machine<'_>, term: Term<u8>, mode: u8) -> bool {
    let term = machine.word_of(term);
    machine.unify_value(term, Word::small_integer(mode.into()))
}

/// Starts the filling of a rule's table, whose items must not be reordered, since each needs the
/// place where the one before it has ended.
pub fn in_written_order() -> impl Immediate {
    immediate(|machine| {
        hold_order(machine);
        true
    })
}

/// A repeated item that takes no token could be read for ever.
pub fn has_advanced<T: Logic>(from: Term<Place<T>>, to: Term<Place<T>>) -> impl Immediate {
    immediate(move |machine| {
        let [from, to] = [from, to].map(|place| layer(machine, place).and_then(Layer::position));
        from < to
    })
}

/// Starts a rule, whose alternatives lie between the inner places. `call`
/// is a tuple of the rule's number and its terms.
///
/// While a value is printed, a rule fails inside the same call of itself. That could only add what
/// need not be there, such as more parentheses, and without end. And if all its terms are known, its
/// `mode` is to print, since nothing that follows can depend on how it does.
pub fn enter<T: Logic, C: Logic>(
    call: Term<C>,
    from: Term<Place<T>>,
    to: Term<Place<T>>,
    inner_from: Term<Place<T>>,
    inner_to: Term<Place<T>>,
    mode: Term<u8>,
) -> impl Immediate {
    let outer = [from, to];
    let inner = [inner_from, inner_to];
    immediate(move |machine| {
        let Some(layer) = layer(machine, outer[0]) else { return false };
        let mut places = outer.map(|place| machine.word_of(place));
        let kind = match layer {
            Layer::Writing { path: Word::NIL, .. } => mode::WRITE,
            Layer::Writing { rest, path } => {
                let call = machine.word_of(call);
                let Some((inside, is_known)) = print_inside(machine, call, [rest, path], places[1])
                else {
                    return false;
                };
                places = inside;
                if is_known { mode::PRINT } else { mode::WRITE }
            }
            _ => mode::READ,
        };
        let inner = inner.map(|place| machine.word_of(place));
        machine.unify(inner[0], places[0])
            && machine.unify(inner[1], places[1])
            && is_mode(machine, mode, kind)
    })
}

/// The places inside a `call` that prints, and whether its terms are known.
#[inline(never)]
fn print_inside(
    machine: &mut Machine<'_>,
    call: Word,
    [rest, path]: [Word; 2],
    to: Word,
) -> Option<([Word; 2], bool)> {
    /// A cycle of rules that passes a value on unchanged is shorter than this.
    const LONGEST_CYCLE: usize = 64;
    let heap = &mut machine.store.heap;
    let mut hasher = FxHasher::default();
    let mut is_known = true;
    for term in heap.walk(call).fields().map(|cell| heap.walk(heap.cell(cell))) {
        // A value that is passed on is the same word. Unknowns are all alike, or no cycle would show.
        hasher.write_u64(if term.is_variable() { 0 } else { term.ungrounded().bits() });
        is_known &= term.is_ground();
    }
    // The key stands for the places of the terms.
    heap.pin();
    let key = Word::small_integer((hasher.finish() >> 4) as i64);
    let later =
        |path: &Word| Some(heap.walk(heap.cell(path.cell() + 1))).filter(|it| it.is_compound());
    let mut enclosing = std::iter::successors(Some(path), later).take(LONGEST_CYCLE);
    if enclosing.any(|path| heap.cell(path.cell()) == key) {
        return None;
    }
    let after = heap.fresh();
    let inner_path = heap.cons(key, path);
    let outside = Layer::Writing { rest: after, path }.write(heap);
    let inside = [rest, after].map(|rest| Layer::Writing { rest, path: inner_path }.write(heap));
    heap.unify(to, outside).then_some((inside, is_known))
}
