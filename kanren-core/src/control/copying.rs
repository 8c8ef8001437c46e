//! Copies a term with new unknowns, and gives those the constraints of the old.

use crate::collecting::CollectVec;
use crate::constraint::portable::{Exporter, import};
use crate::constraint::waiting::goals_on;
use crate::constraint::{Linked, lazy};
use crate::control::waiting::goal_name;
use crate::error::Error;
use crate::heap::Layout;
use crate::logic::Shape;
use crate::machine::{Flow, Machine};
use crate::word::Word;
use rustc_hash::FxHashSet;

pub(crate) type Shaped = (Word, &'static Shape);

/// The unknowns of a term, each once, from left to right. `None` means that a lazy call must run
/// first, after which the task is to be run again.
pub(crate) fn unknowns_of(machine: &mut Machine<'_>, (term, shape): Shaped) -> Option<Vec<Shaped>> {
    let heap = &mut machine.store.heap;
    let mut seen = FxHashSet::default();
    let unknowns = shape.variables(heap.reader(), term).filter(|unknown| seen.insert(unknown.0));
    let unknowns: Vec<Shaped> = unknowns.collect_vec();
    (!unknowns.iter().any(|&(unknown, _)| lazy::demand(heap, unknown))).then_some(unknowns)
}

/// The goal that `copy` is `term`, with a new unknown for each that is not in `kept`.
pub(crate) fn copy_term(machine: &mut Machine<'_>, term: Shaped, kept: Shaped, copy: Word) -> Flow {
    machine.has_used_order = true;
    let Some(mut own) = unknowns_of(machine, term) else { return Flow::Jump };
    let mut shared = Vec::new();
    if !own.is_empty() {
        let Some(unknowns) = unknowns_of(machine, kept) else { return Flow::Jump };
        let words: FxHashSet<Word> = unknowns.iter().map(|unknown| unknown.0).collect();
        own.retain(|unknown| !words.contains(&unknown.0));
        shared = unknowns;
    }
    let new: Vec<Word> = own.iter().map(|_| machine.fresh()).collect_vec();
    let copies = own.iter().map(|unknown| unknown.0).zip(new.iter().copied()).collect();
    let renamed = machine.store.heap.renamed(term.0, copies);
    let is_constrained = own.iter().any(|unknown| unknown.0.is_constrained());
    let holds = (!is_constrained || copy_constraints(machine, own, new, shared))
        && machine.unify(copy, renamed);
    if holds { Flow::Succeed } else { Flow::Fail }
}

fn copy_constraints(
    machine: &mut Machine<'_>,
    mut old: Vec<Shaped>,
    mut new: Vec<Word>,
    mut shared: Vec<Shaped>,
) -> bool {
    let heap = &machine.store.heap;
    if let Some(goal) = old.iter().find_map(|unknown| goals_on(heap, unknown.0).next()) {
        let goal = goal_name(machine, goal);
        return machine.store.raise(Error::Uncopyable { goal });
    }
    // The copied constraints hold the unknowns that are kept, and not copies of them.
    let mut linked = Linked::default();
    old.iter().for_each(|unknown| linked.add(heap, unknown.0));
    shared.retain(|unknown| heap.is_outer(unknown.0) || linked.meets(heap, unknown.0));
    new.extend(shared.iter().map(|unknown| unknown.0));
    old.extend(shared);
    let since = heap.registers.obligations;
    let mut exporter = Exporter::inside(0, Layout::Quick, machine.max_bytes);
    let row = exporter.export(&mut machine.store, &old, Some(since));
    row.is_some_and(|row| import(&mut machine.store, row, &new, &mut Vec::new()))
}
