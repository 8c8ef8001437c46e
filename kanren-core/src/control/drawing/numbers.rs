//! Draws integers, characters and the values of domains.

use super::Attempt;
use super::decisions::{Subject, decide, pick_of};
use super::options::Options;
use super::tape::{Pick, Track};
use crate::constraint::numeric::{Domain, INFINITY, LAST_EXACT, Ranges, is_extreme_range};
use crate::control::extremes::label_extreme;
use crate::control::labelling::{VariableOrder, select};
use crate::heap::Phase;
use crate::limits::LABELLING_NAME;
use crate::logic::{Form, LogicField, Rule, Shape};
use crate::machine::{Code, Definition, Flow, Machine, Task, Verdict, code};
use crate::word::Word;

/// Its words are a variable, its kind or `NIL` if it has a domain, and whether it is out of turn.
static NUMBER: Definition = Definition::work(LABELLING_NAME, number);
static LABELS: Definition = Definition::work(LABELLING_NAME, labels);

const RETRY: u32 = 1;
/// The label at which the variable takes the nearest value that may hold, from the drawn one up.
const SNAP: u32 = 2;

/// A domain of more values than this may have too few solutions for blind tries.
const MOST_BLIND: u128 = 64;

/// The goal that gives `variable` a value of its domain, or else of the kind `of`.
pub(super) fn draw_number(
    machine: &mut Machine<'_>,
    variable: Word,
    of: Word,
    track: Track,
) -> Flow {
    let is_shuffled = Word::from_bits((track == Track::Shuffled).into());
    machine.jump(Code::Static(&NUMBER), [variable, of, is_shuffled])
}

/// The goal that gives each finite variable in the list `variables` a value.
pub(in crate::control) fn draw_labels(machine: &mut Machine<'_>, variables: Word) -> Flow {
    machine.jump(Code::Static(&LABELS), [variables])
}

fn labels(machine: &mut Machine<'_>) -> Flow {
    let mut list = machine.walk(machine.word(0));
    let Some(variable) = select(&machine.store.heap, &mut list, VariableOrder::FirstFail, false)
    else {
        return Flow::Succeed;
    };
    machine.push_frame(Task::start(Code::Static(&LABELS), [list]), 1);
    draw_number(machine, variable, Word::NIL, Track::Value)
}

fn number(machine: &mut Machine<'_>) -> Flow {
    let words @ [listed, of, is_shuffled] = machine.words();
    let track = if is_shuffled.bits() == 1 { Track::Shuffled } else { Track::Value };
    let subject = Subject::Variable(listed, track);
    let (variable, domain) = Domain::resolve(&machine.store.heap, listed);
    if machine.label() == SNAP {
        return snap(machine, variable);
    } else if !variable.is_variable() {
        // In another order it might have needed a pick, so the tape must have one.
        let value = machine.store.solver().bounds(variable).map_or(0, |(value, _)| value);
        let pick = Pick { value, ..pick_of(machine, subject) };
        machine.state::<Attempt>().note(pick);
        return Flow::Succeed;
    } else if domain.is_some_and(|domain| is_extreme_range(domain.bounds(&machine.store.heap))) {
        return label_extreme(machine, variable);
    }
    let is_retry = machine.label() == RETRY;
    let retry = machine.later(RETRY, 0, words);
    let Some(value) = decide(machine, retry, subject, &[], |machine| options(machine, domain, of))
    else {
        return Flow::Fail;
    };
    let holds = match domain {
        Some(domain) if is_retry && domain.size(&machine.store.heap) > MOST_BLIND => {
            let holds = machine.store.solver().narrow(variable, value, INFINITY);
            return if holds { machine.pause(SNAP, words) } else { Flow::Fail };
        }
        Some(_) => machine.store.solver().narrow(variable, value, value),
        None => {
            let value = machine.store.heap.integer(value.into());
            machine.unify(variable, value)
        }
    };
    if holds { Flow::Succeed } else { Flow::Fail }
}

fn snap(machine: &mut Machine<'_>, term: Word) -> Flow {
    let Some(value) = least_plausible(machine, term) else { return Flow::Fail };
    if let Some(decision) = machine.state::<Attempt>().decisions.last_mut()
        && decision.pick.track != Track::Choice
    {
        decision.pick.value = value;
    }
    let holds = machine.store.solver().narrow(term, value, value);
    if holds { Flow::Succeed } else { Flow::Fail }
}

/// The first of the least few values of `term` that propagation does not refute. Bounds alone cannot
/// find those of a constraint such as `x % 100 == 7`.
fn least_plausible(machine: &mut Machine<'_>, term: Word) -> Option<i128> {
    const MOST_TRIED: usize = 256;
    /// What a try costs, beside going through one part of a term.
    const WORK: u64 = 32;
    let assign = code!(|machine| {
        let [term, low, high] = machine.words();
        let value = Word::join([low, high]);
        if machine.store.solver().narrow(term, value, value) { Flow::Succeed } else { Flow::Fail }
    });
    let (min, max) = machine.store.solver().bounds(term)?;
    (min..=max.min(LAST_EXACT - 1)).take(MOST_TRIED).find(|&value| {
        machine.state::<Attempt>().work += WORK;
        let [low, high] = Word::halves(value);
        let task = Task::start(assign.clone(), [term, low, high]);
        machine.trial(task, Phase::Probing, &mut |_| {}, &mut |_, _| {}) != Verdict::Fails
    })
}

fn options(machine: &mut Machine<'_>, domain: Option<Domain>, of: Word) -> Options {
    let shape = match domain {
        Some(domain) if of == Word::NIL => machine.store.types.shape(domain.type_index()),
        _ => machine.state::<Attempt>().kinds.get(of).shape,
    };
    let heap = &machine.store.heap;
    let mut ranges = domain.map_or_else(|| values_of(shape), |domain| domain.ranges(heap).0);
    for (min, max) in &mut ranges {
        *min = (*min).max(1 - LAST_EXACT);
        *max = (*max).min(LAST_EXACT - 1);
    }
    ranges.retain(|(min, max)| min <= max);
    let is_small = matches!(shape.form, Form::Integer { max: ..=0xFF, .. });
    let is_even = domain.map_or(is_small, |domain| domain.is_finite(heap));
    // These two draw what they would on a 32-bit target.
    let bits = if shape.is(usize::shape()) || shape.is(isize::shape()) { 31 } else { 64 };
    Options::Numbers { open: Ranges(ranges), scale: (!is_even).then_some(bits) }
}

fn values_of(shape: &Shape) -> Vec<(i128, i128)> {
    let Form::Integer { min, max } = shape.form else {
        return vec![(0, 0xD7FF), (0xE000, u32::from(char::MAX).into())];
    };
    let max = max.try_into().unwrap_or(INFINITY);
    match shape.rule {
        Some(Rule::NonZero) => vec![(min, -1), (1, max)],
        _ => vec![(min, max)],
    }
}
