//! The observer behind every debugging method.
//!
//! It brackets each call that it watches: a frame sees the call's answers, and markers among the
//! choices see the search come back to it. For proofs, each branch also keeps notes of the calls
//! that it has entered and left, among its obligations.

use super::explain::{Failure, Failures, Proof};
use super::position::Position;
use super::trace::{Event, Port, Statistics};
use crate::answer::print_terms;
use crate::constraint::Record;
use crate::error::Location;
use crate::logic::Shape;
use crate::machine::{
    Alternative, Definition, Flow, Machine, Observer, Sighting, Site, TableIndex, Task, code,
};
use crate::word::Word;
use rustc_hash::FxHashMap;
use std::sync::Arc;

type Sink<'a> = Box<dyn FnMut(&Event) + 'a>;

#[derive(Default)]
pub(crate) struct Debugger<'a> {
    pub sink: Option<Sink<'a>>,
    /// The relations that the sink is told of; all if there are none.
    pub traced: Vec<String>,
    pub statistics: Option<FxHashMap<Site, Statistics>>,
    pub takes_notes: bool,
    pub(super) failures: Option<Failures>,
    /// What notes and brackets name by number.
    relations: Vec<&'static Definition>,
    shapes: Vec<&'static Shape>,
    table_proofs: FxHashMap<TableIndex, Vec<Arc<[Proof]>>>,
    /// The relation that took the latest step of any.
    latest: Option<&'static Definition>,
}

/// A note is `[kind | number << 2 | cell << 32, terms]`, where the cell holds a [`Position`].
const ENTERED: u64 = 0;
const LEFT: u64 = 1;
const FACT: u64 = 2;
const TABLE_ROW: u64 = 3;

/// The labels of [`bracket`].
const PORTS: [Port; 3] = [Port::Answer, Port::Retry, Port::Fail];

/// Its words are `number | cell << 32`, where the cell holds the position after the call, and the
/// arguments. Its label is a port.
#[inline]
fn bracket(machine: &mut Machine<'_>) -> Flow {
    let port = PORTS[machine.label() as usize];
    machine.observe(|| Sighting::Bracket);
    if port == Port::Answer { Flow::Succeed } else { Flow::Fail }
}

fn number_in<T>(known: &mut Vec<&'static T>, item: &'static T) -> u64 {
    known.iter().position(|other| std::ptr::eq(*other, item)).unwrap_or_else(|| {
        known.push(item);
        known.len() - 1
    }) as u64
}

#[inline]
fn notes(machine: &Machine<'_>) -> impl Iterator<Item = [Word; 2]> {
    machine
        .store
        .obligations(0)
        .filter_map(|record| if let Record::Note(note) = record { Some(note) } else { None })
}

#[inline]
fn position(machine: &Machine<'_>) -> Position {
    notes(machine)
        .next()
        .map_or(Position::START, |[header, _]| Position::load(machine, header.bits() >> 32))
}

