//! Constraints on truths, and on the values in lists.

use super::domains::{flow, known_values, truths};
use super::lists::{are_aligned, list, on_items, single};
use super::{Discrete, Integer, Propagator};
use crate::constraint::numeric::{Global, Meaning, Ranges, Table};
use crate::control;
use crate::goal::{BoxedGoal, Goal, Immediate, immediate, program};
use crate::logic::{Number, Term};
use crate::machine::Flow;
use crate::site::site;
use crate::word::Word;
use std::rc::Rc;

/// `truth` is true: `require(x < 3 || y < 3)`. Unlike `conde!`, that makes no choice.
pub fn require(truth: Term<bool>) -> impl Immediate {
    immediate(move |machine| {
        let truth = machine.word_of(truth);
        machine.unify(truth, Word::unit(1))
    })
}

/// If `condition` is true, so is `consequence`: `implies(x < 3, y == 0)`.
pub fn implies(condition: Term<bool>, consequence: Term<bool>) -> impl Immediate {
    immediate(move |machine| {
        truths(machine, [condition, consequence]).is_some_and(|[condition, consequence]| {
            machine.store.solver().post_in_order(condition, consequence, false)
        })
    })
}

/// No two of `terms` are equal. A value that one takes is removed from the others, and it fails if
/// some of them have fewer values between them than they need.
pub fn all_different<T: Discrete>(terms: Term<Vec<T>>) -> BoxedGoal<'static> {
    on_items(site!("all_different"), [list(terms)], [], |machine, [items], []| {
        machine.store.solver().post_all_different(&items);
        Flow::Succeed
    })
}

/// The sum of `terms` is `total`. It is exact, whatever the sums along the way.
pub fn sum<T: Discrete + Number>(terms: Term<Vec<T>>, total: Term<T>) -> BoxedGoal<'static> {
    on_items(site!("sum"), [list(terms)], [single(total)], |machine, [items], [total]| {
        flow(machine.store.solver().post_total(&items, total))
    })
}

/// The sum of each of `terms` times the weight at its position is `total`. It waits until `weights`
/// are known.
pub fn weighted_sum<T: Integer>(
    weights: Term<Vec<T>>,
    terms: Term<Vec<T>>,
    total: Term<T>,
) -> BoxedGoal<'static> {
    const SITE: &str = site!("weighted_sum");
    let lists = [list(weights), list(terms)];
    on_items(SITE, lists, [single(total)], |machine, [weights, terms], [total]| {
        if !are_aligned(machine, "weighted_sum", &[&weights, &terms]) {
            return Flow::Fail;
        }
        let reach = [&weights[..], &terms, &[total]].concat();
        if !control::ground_or_wait(machine, SITE, &weights, Some(&reach), 0, []) {
            return Flow::Succeed;
        }
        let mut solver = machine.store.solver();
        let weighted = |(&weight, term): (&Word, Word)| Some((solver.bounds(weight)?.0, term));
        let terms: Option<Vec<_>> = weights.iter().zip(terms).map(weighted).collect();
        flow(terms.is_some_and(|terms| solver.post_weighted_total(terms, total)))
    })
}

/// Exactly `total` of `items` are `value`.
pub fn count<T: Discrete>(
    items: Term<Vec<T>>,
    value: Term<T>,
    total: Term<usize>,
) -> BoxedGoal<'static> {
    let singles = [single(value), single(total)];
    on_items(site!("count"), [list(items)], singles, |machine, [mut terms], singles| {
        terms.extend(singles);
        machine.store.solver().post_global(Global::Count, &terms);
        Flow::Succeed
    })
}

/// Each of `values` is among `items` as often as the total at its position says. Items may have
/// other values too. It waits until `values` are known.
pub fn cardinality<T: Discrete>(
    items: Term<Vec<T>>,
    values: Term<Vec<T>>,
    totals: Term<Vec<usize>>,
) -> BoxedGoal<'static> {
    const SITE: &str = site!("cardinality");
    let lists = [list(items), list(values), list(totals)];
    on_items(SITE, lists, [], |machine, [items, values, totals], []| {
        if !are_aligned(machine, "cardinality", &[&values, &totals]) {
            return Flow::Fail;
        }
        let reach = [&items[..], &values, &totals].concat();
        flow(
            !control::ground_or_wait(machine, SITE, &values, Some(&reach), 0, [])
                || machine.store.solver().post_cardinality(&items, &values, &totals).is_some(),
        )
    })
}

