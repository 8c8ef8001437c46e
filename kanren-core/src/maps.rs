//! Relations on maps and sets: `BTreeMap`, `HashMap`, `BTreeSet` and `HashSet`.
//!
//! A collection is either wholly unknown, or has known keys and values that may be unknown. Each
//! relation runs in the directions that it lists, and otherwise waits. With a known key, it takes
//! logarithmic time. An unknown key takes each key in turn, in rising order.

use crate::collecting::CollectVec;
use crate::constraint::disequality::differ_as;
use crate::control::{Wait, wait_for_any};
use crate::goal::{BoxedGoal, program};
use crate::heap::Entry;
use crate::logic::{Form, Handle, LogicField, Term};
use crate::machine::{Flow, Machine};
use crate::site::{Site, site};
use crate::word::{Functor, Word};

pub use crate::logic::Keyed;

/// The labels of a relation's other answers.
const NEXT_KEY: u32 = 1;
const HAD_KEY: u32 = 2;

const UNIT: Word = Word::unit(0);

/// What a relation comes to for now.
enum Step {
    Holds(bool),
    /// It needs a value for one of these variables.
    Waits(Vec<Word>),
}

fn relation<const N: usize>(
    site: &'static str,
    terms: [Handle; N],
    step: impl Fn(&mut Machine<'_>, [Word; N]) -> Step + 'static,
) -> BoxedGoal<'static> {
    program([], move |machine, _| {
        let heap = &mut machine.store.heap;
        let words = terms.map(|term| term.word_in(heap)).map(|word| heap.walk(word));
        match step(machine, words) {
            Step::Holds(true) => Flow::Succeed,
            Step::Holds(false) => Flow::Fail,
            Step::Waits(variables) => {
                let wait = Wait { site: Site(site), named: &words, reach: Some(&words) };
                wait_for_any(machine, &machine.later(0, 0, []), wait, &variables)
            }
        }
    })
}

fn unknown_in(machine: &Machine<'_>, term: Word) -> Option<Word> {
    if term.is_ground() { None } else { machine.store.heap.reader().first_variable(term) }
}

/// An entry of a known `map` whose key is unified with `key`. It leaves a choice for the others.
fn find(machine: &mut Machine<'_>, map: Word, key: Word) -> Option<Entry> {
    let pending = match machine.label() {
        NEXT_KEY => machine.word(0),
        _ if unknown_in(machine, key).is_some() => machine.store.heap.list(&[map]),
        _ => return machine.store.heap.reader().look_up(map, key).map(|value| [key, value]),
    };
    let (entry, rest) = machine.store.heap.next_entry(pending)?;
    if rest != Word::NIL {
        machine.or(NEXT_KEY, 1, [rest]);
    }
    machine.unify(key, entry[0]).then_some(entry)
}

/// A value about which nothing is known.
fn any_value<M: Keyed>(machine: &mut Machine<'_>) -> Word {
    if matches!(M::FORM, Form::Map { is_set: true, .. }) { UNIT } else { machine.fresh() }
}

/// `map` has `value` at `key`. Runs once `map` is known.
pub fn geto<M: Keyed>(
    map: Term<M>,
    key: Term<M::Key>,
    value: Term<M::Value>,
) -> BoxedGoal<'static> {
    let terms = [map.handle(), key.handle(), value.handle()];
    relation(site!("maps::geto"), terms, |machine, [map, key, value]| {
        if map.is_variable() {
            return Step::Waits(vec![map]);
        }
        Step::Holds(find(machine, map, key).is_some_and(|[_, held]| machine.unify(value, held)))
    })
}

/// `key` is in a set, or is a key of a map. Runs once `collection` is known.
pub fn containso<M: Keyed>(collection: Term<M>, key: Term<M::Key>) -> BoxedGoal<'static> {
    let terms = [collection.handle(), key.handle()];
    relation(site!("maps::containso"), terms, |machine, [map, key]| match map.is_variable() {
        true => Step::Waits(vec![map]),
        false => Step::Holds(find(machine, map, key).is_some()),
    })
}

