//! Chooses which of the goals that were put off runs next.
//!
//! A goal that is new, or whose variables have been bound, is on the agenda, and runs if it leaves
//! no choice. Otherwise it waits in a queue, from which the first is taken once the agenda is empty.

use super::item::{Item, Kind};
use super::queue::{Key, Queue};
use super::{go_on_in, refutation};
use crate::constraint::pending::{self, Pending};
use crate::heap::{Heap, Phase};
use crate::machine::{Code, Definition, Flow, Machine, Sighting, Task, Verdict};
use crate::word::Word;

pub(super) static SCHEDULING: Definition = Definition::work("choosing the next goal", step)
    .traced(|words, tracer| tracer.word(&mut words[0]));

/// The labels: a goal that it had taken up has run, or none has.
const RETURNED: u32 = 1;
const IDLE: u32 = 2;

/// Other branches have a turn before each split, and after this many picks without one.
const PICKS_IN_A_TURN: u64 = 16;
/// A binding that a goal does not watch only makes it wait longer.
const MOST_WATCHED: usize = 8;

/// The order in which waiting goals are taken. Within a class, the oldest is first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Class {
    /// It has at most one answer.
    Search,
    /// Each recursive clause takes apart a term that is known, so its splits are likely to end.
    Ready,
    /// It is not ready, and may yet turn out to leave no choice.
    Unprobed,
    /// It does not recur. The one with the fewest alternatives is first.
    Finite,
    /// Its clauses would make up their input.
    Unready,
}

const CLASS_SHIFT: u32 = 32;

/// The words of its task.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub queue: Queue,
    /// How many goals the branch has taken up, and at what count it next tries a refutation.
    pub picks: u64,
    pub patience: u64,
}

pub(super) fn task<'m>() -> Task<'m> {
    Schedule { queue: Queue::EMPTY, picks: 0, patience: refutation::FIRST_PATIENCE }.idle()
}

fn step(machine: &mut Machine<'_>) -> Flow {
    let [queue, picks, patience] = machine.words();
    let mut schedule =
        Schedule { queue: Queue::from_word(queue), picks: picks.bits(), patience: patience.bits() };
    if machine.label() == RETURNED {
        machine.observe(|_| Sighting::SetDown);
        if schedule.picks.is_multiple_of(PICKS_IN_A_TURN) {
            machine.task.label = IDLE;
            return Flow::Call;
        }
    }
    if schedule.picks >= schedule.patience
        && let Some(flow) = refutation::start(machine, schedule)
    {
        return flow;
    }
    let heap = &mut machine.store.heap;
    if let Some(item) = pending::take_newest(heap) {
        return schedule.examine(machine, Item::from_words(item));
    }
    match schedule.queue.pop(heap) {
        Some((key, item)) if key.rank >> CLASS_SHIFT == Class::Unprobed as u64 => {
            schedule.probe(machine, Item::from_words(item))
        }
        Some((_, item)) => {
            let _ = schedule.run(machine, Item::from_words(item));
            Flow::Call
        }
        None => go_on_in(machine, Phase::Written),
    }
}

/// The class of a disjunction that has been probed.
fn class_of(heap: &Heap, item: Item) -> Class {
    let Kind::Clauses { recursive } = item.kind(heap) else { return Class::Finite };
    let known = item.drivers(heap).filter(|(_, term)| !term.is_variable());
    let driven = known.fold(0, |driven, (clauses, _)| driven | clauses);
    match item.clauses & recursive {
        0 => Class::Finite,
        recursive if recursive & !driven == 0 => Class::Ready,
        _ => Class::Unready,
    }
}

impl Schedule {
    fn at<'m>(self, label: u32) -> Task<'m> {
        let words =
            [self.queue.to_word(), Word::from_bits(self.picks), Word::from_bits(self.patience)];
        Task::new(Code::Static(&SCHEDULING), label, 0, words)
    }

    pub fn idle<'m>(self) -> Task<'m> {
        self.at(IDLE)
    }

    fn examine(self, machine: &mut Machine<'_>, item: Item) -> Flow {
        let heap = &machine.store.heap;
        match item.kind(heap) {
            Kind::Call => self.run(machine, item),
            Kind::Search => self.leave(machine, item, (Class::Search, 0), &[]),
            Kind::Values { .. } if item.drivers(heap).any(|(_, term)| !term.is_variable()) => {
                let flow = self.run(machine, item);
                machine.task.label = 0;
                flow
            }
            Kind::Values { count: u32::MAX } => self.leave(machine, item, (Class::Unready, 0), &[]),
            Kind::Values { count } => self.leave(machine, item, (Class::Finite, count), &[]),
            Kind::Clauses { .. } if class_of(heap, item) == Class::Unready => {
                self.leave(machine, item, (Class::Unprobed, 0), &[])
            }
            Kind::Clauses { .. } => self.probe(machine, item),
        }
    }

    /// Drops the clauses that fail before any call. The others depend on what they bind.
    fn probe(self, machine: &mut Machine<'_>, item: Item) -> Flow {
        let task = item.task(machine);
        let mut changed = [Word::NIL; MOST_WATCHED];
        let mut changes = 0;
        let mut clauses = item.clauses;
        let mut untried = item.clauses;
        // The last clause is run in earnest if it is the only one, so a debugger sees why it fails.
        while untried != 0 && !clauses.is_power_of_two() {
            let clause = 1 << untried.trailing_zeros();
            untried &= !clause;
            let task = Task { remaining: clause, ..task.clone() };
            let verdict = machine.trial(task, Phase::Probing, &mut |_| {}, &mut |machine, mark| {
                for variable in machine.store.heap.changed_since(mark) {
                    if changes < MOST_WATCHED && !changed[..changes].contains(&variable) {
                        changed[changes] = variable;
                        changes += 1;
                    }
                }
            });
            if verdict == Verdict::Fails {
                clauses &= !clause;
            }
        }
        let mut item = item;
        item.clauses = clauses;
        if clauses.is_power_of_two() {
            return self.run(machine, item);
        }
        let class = class_of(&machine.store.heap, item);
        let width = if class == Class::Finite { clauses.count_ones() } else { 0 };
        self.leave(machine, item, (class, width), &changed[..changes])
    }

    /// Leaves `item` in the queue, until its turn comes or a driver or one of `watched` is bound.
    fn leave(
        mut self,
        machine: &mut Machine<'_>,
        item: Item,
        (class, width): (Class, u32),
        watched: &[Word],
    ) -> Flow {
        let heap = &mut machine.store.heap;
        let goal = Pending::new(heap, item.to_words());
        let mut terms = [Word::NIL; MOST_WATCHED];
        let mut count = 0;
        let drivers = item.drivers(heap).map(|(_, term)| term);
        for term in drivers.chain(watched.iter().map(|&term| heap.walk(term))) {
            if term.is_variable()
                && !heap.is_outer(term)
                && count < MOST_WATCHED
                && !terms[..count].contains(&term)
            {
                terms[count] = term;
                count += 1;
            }
        }
        terms[..count].iter().for_each(|&variable| goal.watch(heap, variable));
        let key =
            Key { rank: (class as u64) << CLASS_SHIFT | u64::from(width), age: item.age(heap) };
        self.queue.push(heap, key, goal);
        machine.task = self.idle();
        Flow::Jump
    }

    fn run(mut self, machine: &mut Machine<'_>, item: Item) -> Flow {
        self.picks += 1;
        machine.push_frame(self.at(RETURNED), 1);
        let _ = go_on_in(machine, Phase::Following);
        item.take_up(machine);
        Flow::Jump
    }
}