/// The item of `items` at `index`, counted from 0, is `value`.
pub fn element<I: Integer, T: Discrete>(
    index: Term<I>,
    items: Term<Vec<T>>,
    value: Term<T>,
) -> BoxedGoal<'static> {
    let singles = [single(index), single(value)];
    on_items(site!("element"), [list(items)], singles, |machine, [items], singles| {
        let mut solver = machine.store.solver();
        let holds = solver.declare(singles[0], &Ranges::between(0, items.len() as i128 - 1));
        solver.post_global(Global::Element, &[&singles, &items[..]].concat());
        flow(holds)
    })
}

/// `terms` are one of `rows`. A value that no possible row has is removed.
pub fn table<T: Discrete>(terms: Term<Vec<T>>, rows: Term<Vec<Vec<T>>>) -> BoxedGoal<'static> {
    program([], move |machine, _| {
        let reach @ [_, rows] = [machine.word_of(terms), machine.word_of(rows)];
        if !control::ground_or_wait(machine, site!("table"), &[rows], Some(&reach), 0, []) {
            return Flow::Succeed;
        }
        let rows = machine.store.heap.items(rows).unwrap_or_default().into_iter();
        let rows: Option<Rc<[_]>> = rows.map(|row| known_values::<T>(machine, row)).collect();
        let Some(rows) = rows else { return Flow::Fail };
        let rows = machine.store.solver().keep_rows(rows);
        post_as(Rc::new(Table(Rc::clone(&rows))), Meaning::Rows(rows), terms).start(machine)
    })
}

/// `lesser` comes before `greater`, as `<` orders slices.
pub fn lex_less<T: Discrete>(lesser: Term<Vec<T>>, greater: Term<Vec<T>>) -> BoxedGoal<'static> {
    in_order(site!("lex_less"), lesser, greater, true)
}

/// `lesser` comes before `greater`, as `<` orders slices, or equals it.
pub fn lex_at_most<T: Discrete>(lesser: Term<Vec<T>>, greater: Term<Vec<T>>) -> BoxedGoal<'static> {
    in_order(site!("lex_at_most"), lesser, greater, false)
}

fn in_order<T: Discrete>(
    site: &'static str,
    lesser: Term<Vec<T>>,
    greater: Term<Vec<T>>,
    is_strict: bool,
) -> BoxedGoal<'static> {
    on_items(site, [list(lesser), list(greater)], [], move |machine, [lesser, greater], []| {
        // If the shorter list starts the longer, their lengths decide.
        let is_strict = lesser.len() + usize::from(is_strict) > greater.len();
        let shared = lesser.len().min(greater.len());
        let mut solver = machine.store.solver();
        if shared > 1 {
            let global = if is_strict { Global::LexLess } else { Global::LexAtMost };
            solver.post_global(global, &[&lesser[..shared], &greater[..shared]].concat());
        }
        flow(match shared {
            0 => !is_strict,
            _ => solver.post_in_order(lesser[0], greater[0], is_strict && shared == 1),
        })
    })
}

/// `terms` satisfy a constraint of your own. It sees a variant as its position, and a character as
/// its code.
pub fn post<T: Discrete>(propagator: impl Propagator, terms: Term<Vec<T>>) -> BoxedGoal<'static> {
    let meaning = Meaning::of(&propagator);
    post_as(Rc::new(propagator), meaning, terms)
}

fn post_as<T: Discrete>(
    propagator: Rc<dyn Propagator>,
    meaning: Meaning,
    terms: Term<Vec<T>>,
) -> BoxedGoal<'static> {
    on_items(site!("post"), [list(terms)], [], move |machine, [items], []| {
        machine.store.solver().post_custom(Rc::clone(&propagator), meaning.clone(), &items);
        Flow::Succeed
    })
}
