//! Ends a test: drops its fallback, its other answers, or both.
//!
//! Every fallback that is still live encloses the running goal, so its level identifies it.

use super::{Alternative, Event, Flow, Level, Machine, Sighting, Task};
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
pub(crate) struct Fallback {
    /// Its place among the machine's choices, for as long as it has not become a branch.
    index: usize,
    level: Level,
}

impl Fallback {
    #[inline]
    pub fn to_words(self) -> [Word; 2] {
        [Word::from_bits(self.index as u64), Word::from_bits(self.level.into())]
    }

    #[inline]
    pub fn from_words([index, level]: [Word; 2]) -> Fallback {
        Fallback { index: index.bits() as usize, level: level.bits() as Level }
    }

    pub fn is(self, alternative: Alternative, level: Level) -> bool {
        alternative.is_fallback() && level == self.level
    }
}

impl<'m> Machine<'m> {
    #[inline]
    pub(crate) fn latest_fallback(&self) -> Fallback {
        let index = self.choices.len() - 1;
        let choice = &self.choices[index];
        debug_assert!(choice.alternative.is_some_and(Alternative::is_fallback));
        Fallback { index, level: self.frames.level(choice.continuation) }
    }

    /// Called by a strategy that has dropped a fallback and everything after it.
    pub(crate) fn set_rivals(&mut self, has_rivals: bool) {
        self.has_rivals = has_rivals && self.is_fair;
    }

    /// Ends a test that has an answer.
    #[inline]
    pub(crate) fn commit(&mut self, fallback: Fallback, keep: Keep) -> Flow {
        let index = fallback.index;
        let choice = self.choices.get(index).filter(|choice| {
            let level = self.frames.level(choice.continuation);
            choice.alternative.is_some_and(|alternative| fallback.is(alternative, level))
        });
        let Some(back_to) = choice.map(|choice| choice.mark.registers.note) else {
            if keep != Keep::All {
                self.cut(0);
            }
            return self.report(Event::Commit { fallback, keep });
        };
        if keep == Keep::All {
            self.choices[index].alternative = None;
            self.cut(self.choices.len());
        } else {
            self.observe(|_| Sighting::Cut { back_to });
            self.ahead.has_pruned = true;
            self.cut(index + usize::from(keep == Keep::Nothing));
        }
        keep.flow()
    }

    /// Ends a test without an answer, whatever the running step has left undone.
    pub(crate) fn abort(&mut self, fallback: Fallback) -> Flow {
        self.store.forget_pending();
        self.commit(fallback, Keep::Nothing)
    }

    /// Gives the running branch to the nearest program that waits for it to return and has a
    /// handler. That gets the words of its frame, with `cause` as the last.
    pub(crate) fn interrupt(&mut self, cause: Word) -> Flow {
        let handler = self
            .frames
            .tasks(self.continuation)
            .find_map(|task| Some(Task { label: task.code.handler()?, ..task.clone() }));
        debug_assert!(
            handler.is_some(),
            "only a goal inside a program with a handler is interrupted"
        );
        self.task = handler.unwrap_or_else(Task::failing);
        self.task.words[super::task::TASK_WORDS - 1] = cause;
        Flow::Jump
    }
}
