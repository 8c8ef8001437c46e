//! The branches that wait for the rows of tables.
//!
//! A join makes one for each row of its first table, so they must be small. What is left of most is
//! a few frames of plain relations. Those are kept as a *plan*, which many share, and the ground
//! values in it. If nothing is left but to answer, rows are forwarded without running a branch.

use crate::control::RowSet;
use crate::control::tables::{self, CONSULT_AGAIN, FillIndex, NONE, Reading, Tables};
use crate::control::tables::{Projection, Source, WIDEST};
use crate::heap::{HOLE, Outline};
use crate::interleaving::{Detached, Streams};
use crate::machine::{Code, Flow, Machine, Role, TASK_WORDS, Task};
use crate::word::Word;

/// A branch with more frames, or a longer pattern, is cheaper to keep as it is.
const MOST_FRAMES: usize = 8;
const LONGEST_PATTERN: usize = 256;

pub(super) struct Consumer {
    /// [`NONE`] for a branch that is kept as it is.
    plan: u32,
    /// Where its values start, or else the number of its branch.
    start: u32,
    /// The fill that it answers.
    pub owner: FillIndex,
    pub seen: u32,
    /// The one before it that waits for the same rows.
    pub previous: u32,
}

#[derive(Clone, Copy)]
enum Part {
    Column(usize),
    /// By its place among the consumer's values.
    Value(usize),
}

struct Plan {
    /// The number of terms that are unified with a row.
    width: usize,
    /// The label and the number of words of each frame, the next first.
    frames: Box<[(u32, usize)]>,
    /// Of those terms, the frames' words and the owner's columns.
    pattern: Box<[Word]>,
    /// The owner's row, if that can be made from a ground row without unification.
    forwarded: Option<Box<[Part]>>,
}

/// How many there were of each thing at some time.
#[derive(Clone, Copy)]
pub(super) struct Mark([u32; 4]);

#[derive(Default)]
pub(super) struct Consumers<'m> {
    pub all: Vec<Consumer>,
    /// For a plan with frames, the first is where their codes start.
    values: Vec<Word>,
    codes: Vec<Code<'m>>,
    branches: Vec<Detached<'m>>,
    plan_keys: RowSet,
    plans: Vec<Plan>,
    // Scratch space.
    outline: Outline,
    key: Vec<Word>,
    terms: Vec<Word>,
    variables: Vec<Word>,
}

/// What a consumer is made from: the running branch, which is at the latest call.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub owner: FillIndex,
    pub is_instance: bool,
    /// Whether each ground row that it is given will unify.
    pub is_exact: bool,
}

impl<'m> Consumers<'m> {
    /// Takes the running branch. The machine must then go on with the flow, and is idle if there is
    /// none.
    pub fn add(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        origin: Origin,
    ) -> (u32, Option<Flow>) {
        let codes = self.codes.len();
        let start = self.values.len() as u32;
        let (plan, start, flow) = match self.plan(machine, origin) {
            Some(plan) => {
                self.values
                    .extend((self.codes.len() > codes).then_some(Word::from_bits(codes as u64)));
                let Plan { pattern, width, forwarded, .. } = &self.plans[plan as usize];
                let matched = if forwarded.is_some() { holes(&pattern[..*width]) } else { 0 };
                self.values.extend_from_slice(&self.outline.values[matched..]);
                (plan, start, Some(Flow::Fail))
            }
            None => {
                self.codes.truncate(codes);
                tables::become_reader(machine, None, origin.is_instance);
                self.branches.push(streams.detach(machine));
                (NONE, self.branches.len() as u32 - 1, streams.go_on_after_detaching(machine))
            }
        };
        self.all.push(Consumer { plan, start, owner: origin.owner, seen: 0, previous: NONE });
        (self.all.len() as u32 - 1, flow)
    }

    fn plan(&mut self, machine: &mut Machine<'m>, origin: Origin) -> Option<u32> {
        let heap = &machine.store.heap;
        if machine.watch.is_some() || heap.registers.obligations != 0 || heap.is_controlled() {
            return None;
        }
        let tables = machine.state::<Tables>();
        let owner = tables.fill(origin.owner);
        let columns = owner.width;
        let may_forward = origin.is_exact && !owner.keeps_best;
        self.terms.clear();
        self.terms.extend_from_slice(tables.call_terms(origin.is_instance));
        let width = self.terms.len();
        self.key.clear();
        self.key.push(Word::from_bits((width as u64) << 1 | u64::from(may_forward)));
        let first = self.take_frames(machine)?;
        self.terms.extend((first..first + columns).map(|cell| machine.store.heap.cell(cell)));
        let (tables, store) = machine.state_and_store::<Tables>();
        self.outline.clear();
        if !tables.pool.outline(&mut store.heap, &self.terms, &mut self.outline, LONGEST_PATTERN)
            || self.outline.variables.iter().any(|variable| variable.is_constrained())
        {
            return None;
        }
        let frames = self.key.len() - 1;
        self.key.extend_from_slice(&self.outline.pattern);
        self.key.push(Word::from_bits(frames as u64));
        let (plan, is_new) = self.plan_keys.insert(&self.key);
        if is_new {
            let frame = |word: &Word| ((word.bits() >> 32) as u32, word.bits() as u32 as usize);
            let pattern = &self.outline.pattern;
            self.plans.push(Plan {
                width,
                frames: self.key[1..=frames].iter().map(frame).collect(),
                pattern: pattern.as_slice().into(),
                forwarded: parts(pattern, width).filter(|_| may_forward && frames == 0),
            });
        }
        Some(plan)
    }

