//! Tasks that wait in the heap until a variable wakes them.

use super::reordering;
use crate::constraint::{lazy, waiting};
use crate::error::Error;
use crate::machine::{Code, Definition, Flow, Machine, Role, STORED_TASK_CELLS, State, Task, code};
use crate::site::Site;
use crate::word::Word;
use rustc_hash::FxHashMap;

/// Numbers the sites of waiting goals, which a heap cell cannot hold.
#[derive(Default)]
struct Sites {
    sites: Vec<Site>,
    by_address: FxHashMap<usize, usize>,
}

impl State for Sites {
    fn bytes(&self) -> usize {
        size_of_val(self.sites.as_slice())
    }
}

/// What a goal is waiting for, to say so if it never comes.
#[derive(Clone, Copy)]
pub(crate) struct Wait<'a> {
    pub site: Site,
    /// The terms that the site names.
    pub named: &'a [Word],
    /// All the terms that the goal reads, binds or constrains, if those are known.
    pub reach: Option<&'a [Word]>,
}

/// A goal's fields, after the variable that says whether it has woken. A lazy call, which need
/// never run, has [`Word::NONE`] for the site and the lists.
const SITE: usize = 1;
const NAMED: usize = 2;
const REACH: usize = 3;
const TASK: usize = 4;

fn store_goal<'m>(machine: &mut Machine<'m>, task: &Task<'m>, wait: Option<Wait<'_>>) -> Word {
    let mut fields = [Word::NONE; TASK + STORED_TASK_CELLS];
    fields[0] = machine.fresh();
    if let Some(Wait { site, named, reach }) = wait {
        let Sites { sites, by_address } = machine.state();
        let number = *by_address.entry(site.0.as_ptr().addr()).or_insert_with(|| {
            sites.push(site);
            sites.len() - 1
        });
        fields[SITE] = Word::small_integer(number as i64);
        fields[NAMED] = machine.store.heap.list(named);
        fields[REACH] = reach.map_or(Word::NONE, |terms| machine.store.heap.list(terms));
    }
    let goal = machine.spill(&fields);
    machine.store_task(task, goal.cell() + TASK);
    goal
}

/// A list of all the terms that a waiting goal reads, binds or constrains, if those are known.
pub(super) fn reach_of(machine: &Machine<'_>, goal: Word) -> Option<Word> {
    Some(machine.field(goal, REACH)).filter(|&reach| reach != Word::NONE)
}

/// The list of the terms that a waiting goal waits for.
pub(super) fn awaited_by(machine: &Machine<'_>, goal: Word) -> Word {
    machine.field(goal, NAMED)
}

/// Whether `terms` are ground. If not, the code is to succeed for now, and is run at `label` once
/// they are. `reach` is all the terms that it has to do with, if those are known.
#[inline]
pub fn ground_or_wait<const N: usize>(
    machine: &mut Machine<'_>,
    site: &'static str,
    terms: &[Word],
    reach: Option<&[Word]>,
    label: u32,
    words: [Word; N],
) -> bool {
    terms.iter().all(|&term| machine.walk(term).is_ground()) || {
        let task = machine.later(label, 0, words);
        scan_or_wait(machine, &task, Wait { site: Site(site), named: terms, reach })
    }
}

fn scan_or_wait<'m>(machine: &mut Machine<'m>, task: &Task<'m>, wait: Wait<'_>) -> bool {
    let reader = machine.store.heap.reader();
    if wait.named.iter().all(|&term| reader.first_variable(term).is_none()) {
        return true;
    }
    let goal = store_goal(machine, task, Some(wait));
    let awaited = awaited_by(machine, goal);
    waiting::wait_until_ground(&mut machine.store, goal, awaited);
    false
}

/// Runs `task` once one of the `variables` is bound.
pub(crate) fn wait_for_any<'m>(
    machine: &mut Machine<'m>,
    task: &Task<'m>,
    wait: Wait<'_>,
    variables: &[Word],
) -> Flow {
    let goal = store_goal(machine, task, Some(wait));
    waiting::wait_for_any(&mut machine.store, goal, variables);
    Flow::Succeed
}

/// Puts off the call that is the task, if nothing is known or asked of its `result` yet.
pub(crate) fn lazily(machine: &mut Machine<'_>, result: Word) -> Flow {
    let result = machine.walk(result);
    if !machine.is_reordering() && !lazy::is_unneeded(&machine.store.heap, result)
        || machine.store.heap.phase().is_trial()
    {
        return Flow::Call;
    }
    let goal = store_goal(machine, &machine.task.clone(), None);
    if machine.is_reordering() {
        return machine.jump(code!(lazily_reordered), [goal, result]);
    }
    lazy::wait_until_needed(&mut machine.store.heap, goal, result);
    Flow::Succeed
}

/// It is a step of its own, so that the call can be surveyed once constraints have run.
fn lazily_reordered(machine: &mut Machine<'_>) -> Flow {
    let [goal, result] = machine.words();
    let call = machine.stored_task(goal.cell() + TASK);
    let own = std::mem::replace(&mut machine.task, call);
    if reordering::is_lazy_call_ordered(machine) {
        machine.task = own;
        return reordering::in_written_order(machine);
    }
    let result = machine.walk(result);
    if !lazy::is_unneeded(&machine.store.heap, result) {
        return Flow::Call;
    }
    lazy::wait_until_needed(&mut machine.store.heap, goal, result);
    Flow::Succeed
}

/// Puts the goals that have woken before whatever `flow` would do next.
pub(super) fn run_ready_goals(machine: &mut Machine<'_>, flow: Flow) {
    if flow != Flow::Succeed {
        let task = std::mem::replace(&mut machine.task, Task::succeeding());
        machine.push_frame(task, 1);
    }
    while let Some(goal) = machine.store.heap.ready.pop() {
        machine.push_frame(Task::start(Code::Static(&RESUME), [goal]), 1);
    }
}

static RESUME: Definition =
    Definition::own(Role::Glue, resume).traced(|words, tracer| tracer.word(&mut words[0]));

fn resume(machine: &mut Machine<'_>) -> Flow {
    let [goal] = machine.words();
    machine.task = machine.stored_task(goal.cell() + TASK);
    if machine.field(goal, SITE) == Word::NONE { Flow::Call } else { Flow::Jump }
}

/// The error for the oldest goal newer than `since` that still waits.
#[inline]
pub(crate) fn undecided_goal(machine: &mut Machine<'_>, since: u32) -> Option<Error> {
    let goal = waiting::oldest_waiting_goal(&machine.store, since)?;
    still_waits(machine, goal)
}

/// `None` for a lazy call.
fn site_of(machine: &mut Machine<'_>, goal: Word) -> Option<Site> {
    let number = machine.field(goal, SITE).as_small_integer()?;
    Some(machine.state::<Sites>().sites[number as usize])
}

/// What an error calls a goal that waits.
pub(super) fn goal_name(machine: &mut Machine<'_>, goal: Word) -> &'static str {
    site_of(machine, goal).map_or("a lazy call", Site::keyword)
}

/// The error for a goal that will never run.
pub(super) fn still_waits(machine: &mut Machine<'_>, goal: Word) -> Option<Error> {
    let site = site_of(machine, goal)?;
    let named = machine.store.heap.items(awaited_by(machine, goal)).ok()?;
    let is_unknown =
        |&term: &Word| machine.store.heap.reader().variables(term).any(Word::is_constrained);
    let variable = named.iter().position(is_unknown).and_then(|term| site.name(term));
    Some(Error::Undecided {
        goal: site.keyword(),
        variable,
        location: site.location_in(machine.origin),
        constraints: None,
    })
}
