//! Runs a relation that is written in Rust, once enough of its terms are fully known.

use super::Text;
use crate::control::{self, Wait};
use crate::goal::{BoxedGoal, program};
use crate::logic::{Handle, Logic};
use crate::machine::{Flow, Machine};
use crate::site::Site;
use crate::word::Word;

const MOST_TERMS: usize = 3;

/// At this label the task's words are, for each term, a list of its parts that may be unknown, and
/// then the candidate that is due. So a long list is looked through once, however often it wakes.
const AGAIN: u32 = 1;

/// One try of a relation.
pub(super) struct Step<'s, 'm> {
    machine: &'s mut Machine<'m>,
    terms: [Word; MOST_TERMS],
    unknown_parts: [Word; MOST_TERMS],
    candidate: usize,
}

/// `relate` says whether the relation holds, or gives `None` to wait.
pub(super) fn solving<const N: usize>(
    site: &'static str,
    handles: [Handle; N],
    relate: impl Fn(&mut Step<'_, '_>) -> Option<bool> + 'static,
) -> BoxedGoal<'static> {
    program([], move |machine, _| {
        let mut terms = [Word::NIL; MOST_TERMS];
        machine.adopt(&handles, &mut terms);
        solve(machine, Site(site), terms, &relate)
    })
}

fn solve(
    machine: &mut Machine<'_>,
    site: Site,
    terms: [Word; MOST_TERMS],
    relate: &dyn Fn(&mut Step<'_, '_>) -> Option<bool>,
) -> Flow {
    let (mut unknown_parts, candidate) = match machine.label() {
        AGAIN => (machine.words(), machine.word(MOST_TERMS).bits() as usize),
        _ => (terms.map(|term| machine.store.heap.list(&[term])), 0),
    };
    let mut unknowns = Vec::new();
    for parts in &mut unknown_parts {
        if let Some(unknown) = machine.store.heap.next_unknown(parts) {
            *parts = machine.store.heap.cons(unknown, *parts);
            unknowns.push(unknown);
        }
    }
    let mut step = Step { machine, terms, unknown_parts, candidate };
    match relate(&mut step) {
        Some(true) => Flow::Succeed,
        // With nothing unknown, some term is a constant of `eigen!`, which is no text.
        None if !unknowns.is_empty() => {
            let words = step.words(0);
            let wait = Wait { site, named: &terms, reach: Some(&terms) };
            control::wait_for_any(machine, &machine.later(AGAIN, 0, words), wait, &unknowns)
        }
        _ => Flow::Fail,
    }
}

impl Step<'_, '_> {
    /// The term at `index`, if it is fully known.
    pub fn value<V: Logic>(&self, index: usize) -> Option<V> {
        (self.unknown_parts[index] == Word::NIL).then(|| self.machine.decode(self.terms[index]))?
    }

    pub fn text<T: Text>(&self, index: usize) -> Option<String> {
        self.value(index).map(T::into_text)
    }

    /// Whether the term at `index` is a list that is known to have `count` items or more.
    pub fn has_items(&self, index: usize, count: usize) -> bool {
        let machine = &*self.machine;
        let rest = |list: &Word| list.is_compound().then(|| machine.walk(machine.field(*list, 1)));
        std::iter::successors(Some(machine.walk(self.terms[index])), rest).nth(count).is_some()
    }

    /// Unifies the term at `index` with `value`.
    pub fn is<V: Logic>(&mut self, index: usize, value: &V) -> bool {
        let value = value.to_term(self.machine.heap()).own_word();
        self.machine.unify(self.terms[index], value)
    }

    pub fn is_text<T: Text>(&mut self, index: usize, text: &str) -> bool {
        self.is(index, &T::from_text(text))
    }

    /// The candidate of this branch. The first is 0, and another branch takes the `next`. Nothing may
    /// have been bound yet.
    pub fn choose(&mut self, next: impl FnOnce(usize) -> Option<usize>) -> usize {
        if let Some(next) = next(self.candidate) {
            self.machine.or(AGAIN, 1, self.words(next));
        }
        self.candidate
    }

    fn words(&self, candidate: usize) -> [Word; MOST_TERMS + 1] {
        let [first, second, third] = self.unknown_parts;
        [first, second, third, Word::from_bits(candidate as u64)]
    }
}
