//! A search inside a goal: negation, `findall!` and the aggregates.
//!
//! The inner search runs behind a fence, which is a fallback that gives the result once the search
//! is exhausted. If it binds or constrains a variable from outside the fence, it is abandoned, and
//! starts again when that variable has been bound outside.

use super::completion::{complete, undecided_constraints};
use super::counting::{self, Extent};
use super::meter::{Charge, Meter};
use super::reordering;
use super::row_set::RowSet;
use super::waiting::{Wait, undecided_goal, wait_for_any};
use crate::answer::print_constraints;
use crate::collecting::CollectVec;
use crate::constraint::numeric::is_discrete;
use crate::constraint::portable::{Exporter, import};
use crate::error::Error;
use crate::heap::{Layout, Phase};
use crate::logic::{Form, Shape};
use crate::machine::{Alternative, Code, Definition, Fallback, Flow, Machine, Program, Role};
use crate::machine::{Gathered, Shared, Sighting, TASK_WORDS, Task};
use crate::site::Site;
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
    /// Their sum, if it is of their type.
    Sum,
    /// Their sum as an operand, which may pass their type.
    OperandSum,
    /// What this function makes of them; `None` is failure.
    Reduce(fn(&mut Machine<'_>, &[Word]) -> Option<Word>),
}

/// An inner search, as compiled code describes it.
pub struct Inner<'a> {
    /// What becomes of its answers.
    pub gather: Gather,
    /// The type of the template, whose values are gathered.
    pub shape: &'static Shape,
    /// What the result is unified with.
    pub result: Word,
    /// Where it is written.
    pub site: &'static str,
    /// The variables from outside that the site names.
    pub named: &'a [(Word, &'static Shape)],
    /// All the terms from outside that it has to do with, if those are known.
    pub reach: Option<&'a [Word]>,
}

struct Found {
    exporter: Exporter,
    rows: RowSet,
    count: u128,
    /// The outer variables that it has been abandoned for.
    blocked_by: Vec<Word>,
    charge: Charge,
}

/// The words of its frame are its fallback and its template.
struct InnerSearch<'m> {
    gather: Gather,
    shape: &'static Shape,
    result: Word,
    /// Where the obligations of the inner search begin.
    since: u32,
    restart: Task<'m>,
    site: Site,
    named: Vec<(Word, &'static Shape)>,
    reach: Option<Vec<Word>>,
    found: RefCell<Found>,
}

/// What an item of the result takes beside its term: a variable, a pair and a place in a vector.
const BYTES_PER_ITEM: usize = size_of::<[Word; 4]>();

const CONCLUDE: u32 = 0;
const COMPLETE: u32 = 1;
const COLLECT: u32 = 2;
const BLOCKED: u32 = 3;

/// Makes the goal that starts next an inner search, and returns the variable whose values are
/// gathered. The running code comes to the same point again from the label `restart`, with `words`.
pub fn search_inside<const N: usize>(
    machine: &mut Machine<'_>,
    inner: Inner<'_>,
    restart: u32,
    words: [Word; N],
) -> Word {
    if machine.store.heap.phase() == Phase::Surveying {
        return machine.fresh();
    }
    let restart = machine.later(restart, 0, words);
    begin(machine, inner, restart)
}

fn begin<'m>(machine: &mut Machine<'m>, inner: Inner<'_>, restart: Task<'m>) -> Word {
    let compares_rows = matches!(inner.gather, Gather::Distinct | Gather::Reduce(_));
    let layout = if compares_rows { Layout::Canonical } else { Layout::Quick };
    let found = Found {
        exporter: Exporter::inside(machine.store.heap.next_ordinal(), layout, machine.max_bytes),
        rows: RowSet::default(),
        count: 0,
        blocked_by: Vec::new(),
        charge: machine.state::<Meter>().open(),
    };
    let search = InnerSearch {
        gather: inner.gather,
        shape: inner.shape,
        result: inner.result,
        since: machine.store.heap.registers.obligations,
        restart,
        site: Site(inner.site),
        named: inner.named.to_vec(),
        reach: inner.reach.map(<[Word]>::to_vec),
        found: RefCell::new(found),
    };
    let code = Code::Shared(Shared::new(search, Vec::new()));
    machine.push_choice(Task::new(code.clone(), CONCLUDE, 0, []), Alternative::Fence);
    machine.store.heap.raise_fence();
    machine.store.heap.registers.is_testing = false;
    if let Gather::Nothing = inner.gather {
        machine.observe(|_| Sighting::Negation);
    }
    let [index, level] = machine.latest_fallback().to_words();
    let template = if let Gather::Nothing = inner.gather { Word::NIL } else { machine.fresh() };
    machine.push_frame(Task::new(code, COMPLETE, 0, [index, level, template]), 1);
    if machine.is_reordering() {
        let can_reorder = is_free_of_order(machine, &inner);
        reordering::enter_inner_search(machine, can_reorder);
    } else if machine.is_drawing() {
        machine.store.heap.set_phase(Phase::Written);
    }
    template
}

