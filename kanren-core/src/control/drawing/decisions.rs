//! The choices that are made by chance.
//!
//! Each leaves a choice in the machine, whose task comes back to it for another option. Nothing
//! says beforehand what a clause does to the answer's size, so a decision has a *wish*, and the next
//! one looks at what came of it. A clause that went against the wish is put off, never dropped.

use super::gauge::{self, Reading};
use super::options::{Options, Source};
use super::tape::{Pick, Position, Track};
use super::{Aim, Attempt, Omitted};
use crate::machine::{Alternative, Flow, Machine, Task, code};
use crate::word::Word;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Wish {
    Any,
    /// No fewer holes.
    Open,
    /// No greater size.
    Close,
}

pub(super) struct Decision {
    options: Options,
    pub pick: Pick,
    wish: Wish,
    before: Reading,
    position: Position,
    tries: u64,
}

/// What a decision is about: a goal's alternatives, or the value of a variable.
#[derive(Clone, Copy)]
pub(super) enum Subject {
    Goal,
    Variable(Word, Track),
}

/// A decision's place, as a task's `remaining`. It must read as a set of several clauses.
fn to_remaining(index: usize) -> u32 {
    (index as u32) << 2 | 3
}

fn from_remaining(remaining: u32) -> usize {
    (remaining >> 2) as usize
}

impl Attempt {
    fn position(&self) -> Position {
        self.decisions.last().map_or_else(Position::default, |it| it.position.after(it.pick.track))
    }

    /// A random tree that must end at a given size, and no sooner, grows with a chance of about one
    /// in its holes, and closes them as they come to outnumber the nodes that are left.
    fn wish(&mut self, aim: Aim, Reading { size, holes }: Reading) -> Wish {
        let room = aim.target.saturating_sub(size);
        if holes == 0 || self.replayed.is_some() {
            Wish::Any
        } else if room == 0 {
            Wish::Close
        } else if self.random.below(holes) == 0 {
            Wish::Open
        } else if self.random.below(holes + room) < holes {
            Wish::Close
        } else {
            Wish::Any
        }
    }

    /// Whether the latest decision has had its wish. If not, its clause is put off.
    fn grants(&mut self, now: Reading) -> bool {
        let Some(last) = self.decisions.last_mut() else { return true };
        let is_granted = match last.wish {
            Wish::Any => true,
            Wish::Open => now.holes >= last.before.holes,
            Wish::Close => now.size <= last.before.size,
        };
        if !is_granted && let Options::Clauses { deferred, .. } = &mut last.options {
            *deferred |= 1 << last.pick.value;
            self.dead_ends = self.dead_ends.saturating_sub(1);
            return false;
        }
        true
    }

    fn push(&mut self, options: Options, pick: Pick, wish: Wish, before: Reading) -> usize {
        let position = self.position();
        self.decisions.push(Decision { options, pick, wish, before, position, tries: 0 });
        if self.decisions.len() > self.deepest {
            self.deepest = self.decisions.len();
            self.dead_ends = 0;
        }
        self.decisions.len() - 1
    }

    /// Goes back to a decision, unless the attempt is over.
    fn retreat(&mut self, index: usize) -> Option<usize> {
        self.decisions.truncate(index + 1);
        self.passed = 0;
        self.dead_ends += 1;
        if self.dead_ends > self.aim?.patience {
            self.omit(Omitted::TheRest);
        }
        (self.omitted != Omitted::TheRest).then_some(index)
    }

    /// Takes the next option of the latest decision, or drops it if there is none.
    fn take(&mut self, index: usize, weights: &[u32]) -> Option<i128> {
        let decision = self.decisions.get_mut(index)?;
        let source = match &self.replayed {
            None => Source::Chance(&mut self.random),
            Some(tape) => match tape.read(decision.position, decision.pick.track) {
                Some(value) if decision.tries == 0 => Source::Wanted(value),
                value => {
                    // Where the tape no longer fits, the answer is to end as soon as it can.
                    if decision.tries == u64::from(value.is_some()) {
                        decision.wish = Wish::Close;
                    }
                    let is_guess = matches!(decision.options, Options::Guesses { .. });
                    Source::Wanted(if is_guess { decision.tries.into() } else { 0 })
                }
            },
        };
        if let Options::Clauses { untried: untried @ 0, deferred } = &mut decision.options {
            *untried = std::mem::take(deferred);
            decision.wish = Wish::Any;
        }
        decision.tries += 1;
        let value = decision.options.take(source, weights);
        match value {
            Some(value) => decision.pick.value = value,
            None => self.decisions.truncate(index),
        }
        value
    }

    /// Records the value of a variable that has needed no decision.
    pub(super) fn note(&mut self, pick: Pick) {
        self.push(Options::Spent, pick, Wish::Any, Reading::default());
    }
}

