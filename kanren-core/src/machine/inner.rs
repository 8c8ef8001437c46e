//! A search inside a goal: negation, `findall!` and the aggregates.
//!
//! The inner search runs behind a fence, which is a fallback that gives the result once the search
//! is exhausted. If it binds or constrains a variable from outside the fence, it is abandoned, and
//! starts again when that variable has been bound outside.

use super::meter::Charge;
use super::rows::RowSet;
use super::{Alternative, Code, Flow, Keep, Machine, Program, Shared, Site, Task};
use crate::constraint::{Exporter, Record};
use crate::error::Error;
use crate::logic::Shape;
use crate::word::Word;
use std::cell::RefCell;

/// What becomes of an inner search's answers.
#[derive(Clone, Copy)]
pub enum Gather {
    /// There must be none.
    Nothing,
    /// Their number.
    Count,
    /// The list of them.
    List,
    /// The list of them, without repeats.
    Distinct,
    /// What this function makes of them; `None` is failure.
    Reduce(fn(&mut Machine<'_>, &[Word]) -> Option<Word>),
}

struct Found {
    exporter: Exporter,
    rows: RowSet,
    count: i64,
    charge: Charge,
}

struct InnerSearch<'m> {
    gather: Gather,
    /// The type of the template, whose values are gathered.
    shape: &'static Shape,
    result: Word,
    /// Where the obligations of the inner search begin.
    since: u32,
    restart: Task<'m>,
    site: Site,
    named: Vec<Word>,
    found: RefCell<Found>,
}

const CONCLUDE: u32 = 0;
const COMPLETE: u32 = 1;
const COLLECT: u32 = 2;

impl<'m> Machine<'m> {
    /// Makes the goal that starts next an inner search, and returns the variable whose values are
    /// gathered. The running code comes to the same point again from `restart`, with `words`.
    pub fn search_inside<const N: usize>(
        &mut self,
        (gather, shape, result): (Gather, &'static Shape, Word),
        (site, named): (&'static str, &[Word]),
        (restart, words): (u32, [Word; N]),
    ) -> Word {
        let (since, restart) =
            (self.store.heap.registers.obligations, self.later(restart, 0, words));
        let exporter = Exporter::inside(self.store.heap.next_ordinal(), self.max_bytes);
        let found = RefCell::new(Found {
            exporter,
            rows: RowSet::default(),
            count: 0,
            charge: self.extras().meter.open(),
        });
        let search = InnerSearch {
            gather,
            shape,
            result,
            since,
            restart,
            site: Site(site),
            named: named.to_vec(),
            found,
        };
        let code = Code::Shared(Shared::new(search, Vec::new()));
        self.push_choice(Task::new(code.clone(), CONCLUDE, 0, []), Alternative::Fence);
        self.store.heap.raise_fence();
        let ([index, level], template) = (self.latest_fallback(), self.fresh());
        self.push_frame(Task::new(code, COMPLETE, 0, [index, level, template]), 1);
        template
    }

    /// Abandons the inner search if it has touched an outer variable.
    pub(super) fn keep_to_fence(&mut self) -> Option<Flow> {
        let trespasses = self.store.heap.trespasses();
        if trespasses.is_empty() {
            return None;
        }
        self.extras().message = trespasses;
        let flow = self.escape();
        let _ = self.give_up();
        Some(flow)
    }
}

impl Program for InnerSearch<'_> {
    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        match machine.label() {
            CONCLUDE => self.conclude(machine),
            COMPLETE if machine.store.heap.registers.obligations != self.since => {
                machine.then(COLLECT, 1, machine.words::<3>());
                machine.complete(machine.word(2), self.since)
            }
            _ => self.collect(machine),
        }
    }
}

impl<'a> InnerSearch<'a> {
    fn collect(&self, machine: &mut Machine<'_>) -> Flow {
        if let Some(error) = machine.undecided(self.since) {
            machine.store.raise(error);
            return Flow::Fail;
        }
        // An answer whose constraints may not hold proves nothing, and cannot be counted.
        let is_open = |record| matches!(record, Record::Propagator { constraint, .. } if machine.store.heap.reader().first_variable(constraint).is_some());
        if matches!(self.gather, Gather::Nothing | Gather::Count)
            && machine.store.obligations(self.since).any(is_open)
        {
            machine.store.raise(Error::Undecided {
                goal: self.site.text(),
                variable: None,
                location: self.site.location(),
            });
            return Flow::Fail;
        }
        let template = machine.word(2);
        let Found { exporter, rows, count, charge } = &mut *self.found.borrow_mut();
        *count += 1;
        match self.gather {
            Gather::Nothing => return machine.commit(machine.words(), Keep::Nothing),
            Gather::Count => {}
            _ => match exporter.export(
                &mut machine.store,
                &[(template, self.shape)],
                Some(self.since),
            ) {
                Some(row) if matches!(self.gather, Gather::Distinct) => _ = rows.insert(row),
                Some(row) => rows.rows.push(row),
                None => {}
            },
        }
        charge.set(rows.bytes());
        Flow::Fail
    }

    fn conclude<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        'a: 'm,
    {
        let blocked = std::mem::take(&mut machine.extras().message);
        if !blocked.is_empty() {
            return machine.wait_for_any(self.restart.clone(), self.site, &self.named, &blocked);
        }
        let Found { rows: RowSet { rows, .. }, count, .. } = &*self.found.borrow();
        let mut items = Vec::with_capacity(rows.len());
        for index in 0..rows.len() {
            let item = machine.fresh();
            if !machine.store.import(rows.get(index), &[item], &mut Vec::new()) {
                return Flow::Fail;
            }
            items.push(machine.walk(item));
        }
        let result = match self.gather {
            Gather::Nothing => (*count == 0).then_some(self.result),
            Gather::Count => Some(Word::small_integer(*count)),
            Gather::List | Gather::Distinct => Some(machine.store.list(&items)),
            Gather::Reduce(reduce) => {
                // An item that is unknown because of an outer variable may yet become known.
                let unknown =
                    items.iter().find_map(|&item| machine.store.heap.reader().first_variable(item));
                if let Some(variable) = unknown {
                    return machine.wait_for_any(
                        self.restart.clone(),
                        self.site,
                        &self.named,
                        &[variable],
                    );
                }
                reduce(machine, &items)
            }
        };
        if result.is_some_and(|result| machine.unify(self.result, result)) {
            Flow::Succeed
        } else {
            Flow::Fail
        }
    }
}
