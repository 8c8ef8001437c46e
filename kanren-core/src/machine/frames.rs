//! The goals that a branch has still to run, as a list that branches share.

use super::task::Task;
use crate::slab::Slab;

/// How many `bind`s enclose a goal.
pub(crate) type Level = u32;

/// A list of frames. Whoever has one holds it, and must pass it on or release it.
#[derive(Clone, Copy)]
pub(crate) struct Continuation(u32);

impl Continuation {
    /// Nothing is left to run: the branch is an answer.
    pub const DONE: Continuation = Continuation(u32::MAX);
}

struct Frame<'m> {
    task: Task<'m>,
    rest: Continuation,
    holders: u32,
    /// The level of the goals that return to this frame.
    level: Level,
}

pub(super) struct Frames<'m>(Slab<Frame<'m>>);

impl<'m> Frames<'m> {
    pub const fn new() -> Self {
        Frames(Slab::new())
    }

    #[inline(always)]
    pub fn level(&self, continuation: Continuation) -> Level {
        self.0.get(continuation.0).map_or(0, |frame| frame.level)
    }

    /// Puts `task`, which stands for `binds` conjuncts, before `rest`.
    #[inline(always)]
    pub fn push(&mut self, task: Task<'m>, binds: u32, rest: Continuation) -> Continuation {
        debug_assert!(binds > 0, "levels rise with each frame, so that they identify tests");
        let level = self.level(rest) + binds;
        Continuation(self.0.insert(Frame { task, rest, holders: 1, level }))
    }

    /// Moves the first task of `continuation` into `task`, and returns the level that it runs at.
    #[inline(always)]
    pub fn pop(&mut self, continuation: &mut Continuation, task: &mut Task<'m>) -> Option<Level> {
        let index = continuation.0;
        let frame = self.0.get_mut(index)?;
        let level = frame.level - 1;
        *continuation = frame.rest;
        frame.holders -= 1;
        if frame.holders == 0 {
            *task = frame.task.take();
            self.0.free(index);
        } else {
            *task = frame.task.clone();
            self.share(*continuation);
        }
        Some(level)
    }

    #[inline(always)]
    pub fn share(&mut self, continuation: Continuation) -> Continuation {
        if let Some(frame) = self.0.get_mut(continuation.0) {
            frame.holders += 1;
        }
        continuation
    }

    #[inline(always)]
    pub fn release(&mut self, mut continuation: Continuation) {
        while let Some(frame) = self.0.get_mut(continuation.0) {
            frame.holders -= 1;
            if frame.holders > 0 {
                return;
            }
            frame.task.take();
            let freed = std::mem::replace(&mut continuation, frame.rest);
            self.0.free(freed.0);
        }
    }

    /// The tasks of `continuation`, the next first.
    pub fn tasks(&self, continuation: Continuation) -> impl Iterator<Item = &Task<'m>> {
        std::iter::successors(self.0.get(continuation.0), |frame| self.0.get(frame.rest.0))
            .map(|frame| &frame.task)
    }

    pub fn bytes(&self) -> usize {
        self.0.bytes()
    }
}
