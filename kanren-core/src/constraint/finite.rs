//! Finds the variables whose constraints might exclude every value of their type.
//!
//! A disequality rules out at most one value of a variable once the others are known. So a
//! variable with more values than constraints can always be given one last, and its constraints
//! restrict nothing else. Only the remaining variables need a search for values.

use super::interface::Bindings;
use super::record::Record;
use super::watching::records;
use super::{Store, Typed};
use crate::collecting::CollectVec;
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};

/// What a constraint can still rule out.
pub(super) struct Exclusion {
    /// Its terms, which give the variables their types.
    pub terms: Vec<Typed>,
    /// It depends only on the variables among these.
    pub deciding: Bindings,
    /// The most values that it could exclude from one variable.
    pub most_values: u32,
}

struct Variable {
    typed: Typed,
    /// `None` if there are more than any constraints could exclude.
    values: Option<u32>,
    /// The most values that its constraints could exclude.
    excluded: u64,
    constraints: Vec<usize>,
}

/// A constraint that can still fail.
struct Open {
    variables: Vec<usize>,
    /// The most values that it could exclude from one variable.
    weight: u64,
}

/// Whether an unbound variable can take every value of its domain or type, whatever others take.
pub(crate) fn is_free(store: &mut Store, variable: Word) -> bool {
    let records: Vec<Record> = records(&store.heap, variable).collect_vec();
    records.into_iter().all(|record| record.leaves_free(store, variable))
}

/// The variables that need a search, in groups that share no constraint.
///
/// Only obligations newer than `since` count. Variables that are `shown` in an answer are
/// not free to take whichever value suits.
pub(crate) fn crowded_variables(
    store: &mut Store,
    since: u32,
    shown: &dyn Fn(Word) -> bool,
) -> Vec<Vec<Typed>> {
    let (mut variables, mut constraints) = open_obligations(store, since);
    let mut pending: Vec<usize> = (0..variables.len()).collect_vec();
    while let Some(index) = pending.pop() {
        let variable = &mut variables[index];
        let has_room = variable.values.is_none_or(|values| variable.excluded < values.into());
        if !has_room || shown(variable.typed.0) {
            continue;
        }
        for &constraint in &std::mem::take(&mut variable.constraints) {
            for &other in &std::mem::take(&mut constraints[constraint].variables) {
                variables[other].excluded -= constraints[constraint].weight;
                pending.push(other);
            }
        }
    }
    connected_groups(&variables, &mut constraints)
}

fn open_obligations(store: &mut Store, since: u32) -> (Vec<Variable>, Vec<Open>) {
    let mut variables = Vec::<Variable>::new();
    let mut constraints = Vec::new();
    let mut indices = FxHashMap::default();
    let mut next = store.heap.registers.obligations;
    while next != since
        && let Some(record) = Record::read(&store.heap, &mut next)
    {
        let Some(exclusion) = record.exclusion(&mut store.heap) else { continue };
        let weight = exclusion.most_values.into();
        let mut open = Open { variables: Vec::new(), weight };
        for typed in variables_that_decide(store, &exclusion) {
            let index = *indices.entry(typed.0).or_insert(variables.len());
            if index == variables.len() {
                let values = store.types.facts(typed.1).and_then(|facts| facts.values);
                variables.push(Variable { typed, values, excluded: 0, constraints: Vec::new() });
            }
            variables[index].excluded += weight;
            variables[index].constraints.push(constraints.len());
            open.variables.push(index);
        }
        constraints.push(open);
    }
    (variables, constraints)
}

/// The variables on which `exclusion` still depends, each once.
fn variables_that_decide(store: &mut Store, exclusion: &Exclusion) -> Vec<Typed> {
    let reader = store.heap.reader();
    let mut unlisted = FxHashSet::default();
    let mut typed = Vec::new();
    for &term in exclusion.deciding.as_flattened() {
        for variable in reader.variables(term) {
            unlisted.insert(variable);
        }
    }
    for &(term, of) in &exclusion.terms {
        for (variable, shape) in store.types.shape(of).variables(reader, term) {
            if unlisted.remove(&variable) {
                typed.push((variable, store.types.index_of(shape)));
            }
        }
    }
    typed
}

/// Each group is in breadth-first order, so that a search meets its conflicts early.
fn connected_groups(variables: &[Variable], constraints: &mut [Open]) -> Vec<Vec<Typed>> {
    let mut seen = vec![false; variables.len()];
    let mut groups = Vec::new();
    for first in 0..variables.len() {
        if variables[first].excluded == 0 || std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let mut reached = vec![first];
        let mut group = Vec::new();
        while let Some(&index) = reached.get(group.len()) {
            group.push(variables[index].typed);
            for &constraint in &variables[index].constraints {
                for &other in &std::mem::take(&mut constraints[constraint].variables) {
                    if !std::mem::replace(&mut seen[other], true) {
                        reached.push(other);
                    }
                }
            }
        }
        groups.push(group);
    }
    groups
}