    /// Adds the frames to the key and the terms, and gives the cell of the owner's first column.
    fn take_frames(&mut self, machine: &Machine<'m>) -> Option<usize> {
        for task in machine.tasks().skip(1).take(MOST_FRAMES + 1) {
            if let Some((_, first)) = tables::answering(task) {
                return Some(first);
            }
            let relation = task.code.definition()?;
            // Only a frame that a relation has pushed itself is sure to hold nothing but terms.
            let is_own = (1..CONSULT_AGAIN).contains(&task.label) && task.remaining == 0;
            if relation.role != Role::Relation || relation.may_hold_terms || !is_own {
                return None;
            }
            let count =
                task.words.iter().position(|&word| word == Word::NONE).unwrap_or(TASK_WORDS);
            self.key.push(Word::from_bits(u64::from(task.label) << 32 | count as u64));
            self.terms.extend_from_slice(&task.words[..count]);
            self.codes.push(task.code.clone());
        }
        None
    }

    #[inline]
    pub fn can_forward(&self, consumer: u32) -> bool {
        let plan = self.plans.get(self.all[consumer as usize].plan as usize);
        plan.is_some_and(|plan| plan.forwarded.is_some())
    }

    /// Gives the consumer's owner at most `most` ground rows, and returns how many.
    #[inline]
    pub fn forward(
        &self,
        tables: &mut Tables,
        consumer: u32,
        reading: &mut Reading,
        most: u32,
    ) -> u32 {
        let Consumer { plan, start, owner, .. } = self.all[consumer as usize];
        let Plan { width, forwarded, .. } = &self.plans[plan as usize];
        let parts = forwarded.as_deref().unwrap_or_default();
        let projection = Projection::new(owner, parts.len(), |column| {
            Some(match parts[column] {
                Part::Column(column) => Source::Column(column),
                Part::Value(value) => Source::Value(self.values[start as usize + value]),
            })
        });
        projection.map_or(0, |projection| tables.project(&projection, reading, *width, most))
    }

    /// Gives the idle machine a branch that does what the consumer would with some rows.
    pub fn resume(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        consumer: u32,
        reading: Reading,
    ) {
        let Consumer { plan, start, owner, .. } = self.all[consumer as usize];
        let Some(plan) = self.plans.get(plan as usize) else {
            streams.resume_copy(machine, &mut self.branches[start as usize]);
            return tables::read(machine, reading);
        };
        let (codes, values) = self.values[start as usize..].split_at(plan.frames.len().min(1));
        let codes = &self.codes[codes.first().map_or(0, |first| first.bits() as usize)..];
        let (tables, store) = machine.state_and_store::<Tables>();
        let fill = tables.fill(owner);
        let table = fill.table;
        self.terms.clear();
        self.variables.clear();
        tables.pool.start_branch(&mut store.heap);
        store.heap.build_outline(&plan.pattern, values, &mut self.terms, &mut self.variables);
        let (mut terms, columns) = self.terms.split_at(self.terms.len() - fill.width);
        tables::start_answering(machine, table, owner, columns);
        for (&(label, count), code) in plan.frames.iter().zip(codes).rev() {
            let mut task = Task::new(code.clone(), label, 0, []);
            let (earlier, words) = terms.split_at(terms.len() - count);
            task.words[..count].copy_from_slice(words);
            machine.push_frame(task, 1);
            terms = earlier;
        }
        tables::become_reader(machine, Some(terms), false);
        tables::read(machine, reading);
    }

    pub fn mark(&self) -> Mark {
        Mark(
            [self.all.len(), self.values.len(), self.codes.len(), self.branches.len()]
                .map(|count| count as u32),
        )
    }

    /// Drops those that were made after `mark`.
    pub fn truncate(&mut self, machine: &mut Machine<'m>, mark: Mark) {
        let [all, values, codes, branches] = mark.0.map(|count| count as usize);
        self.all.truncate(all);
        self.values.truncate(values);
        self.codes.truncate(codes);
        self.branches.drain(branches..).rev().for_each(|branch| branch.retire(machine));
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.all.as_slice())
            + size_of_val(self.values.as_slice())
            + size_of_val(self.codes.as_slice())
            + size_of_val(self.branches.as_slice())
            + size_of_val(self.plans.as_slice())
            + 2 * self.plan_keys.bytes()
    }
}

/// Where each word of a flat `pattern` after the first `width` can be had from, if each can. The
/// values before those are not kept, since the index has matched them.
fn parts(pattern: &[Word], width: usize) -> Option<Box<[Part]>> {
    let (read, given) = pattern.split_at(width);
    if given.len() > WIDEST || pattern.iter().any(|word| word.is_compound()) {
        return None;
    }
    let part = |(place, &word): (usize, &Word)| match word {
        HOLE => Some(Part::Value(holes(&given[..place]))),
        unknown => read.iter().position(|&word| word == unknown).map(Part::Column),
    };
    given.iter().enumerate().map(part).collect()
}

fn holes(pattern: &[Word]) -> usize {
    pattern.iter().filter(|&&word| word == HOLE).count()
}
