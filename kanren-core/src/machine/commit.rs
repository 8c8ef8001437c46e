//! Committed choice, and the other goals that undo part of a search.
//!
//! The clauses after a test wait as a fallback, and the test returns to a frame that drops it.
//! Every fallback that is still live encloses the running goal, so its level identifies it.

use super::{Alternative, Event, Flow, Level, Machine, Task, code};
use crate::word::Word;

/// Which answers of a test go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// All of them.
    All,
    /// The first alone.
    First,
    /// None: the test ends, and its fallback runs.
    Nothing,
}

impl Keep {
    pub(crate) fn flow(self) -> Flow {
        if self == Keep::Nothing { Flow::Fail } else { Flow::Succeed }
    }
}

/// One of the fallbacks round the running goal.
#[derive(Clone, Copy)]
pub(crate) enum Target {
    At(Level),
    NearestFence,
}

impl Target {
    pub fn is(self, alternative: Alternative, level: Level) -> bool {
        match self {
            Target::At(own) => alternative.is_fallback() && level == own,
            Target::NearestFence => alternative == Alternative::Fence,
        }
    }
}

impl<'m> Machine<'m> {
    /// The latest choice, which is a fallback, as words for [`Self::commit`].
    #[inline]
    pub(crate) fn latest_fallback(&self) -> [Word; 2] {
        let index = self.choices.len() - 1;
        [
            Word::from_bits(index as u64),
            Word::from_bits(self.frames.level(self.choices[index].continuation)),
        ]
    }

    /// Makes the goal that starts next the test of the latest choice, which is a fallback.
    #[inline]
    pub fn commit_after(&mut self, keep: Keep) {
        let [index, level] = self.latest_fallback();
        let since = Word::from_bits(self.store.heap.registers.obligations.into());
        let keeps_all = Word::from_bits((keep == Keep::All).into());
        self.push_frame(Task::start(code!(commit), [index, level, since, keeps_all]), 1);
    }

    /// Limits the goal that starts next to its first answer.
    #[inline]
    pub fn first_only(&mut self) {
        self.push_choice(Task::failing(), Alternative::Fallback);
        self.commit_after(Keep::First);
    }

    /// Succeeds, binding nothing, if the goal that starts next has no answer.
    pub(super) fn negate(&mut self) {
        self.push_choice(Task::succeeding(), Alternative::Fallback);
        self.push_frame(Task::failing(), 1);
        self.commit_after(Keep::First);
    }

    /// Makes each answer of the goal that starts next bind nothing.
    pub fn forget(&mut self) {
        self.push_frame(Task::start(code!(rewind), []), 1);
        self.push_choice(Task::failing(), Alternative::Anchor);
    }

    /// Called by a strategy that has dropped a fallback and everything after it.
    pub(crate) fn set_rivals(&mut self, has_rivals: bool) {
        self.has_rivals = has_rivals && self.is_fair;
    }

    fn is_target(&self, index: usize, target: Target) -> bool {
        self.choices.get(index).is_some_and(|choice| {
            choice.alternative.is_some_and(|alternative| {
                target.is(alternative, self.frames.level(choice.continuation))
            })
        })
    }

    /// Ends a test that has an answer.
    #[inline]
    pub(crate) fn commit(&mut self, [index, level]: [Word; 2], keep: Keep) -> Flow {
        let (index, target) = (index.bits() as usize, Target::At(level.bits()));
        self.cut_to(self.is_target(index, target).then_some(index), target, keep)
    }

    /// Ends the nearest inner search without an answer.
    pub(super) fn escape(&mut self) -> Flow {
        let index =
            (0..self.choices.len()).rfind(|&index| self.is_target(index, Target::NearestFence));
        self.cut_to(index, Target::NearestFence, Keep::Nothing)
    }

    #[inline]
    fn cut_to(&mut self, index: Option<usize>, target: Target, keep: Keep) -> Flow {
        match (index, keep) {
            (Some(index), Keep::First) => self.cut(index),
            (Some(index), Keep::Nothing) => self.cut(index + 1),
            (Some(index), Keep::All) => {
                self.choices[index].alternative = None;
                self.cut(self.choices.len());
            }
            (None, _) => {
                if keep != Keep::All {
                    self.cut(0);
                }
                return self.report(Event::Commit { target, keep });
            }
        }
        keep.flow()
    }
}

fn commit(machine: &mut Machine<'_>) -> Flow {
    let [index, level, since, keeps_all] = machine.words();
    // The test has no answer yet if what it posted leaves some variable without a value.
    let (since, is_checked) = (since.bits() as u32, machine.task.label == 1);
    if !is_checked && since != machine.store.heap.registers.obligations {
        machine.push_frame(Task { label: 1, ..machine.task.clone() }, 1);
        return machine.find_witnesses(since);
    }
    machine.commit([index, level], if keeps_all.bits() == 1 { Keep::All } else { Keep::First })
}

fn rewind(machine: &mut Machine<'_>) -> Flow {
    machine.task = Task::succeeding();
    machine.report(Event::Rewind)
}
