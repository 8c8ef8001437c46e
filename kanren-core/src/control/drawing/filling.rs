//! Gives a value to each unknown of the answer. Each is unified like any other, so the constraints
//! judge it, and the search goes back if they object.

use super::decisions::{Subject, alternatives, decide, review};
use super::gauge::{self, prepend};
use super::numbers::draw_number;
use super::options::Options;
use super::scalars::scalar;
use super::tape::Track;
use super::{Attempt, Omitted};
use crate::collecting::CollectVec;
use crate::constraint::lazy;
use crate::constraint::numeric::{has_own_domain, is_computed, numeric_variables};
use crate::constraint::waiting::{goals_on, waiting_goals};
use crate::control::completion::awaited_variable;
use crate::control::fill_in;
use crate::heap::{Heap, Phase};
use crate::logic::{Form, Rule, Shape};
use crate::machine::{Code, Definition, Flow, Machine, Task, code};
use crate::sorting;
use crate::word::{Functor, Word};

const NAME: &str = "random values";

static PASS: Definition = Definition::work(NAME, pass);
/// Its words are a list of terms with their kinds, and whether they are numbers out of turn.
static EACH: Definition = Definition::work(NAME, each);
/// The words of these two are a variable and its kind.
static VALUE: Definition = Definition::work(NAME, value);
static GUESS: Definition = Definition::work(NAME, guess);

const RETRY: u32 = 1;
const GUESSES: u32 = 32;

/// In which order unknowns are filled: those that others may follow from come first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Turn {
    Awaited,
    Domain,
    Free,
    Computed,
}

fn turn(heap: &Heap, variable: Word) -> Turn {
    if goals_on(heap, variable).next().is_some() {
        Turn::Awaited
    } else if has_own_domain(heap, variable) {
        Turn::Domain
    } else if is_computed(heap, variable) {
        Turn::Computed
    } else {
        Turn::Free
    }
}

pub(super) fn start(machine: &mut Machine<'_>) -> Flow {
    if !machine.is_drawing() {
        super::begin(machine);
    }
    if machine.is_drawing() { machine.jump(Code::Static(&PASS), []) } else { Flow::Succeed }
}

/// Fills the unknowns whose turn is first, and comes back for the others.
fn pass(machine: &mut Machine<'_>) -> Flow {
    let (Some(_), Some(aim)) = (review(machine), machine.state::<Attempt>().aim) else {
        return Flow::Fail;
    };
    let heap = &machine.store.heap;
    let unknowns = aim.shape.variables(heap.reader(), machine.root);
    // Nothing can make up an atom.
    let mut unknowns = unknowns.filter(|(_, it)| !matches!(it.form, Form::Atom)).collect_vec();
    let Some(first) = unknowns.iter().map(|&(variable, _)| turn(heap, variable)).min() else {
        return finish(machine, aim.shape, aim.least);
    };
    machine.then(0, 1, []);
    let store = &mut machine.store;
    if unknowns.iter().any(|&(variable, _)| lazy::demand(&mut store.heap, variable)) {
        return Flow::Succeed;
    }
    // A goal that waits for a hidden variable may bind what is shown.
    if first != Turn::Awaited
        && waiting_goals(&store.heap, 0).next().is_some()
        && let Some(variable) = awaited_variable(store, &numeric_variables(&store.heap, 0))
    {
        return draw_number(machine, variable, Word::NIL, Track::Value);
    }
    unknowns.retain(|&(variable, _)| turn(&store.heap, variable) == first);
    sorting::sort_by_key(&mut unknowns, |(variable, _)| variable.ordinal());
    unknowns.dedup_by_key(|&mut (variable, _)| variable);
    let attempt = machine.state::<Attempt>();
    // In a fixed order, the values of a chain such as `a < b < c` would crowd at one end.
    if first == Turn::Domain && attempt.replayed.is_none() {
        for last in 1..unknowns.len() {
            unknowns.swap(last, attempt.random.below(last as u64 + 1) as usize);
        }
    }
    fill_all(machine, &unknowns, first == Turn::Domain)
}

fn finish(machine: &mut Machine<'_>, shape: &'static Shape, least: u64) -> Flow {
    let root = machine.root;
    let (attempt, store) = machine.state_and_store::<Attempt>();
    let is_ruled = attempt.has_met_rule;
    if attempt.size < least || (is_ruled && shape.breach(store.heap.reader(), root).is_some()) {
        attempt.omit(Omitted::WrongSizes);
        return Flow::Fail;
    }
    store.heap.registers.agenda = 0;
    store.heap.set_phase(Phase::Written);
    fill_in(machine, (root, shape))
}

