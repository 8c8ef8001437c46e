//! Finds the variables whose constraints might exclude every value of their type.
//!
//! A disequality rules out at most one value of a variable once the others are known. So a
//! variable with more values than constraints can always be given one last, and its constraints
//! restrict nothing else. Only the remaining variables need a search for values.

use super::{Record, Store, TypeIndex};
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};

/// A variable and its type.
pub(crate) type Typed = (Word, TypeIndex);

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

impl Store {
    /// The variables that need a search, in groups that share no constraint.
    ///
    /// Only obligations newer than `since` count. Variables that are `shown` in an answer are
    /// not free to take whichever value suits.
    pub fn crowded_variables(
        &mut self,
        since: u32,
        shown: &dyn Fn(Word) -> bool,
    ) -> Vec<Vec<Typed>> {
        let (mut variables, mut constraints) = self.open_obligations(since);
        let mut pending: Vec<usize> = (0..variables.len()).collect();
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

    fn open_obligations(&mut self, since: u32) -> (Vec<Variable>, Vec<Open>) {
        let mut variables = Vec::<Variable>::new();
        let mut constraints = Vec::new();
        let mut indices = FxHashMap::default();
        let mut next = self.heap.registers.obligations;
        while next != since
            && let Some(record) = Record::read(&self.heap, &mut next)
        {
            let Some((mentioned, weight)) = self.variables_that_decide(record) else { continue };
            let mut open = Open { variables: Vec::new(), weight };
            for &typed in &mentioned {
                let index = *indices.entry(typed.0).or_insert(variables.len());
                if index == variables.len() {
                    let values = self.types.facts(typed.1).and_then(|facts| facts.values);
                    variables.push(Variable {
                        typed,
                        values,
                        excluded: 0,
                        constraints: Vec::new(),
                    });
                }
                variables[index].excluded += weight;
                variables[index].constraints.push(constraints.len());
                open.variables.push(index);
            }
            constraints.push(open);
        }
        (variables, constraints)
    }

    /// The variables on which `record` still depends, each once, and its weight.
    fn variables_that_decide(&mut self, record: Record) -> Option<(Vec<Typed>, u64)> {
        let (terms, deciding, weight) = match record {
            Record::Disequality { left, right, of } => {
                (vec![(left, of), (right, of)], self.heap.unifier(left, right)?, 1)
            }
            Record::Disequalities { described } => {
                let (lists, types) = self.described(described);
                let mut terms = Vec::new();
                for &list in &lists {
                    for (index, &item) in self.items(list).ok()?.iter().enumerate() {
                        terms.push((item, types[index]));
                    }
                }
                (terms, self.heap.unifier(lists[0], lists[1])?, 1)
            }
            // Once the whole is bound, the constraint has moved on to its parts.
            Record::Absence { part, part_type, whole, whole_type }
                if self.heap.walk(whole).is_variable() =>
            {
                (vec![(part, part_type), (whole, whole_type)], vec![[part, whole]], u32::MAX.into())
            }
            _ => return None,
        };
        let reader = self.heap.reader();
        let mut unlisted = FxHashSet::default();
        let mut typed = Vec::new();
        for &term in deciding.as_flattened() {
            for variable in reader.variables(term) {
                unlisted.insert(variable);
            }
        }
        for &(term, of) in &terms {
            for (variable, shape) in self.types.shape(of).variables(reader, term) {
                if unlisted.remove(&variable) {
                    typed.push((variable, self.types.index_of(shape)));
                }
            }
        }
        Some((typed, weight))
    }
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
