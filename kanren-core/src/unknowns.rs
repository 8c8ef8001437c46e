//! Unknowns as data: copying them, listing them, and filling them in.
//!
//! These goals look at a term as it stands, so their answers depend on the order of goals. Under
//! [`reordering`](crate::Query::reordering) they keep their place.

use crate::collecting::CollectVec;
use crate::constraint::binding::outside_binders;
use crate::control;
use crate::goal::{BoxedGoal, in_written_order, program};
use crate::logic::{Logic, Term};
use crate::machine::Flow;
use crate::word::Word;
use rustc_hash::FxHashSet;

pub use crate::control::Fillers;

/// `copy` is `term` with a new unknown for each that does not occur in `kept`. The new unknowns have
/// the constraints of the old.
///
/// A goal that waits cannot be copied, so one that waits for such an unknown gives
/// [`Error::Uncopyable`](crate::Error::Uncopyable).
pub fn copyo<T: Logic, K: Logic>(
    term: Term<T>,
    kept: Term<K>,
    copy: Term<T>,
) -> BoxedGoal<'static> {
    in_written_order(program([], move |machine, _| {
        let term = (machine.word_of(term), T::shape());
        let kept = (machine.word_of(kept), K::shape());
        let copy = machine.word_of(copy);
        control::copy_term(machine, term, kept, copy)
    }))
}

/// `unknowns` are those of type `U` in `term`, each once, from left to right.
pub fn unknownso<T: Logic, U: Logic>(term: Term<T>, unknowns: Term<Vec<U>>) -> BoxedGoal<'static> {
    in_written_order(program([], move |machine, _| {
        machine.has_used_order = true;
        let term = (machine.word_of(term), T::shape());
        let Some(all) = control::unknowns_of(machine, term) else { return Flow::Jump };
        let mut seen = FxHashSet::default();
        let wanted: Vec<Word> = all
            .iter()
            .filter(|(_, shape)| shape.is(U::shape()))
            .map(|&(unknown, _)| outside_binders(&machine.store, unknown))
            .filter(|&unknown| seen.insert(unknown))
            .collect_vec();
        let list = machine.store.heap.list(&wanted);
        let unknowns = machine.word_of(unknowns);
        if machine.unify(unknowns, list) { Flow::Succeed } else { Flow::Fail }
    }))
}
