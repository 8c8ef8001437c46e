//! `<` and `<=` on tuples, lists and variants, in the order that Rust derives.
//!
//! The two terms are read from left to right, as far as the first pair of parts that differ. Pairs
//! on the way that cannot be compared yet are *open*. With none, the order is decided. With one, it
//! is an order on that pair alone. With more, it waits.

use super::truth::post_truth;
use super::waiting::{Wait, wait_for_any};
use crate::constraint::disequality::differ_as;
use crate::constraint::numeric::{Comparison, Value, is_discrete, known_truth};
use crate::constraint::{Store, TypeIndex};
use crate::logic::{Form, Shape};
use crate::machine::{Flow, Machine, Task, code};
use crate::site::{Site, site};
use crate::word::{Functor, Word};
use std::cmp::Ordering;

/// Two walked terms in the same place, and their type.
type Pair = ([Word; 2], &'static Shape);

enum Reading {
    Decided(bool),
    /// It holds if the one open pair compares in this way.
    Reduced(Pair, Comparison),
    /// The first two open pairs.
    Open([Pair; 2]),
}

/// Whether a type is ordered by its parts, and not by the solver.
#[inline]
pub(crate) fn is_ordered_by_parts(form: Form) -> bool {
    matches!(form, Form::List(_) | Form::Variants(_) | Form::Derived(_)) && !is_discrete(form)
}

/// Posts that `truth`, which has its domain, is whether `sides` are in this order. Returns whether
/// the branch can go on.
pub(crate) fn post_order(
    machine: &mut Machine<'_>,
    comparison: Comparison,
    sides: [Word; 2],
    of: TypeIndex,
    truth: Word,
) -> bool {
    let store = &mut machine.store;
    let known = known_truth(&store.heap, truth);
    let open = match read(store, comparison, (sides, store.types.shape(of))) {
        Reading::Decided(holds) => return store.solver().set_truth(truth, holds),
        Reading::Reduced((pair, shape), comparison) if !is_ordered_by_parts(shape.form) => {
            let of = store.types.index_of(shape);
            return post_truth(machine, comparison, pair, of, truth);
        }
        Reading::Reduced(pair, comparison) => match beside_least(store, comparison, pair, truth) {
            Some(holds) => return holds,
            None => vec![pair],
        },
        Reading::Open(pairs) => pairs.to_vec(),
    };
    let mut awaited = vec![truth];
    for &(pair, shape) in &open {
        awaited.extend(pair);
        // With domains, the search for a witness can try values for them.
        let of = store.types.index_of(shape);
        if is_discrete(shape.form) && !pair.iter().all(|&it| store.solver().give_domain(it, of)) {
            return false;
        }
    }
    awaited.iter_mut().for_each(|term| *term = store.heap.walk(*term));
    awaited.retain(|term| term.is_variable());
    let ([first, second], shape) = open[0];
    if known == Some(true) && is_discrete(shape.form) {
        let of = store.types.index_of(shape);
        if !store.solver().compare(Comparison::AtMost, first, second, of) {
            return false;
        }
    }
    let [left, right] = sides;
    let task =
        Task::new(code!(post_again), comparison as u32, 0, [left, right, of.to_word(), truth]);
    let site = Site(if comparison == Comparison::Less { site!("<") } else { site!("<=") });
    let wait = Wait { site, named: &sides, reach: Some(&[left, right, truth]) };
    wait_for_any(machine, &task, wait, &awaited) != Flow::Fail
}

fn post_again(machine: &mut Machine<'_>) -> Flow {
    let [left, right, of, truth] = machine.words();
    let comparison = Comparison::ALL[machine.label() as usize];
    let holds = post_order(machine, comparison, [left, right], TypeIndex::from_word(of), truth);
    if holds { Flow::Succeed } else { Flow::Fail }
}

/// Posts the order of an unknown and the least value of its type, such as `[]` or `None`, which is
/// only a question of equality.
fn beside_least(
    store: &mut Store,
    comparison: Comparison,
    pair: Pair,
    truth: Word,
) -> Option<bool> {
    let ([left, right], shape) = pair;
    let is_strict = comparison == Comparison::Less;
    let is_left_least = left == Word::unit(0);
    if !is_left_least && right != Word::unit(0) {
        return None;
    } else if is_left_least != is_strict {
        return Some(store.solver().set_truth(truth, is_left_least));
    }
    Some(match known_truth(&store.heap, truth)? == is_strict {
        true => differ_as(store, left, right, shape),
        false => store.heap.unify(left, right),
    })
}

fn read(store: &mut Store, comparison: Comparison, whole: Pair) -> Reading {
    let mut pending = vec![whole];
    let mut revisits = store.heap.revisits();
    let mut open = None;
    let holds = loop {
        let Some((pair, shape)) = pending.pop() else { break comparison == Comparison::AtMost };
        let pair @ [left, right] = pair.map(|side| store.heap.walk(side));
        if left == right && is_reflexive(store, shape) {
            continue;
        } else if left.is_variable() || right.is_variable() {
            if let Some(functor) = sole_functor(store, shape) {
                let [Some(left), Some(right)] = pair.map(|side| store.heap.open(side, functor))
                else {
                    break false;
                };
                pending.push(([left, right], shape));
            } else if let Some(first) = open.replace((pair, shape)) {
                return Reading::Open([first, (pair, shape)]);
            }
            continue;
        }
        let reader = store.heap.reader();
        let ordering = match shape.form {
            Form::List(_) | Form::Variants(_) | Form::Derived(_) => {
                left.variant().zip(right.variant()).map(|(left, right)| left.cmp(&right))
            }
            _ => (Value::read(reader, left).zip(Value::read(reader, right)))
                .and_then(|(left, right)| left.order(&right)),
        };
        if ordering != Some(Ordering::Equal) {
            break ordering == Some(Ordering::Less);
        } else if left.is_compound() && revisits.is_new(pair) {
            let fields = shape.fields(reader, left).rev().zip(shape.fields(reader, right).rev());
            pending.extend(fields.map(|((left, shape), (right, _))| ([left, right], shape)));
        }
    };
    match open {
        Some(pair) if holds => Reading::Reduced(pair, Comparison::AtMost),
        Some(pair) => Reading::Reduced(pair, Comparison::Less),
        None => Reading::Decided(holds),
    }
}

/// Whether each value of a type is at most itself, which NaN and most of a `Sexp`'s values are not.
fn is_reflexive(store: &mut Store, shape: &'static Shape) -> bool {
    let is_partial = |part: &Shape| matches!(part.form, Form::Single | Form::Double | Form::Sexp);
    let of = store.types.index_of(shape);
    store.types.facts(of).is_some_and(|facts| !facts.has_any(is_partial))
}

/// That of a tuple or a struct, if opening its unknowns is sure to end.
fn sole_functor(store: &mut Store, shape: &'static Shape) -> Option<Functor> {
    let [only] = shape.form.variants() else { return None };
    let of = store.types.index_of(shape);
    (!store.types.facts(of)?.can_hold(shape)).then(|| Functor::pack(0, only.fields.len()))
}
