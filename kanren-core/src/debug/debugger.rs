//! The observer behind every debugging method.

use super::explain::{Failure, Failures, Proof};
use super::history::{Call, Deed, History, Place, ROOT, Typed};
use super::proofs::{named, print_call, print_gathered, proofs};
use super::trace::Reporter;
use crate::answer::{print_constraints, print_terms};
use crate::collecting::CollectVec;
use crate::error::Location;
use crate::machine::{End, Machine, Observer, Sighting};
use crate::site::Site;
use crate::trace_event::{Event, Port, Sink};
use crate::word::Word;
use rustc_hash::FxHashMap;
use std::sync::Arc;

#[derive(Default)]
pub(crate) struct Debugger {
    pub(super) reporter: Reporter,
    /// Whether proofs or failures are wanted.
    pub(super) explains: bool,
    pub(super) failures: Option<Failures>,
    history: History,
    tables: FxHashMap<usize, Table>,
    table_bytes: usize,
}

struct Table {
    /// Where it was first asked for.
    place: Place,
    /// The first proof of each row.
    proofs: FxHashMap<Vec<Word>, Arc<[Proof]>>,
}

fn latest(machine: &Machine<'_>) -> u32 {
    machine.store.heap.registers.note
}

impl Debugger {
    /// The proofs of the calls that the running branch has made.
    pub(super) fn proofs(&self, machine: &Machine<'_>) -> Vec<Proof> {
        proofs(machine, self.history.deeds(latest(machine)))
    }

    fn place(&self, machine: &Machine<'_>) -> Place {
        self.history.get(latest(machine)).place
    }

    fn note(&mut self, machine: &mut Machine<'_>, deed: Deed, place: Place) {
        self.history.add(&mut machine.store.heap.registers.note, deed, place);
    }

    /// Notes something that counts as a finished call.
    fn note_premise(&mut self, machine: &mut Machine<'_>, deed: Deed) {
        let place = self.place(machine);
        self.note(machine, deed, Place { position: place.position.after_call(), ..place });
    }

    fn step(&mut self, machine: &mut Machine<'_>, sink: &mut Sink<'_>) {
        let Some(relation) = machine.task.code.relation() else { return };
        self.reporter.count_step(relation);
        if machine.label() != 0 || !(self.explains || self.reporter.watches(relation)) {
            return;
        }
        let arguments = machine.arguments(relation);
        let printed =
            self.reporter.is_traced(relation).then(|| print_terms(&machine.store, &arguments));
        self.reporter.pass(Port::Call, relation, printed.clone(), sink);
        let outside = self.place(machine);
        let call = Call { relation, arguments, printed, level: machine.level(), outside };
        self.note(
            machine,
            Deed::Call(call),
            Place { position: outside.position.inside_call(), ..outside },
        );
    }

    /// Several calls end at once if each is the last goal of the one before.
    fn finish_calls(&mut self, machine: &mut Machine<'_>, sink: &mut Sink<'_>) {
        while let Deed::Call(call) = &self.history.get(self.place(machine).open_call).deed
            && call.level >= machine.level()
        {
            let Call { relation, outside, .. } = *call;
            let printed =
                call.printed.as_ref().map(|_| print_terms(&machine.store, &call.arguments));
            self.reporter.pass(Port::Answer, relation, printed.clone(), sink);
            let place = Place { position: outside.position.after_call(), ..outside };
            self.note(machine, Deed::Answer { relation, printed }, place);
        }
    }

