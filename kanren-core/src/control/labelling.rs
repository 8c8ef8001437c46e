//! Gives values to variables that have domains.

use super::extremes::label_extreme;
use super::optimisation::note_failure;
use crate::constraint::numeric::{Domain, INFINITY, LAST_EXACT, is_extreme_range};
use crate::heap::Heap;
use crate::limits::LABELLING_NAME;
use crate::machine::{Code, Definition, Flow, Machine, Task};
use crate::word::Word;

/// Which variable [`label_with`](crate::fd::label_with) gives a value next. Ties go to the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableOrder {
    /// The first in the list.
    InOrder,
    /// The one with the fewest values left.
    FirstFail,
    /// The one that can take the least value.
    Smallest,
    /// The one that can take the greatest value.
    Largest,
}

/// In which order [`label_with`](crate::fd::label_with) tries a variable's values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ValueOrder {
    /// From the least up.
    Ascending,
    /// From the greatest down.
    Descending,
    /// The lower half of the domain and then the upper, which lets bounds refute many at once.
    Bisect,
}

/// Which part of a domain is tried first.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Split {
    Least,
    Greatest,
    LowerHalf,
    UpperHalf,
}

/// How a labelling goes, in a form that fits in a word of its task.
#[derive(Clone, Copy)]
struct Plan {
    order: VariableOrder,
    split: Split,
    /// Whether domains that are not finite are labelled too.
    is_any_size: bool,
}

impl Plan {
    fn to_word(self) -> Word {
        Word::from_bits(
            self.order as u64 | (self.split as u64) << 2 | u64::from(self.is_any_size) << 4,
        )
    }

    fn from_word(word: Word) -> Plan {
        use {Split::*, VariableOrder::*};
        let bits = word.bits() as usize;
        Plan {
            order: [InOrder, FirstFail, Smallest, Largest][bits % 4],
            split: [Least, Greatest, LowerHalf, UpperHalf][(bits >> 2) % 4],
            is_any_size: bits >> 4 == 1,
        }
    }
}

pub(super) static LABELLING: Definition = Definition::work(LABELLING_NAME, label);

/// The label at which [`label`] takes the second part of a domain.
const SECOND_PART: u32 = 1;

/// The goal that gives each finite variable in the list `variables` a value.
pub(crate) fn label_variables(
    machine: &mut Machine<'_>,
    variables: Word,
    order: VariableOrder,
    values: ValueOrder,
) -> Flow {
    if machine.is_drawing() {
        return super::drawing::draw_labels(machine, variables);
    }
    let split = match values {
        ValueOrder::Ascending => Split::Least,
        ValueOrder::Descending => Split::Greatest,
        ValueOrder::Bisect => Split::LowerHalf,
    };
    start(machine, variables, Plan { order, split, is_any_size: false })
}

/// The goal that gives `variable` each value of its domain, from the least up.
pub(super) fn label_one(machine: &mut Machine<'_>, variable: Word) -> Flow {
    split_one(machine, variable, Split::Least)
}

pub(super) fn split_one(machine: &mut Machine<'_>, variable: Word, split: Split) -> Flow {
    let variables = machine.store.heap.list(&[variable]);
    start(machine, variables, Plan { order: VariableOrder::InOrder, split, is_any_size: true })
}

fn start(machine: &mut Machine<'_>, variables: Word, plan: Plan) -> Flow {
    machine.jump(Code::Static(&LABELLING), [variables, plan.to_word()])
}

/// The next variable to label. Moves `list` past the terms that have values.
#[inline]
pub(super) fn select(
    heap: &Heap,
    list: &mut Word,
    order: VariableOrder,
    is_any_size: bool,
) -> Option<Word> {
    let mut rest = *list;
    let mut best = None::<(i128, Word)>;
    while rest.is_compound() {
        let [term, tail] = heap.cells(rest.cell());
        let (term, domain) = Domain::resolve(heap, term);
        let tail = heap.walk(tail);
        if !term.is_variable() && rest == *list {
            *list = tail;
        }
        rest = tail;
        let Some(domain) = domain else { continue };
        if domain.is_intermediate() || !(is_any_size || domain.is_finite(heap)) {
            continue;
        }
        let rank = match order {
            VariableOrder::InOrder => return Some(term),
            VariableOrder::FirstFail => domain.size(heap).min(INFINITY as u128) as i128,
            VariableOrder::Smallest => domain.bounds(heap).0,
            VariableOrder::Largest => -domain.bounds(heap).1,
        };
        if best.is_none_or(|(least, _)| rank < least) {
            best = Some((rank, term));
        }
    }
    best.map(|(_, variable)| variable)
}

/// The last value of the lower half of `min..=max`.
pub(super) fn middle(min: i128, max: i128) -> i128 {
    (min >> 1) + (max >> 1) + (min & max & 1)
}

/// Splits one domain in two. Its words are a list and a plan, and at [`SECOND_PART`] the variable
/// and the last value of its lower part.
fn label(machine: &mut Machine<'_>) -> Flow {
    let [mut list, plan_word, variable, pivot] = machine.words();
    let plan = Plan::from_word(plan_word);
    let is_first_part = machine.label() != SECOND_PART;
    let (variable, pivot) = if is_first_part {
        list = machine.walk(list);
        let Some(variable) = select(&machine.store.heap, &mut list, plan.order, plan.is_any_size)
        else {
            return Flow::Succeed;
        };
        let Some((min, max)) = machine.store.solver().bounds(variable) else { return Flow::Fail };
        if is_extreme_range((min, max)) {
            machine.push_frame(Task::start(Code::Static(&LABELLING), [list, plan_word]), 1);
            return label_extreme(machine, variable);
        }
        let pivot = match plan.split {
            Split::Least => min,
            Split::Greatest => max - 1,
            Split::LowerHalf | Split::UpperHalf => middle(min, max),
        };
        let pivot = pivot.clamp(-LAST_EXACT, LAST_EXACT - 1);
        let pivot_word = machine.store.heap.integer(pivot.into());
        machine.or(SECOND_PART, 0, [list, plan_word, variable, pivot_word]);
        (variable, pivot)
    } else {
        if let Some(flow) = note_failure(machine) {
            return flow;
        }
        let Some(pivot) = machine.store.solver().value(pivot) else { return Flow::Fail };
        (variable, pivot)
    };
    let upper_is_first = matches!(plan.split, Split::Greatest | Split::UpperHalf);
    let (min, max) =
        if upper_is_first == is_first_part { (pivot + 1, INFINITY) } else { (-INFINITY, pivot) };
    let mut solver = machine.store.solver();
    if solver.narrow(variable, min, max) && (is_first_part || solver.recheck_matchings(variable)) {
        machine.jump(Code::Static(&LABELLING), [list, plan_word])
    } else {
        Flow::Fail
    }
}
