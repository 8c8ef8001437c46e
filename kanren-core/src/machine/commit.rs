//! Committed choice: `conda!`, `condu!` and `once!`.
//!
//! The clauses after a test wait as a fallback, and the test returns to a frame that drops it.
//! Every fallback that is still live encloses the running goal, so its level identifies it.

use super::{Alternative, Code, Event, Flow, Level, Machine, Task};
use crate::word::Word;

/// Which answers of a test go on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keep {
    /// All of them.
    All,
    /// The first alone.
    First,
}

impl<'m> Machine<'m> {
    /// Makes the goal that starts next the test of the latest choice, which is a fallback.
    #[inline]
    pub fn commit_after(&mut self, keep: Keep) {
        let fallback = self.choices.len() - 1;
        let level = self.frames.level(self.choices[fallback].continuation);
        let obligations = self.store.heap.registers.obligations;
        let words = [fallback as u64, level, obligations.into()].map(Word::from_bits);
        self.push_frame(Task::new(Code::Static(commit), 0, keep as u32, words), 1);
    }

    /// Limits the goal that starts next to its first answer.
    #[inline]
    pub fn first_only(&mut self) {
        self.push_choice(Task::failing(), Alternative::Fallback);
        self.commit_after(Keep::First);
    }

    /// Succeeds, binding nothing, if the goal that starts next has no answer.
    pub(super) fn negate(&mut self) {
        self.push_choice(
            Task::new(Code::Static(|_| Flow::Succeed), 0, 0, []),
            Alternative::Fallback,
        );
        self.push_frame(Task::failing(), 1);
        self.commit_after(Keep::First);
    }

    /// Called by a strategy that has dropped a fallback and everything after it.
    pub(crate) fn set_rivals(&mut self, has_rivals: bool) {
        self.has_rivals = has_rivals;
    }

    fn is_fallback(&self, index: usize, level: Level) -> bool {
        self.choices.get(index).is_some_and(|choice| {
            choice.alternative == Some(Alternative::Fallback)
                && self.frames.level(choice.continuation) == level
        })
    }
}

fn commit(machine: &mut Machine<'_>) -> Flow {
    let [fallback, level, obligations] = machine.words().map(Word::bits);
    // The test has no answer yet if what it posted leaves some variable without a value.
    let is_checked = machine.task.label == 1;
    if !is_checked && obligations != u64::from(machine.store.heap.registers.obligations) {
        machine.push_frame(Task { label: 1, ..machine.task.clone() }, 1);
        return machine.find_witnesses(obligations as u32);
    }
    let keep = if machine.task.remaining == Keep::All as u32 { Keep::All } else { Keep::First };
    let fallback = fallback as usize;
    match (machine.is_fallback(fallback, level), keep) {
        (true, Keep::First) => machine.cut(fallback),
        (true, Keep::All) => {
            machine.choices[fallback].alternative = None;
            machine.cut(machine.choices.len());
        }
        (false, _) => {
            if keep == Keep::First {
                machine.cut(0);
            }
            return machine.report(Event::Commit { level, keep });
        }
    }
    Flow::Succeed
}