impl Debugger<'_> {
    #[inline]
    fn note(&self, machine: &mut Machine<'_>, kind: u64, number: u64, terms: Word) {
        if self.takes_notes {
            let from = position(machine);
            let reached = if kind == ENTERED { from.inside_call() } else { from.after_call() };
            let header = kind | number << 2 | reached.store(machine) << 32;
            machine.store.oblige(Record::Note([Word::from_bits(header), terms]));
        }
    }

    #[inline]
    fn is_traced(&self, relation: &Definition) -> bool {
        self.sink.is_some()
            && (self.traced.is_empty() || self.traced.iter().any(|name| name == relation.name()))
    }

    #[inline]
    fn counters(&mut self, relation: &'static Definition) -> Option<&mut Statistics> {
        let new = || Statistics::new(relation.name(), relation.location());
        Some(self.statistics.as_mut()?.entry(relation.site).or_insert_with(new))
    }

    #[inline]
    fn pass(
        &mut self,
        machine: &Machine<'_>,
        port: Port,
        relation: &'static Definition,
        arguments: Word,
    ) {
        if let Some(counters) = self.counters(relation) {
            counters.count(port);
        }
        if self.is_traced(relation)
            && let Some(sink) = &mut self.sink
        {
            let arguments = print_arguments(machine, relation, arguments);
            sink(&Event {
                port,
                name: relation.name().to_owned(),
                arguments,
                location: relation.location(),
            });
        }
    }

    #[inline]
    fn step(&mut self, machine: &mut Machine<'_>) {
        let Some(relation) = machine.task.code.relation() else { return };
        self.latest = Some(relation);
        if let Some(counters) = self.counters(relation) {
            counters.steps += 1;
        }
        let is_call = (machine.task.label, machine.task.remaining) == (0, 0);
        if !is_call || !(self.takes_notes || self.statistics.is_some() || self.is_traced(relation))
        {
            return;
        }
        let arguments: Vec<Word> =
            machine.arguments(relation).into_iter().map(|(word, _)| word).collect();
        let (number, arguments) =
            (number_in(&mut self.relations, relation), machine.spill(&arguments));
        self.pass(machine, Port::Call, relation, arguments);
        let reached =
            if self.takes_notes { position(machine).after_call().store(machine) } else { 0 };
        let words = [Word::from_bits(number | reached << 32), arguments];
        machine.push_frame(Task::new(code!(bracket), 0, 0, words), 1);
        if self.statistics.is_some() || self.is_traced(relation) {
            machine.push_choice(Task::new(code!(bracket), 2, 0, words), Alternative::Marker);
        }
        self.note(machine, ENTERED, number, arguments);
    }

    #[inline]
    fn bracket(&mut self, machine: &mut Machine<'_>) {
        let ([number, arguments], port) = (machine.words(), PORTS[machine.label() as usize]);
        let relation = self.relations[number.bits() as u32 as usize];
        self.pass(machine, port, relation, arguments);
        if port == Port::Answer {
            if self.is_traced(relation) {
                machine.push_choice(
                    Task::new(code!(bracket), 1, 0, [number, arguments]),
                    Alternative::Marker,
                );
            }
            if self.takes_notes {
                let header = LEFT | number.bits() >> 32 << 32;
                machine.store.oblige(Record::Note([Word::from_bits(header), Word::NONE]));
            }
        }
    }

    /// The proofs of the calls that the running branch has made.
    #[inline]
    pub fn proofs(&self, machine: &Machine<'_>) -> Vec<Proof> {
        // The notes come newest first, so a call's premises are gathered before the call is met.
        let mut levels: Vec<Vec<Proof>> = vec![Vec::new()];
        for [header, terms] in notes(machine) {
            let number = (header.bits() as u32 >> 2) as usize;
            let proof = match header.bits() % 4 {
                LEFT => {
                    levels.push(Vec::new());
                    continue;
                }
                TABLE_ROW => {
                    let stored = self
                        .table_proofs
                        .get(&TableIndex(number))
                        .and_then(|rows| rows.get(terms.bits() as usize));
                    levels.last_mut().into_iter().for_each(|level| {
                        level.extend(
                            stored.into_iter().flat_map(|proofs| proofs.iter().rev().cloned()),
                        )
                    });
                    continue;
                }
                FACT => Proof::new(
                    format!(
                        "fact {}",
                        print_terms(&machine.store, &[(terms, self.shapes[number])]).concat()
                    ),
                    None,
                    Vec::new(),
                ),
                _ => {
                    let (relation, mut premises) =
                        (self.relations[number], levels.pop().unwrap_or_default());
                    premises.reverse();
                    let goal = format!(
                        "{}({})",
                        relation.name(),
                        print_arguments(machine, relation, terms).join(", ")
                    );
                    Proof::new(goal, Some(relation.location()), premises)
                }
            };
            match levels.last_mut() {
                Some(level) => level.push(proof),
                None => levels.push(vec![proof]),
            }
        }
        levels.into_iter().flatten().rev().collect()
    }

    #[inline]
    fn fail(
        &mut self,
        machine: &Machine<'_>,
        goal: &str,
        location: Option<Location>,
        values: &dyn Fn() -> Vec<(&'static str, String)>,
    ) {
        let location = location.or(self.latest.map(|relation| relation.location()));
        if let Some(failures) = &mut self.failures {
            failures.consider(position(machine).rank(), goal, location, || {
                Failure::new(goal, location, values())
            });
        }
    }
}

#[inline]
fn print_arguments(machine: &Machine<'_>, relation: &Definition, arguments: Word) -> Vec<String> {
    let mut typed = Vec::new();
    for (index, shape) in relation.parameters.iter().enumerate() {
        typed.push((machine.field(arguments, index), shape()));
    }
    print_terms(&machine.store, &typed)
}

#[inline]
fn named(
    machine: &Machine<'_>,
    site: Site,
    terms: &[(Word, &'static Shape)],
) -> Vec<(&'static str, String)> {
    let mut named = Vec::new();
    for value in print_terms(&machine.store, terms) {
        named.push((site.name(named.len()).unwrap_or("_"), value));
    }
    named
}

impl<'a> Observer<'a> for Debugger<'a> {
    #[inline]
    fn see(&mut self, machine: &mut Machine<'_>, sighting: Sighting<'_>) {
        match sighting {
            Sighting::Step => self.step(machine),
            Sighting::Bracket => self.bracket(machine),
            Sighting::Clash(site, terms, shape) => {
                self.fail(machine, site.text(), Some(site.location()), &|| {
                    let mut typed = Vec::new();
                    terms.iter().for_each(|&term| typed.push((term, shape)));
                    named(machine, site, &typed)
                })
            }
            Sighting::Rejection => {
                self.fail(machine, "a constraint that was posted earlier", None, &Vec::new)
            }
            Sighting::Fact { row: (row, shape), is_found: true } => {
                let number = number_in(&mut self.shapes, shape);
                self.note(machine, FACT, number, row);
            }
            Sighting::Fact { row, .. } => {
                self.fail(machine, "a look-up in a table of facts", None, &|| {
                    vec![("the row", print_terms(&machine.store, &[row]).concat())]
                });
            }
            Sighting::TableAnswer(table) if self.takes_notes => {
                let proofs = self.proofs(machine).into();
                self.table_proofs.entry(table).or_default().push(proofs);
            }
            Sighting::TableAnswer(_) => {}
            Sighting::TableRow(table, row) => {
                self.note(machine, TABLE_ROW, table.0 as u64, Word::from_bits(row as u64))
            }
        }
    }

    #[inline]
    fn debugger(&mut self) -> &mut Debugger<'a> {
        self
    }
}

/// `trace_vars!`
#[inline]
pub fn trace_variables(
    machine: &mut Machine<'_>,
    site: &'static str,
    terms: &[(Word, &'static Shape)],
) {
    let site = Site(site);
    let arguments = named(machine, site, terms)
        .into_iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect();
    let event = Event {
        port: Port::Variables,
        name: site.text().to_owned(),
        arguments,
        location: site.location(),
    };
    match machine.observer.as_mut().and_then(|observer| observer.debugger().sink.as_mut()) {
        Some(sink) => sink(&event),
        None => eprintln!("{event}"),
    }
}
