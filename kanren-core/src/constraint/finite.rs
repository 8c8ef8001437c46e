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
            for constraint in std::mem::take(&mut variable.constraints) {
                for other in std::mem::take(&mut constraints[constraint].variables) {
                    variables[other].excluded -= constraints[constraint].weight;
                    pending.push(other);
                }
            }
        }
        connected_groups(&mut variables, &mut constraints)
    }

    fn open_obligations(&mut self, since: u32) -> (Vec<Variable>, Vec<Open>) {
        let is_typed = |record: &Record| {
            matches!(
                record,
                Record::Disequality { .. } | Record::Disequalities { .. } | Record::Absence { .. }
            )
        };
        let records: Vec<Record> = self.obligations(since).filter(is_typed).collect();
        let (mut variables, mut constraints) = (Vec::<Variable>::new(), Vec::new());
        let mut indices = FxHashMap::default();
        for record in records {
            let (mentioned, weight) = self.variables_that_decide(record);
            let add = |typed: Typed| {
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
                index
            };
            let variables = mentioned.into_iter().map(add).collect();
            constraints.push(Open { variables, weight });
        }
        (variables, constraints)
    }

    /// The variables on which `record` still depends, each once, and its weight.
    fn variables_that_decide(&mut self, record: Record) -> (Vec<Typed>, u64) {
        let (terms, deciding, weight) = match record {
            Record::Disequality { left, right, of } => {
                let bindings = self.unifier(left, right).unwrap_or_default();
                (vec![(left, of), (right, of)], bindings.concat(), 1)
            }
            Record::Disequalities { described } => {
                let (lists, types) = self.described(described);
                let sides = lists.map(|list| {
                    self.items(list).unwrap_or_default().into_iter().zip(types.clone())
                });
                (
                    sides.into_iter().flatten().collect(),
                    self.unifier(lists[0], lists[1]).unwrap_or_default().concat(),
                    1,
                )
            }
            Record::Absence { part, part_type, whole, whole_type } => {
                // Once the whole is bound, the constraint has moved on to its parts.
                let is_open = self.heap.walk(whole).is_variable();
                let deciding = if is_open { vec![part, whole] } else { Vec::new() };
                (vec![(part, part_type), (whole, whole_type)], deciding, u32::MAX.into())
            }
            _ => (Vec::new(), Vec::new(), 0),
        };
        let reader = self.heap.reader();
        let mut deciding: FxHashSet<Word> =
            deciding.into_iter().flat_map(|term| reader.variables(term)).collect();
        let mut typed = Vec::new();
        for (term, of) in terms {
            for (variable, shape) in self.types.shape(of).variables(reader, term) {
                if deciding.remove(&variable) {
                    typed.push((variable, self.types.index_of(shape)));
                }
            }
        }
        (typed, weight)
    }
}

/// Each group is in breadth-first order, so that a search meets its conflicts early.
fn connected_groups(variables: &mut [Variable], constraints: &mut [Open]) -> Vec<Vec<Typed>> {
    let mut seen = vec![false; variables.len()];
    let mut groups = Vec::new();
    for first in 0..variables.len() {
        if variables[first].excluded == 0 || std::mem::replace(&mut seen[first], true) {
            continue;
        }
        let (mut group, mut next) = (vec![first], 0);
        while let Some(&index) = group.get(next) {
            next += 1;
            for &constraint in &variables[index].constraints {
                let mut neighbours = std::mem::take(&mut constraints[constraint].variables);
                neighbours.retain(|&other| !std::mem::replace(&mut seen[other], true));
                group.append(&mut neighbours);
            }
        }
        groups.push(group.into_iter().map(|index| variables[index].typed).collect());
    }
    groups
}
