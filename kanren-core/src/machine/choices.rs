//! The alternatives of the running branch: first on a stack, and then as branches of their own.

use super::observer::{self, End};
use super::{Continuation, Level, Machine, Task};
use crate::heap::{Mark, Snapshot};
use std::hint::black_box;
use std::mem::ManuallyDrop;

/// A part of the turns, out of [`Share::WHOLE`]. It is never none of them or all.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Share([u8; 2]);

impl Share {
    pub const WHOLE: u16 = 1 << 12;

    pub fn get(self) -> u16 {
        u16::from_ne_bytes(self.0)
    }

    /// That of the first of a set of `clauses`, among them all.
    pub(super) fn of_first(clauses: u32, weights: &[u32]) -> Share {
        let is_in_set = |index: usize| clauses >> index.min(u32::BITS as usize - 1) & 1 == 1;
        let in_set = weights.iter().enumerate().filter(|&(index, _)| is_in_set(index));
        let total: u64 = in_set.map(|(_, &weight)| u64::from(weight)).sum();
        let first = u64::from(weights[clauses.trailing_zeros() as usize]);
        let whole = u64::from(Share::WHOLE);
        let share = ((first * whole + total / 2) / total).clamp(1, whole - 1) as u16;
        Share(share.to_ne_bytes())
    }
}

/// How an alternative stands to the goal that runs before it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Alternative {
    /// They take turns, as in `conde!`.
    Interleaved,
    /// It runs when that goal has no more answers.
    Sequential,
    /// Sequential, because the order of answers does not matter. No test encloses it.
    Deferred,
    /// It runs only if that goal has no answer, as in `conda!`.
    Fallback,
    /// A fallback that shares state with its test, as that of an inner search does.
    Fence,
    /// A fence round a search for one witness, which loses nothing if the search finds several.
    Witness,
    /// It fails, but keeps the heap that `forget!` goes back to.
    Anchor,
    /// They take turns, of which that goal has this share.
    Weighted(Share),
}

impl Alternative {
    /// Whether it stays out of the search for as long as that goal runs.
    #[inline(always)]
    pub fn is_fallback(self) -> bool {
        matches!(self, Alternative::Fallback | Alternative::Fence | Alternative::Witness)
    }

    /// Whether the branches of that goal cannot be split off from it.
    pub fn encloses(self) -> bool {
        self.is_fallback() || self == Alternative::Anchor
    }

    /// Whether what it does depends on that goal having had all its answers.
    pub fn needs_all_answers(self) -> bool {
        matches!(self, Alternative::Fallback | Alternative::Fence)
    }

    /// Whether the order of answers under it follows from the calls of its two sides.
    pub fn is_plain(self) -> bool {
        matches!(self, Alternative::Interleaved | Alternative::Sequential | Alternative::Fallback)
    }

    /// Whether a copy of it and of that goal would get in the way of the original.
    pub fn shares_state(self) -> bool {
        matches!(self, Alternative::Fence | Alternative::Witness)
    }
}

pub(super) struct Choice<'m> {
    pub task: Task<'m>,
    pub continuation: Continuation,
    pub mark: Mark,
    /// `None` for a fallback whose test has had an answer.
    pub alternative: Option<Alternative>,
    // The machine's fields of these names, as they were.
    outermost: Level,
    has_rivals: bool,
}

// A larger one is copied by a call, which slows every search with choices by 2%.
const _: () = assert!(size_of::<Choice<'_>>() <= 128);

/// A branch that is not running. It must be resumed or discarded exactly once.
pub(crate) struct Branch<'m> {
    pub task: Task<'m>,
    pub(super) continuation: Continuation,
    pub(super) heap: Snapshot,
}

impl<'m> Branch<'m> {
    /// Moves the branch out of its slot, which must not be used again.
    #[inline(always)]
    pub fn take(&mut self) -> Branch<'m> {
        Branch { task: self.task.take(), ..*self }
    }

    pub fn note(&self) -> u32 {
        self.heap.note()
    }
}

/// A choice that has become a branch.
pub(crate) struct Rival<'m> {
    /// The outermost level that was returned to between the previous rival and this one.
    pub outermost: Level,
    pub level: Level,
    pub alternative: Alternative,
    pub branch: Branch<'m>,
}