/// Measures the answer, unless the branch is to fail for its size or by chance.
pub(super) fn review(machine: &mut Machine<'_>) -> Option<Reading> {
    let has_undrawn_choice = machine.has_open_choice();
    let (attempt, store) = machine.state_and_store::<Attempt>();
    let aim = attempt.aim.filter(|_| attempt.omitted != Omitted::TheRest)?;
    let reading = gauge::read(attempt, &mut store.heap);
    attempt.size = reading.size;
    if reading.size > aim.most || (reading.holes == 0 && reading.size < aim.least) {
        attempt.omit(Omitted::WrongSizes);
        return None;
    }
    let goes_on = if has_undrawn_choice { takes_answer(machine) } else { attempt.grants(reading) };
    goes_on.then_some(reading)
}

/// A goal that gives its answers in a fixed order has given one, which may be passed over so that
/// the later ones have a chance.
fn takes_answer(machine: &mut Machine<'_>) -> bool {
    let mut pick = pick_of(machine, Subject::Goal);
    let attempt = machine.state::<Attempt>();
    let is_taken = match &attempt.replayed {
        Some(tape) => tape.read(attempt.position(), Track::Choice) <= Some(attempt.passed.into()),
        None => attempt.random.below(attempt.stride) == 0,
    };
    if !is_taken {
        attempt.passed += 1;
        attempt.omit(Omitted::Candidates);
        return false;
    }
    pick.value = std::mem::take(&mut attempt.passed).into();
    let index = attempt.push(Options::Spent, pick, Wish::Any, Reading::default());
    let pass = code!(|machine| {
        let index = from_remaining(machine.remaining());
        let attempt = machine.state::<Attempt>();
        attempt.passed = attempt.decisions.get(index).map_or(0, |it| it.pick.value as u64 + 1);
        attempt.decisions.truncate(index);
        Flow::Fail
    });
    machine.push_choice(Task::new(pass, 0, to_remaining(index), []), Alternative::Sequential);
    true
}

pub(super) fn pick_of(machine: &Machine<'_>, subject: Subject) -> Pick {
    let (ordinal, track) = match subject {
        Subject::Goal => (machine.store.heap.next_ordinal(), Track::Choice),
        Subject::Variable(variable, track) => (variable.ordinal(), track),
    };
    Pick { value: 0, level: machine.level(), ordinal, track }
}

/// One of `options`, or `None` if the branch must fail. `retry` must come to the same call, at a
/// label that it is reached from in no other way.
pub(super) fn decide<'m>(
    machine: &mut Machine<'m>,
    mut retry: Task<'m>,
    subject: Subject,
    weights: &[u32],
    options: impl FnOnce(&mut Machine<'m>) -> Options,
) -> Option<i128> {
    let index = if machine.label() == retry.label {
        let index = from_remaining(machine.remaining());
        machine.state::<Attempt>().retreat(index)?
    } else {
        let reading = review(machine)?;
        let pick = pick_of(machine, subject);
        let options = options(machine);
        let attempt = machine.state::<Attempt>();
        let wish = attempt.wish(attempt.aim?, reading);
        attempt.push(options, pick, wish, reading)
    };
    let value = machine.state::<Attempt>().take(index, weights)?;
    retry.remaining = to_remaining(index);
    machine.push_choice(retry, Alternative::Sequential);
    Some(value)
}

/// [`Machine::choose`] for a branch that draws. The set of clauses is `retry.remaining`.
pub(in crate::control) fn draw_clause<'m>(
    machine: &mut Machine<'m>,
    retry: Task<'m>,
    weights: &[u32],
) -> u32 {
    let options = Options::Clauses { untried: retry.remaining, deferred: 0 };
    decide(machine, retry, Subject::Goal, weights, |_| options).map_or(u32::BITS, |it| it as u32)
}

/// Options for `count` alternatives, which are steered if they are few enough to be a set.
pub(super) fn alternatives(count: u64) -> Options {
    match u32::try_from(count) {
        Ok(count @ ..=u32::BITS) => {
            Options::Clauses { untried: !u32::MAX.unbounded_shl(count), deferred: 0 }
        }
        _ => Options::indices(count),
    }
}

/// The place of one of `count` alternatives, or `None` if the branch must fail. The running code
/// comes to the same call from `label`, with `words`, for another. `work` is what finding one costs.
pub(crate) fn draw_index<const N: usize>(
    machine: &mut Machine<'_>,
    label: u32,
    words: [Word; N],
    count: u64,
    work: u64,
) -> Option<u64> {
    machine.state::<Attempt>().work += work;
    let retry = machine.later(label, 0, words);
    decide(machine, retry, Subject::Goal, &[], |_| alternatives(count)).map(|index| index as u64)
}