/// `key` is not in a set, or is no key of a map. Runs once `collection` is known; an unknown `key`
/// must then differ from each of its keys.
pub fn lackso<M: Keyed>(collection: Term<M>, key: Term<M::Key>) -> BoxedGoal<'static> {
    let terms = [collection.handle(), key.handle()];
    relation(site!("maps::lackso"), terms, |machine, [map, key]| {
        let reader = machine.store.heap.reader();
        if map.is_variable() {
            return Step::Waits(vec![map]);
        } else if unknown_in(machine, key).is_none() {
            return Step::Holds(reader.look_up(map, key).is_none());
        }
        let entries: Vec<Entry> = reader.entries(map).collect_vec();
        let differs =
            |[other, _]: Entry| differ_as(&mut machine.store, key, other, M::Key::shape());
        Step::Holds(entries.into_iter().all(differs))
    })
}

/// `after` is `before` with `value` at `key`, in place of any other.
///
/// Runs once `before` and `key` are known, or `after` is. Backwards there are two answers for each
/// key: `before` lacks it, or has it with an unknown value.
pub fn inserto<M: Keyed>(
    before: Term<M>,
    key: Term<M::Key>,
    value: Term<M::Value>,
    after: Term<M>,
) -> BoxedGoal<'static> {
    let terms = [before.handle(), key.handle(), value.handle(), after.handle()];
    relation(site!("maps::inserto"), terms, insert::<M>)
}

/// The set `after` is `before` with `item`, which it may have had. Runs as [`inserto`] does.
pub fn addo<S: Keyed<Value = ()>>(
    before: Term<S>,
    item: Term<S::Key>,
    after: Term<S>,
) -> BoxedGoal<'static> {
    let terms = [before.handle(), item.handle(), after.handle()];
    relation(site!("maps::addo"), terms, |machine, [before, item, after]| {
        insert::<S>(machine, [before, item, UNIT, after])
    })
}

fn insert<M: Keyed>(machine: &mut Machine<'_>, [before, key, value, after]: [Word; 4]) -> Step {
    let unknown = unknown_in(machine, key);
    if !before.is_variable() && unknown.is_none() {
        let made = machine.store.heap.with_entry(before, [key, value]);
        return Step::Holds(machine.unify(after, made));
    } else if after.is_variable() {
        let needed = if before.is_variable() { Some(before) } else { unknown };
        return Step::Waits(needed.into_iter().chain([after]).collect_vec());
    }
    let had_key = machine.label() == HAD_KEY;
    let entry = if had_key { Some(machine.words()) } else { find(machine, after, key) };
    let Some(entry @ [found, held]) = entry else { return Step::Holds(false) };
    let made = if had_key {
        let replaced = any_value::<M>(machine);
        Some(machine.store.heap.with_entry(after, [found, replaced]))
    } else {
        // A choice may not be left while constraints are due, so the key's binding is a step apart.
        if unknown.is_some() {
            machine.then(0, 1, []);
            return Step::Holds(true);
        }
        machine.or(HAD_KEY, 1, entry);
        machine.store.heap.without_key(after, found)
    };
    Step::Holds(made.is_some_and(|made| machine.unify(value, held) && machine.unify(before, made)))
}

/// `before` has `key`, and `after` is `before` without it.
///
/// Runs once `before` is known, or `key` and `after` are.
pub fn removeo<M: Keyed>(before: Term<M>, key: Term<M::Key>, after: Term<M>) -> BoxedGoal<'static> {
    let terms = [before.handle(), key.handle(), after.handle()];
    relation(site!("maps::removeo"), terms, |machine, [before, key, after]| {
        if !before.is_variable() {
            let made = find(machine, before, key)
                .and_then(|[found, _]| machine.store.heap.without_key(before, found));
            return Step::Holds(made.is_some_and(|made| machine.unify(after, made)));
        }
        if let Some(needed) =
            if after.is_variable() { Some(after) } else { unknown_in(machine, key) }
        {
            return Step::Waits(vec![before, needed]);
        } else if machine.store.heap.reader().look_up(after, key).is_some() {
            return Step::Holds(false);
        }
        let value = any_value::<M>(machine);
        let made = machine.store.heap.with_entry(after, [key, value]);
        Step::Holds(machine.unify(before, made))
    })
}

