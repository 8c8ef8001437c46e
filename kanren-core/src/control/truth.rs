//! The truth of a comparison, as a term.
//!
//! On a discrete type it is a propagator. On any other it is a goal that waits, until the truth is
//! known and can be posted as a constraint, or the terms decide it.

use super::waiting::{Wait, wait_for_any};
use crate::collecting::CollectVec;
use crate::constraint::disequality::differ_as;
use crate::constraint::numeric::{Comparison, Operator, is_discrete, known_truth};
use crate::constraint::{Store, TypeIndex};
use crate::logic::Form;
use crate::machine::{Flow, Machine, Task, code};
use crate::site::{Site, site};
use crate::word::{Sort, Word};

#[derive(Clone, Copy)]
struct Question {
    comparison: Comparison,
    sides: [Word; 2],
    of: TypeIndex,
}

/// `truth` must have its domain. Returns whether the branch can go on.
pub(crate) fn post_truth(
    machine: &mut Machine<'_>,
    comparison: Comparison,
    sides: [Word; 2],
    of: TypeIndex,
    truth: Word,
) -> bool {
    let store = &mut machine.store;
    let question = Question { comparison, sides, of };
    // A constant of `eigen!` is no number, but it does differ from each.
    let is_eigen = |&side: &Word| store.heap.walk(side).payload(Sort::Eigen).is_some();
    let is_about_eigen = sides.iter().any(is_eigen) && question.is_structural(store);
    if is_discrete(store.types.shape(of).form) && !is_about_eigen {
        return store.solver().reify(comparison, sides, of, truth).is_some();
    }
    if let Some(holds) = known_truth(&store.heap, truth).and_then(|it| question.post(store, it)) {
        return holds;
    }
    let mut awaited = match question.answer(store) {
        Ok(holds) => return store.solver().set_truth(truth, holds),
        Err(variables) => variables,
    };
    awaited.extend(Some(store.heap.walk(truth)).filter(|truth| truth.is_variable()));
    let [left, right] = sides;
    let task =
        Task::new(code!(ask_again), comparison as u32, 0, [left, right, of.to_word(), truth]);
    let wait = Wait {
        site: Site(site!("the truth of a comparison")),
        named: &sides,
        reach: Some(&[left, right, truth]),
    };
    wait_for_any(machine, &task, wait, &awaited) != Flow::Fail
}

fn ask_again(machine: &mut Machine<'_>) -> Flow {
    let [left, right, of, truth] = machine.words();
    let comparison = Comparison::ALL[machine.label() as usize];
    let holds = post_truth(machine, comparison, [left, right], TypeIndex::from_word(of), truth);
    if holds { Flow::Succeed } else { Flow::Fail }
}

impl Question {
    /// Whether it asks only if two plain terms are the same.
    fn is_structural(self, store: &Store) -> bool {
        matches!(self.comparison, Comparison::Equal | Comparison::Unequal)
            && self.sides.iter().all(|&side| Operator::of(store.heap.walk(side)).is_none())
    }

    /// Whether it can have this `answer`, if a constraint says just that. None denies an order on
    /// floats, since that is false both ways of NaN.
    fn post(self, store: &mut Store, answer: bool) -> Option<bool> {
        let Question { comparison, sides: [left, right], of } = self;
        let shape = store.types.shape(of);
        if self.is_structural(store) {
            return Some(match answer == (comparison == Comparison::Equal) {
                true => store.heap.unify(left, right),
                false => differ_as(store, left, right, shape),
            });
        }
        let comparison = match (comparison, shape.form) {
            _ if answer => return Some(store.solver().compare(comparison, left, right, of)),
            (Comparison::Equal, Form::Single | Form::Double) => Comparison::Unequal,
            (Comparison::Unequal, Form::Single | Form::Double) => Comparison::Equal,
            (Comparison::Less, Form::String | Form::Symbol) => Comparison::AtMost,
            (Comparison::AtMost, Form::String | Form::Symbol) => Comparison::Less,
            _ => return None,
        };
        Some(store.solver().compare(comparison, right, left, of))
    }

    /// Its answer, or the variables that it depends on.
    fn answer(self, store: &mut Store) -> Result<bool, Vec<Word>> {
        let Question { comparison, sides: [left, right], of } = self;
        let variables_of = |store: &Store, terms: &[Word]| -> Vec<Word> {
            terms.iter().flat_map(|&term| store.heap.reader().variables(term)).collect_vec()
        };
        if self.is_structural(store) {
            return match store.heap.unifier(left, right) {
                None => Ok(comparison == Comparison::Unequal),
                Some(bindings) if bindings.is_empty() => Ok(comparison == Comparison::Equal),
                Some(bindings) => Err(variables_of(store, bindings.as_flattened())),
            };
        }
        match variables_of(store, &self.sides) {
            variables if variables.is_empty() => {
                Ok(store.solver().compare(comparison, left, right, of))
            }
            variables => Err(variables),
        }
    }
}
