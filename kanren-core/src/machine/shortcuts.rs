//! Steps that compiled code takes without going back to the machine's loop.
//!
//! Each spends the fuel that the loop would, and is refused whenever the loop would do more than
//! start the next step. So steps, limits and traces are the same with them as without.

use super::{Code, Flow, Machine};

/// Tells a relation's code from every other's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct CodeAddress(usize);

impl CodeAddress {
    /// All programs have the same one, which is no relation's.
    #[inline(always)]
    fn of(code: &Code<'_>) -> CodeAddress {
        CodeAddress(if let Code::Static(_) = code { code.address() } else { 0 })
    }
}

impl Machine<'_> {
    /// Spends the fuel for `steps`, if they may be taken here.
    #[inline(always)]
    fn take_steps(&mut self, steps: u32) -> bool {
        let is_seen = self.store.heap.needs_attention() | self.watch.is_some();
        !is_seen && self.fuel.checked_sub(steps).map(|left| self.fuel = left).is_some()
    }

    /// That of the running relation, which has no plain parameters.
    #[inline(always)]
    pub fn code_address(&self) -> CodeAddress {
        CodeAddress(self.task.code.address())
    }

    /// Starts the step that follows `flow`, if it calls or returns to the code at `own`. The loop
    /// sees every call and return of a branch that has rivals.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn stays_in(&mut self, own: CodeAddress, flow: Flow) -> bool {
        match flow {
            _ if self.has_rivals => false,
            Flow::Call => CodeAddress::of(&self.task.code) == own && self.take_steps(1),
            Flow::Succeed => {
                self.next_task().is_some_and(|next| CodeAddress::of(&next.code) == own)
                    && self.take_steps(1)
                    && self.return_to_frame()
            }
            _ => false,
        }
    }

    /// Where a committed choice goes on if its test's outcome is `known` without running it: at
    /// `chosen` or at the `next` clause. Otherwise it is at `test`.
    #[inline(always)]
    pub fn skip_test(&mut self, known: Option<bool>, [test, chosen, next]: [u32; 3]) -> u32 {
        match known {
            // One step commits, and one returns to the clause's goal.
            Some(true) if self.take_steps(2) => {
                self.has_used_order = true;
                chosen
            }
            Some(false) if self.take_steps(1) => next,
            _ => test,
        }
    }

    /// The flow of `once!` round a goal whose outcome is `known` without running it.
    #[inline(always)]
    pub fn skip_once(&mut self, known: Option<bool>) -> Option<Flow> {
        let holds = known.filter(|_| self.take_steps(1))?;
        self.has_used_order |= holds;
        Some(if holds { Flow::Succeed } else { Flow::Fail })
    }
}