/// `collection` has `length` keys. Runs, in linear time, once it is known or `length` is 0.
pub fn lengtho<M: Keyed>(collection: Term<M>, length: Term<usize>) -> BoxedGoal<'static> {
    let terms = [collection.handle(), length.handle()];
    relation(site!("maps::lengtho"), terms, |machine, [map, length]| {
        if !map.is_variable() {
            let count = machine.store.heap.reader().entries(map).count();
            Step::Holds(machine.unify(length, Word::small_integer(count as i64)))
        } else if length == Word::small_integer(0) {
            Step::Holds(machine.unify(map, Word::NIL))
        } else {
            Step::Waits([map, length].into_iter().filter(|term| term.is_variable()).collect_vec())
        }
    })
}

/// `pairs` are the entries of `map`, by rising key.
///
/// Runs once `map` is known, or the length and the keys of `pairs` are.
pub fn entrieso<M: Keyed>(
    map: Term<M>,
    pairs: Term<Vec<(M::Key, M::Value)>>,
) -> BoxedGoal<'static> {
    relation(site!("maps::entrieso"), [map.handle(), pairs.handle()], |machine, words| {
        list::<M>(machine, words, Items::Pairs)
    })
}

/// `keys` are the items of a set, or the keys of a map, in rising order. Runs once either is known.
pub fn keyso<M: Keyed>(collection: Term<M>, keys: Term<Vec<M::Key>>) -> BoxedGoal<'static> {
    relation(site!("maps::keyso"), [collection.handle(), keys.handle()], |machine, words| {
        list::<M>(machine, words, Items::Keys)
    })
}

/// `map` is made of `pairs`, in any order. Of those with one key, the last counts.
///
/// Runs once the length and the keys of `pairs` are known. The values may be unknown.
pub fn from_pairso<M: Keyed>(
    pairs: Term<Vec<(M::Key, M::Value)>>,
    map: Term<M>,
) -> BoxedGoal<'static> {
    relation(site!("maps::from_pairso"), [pairs.handle(), map.handle()], |machine, words| {
        collect::<M>(machine, words, Items::Pairs)
    })
}

/// `set` is made of `items`, in any order and with any repeats. Runs once `items` are known.
pub fn from_itemso<S: Keyed<Value = ()>>(
    items: Term<Vec<S::Key>>,
    set: Term<S>,
) -> BoxedGoal<'static> {
    relation(site!("maps::from_itemso"), [items.handle(), set.handle()], |machine, words| {
        collect::<S>(machine, words, Items::Keys)
    })
}

/// What a list has for each entry.
#[derive(Clone, Copy)]
enum Items {
    Pairs,
    Keys,
}

/// The map of the items of `list`, or a variable that it depends on.
fn build<M: Keyed>(machine: &mut Machine<'_>, list: Word, items: Items) -> Result<Word, Word> {
    let mut entries = Vec::new();
    for item in machine.store.heap.items(list)? {
        let entry = match items {
            Items::Pairs if item.is_compound() => [machine.field(item, 0), machine.field(item, 1)],
            _ => [item, any_value::<M>(machine)],
        };
        unknown_in(machine, entry[0]).map_or(Ok(()), Err)?;
        entries.push(entry);
    }
    Ok(machine.store.heap.map(&entries))
}

fn collect<M: Keyed>(machine: &mut Machine<'_>, [list, map]: [Word; 2], items: Items) -> Step {
    match build::<M>(machine, list, items) {
        Ok(made) => Step::Holds(machine.unify(map, made)),
        Err(variable) => Step::Waits(vec![variable]),
    }
}

fn list<M: Keyed>(machine: &mut Machine<'_>, [map, list]: [Word; 2], items: Items) -> Step {
    let known = match if map.is_variable() { build::<M>(machine, list, items) } else { Ok(map) } {
        Ok(known) => known,
        Err(variable) => return Step::Waits(vec![map, variable]),
    };
    let heap = &mut machine.store.heap;
    let entries: Vec<Entry> = heap.reader().entries(known).collect_vec();
    let listed = entries.iter().rfold(Word::NIL, |rest, entry| {
        let item = match items {
            Items::Pairs => heap.compound(Functor::new(0, 2), entry),
            Items::Keys => entry[0],
        };
        heap.cons(item, rest)
    });
    Step::Holds(machine.unify(list, listed) && machine.unify(map, known))
}
