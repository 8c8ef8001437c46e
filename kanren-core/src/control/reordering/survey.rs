//! Finds out whether a goal may reach one that depends on order.
//!
//! A macro cannot see into the relations that its goals call. So each clause is tried, and each
//! relation that it calls is tried in turn on unknowns, which rule out no clause that values would
//! allow. Only plain arguments and goals that Rust code builds can hide something from it; if they
//! do, the query ends with `Error::OutOfOrder`.

use crate::collecting::CollectVec;
use crate::heap::Phase;
use crate::machine::{Code, Definition, Machine, State, Task, Verdict};
use crate::word::Word;
use rustc_hash::{FxHashMap, FxHashSet};

/// Goals that Rust code builds may recur in ways that cannot be seen.
const MOST_TRIALS_OF_PROGRAMS: usize = 1 << 10;
const MOST_DEPTH: usize = 48;

/// For each relation without plain parameters that has been asked about, by its address.
#[derive(Default)]
struct Known(FxHashMap<usize, bool>);

impl State for Known {
    fn bytes(&self) -> usize {
        self.0.len() * size_of::<(usize, bool)>()
    }
}

#[derive(Default)]
struct Survey {
    is_ordered: bool,
    /// The relations without plain parameters that have been met, and those still to be tried.
    met: FxHashSet<usize>,
    untried: Vec<&'static Definition>,
    /// For each trial under way, the relation with plain parameters that it is of, if any.
    enclosing: Vec<Option<&'static Definition>>,
    programs_tried: usize,
}

/// Whether the machine's task, which is a call or has been put off, may do so.
pub(super) fn reaches_order(machine: &mut Machine<'_>) -> bool {
    let mut survey = Survey::default();
    survey.visit(machine);
    survey.is_ordered || survey.untried.iter().any(|relation| is_ordered(machine, relation))
}

fn is_ordered(machine: &mut Machine<'_>, relation: &'static Definition) -> bool {
    let address = Code::Static(relation).address();
    if let Some(&known) = machine.state::<Known>().0.get(&address) {
        return known;
    }
    let mut survey = Survey { untried: vec![relation], ..Survey::default() };
    survey.met.insert(address);
    while !survey.is_ordered
        && let Some(relation) = survey.untried.pop()
    {
        survey.programs_tried = 0;
        survey.try_call(machine, Code::Static(relation), relation);
    }
    let known = &mut machine.state::<Known>().0;
    match survey.is_ordered {
        true => known.extend([(address, true)]),
        false => known.extend(survey.met.iter().map(|&address| (address, false))),
    }
    survey.is_ordered
}

impl Survey {
    fn visit(&mut self, machine: &mut Machine<'_>) {
        let task = machine.task.clone();
        match (&task.code, task.code.relation().filter(|_| task.label == 0)) {
            _ if self.is_ordered || self.enclosing.len() == MOST_DEPTH => {}
            (Code::Static(_), Some(relation)) => {
                self.untried.extend(self.met.insert(task.code.address()).then_some(relation));
            }
            // A program may hold terms of the trial that made it, so it cannot wait until later.
            (Code::Shared(_), Some(relation)) => {
                let is_same = |outer: &&&Definition| outer.site == relation.site;
                if self.enclosing.iter().flatten().filter(is_same).count() < 2
                    && self.can_try_program()
                {
                    self.try_call(machine, task.code, relation);
                }
            }
            _ if task.remaining != 0 => {
                for clause in
                    (0..u32::BITS).map(|index| task.remaining & 1 << index).filter(|&bit| bit != 0)
                {
                    self.try_task(machine, Task { remaining: clause, ..task.clone() }, None);
                }
            }
            _ if task.label != 0 || self.can_try_program() => self.try_task(machine, task, None),
            _ => {}
        }
    }

    fn can_try_program(&mut self) -> bool {
        self.programs_tried += 1;
        self.programs_tried <= MOST_TRIALS_OF_PROGRAMS
    }

    fn try_call<'m>(
        &mut self,
        machine: &mut Machine<'m>,
        code: Code<'m>,
        relation: &'static Definition,
    ) {
        let unknowns: Vec<Word> = relation.parameters.iter().map(|_| machine.fresh()).collect_vec();
        let running = machine.task.clone();
        machine.load_arguments(code, &unknowns);
        let call = std::mem::replace(&mut machine.task, running);
        self.try_task(machine, call, Some(relation));
    }

    fn try_task<'m>(
        &mut self,
        machine: &mut Machine<'m>,
        task: Task<'m>,
        relation: Option<&'static Definition>,
    ) {
        self.enclosing.push(relation);
        let verdict = machine.trial(
            task,
            Phase::Surveying,
            &mut |machine| self.visit(machine),
            &mut |_, _| {},
        );
        self.is_ordered |= verdict == Verdict::Stopped;
        self.enclosing.pop();
    }
}