impl<'m> Machine<'m> {
    /// No woken constraint may be waiting.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn push_choice(&mut self, task: Task<'m>, alternative: Alternative) {
        debug_assert!(self.store.is_settled(), "constraints run before a choice is made");
        // With room made first, and nothing to drop if that unwinds, the choice is written in place.
        let task = ManuallyDrop::new(task);
        while self.choices.len() == self.choices.capacity() {
            self.make_room_for_choice();
        }
        self.choices.push(Choice {
            task: ManuallyDrop::into_inner(task),
            continuation: self.continuation,
            mark: self.store.heap.mark(),
            alternative: Some(alternative),
            outermost: std::mem::replace(&mut self.outermost, Level::MAX),
            has_rivals: self.has_rivals,
        });
        self.frames.share(self.continuation);
        self.has_rivals |= self.is_fair && !alternative.is_fallback();
    }

    #[cold]
    #[inline(never)]
    fn make_room_for_choice(&mut self) {
        self.choices.reserve(1);
    }

    /// Takes up the latest choice, or ends the branch if there is none.
    #[inline(always)]
    pub(super) fn backtrack(&mut self) -> bool {
        loop {
            self.frames.release(self.continuation);
            // Reading it in place spares a copy of the whole choice.
            let Some(choice) = self.choices.last_mut() else {
                self.continuation = Continuation::DONE;
                self.store.heap.abandon();
                return false;
            };
            self.store.heap.undo(&choice.mark);
            self.continuation = choice.continuation;
            self.outermost = choice.outermost;
            self.has_rivals = choice.has_rivals;
            let is_live = choice.alternative.is_some();
            self.task.resume(&mut choice.task, true);
            // Its program has been taken, so nothing in it needs dropping.
            std::mem::forget(self.choices.pop());
            if is_live {
                return true;
            }
            observer::release(&mut self.watch, self.store.heap.registers.note, End::Cut);
        }
    }

    /// Drops all but the first `kept` choices, and then any spent ones that this uncovers.
    pub(super) fn cut(&mut self, kept: usize) {
        while (self.choices.len() > kept
            || self.choices.last().is_some_and(|choice| choice.alternative.is_none()))
            && let Some(choice) = self.choices.pop()
        {
            self.frames.release(choice.continuation);
            self.store.heap.drop_mark(&choice.mark);
            self.release_cut_choice(choice.mark.registers.note);
            self.outermost = self.outermost.min(choice.outermost);
            self.has_rivals = choice.has_rivals;
            self.ahead.uncut = self.ahead.uncut.min(self.choices.len() as u32);
        }
    }

    /// Sets the running branch aside, after giving each choice to `rival`, oldest first.
    /// Also returns the outermost level that the branch returned to after the last of them.
    #[inline(always)]
    pub(crate) fn suspend(&mut self, mut rival: impl FnMut(Rival<'m>)) -> (Level, Branch<'m>) {
        let mut withdrawn = self.store.heap.withdraw();
        let mut outermost = Level::MAX;
        for choice in self.choices.drain(..) {
            let Choice { task, continuation, mark, .. } = choice;
            outermost = outermost.min(choice.outermost);
            let Some(alternative) = choice.alternative else {
                self.frames.release(continuation);
                observer::release(&mut self.watch, mark.registers.note, End::Cut);
                continue;
            };
            let heap = self.store.heap.snapshot_at(&mut withdrawn, &mark);
            rival(Rival {
                outermost: std::mem::replace(&mut outermost, Level::MAX),
                level: self.frames.level(continuation),
                alternative,
                branch: Branch { task, continuation, heap },
            });
        }
        let branch = Branch {
            task: self.task.take(),
            continuation: std::mem::replace(&mut self.continuation, Continuation::DONE),
            heap: self.store.heap.snapshot(withdrawn),
        };
        (outermost.min(self.outermost), branch)
    }

    /// Makes `branch` the running one. If it is `alone`, no other branch of the query exists.
    #[inline(always)]
    pub(crate) fn resume(&mut self, branch: Branch<'m>, alone: bool, has_rivals: bool) {
        debug_assert!(self.choices.is_empty(), "no other branch is running");
        self.task = branch.task;
        self.continuation = branch.continuation;
        self.store.heap.restore(branch.heap, alone && !self.keeps_heaps());
        self.outermost = Level::MAX;
        self.has_rivals = has_rivals && self.is_fair;
    }

    /// Brings into the cache what `branches` will read first, one level for all before the next.
    pub(crate) fn warm<'b>(&self, branches: impl Iterator<Item = &'b Branch<'m>> + Clone)
    where
        'm: 'b,
    {
        let heap = &self.store.heap;
        let mut sum = 0;
        for Branch { task, heap, .. } in branches.clone() {
            // A branch may lie in three cache lines.
            sum ^= task.code.address() as u64 ^ task.words[5].bits() ^ heap.peek();
        }
        for branch in branches.clone() {
            sum ^= self.frames.peek(branch.continuation)
                ^ heap.peek_roots(&branch.heap, &branch.task.words);
        }
        for branch in branches {
            sum ^= heap.peek_bindings(&branch.heap);
        }
        black_box(sum);
    }

    /// A second branch that will do the same.
    pub(crate) fn duplicate(&mut self, branch: &mut Branch<'m>) -> Branch<'m> {
        observer::hold(&mut self.watch, branch.note());
        Branch {
            task: branch.task.clone(),
            continuation: self.frames.share(branch.continuation),
            heap: self.store.heap.duplicate(&mut branch.heap),
        }
    }

    /// Gives `branch` the heap of `anchor` in place of its own.
    pub(crate) fn rewind(&mut self, branch: &mut Branch<'m>, anchor: &mut Branch<'m>) {
        observer::hold(&mut self.watch, anchor.note());
        observer::release(&mut self.watch, branch.note(), End::Cut);
        let earlier = self.store.heap.duplicate(&mut anchor.heap);
        self.store.heap.release(std::mem::replace(&mut branch.heap, earlier));
    }

    /// Ends the running branch and its choices.
    pub(crate) fn abandon(&mut self) {
        self.cut(0);
        self.backtrack_observed();
    }

    /// The task of the latest choice, if that will give an answer whenever it succeeds without
    /// waking anything.
    #[inline]
    pub(crate) fn last_task_of_choice(&mut self) -> Option<&mut Task<'m>> {
        let choice = self.choices.last_mut()?;
        let is_last = self.frames.level(choice.continuation) == 0
            && choice.alternative == Some(Alternative::Interleaved)
            && choice.mark.registers.obligations == 0;
        (is_last && self.watch.is_none()).then_some(&mut choice.task)
    }

    /// Takes back the bindings since the latest choice, which stays.
    #[inline(always)]
    pub(crate) fn undo_to_choice(&mut self) {
        if let Some(choice) = self.choices.last() {
            self.store.heap.undo_and_keep(&choice.mark);
        }
    }

    pub(crate) fn has_choices(&self) -> bool {
        !self.choices.is_empty()
    }

    /// Whether the latest choice is one that would take turns.
    pub(crate) fn has_open_choice(&self) -> bool {
        let latest = self.choices.last().and_then(|choice| choice.alternative);
        matches!(latest, Some(Alternative::Interleaved | Alternative::Weighted(_)))
    }

    /// The choices that may be tests, or inside them.
    fn undeferred(&self) -> usize {
        let is_deferred = |choice: &Choice<'_>| choice.alternative == Some(Alternative::Deferred);
        self.choices.iter().rposition(is_deferred).map_or(0, |last| last + 1)
    }

    /// Whether the running goal is in a test that needs all its answers.
    pub(crate) fn is_in_test(&self) -> bool {
        let choices = self.choices[self.undeferred()..].iter();
        choices.filter_map(|choice| choice.alternative).any(Alternative::needs_all_answers)
    }

    /// Stops the choices outside all tests from taking turns, and returns whether any others do.
    /// No branch that is set aside may be a test of this one.
    pub(crate) fn defer_choices(&mut self) -> bool {
        let first = self.undeferred();
        let mut is_in_test = false;
        self.has_rivals = false;
        for choice in &mut self.choices[first..] {
            choice.has_rivals = self.has_rivals;
            match choice.alternative {
                Some(alternative) if alternative.is_fallback() => is_in_test = true,
                Some(_) if is_in_test => self.has_rivals = self.is_fair,
                None | Some(Alternative::Anchor) => {}
                Some(_) => choice.alternative = Some(Alternative::Deferred),
            }
        }
        self.has_rivals
    }

    pub(crate) fn discard(&mut self, branch: Branch<'m>, end: End) {
        observer::release(&mut self.watch, branch.note(), end);
        self.frames.release(branch.continuation);
        self.store.heap.release(branch.heap);
    }
}