/// A list has the order of the search, and in another order it might wait for an outer variable
/// that it does not need.
fn is_free_of_order(machine: &Machine<'_>, inner: &Inner<'_>) -> bool {
    let reader = machine.store.heap.reader();
    let is_known = |&term: &Word| term == inner.result || reader.first_variable(term).is_none();
    !matches!(inner.gather, Gather::List | Gather::Distinct)
        && inner.reach.is_some_and(|reach| reach.iter().all(is_known))
}

/// Abandons the inner search if it has touched an outer variable.
pub(super) fn keep_to_fence(machine: &mut Machine<'_>) -> Option<Flow> {
    let trespasses = machine.store.heap.trespasses();
    (!trespasses.is_empty()).then(|| wait_outside(machine, &trespasses))
}

/// Abandons the inner search until one of these outer variables is bound.
pub(crate) fn wait_outside(machine: &mut Machine<'_>, variables: &[Word]) -> Flow {
    machine.store.forget_pending();
    let variables = machine.store.heap.list(variables);
    machine.interrupt(variables)
}

impl Program for InnerSearch<'_> {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&const { Definition::own(Role::Glue, |_| Flow::Fail) })
    }

    fn handler(&self) -> Option<u32> {
        Some(BLOCKED)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        match machine.label() {
            CONCLUDE => self.conclude(machine),
            BLOCKED => self.block(machine),
            COMPLETE if machine.store.heap.registers.obligations != self.since => {
                machine.then(COLLECT, 1, machine.words::<3>());
                complete(machine, machine.word(2), self.since)
            }
            _ => self.collect(machine),
        }
    }
}

impl<'a> InnerSearch<'a> {
    fn block(&self, machine: &mut Machine<'_>) -> Flow {
        // The list is read as it is, since its variables are bound on this branch.
        let [index, level, .., mut list] = machine.words::<TASK_WORDS>();
        let blocked_by = &mut self.found.borrow_mut().blocked_by;
        while list != Word::NIL {
            blocked_by.push(machine.field(list, 0));
            list = machine.field(list, 1);
        }
        machine.abort(Fallback::from_words([index, level]))
    }

    fn collect(&self, machine: &mut Machine<'_>) -> Flow {
        let [index, level, template] = machine.words();
        let extent = match self.gather {
            Gather::Nothing | Gather::List | Gather::Distinct => Extent::Values(1),
            gather => {
                let wants_values = !matches!(gather, Gather::Count);
                counting::extent(&mut machine.store, template, self.shape, wants_values)
            }
        };
        if let Extent::DependsOn(variable, shape) = extent {
            machine.then(COMPLETE, 1, [index, level, template]);
            return counting::try_values(machine, variable, shape);
        }
        let Found { exporter, rows, count, charge, .. } = &mut *self.found.borrow_mut();
        match self.count_with(machine, *count, extent) {
            Ok(sum) => *count = sum,
            Err(error) => {
                machine.store.raise(error);
                return Flow::Fail;
            }
        }
        let terms = [(template, self.shape)];
        match self.gather {
            Gather::Nothing => {
                machine.observe(|_| Sighting::Counterexample(self.site, &self.named));
                return machine.abort(Fallback::from_words([index, level]));
            }
            Gather::Count => {}
            _ => match exporter.export(&mut machine.store, &terms, Some(self.since)) {
                Some(row) if matches!(self.gather, Gather::Distinct) => _ = rows.insert(row),
                Some(row) => rows.rows.push(row),
                None => {}
            },
        }
        // All the rows come back into the heap in one step, so there must be room for them twice.
        let pasted = rows.rows.bytes() + rows.rows.len() * BYTES_PER_ITEM;
        charge.set(rows.bytes() + pasted + exporter.bytes());
        Flow::Fail
    }