fn fill_all(
    machine: &mut Machine<'_>,
    terms: &[(Word, &'static Shape)],
    is_shuffled: bool,
) -> Flow {
    let (attempt, store) = machine.state_and_store::<Attempt>();
    let list = terms.iter().rfold(Word::NIL, |rest, &(term, shape)| {
        prepend(&mut store.heap, (term, attempt.kinds.word(shape)), rest)
    });
    machine.jump(Code::Static(&EACH), [list, Word::from_bits(is_shuffled.into())])
}

fn each(machine: &mut Machine<'_>) -> Flow {
    let [list, is_shuffled] = machine.words();
    if list == Word::NIL {
        return Flow::Succeed;
    }
    let [term, of, rest] = machine.store.heap.cells(list.cell());
    if rest != Word::NIL {
        machine.then(0, 1, [rest, is_shuffled]);
    }
    if is_shuffled.bits() == 1 {
        return draw_number(machine, term, of, Track::Shuffled);
    }
    let term = machine.walk(term);
    if term.is_variable() { machine.jump(Code::Static(&VALUE), [term, of]) } else { Flow::Succeed }
}

fn value(machine: &mut Machine<'_>) -> Flow {
    let [variable, of] = machine.words();
    let attempt = machine.state::<Attempt>();
    let shape = attempt.kinds.get(of).shape;
    attempt.has_met_rule |= shape.rule.is_some();
    let functor = match (shape.form, shape.rule) {
        _ if has_own_domain(&machine.store.heap, variable) => {
            return draw_number(machine, variable, of, Track::Value);
        }
        (Form::Integer { .. } | Form::Char, _) => {
            return draw_number(machine, variable, of, Track::Value);
        }
        (Form::Atom, _) => return Flow::Succeed,
        (Form::Single | Form::Double | Form::String | Form::Symbol, _) => {
            return machine.jump(Code::Static(&GUESS), [variable, of]);
        }
        (Form::Map { key, value, .. }, _) => return fill_map(machine, [key(), value()]),
        (Form::List(item), Some(Rule::Length(length))) => {
            let items: Vec<Word> = (0..length).map(|_| machine.fresh()).collect_vec();
            let array = machine.list(&items, Word::NIL);
            let typed = items.into_iter().map(|word| (word, item())).collect_vec();
            let holds = machine.unify(variable, array);
            return if holds { fill_all(machine, &typed, false) } else { Flow::Fail };
        }
        (Form::List(_) | Form::Sexp, _) => match (pick(machine, |_| alternatives(2)), shape.form) {
            (None, _) => return Flow::Fail,
            (Some(0), Form::Sexp) => return machine.jump(Code::Static(&GUESS), [variable, of]),
            (Some(0), _) => {
                let holds = machine.unify(variable, Word::NIL);
                return if holds { Flow::Succeed } else { Flow::Fail };
            }
            _ => Functor::PAIR,
        },
        (Form::Variants(variants) | Form::Derived(variants), _) => {
            let Some(index) = pick(machine, |_| alternatives(variants.len() as u64)) else {
                return Flow::Fail;
            };
            Functor::pack(index as usize, variants[index as usize].fields.len())
        }
    };
    let compound = machine.blank(functor);
    let fields = shape.fields(machine.store.heap.reader(), compound).collect_vec();
    if machine.unify(variable, compound) { fill_all(machine, &fields, false) } else { Flow::Fail }
}

/// Decides on the task's variable.
fn pick<'m>(
    machine: &mut Machine<'m>,
    options: impl FnOnce(&mut Machine<'m>) -> Options,
) -> Option<u64> {
    let words @ [variable, _] = machine.words();
    let retry = machine.later(RETRY, 0, words);
    let subject = Subject::Variable(variable, Track::Value);
    decide(machine, retry, subject, &[], options).map(|value| value as u64)
}

fn guess(machine: &mut Machine<'_>) -> Flow {
    let [variable, of] = machine.words();
    let attempt = machine.state::<Attempt>();
    attempt.omit(Omitted::Candidates);
    let form = attempt.kinds.get(of).shape.form;
    let Some(code) = pick(machine, |_| Options::Guesses { left: GUESSES }) else {
        return Flow::Fail;
    };
    let value = scalar(&mut machine.store, variable, form, code);
    if machine.unify(variable, value) { Flow::Succeed } else { Flow::Fail }
}

/// A map is built from known entries, so their number is drawn first.
fn fill_map(machine: &mut Machine<'_>, shapes: [&'static Shape; 2]) -> Flow {
    let map = machine.word(0);
    let counts = |machine: &mut Machine<'_>| {
        let (attempt, store) = machine.state_and_store::<Attempt>();
        attempt.omit(Omitted::Candidates);
        let reading = gauge::read(attempt, &mut store.heap);
        let is_replay = attempt.replayed.is_some();
        let size = attempt.aim.map_or(0, |aim| aim.target);
        let sharers = if is_replay { 1 } else { reading.holes.max(1) };
        Options::indices(size.saturating_sub(reading.size).div_ceil(sharers) + 1)
    };
    let Some(count) = pick(machine, counts) else { return Flow::Fail };
    let entries = (0..count).flat_map(|_| shapes);
    let parts = entries.map(|shape| (machine.fresh(), shape)).collect_vec();
    let (attempt, store) = machine.state_and_store::<Attempt>();
    let kinded = parts.iter().map(|&(part, it)| (part, attempt.kinds.word(it))).collect_vec();
    gauge::foresee(attempt, &mut store.heap, count, &kinded);
    let list = store.heap.list(&Vec::from_iter(parts.iter().map(|&(part, _)| part)));
    machine.push_frame(Task::start(code!(build_map), [map, list]), 1);
    fill_all(machine, &parts, false)
}

/// Its words are the map, and a list of each key and its value.
fn build_map(machine: &mut Machine<'_>) -> Flow {
    let [variable, list] = machine.words();
    let heap = &mut machine.store.heap;
    if heap.reader().first_variable(list).is_some() {
        return Flow::Fail;
    }
    let parts = heap.items(list).unwrap_or_default();
    let entries = parts.chunks_exact(2).map(|entry| [entry[0], entry[1]]).collect_vec();
    let map = heap.map(&entries);
    let holds = heap.unify(variable, map);
    gauge::reset(machine);
    if holds { Flow::Succeed } else { Flow::Fail }
}
