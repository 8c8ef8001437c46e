//! Tasks that wait in the heap until a variable wakes them.

use super::task::TASK_WORDS;
use super::{Code, Flow, Machine, Site, Task, code};
use crate::error::Error;
use crate::word::Word;
use rustc_hash::FxHashMap;

/// Numbers the things that a waiting goal names but a heap cell cannot hold.
#[derive(Default)]
pub(super) struct Registry<'m> {
    entries: Vec<(Code<'m>, Option<Site>)>,
    /// By the addresses of the code and of the site.
    numbers: FxHashMap<[usize; 2], usize>,
}

impl Registry<'_> {
    /// An estimate: what programs own is out of sight.
    pub fn bytes(&self) -> usize {
        self.entries.len() * 128
    }
}

/// A goal's fields, after the variable that says whether it has woken.
const ENTRY: usize = 1;
const PLACE: usize = 2;
const NAMED_TERMS: usize = 3;
/// The list of the terms that it can bind or constrain; [`Word::NONE`] if those are not known.
const REACH: usize = 4;
const WORDS: usize = 5;

impl<'m> Machine<'m> {
    /// `task` as a goal. One without a site is a lazy call, which need never run.
    fn store_goal(
        &mut self,
        task: Task<'m>,
        site: Option<Site>,
        named: &[Word],
        reach: Option<&[Word]>,
    ) -> Word {
        let Registry { entries, numbers } = &mut self.extras().waiting;
        let entry = *numbers
            .entry([task.code.address(), site.map_or(0, |site| site.0.as_ptr().addr())])
            .or_insert_with(|| {
                entries.push((task.code, site));
                entries.len() - 1
            });
        let place = u64::from(task.label) << 32 | u64::from(task.remaining);
        let mut fields = [Word::NONE; WORDS + TASK_WORDS];
        fields[0] = self.fresh();
        fields[ENTRY] = Word::from_bits(entry as u64);
        fields[PLACE] = Word::from_bits(place);
        fields[NAMED_TERMS] = self.store.list(named);
        fields[REACH] = reach.map_or(Word::NONE, |terms| self.store.list(terms));
        fields[WORDS..].copy_from_slice(&task.words);
        self.spill(&fields)
    }

    /// A list of all the terms that a waiting goal reads, binds or constrains, if those are known.
    pub(crate) fn reach_of(&self, goal: Word) -> Option<Word> {
        Some(self.field(goal, REACH)).filter(|&reach| reach != Word::NONE)
    }

    /// The list of the terms that a waiting goal waits for.
    pub(crate) fn awaited_by(&self, goal: Word) -> Word {
        self.field(goal, NAMED_TERMS)
    }

    fn entry(&mut self, goal: Word) -> (Code<'m>, Option<Site>) {
        let entry = self.field(goal, ENTRY).bits() as usize;
        self.extras().waiting.entries[entry].clone()
    }

    /// Whether `terms` are ground. If not, the code is to succeed for now, and is run at `label`
    /// once they are.
    #[inline]
    pub fn ground_or_wait<const N: usize>(
        &mut self,
        site: &'static str,
        terms: &[Word],
        reach: Option<&[Word]>,
        label: u32,
        words: [Word; N],
    ) -> bool {
        terms.iter().all(|&term| self.walk(term).is_ground())
            || self.scan_or_wait(Site(site), terms, reach, self.later(label, 0, words))
    }

    fn scan_or_wait(
        &mut self,
        site: Site,
        terms: &[Word],
        reach: Option<&[Word]>,
        task: Task<'m>,
    ) -> bool {
        if terms.iter().all(|&term| self.store.heap.reader().first_variable(term).is_none()) {
            return true;
        }
        let goal = self.store_goal(task, Some(site), terms, reach);
        self.store.wait_until_ground(goal, self.field(goal, NAMED_TERMS));
        false
    }

    /// Runs `task` once one of the `variables` is bound. `named` are the site's terms.
    pub(crate) fn wait_for_any(
        &mut self,
        task: Task<'m>,
        site: Site,
        named: &[Word],
        reach: Option<&[Word]>,
        variables: &[Word],
    ) -> Flow {
        let goal = self.store_goal(task, Some(site), named, reach);
        self.store.wait_for_any(goal, variables);
        Flow::Succeed
    }

    /// Puts off the call that is the task, if nothing is known or asked of its `result` yet.
    pub fn lazily(&mut self, result: Word) -> Flow {
        let result = self.walk(result);
        if !result.is_variable() || result.is_constrained() {
            return Flow::Call;
        }
        let goal = self.store_goal(self.task.clone(), None, &[], None);
        self.store.wait_until_needed(goal, result);
        Flow::Succeed
    }

    /// Puts the goals that have woken before whatever `flow` would do next.
    pub(super) fn run_ready_goals(&mut self, flow: Flow) -> Flow {
        if flow != Flow::Succeed {
            let task = std::mem::replace(&mut self.task, Task::succeeding());
            self.push_frame(task, 1);
        }
        while let Some(goal) = self.store.ready.pop() {
            self.push_frame(Task::start(code!(resume), [goal]), 1);
        }
        flow
    }

    /// The error, if a goal of the finished branch still waits.
    #[inline]
    pub(crate) fn undecided_answer(&mut self) -> Option<Error> {
        self.extras.as_ref()?;
        self.undecided(0)
    }

    /// The error for the oldest goal newer than `since` that still waits.
    pub(crate) fn undecided(&mut self, since: u32) -> Option<Error> {
        let goal = self.store.waiting_goals(since).last()?;
        self.still_waits(goal)
    }

    /// The error for a goal that will never run.
    pub(crate) fn still_waits(&mut self, goal: Word) -> Option<Error> {
        let (site, named) =
            (self.entry(goal).1?, self.store.items(self.field(goal, NAMED_TERMS)).ok()?);
        let is_unknown =
            |&term: &Word| self.store.heap.reader().variables(term).any(Word::is_constrained);
        let variable = named.iter().position(is_unknown).and_then(|term| site.name(term));
        Some(Error::Undecided {
            goal: site.keyword(),
            variable,
            location: site.location(),
            constraints: None,
        })
    }
}

fn resume(machine: &mut Machine<'_>) -> Flow {
    let [goal] = machine.words();
    let ((code, site), place) = (machine.entry(goal), machine.field(goal, PLACE).bits());
    let words = machine.store.heap.cells::<TASK_WORDS>(goal.cell() + WORDS);
    machine.task = Task::new(code, (place >> 32) as u32, place as u32, words);
    if site.is_some() { Flow::Jump } else { Flow::Call }
}