    /// Offers a failure of the running branch. Without a `location` it is put at the open call.
    fn fail(
        &mut self,
        machine: &Machine<'_>,
        goal: &str,
        location: Option<Location>,
        values: &dyn Fn() -> Vec<(&'static str, String)>,
    ) {
        let place = self.place(machine);
        let Some(failures) = self.failures.as_mut().filter(|_| !place.is_negated) else { return };
        let location = location.or(match &self.history.get(place.open_call).deed {
            Deed::Call(call) => Some(call.relation.location()),
            _ => None,
        });
        failures.consider(place.position.rank(), goal, location, || {
            Failure::new(goal, location, values())
        });
    }

    /// Where the running goal was called, if that was by name.
    fn call_site(&self, machine: &Machine<'_>) -> Option<Site> {
        match self.history.get(latest(machine)).deed {
            Deed::Written(site, code) if code == machine.task.code.address() => Some(site),
            _ => None,
        }
    }

    /// Offers the failure of a goal that has searched inside itself, and so has come further than
    /// anything that failed in that search.
    fn fail_after_search(&mut self, machine: &Machine<'_>, failure: Failure) {
        let place = self.place(machine);
        let Some(failures) = self.failures.as_mut().filter(|_| !place.is_negated) else { return };
        let progress = place.position.after_call().rank();
        failures.consider(progress, &failure.goal.clone(), failure.location, || failure);
    }

    fn missing_fact(&mut self, machine: &Machine<'_>, row: Typed) {
        let (goal, location) = match self.call_site(machine) {
            Some(site) => {
                (format!("a look-up in the facts `{}`", site.text()), Some(site.location()))
            }
            None => ("a look-up in a table of facts".to_owned(), None),
        };
        let values = || vec![("the row", print_terms(&machine.store, &[row]).concat())];
        self.fail(machine, &goal, location, &values);
    }

    fn counterexample(&mut self, machine: &Machine<'_>, site: Site, outer: &[Typed]) {
        let place = self.place(machine);
        let Some(failures) = self.failures.as_mut().filter(|_| place.is_negated) else { return };
        let deeds = || {
            self.history.deeds(latest(machine)).take_while(|deed| !matches!(deed, Deed::Negation))
        };
        // It has come further than anything that failed inside it.
        let progress = place.position.after_call().rank();
        failures.consider(progress, site.text(), Some(site.location()), || {
            let mut values = named(machine, site, outer);
            for deed in deeds() {
                if let Deed::Quantified(site, variables) = deed {
                    values.extend(named(machine, *site, variables));
                }
            }
            // `forall!` is two negations, which are written as one.
            let is_own_half =
                |deed: &Deed| matches!(deed, Deed::Negated(own, _) if own.text() == site.text());
            let counterexample = proofs(machine, deeds().filter(|deed| !is_own_half(deed)))
                .iter()
                .map(Proof::with_table)
                .collect_vec();
            Failure { counterexample, ..Failure::new(site.text(), Some(site.location()), values) }
        });
    }

    fn table_answer(&mut self, machine: &Machine<'_>, table: usize, row: &[Word]) {
        /// An estimate of what a row's proof takes.
        const PROOF_BYTES: usize = 256;
        if self.tables.get(&table).is_some_and(|table| !table.proofs.contains_key(row)) {
            let proofs = self.proofs(machine).into();
            self.tables
                .entry(table)
                .and_modify(|table| _ = table.proofs.insert(row.to_vec(), proofs));
            self.table_bytes += PROOF_BYTES;
        }
    }

    /// What only proofs and failures need.
    fn explain(&mut self, machine: &mut Machine<'_>, sighting: Sighting<'_>) {
        let place = self.place(machine);
        match sighting {
            Sighting::Written(site) => {
                self.note(machine, Deed::Written(site, machine.task.code.address()), place)
            }
            Sighting::Clash(site, terms, shape) => {
                let typed = || terms.iter().map(|&term| (term, shape)).collect_vec();
                self.fail(machine, site.text(), Some(site.location()), &|| {
                    named(machine, site, &typed())
                });
            }
            Sighting::Rejection => {
                self.fail(machine, "a constraint that was posted earlier", None, &Vec::new)
            }
            Sighting::Unsatisfiable { since } if self.failures.is_some() => {
                let constraints = print_constraints(&mut machine.store, None, since);
                // Exclusions print only on the unknowns of an answer.
                let goal = match constraints.as_str() {
                    "" => {
                        "the search for values of a finite type that satisfy every `!=`".to_owned()
                    }
                    open => format!("the search for values that satisfy `{open}`"),
                };
                self.fail_after_search(
                    machine,
                    Failure::new(&goal, Some(machine.origin), Vec::new()),
                );
            }
            Sighting::Aggregate { site, outer, value } if self.failures.is_some() => {
                let mut values = named(machine, site, outer);
                values.push(("its value", print_gathered(machine, &value)));
                self.fail_after_search(
                    machine,
                    Failure::new(site.text(), Some(site.location()), values),
                );
            }
            Sighting::Unsatisfiable { .. } | Sighting::Aggregate { .. } => {}
            Sighting::Fact { row, is_found: true } => {
                self.note_premise(machine, Deed::Fact(row, self.call_site(machine)))
            }
            Sighting::Fact { row, .. } => self.missing_fact(machine, row),
            Sighting::Negation => {
                let position = place.position.inside_call();
                self.note(
                    machine,
                    Deed::Negation,
                    Place { position, is_negated: !place.is_negated, ..place },
                );
            }
            Sighting::Quantified(site, variables) => {
                self.note(machine, Deed::Quantified(site, variables.to_vec()), place);
            }
            Sighting::Counterexample(site, outer) => self.counterexample(machine, site, outer),
            Sighting::Negated(site, outer) => {
                self.note_premise(machine, Deed::Negated(site, outer.to_vec()))
            }
            Sighting::PutOff(goal) => {
                let after = Place { position: place.position.after_call(), ..place };
                self.note(machine, Deed::PutOff(goal), after);
            }
            Sighting::TakenUp { goal, note } => {
                self.note(machine, Deed::TakenUp(goal), place);
                if let Deed::Written(site, code) = self.history.before(note).deed {
                    self.note(machine, Deed::Written(site, code), place);
                }
            }
            Sighting::SetDown => self.note_premise(machine, Deed::SetDown),
            Sighting::NewTable(table) => {
                let place = Place { open_call: ROOT, ..place };
                self.tables.insert(table, Table { place, proofs: FxHashMap::default() });
            }
            Sighting::Filling(table) => {
                let place = self.tables.get(&table).map_or(Place::START, |table| table.place);
                self.note(machine, Deed::Start, place);
            }
            Sighting::TableAnswer(table, row) => self.table_answer(machine, table, row),
            Sighting::TableRow(table, row) => {
                let proofs = self.tables.get(&table).and_then(|table| table.proofs.get(row));
                self.note_premise(machine, Deed::TableRow(proofs.cloned().unwrap_or_default()));
            }
            Sighting::EmptyTable => {
                let call =
                    machine.task.code.relation().map(|relation| {
                        print_call(machine, relation, &machine.arguments(relation))
                    });
                self.fail(machine, &call.unwrap_or_default(), None, &Vec::new);
            }
            Sighting::Step | Sighting::Return | Sighting::Cut { .. } => {}
        }
    }
}

impl Observer for Debugger {
    fn see(&mut self, machine: &mut Machine<'_>, sighting: Sighting<'_>, sink: &mut Sink<'_>) {
        match sighting {
            Sighting::Step => self.step(machine, sink),
            Sighting::Return => self.finish_calls(machine, sink),
            Sighting::Cut { back_to } if back_to != latest(machine) => {
                self.note(machine, Deed::Cut { back_to }, self.place(machine));
            }
            sighting if self.explains => self.explain(machine, sighting),
            _ => {}
        }
    }

    fn hold(&mut self, note: u32) {
        self.history.hold(note);
    }

    fn release(&mut self, note: u32, end: End, sink: &mut Sink<'_>) {
        self.history.release(note, end, &mut |deed| match deed {
            Deed::Call(call) => self.reporter.pass(Port::Fail, call.relation, call.printed, sink),
            Deed::Answer { relation, printed } => {
                self.reporter.pass(Port::Retry, relation, printed, sink)
            }
            _ => {}
        });
    }

    fn bytes(&self) -> usize {
        self.history.bytes() + self.table_bytes
    }
}

/// `trace_vars!`
pub fn trace_variables(machine: &mut Machine<'_>, site: &'static str, terms: &[Typed]) {
    if machine.store.heap.phase().is_trial() {
        return;
    }
    let site = Site(site);
    let arguments = named(machine, site, terms)
        .into_iter()
        .map(|(name, value)| format!("{name} = {value}"))
        .collect_vec();
    let event = Event {
        port: Port::Variables,
        name: site.text().to_owned(),
        arguments,
        location: site.location(),
    };
    match machine.watch.as_mut().and_then(|watch| watch.sink.as_mut()) {
        Some(sink) => sink(&event),
        None => eprintln!("{event}"),
    }
}