    /// Adds the answer that the machine holds to `count`, unless it is not sure to be one.
    fn count_with(
        &self,
        machine: &mut Machine<'_>,
        count: u128,
        extent: Extent,
    ) -> Result<u128, Error> {
        if machine.store.heap.registers.obligations != self.since
            && let Some(error) = undecided_goal(machine, self.since).or_else(|| {
                undecided_constraints(
                    machine,
                    self.since,
                    self.site.keyword(),
                    self.site.location(),
                )
            })
        {
            return Err(error);
        }
        match extent {
            Extent::Values(values) if count.saturating_add(values) <= usize::MAX as u128 => {
                Ok(count + values)
            }
            _ => {
                let template = Some((machine.word(2), self.shape));
                Err(Error::Undecided {
                    goal: self.site.keyword(),
                    variable: None,
                    location: self.site.location(),
                    constraints: Some(print_constraints(&mut machine.store, template, self.since)),
                })
            }
        }
    }

    fn conclude<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        'a: 'm,
    {
        let Found { rows: RowSet { rows, .. }, count, blocked_by, .. } =
            &mut *self.found.borrow_mut();
        if !blocked_by.is_empty() {
            return self.wait(machine, blocked_by);
        }
        // Of values that tie or cannot be compared, the first to be found must not win.
        if matches!(self.gather, Gather::Reduce(_))
            && !matches!(self.shape.form, Form::Integer { .. })
        {
            rows.sort(machine.store.heap.reader());
        }
        let mut items = Vec::with_capacity(rows.len());
        for index in 0..rows.len() {
            let item = machine.fresh();
            if !import(&mut machine.store, rows.get(index), &[item], &mut Vec::new()) {
                return Flow::Fail;
            }
            items.push(machine.walk(item));
        }
        // An item that is unknown because of an outer variable may yet become known.
        if !matches!(self.gather, Gather::List | Gather::Distinct)
            && let Some(variable) =
                items.iter().find_map(|&item| machine.store.heap.reader().first_variable(item))
        {
            return self.wait(machine, &[variable]);
        }
        machine.has_used_order |= matches!(self.gather, Gather::List | Gather::Distinct);
        let result = match self.gather {
            Gather::Nothing if *count == 0 => {
                machine.observe(|_| Sighting::Negated(self.site, &self.named));
                Some(self.result)
            }
            Gather::Nothing => None,
            Gather::Count => Some(machine.store.heap.integer((*count as i128).into())),
            Gather::List | Gather::Distinct => Some(machine.store.heap.list(&items)),
            Gather::Sum => machine.store.solver().total(&items, self.shape.form, false),
            Gather::OperandSum => machine.store.solver().total(&items, self.shape.form, true),
            Gather::Reduce(reduce) => reduce(machine, &items),
        };
        if result.is_some_and(|result| machine.unify(self.result, result)) {
            return Flow::Succeed;
        }
        let value = match (self.gather, result) {
            (Gather::Nothing, _) => return Flow::Fail,
            (Gather::Count, _) => Gathered::Count(*count),
            (Gather::List | Gather::Distinct, _) => Gathered::Items(&items, self.shape),
            (Gather::Sum | Gather::OperandSum, None) => Gathered::TooLarge(&items, self.shape),
            (_, None) => Gathered::Nothing,
            // Only `sorted_set!` makes something other than an item of the items.
            (Gather::Reduce(_), Some(result)) if !items.contains(&result) => {
                items = machine.store.heap.items(result).unwrap_or_default();
                Gathered::Items(&items, self.shape)
            }
            (_, Some(result)) => Gathered::One((result, self.shape)),
        };
        machine.observe(|_| Sighting::Aggregate { site: self.site, outer: &self.named, value });
        Flow::Fail
    }

    fn wait<'m>(&self, machine: &mut Machine<'m>, variables: &[Word]) -> Flow
    where
        'a: 'm,
    {
        // The arithmetic that comes next would otherwise hold the sum to its type.
        if matches!(self.gather, Gather::OperandSum) && is_discrete(self.shape.form) {
            let unbounded = machine.store.solver().intermediate();
            let unbounded = machine.store.solver().wrap(unbounded, self.shape.form);
            machine.unify(self.result, unbounded);
        }
        let named: Vec<Word> = self.named.iter().map(|&(word, _)| word).collect_vec();
        let wait = Wait { site: self.site, named: &named, reach: self.reach.as_deref() };
        wait_for_any(machine, &self.restart, wait, variables)
    }
}
