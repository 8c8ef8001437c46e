//! Which ways of using tables a program meets when it runs, as its trace shows.

use crate::engine;
use crate::program::{Program, Table};
use crate::runs::MAX_STEPS;
use crate::scope::Typed;
use kanren::debug::{Event, Port};
use kanren::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

const BEST_RECURSION: &str = "recursion through a best value";
const OF_COMPLETE: &str = "an instance of a complete table";
const OF_INCOMPLETE: &str = "an instance of an incomplete table";
const LAZY_IN_TEST: &str = "a lazy table inside a test";
const LAZY_IN_PLAIN: &str = "a lazy table inside a plain one";

pub const SITUATIONS: [&str; 5] =
    [BEST_RECURSION, OF_COMPLETE, OF_INCOMPLETE, LAZY_IN_TEST, LAZY_IN_PLAIN];

defrel! {
    /// Comes just before a call of a tabled relation.
    pub fn calling<T: Typed>(_number: usize, _a: i32, _b: T, _caller: Option<usize>, _is_in_test: bool) {}

    /// Comes just before its clauses run.
    pub fn filling<T: Typed>(_number: usize, _a: i32, _b: T) {}
}

/// A call, with those of its arguments that are ground and that select a table.
#[derive(PartialEq)]
struct Key {
    number: usize,
    arguments: [Option<String>; 2],
}

impl Key {
    fn of(event: &Event, program: &Program) -> Key {
        let number: usize = event.arguments[0].parse().expect("the relation is known");
        let table = program.relations[number].table;
        let arguments = [0, 1].map(|index| {
            let is_result = matches!(table, Some(Table::Best(_, result)) if result == index);
            Some(event.arguments[1 + index].clone())
                .filter(|text| !is_result && !text.contains('_'))
        });
        Key { number, arguments }
    }

    fn covers(&self, other: &Key) -> bool {
        let mut pairs = self.arguments.iter().zip(&other.arguments);
        self.number == other.number && pairs.all(|(own, other)| own.is_none() || own == other)
    }
}

/// Errs towards too few: only what is certain counts.
pub fn situations(program: &Program) -> BTreeSet<&'static str> {
    let events = announcements(program);
    let is_fill = |event: &&Event| event.name == "filling";
    let fills: Vec<_> = events.iter().filter(is_fill).map(|e| Key::of(e, program)).collect();
    let table = |number: usize| program.relations[number].table;
    // The latest call into each cycle, whose table is incomplete while the cycle runs.
    let mut entries = BTreeMap::new();
    let mut met = BTreeSet::new();
    for event in events.iter().filter(|event| !is_fill(event)) {
        let key = Key::of(event, program);
        let caller = event.arguments[3].trim_matches(|c: char| !c.is_ascii_digit()).parse().ok();
        let is_instance = !fills.contains(&key) && fills.iter().any(|fill| fill.covers(&key));
        let is_lazy = table(key.number) == Some(Table::Lazy);
        let mut note = |situation, holds: bool| met.extend(holds.then_some(situation));
        note(LAZY_IN_TEST, is_lazy && event.arguments[4] == "true");
        note(LAZY_IN_PLAIN, is_lazy && caller.and_then(table) == Some(Table::Plain));
        let cycle = program.cycle_of(key.number);
        match cycle.filter(|cycle| caller.is_some_and(|caller| cycle.contains(&caller))) {
            Some(cycle) => {
                note(BEST_RECURSION, matches!(table(key.number), Some(Table::Best(..))));
                let is_plain = cycle.clone().all(|number| table(number) == Some(Table::Plain));
                let is_entered = entries.get(&cycle.start).is_some_and(|e: &Key| e.covers(&key));
                note(OF_INCOMPLETE, is_instance && is_plain && is_entered);
            }
            None => {
                note(OF_COMPLETE, is_instance && !is_lazy);
                entries.extend(cycle.map(|cycle| (cycle.start, key)));
            }
        }
    }
    met
}

/// There are none if the run was cut short, since a table might then have been about to be filled.
fn announcements(program: &Program) -> Vec<Event> {
    let counted = Program { is_counted: true, ..program.clone() };
    let mut events = Vec::new();
    let keep = |event: &Event| events.extend((event.port == Port::Call).then(|| event.clone()));
    // Depth-first, nothing comes between an announcement and its call.
    let query = engine::query(&counted).depth_first().max_steps(2 * MAX_STEPS);
    let has_ended = query.trace(&["calling", "filling"], keep).all(|item| item.is_ok());
    if has_ended { events } else { Vec::new() }
}
