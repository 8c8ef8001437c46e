//! The goals that a branch has still to run, as a list that branches share.

use super::task::{Code, Task};
use crate::heap::BASE;
use crate::spare::{self, Spare};
use rustc_hash::FxHashSet;
use std::mem::ManuallyDrop;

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
    /// The serial number of the latest floor when it was pushed.
    born: u32,
}

/// A frame that has no holder holds no program, and its `rest` is the next such frame.
pub(super) struct Frames<'m> {
    frames: Vec<Frame<'m>>,
    /// The first frame that has no holder. Their list ends just past the last frame.
    free: u32,
    pub latest_floor: u32,
}

thread_local!(static SPARE: Spare<Frame<'static>> = const { Spare::new(Vec::new()) });

impl Drop for Frames<'_> {
    #[inline]
    fn drop(&mut self) {
        spare::keep(&SPARE, &mut self.frames);
    }
}

impl<'m> Frames<'m> {
    pub const fn new() -> Self {
        Frames { frames: Vec::new(), free: 0, latest_floor: BASE }
    }

    #[inline(always)]
    fn get(&self, continuation: Continuation) -> Option<&Frame<'m>> {
        self.frames.get(continuation.0 as usize)
    }

    #[inline(always)]
    pub fn level(&self, continuation: Continuation) -> Level {
        self.get(continuation).map_or(0, |frame| frame.level)
    }

    /// Reads both ends of the first frame, to bring it into the cache.
    #[inline]
    pub fn peek(&self, continuation: Continuation) -> u64 {
        let read = |frame: &Frame<'_>| frame.task.code.address() as u64 ^ u64::from(frame.level);
        self.get(continuation).map_or(0, read)
    }

    /// Puts `task`, which stands for `binds` conjuncts, before `rest`.
    #[inline(always)]
    pub fn push(&mut self, task: Task<'m>, binds: u32, rest: Continuation) -> Continuation {
        debug_assert!(binds > 0, "levels rise with each frame, so that they identify tests");
        let level = self.level(rest) + binds;
        let born = self.latest_floor;
        let index = self.free;
        // With nothing to drop if this unwinds, the task goes straight from registers to its place.
        let task = ManuallyDrop::new(task);
        if index as usize >= self.frames.len() {
            self.grow();
        }
        let frame = &mut self.frames[index as usize];
        debug_assert!(frame.holders == 0, "a free frame has no holder");
        self.free = frame.rest.0;
        let task = ManuallyDrop::into_inner(task);
        std::mem::forget(std::mem::replace(frame, Frame { task, rest, holders: 1, level, born }));
        Continuation(index)
    }

    #[cold]
    #[inline(never)]
    fn grow(&mut self) {
        let first = self.frames.len() as u32;
        if first == 0 {
            self.frames = spare::take(&SPARE);
        }
        let more = first.clamp(4, 64);
        spare::reserve(&mut self.frames, more as usize);
        self.frames.extend((first..first + more).map(|index| Frame {
            task: Task::failing(),
            rest: Continuation(index + 1),
            holders: 0,
            level: 0,
            born: 0,
        }));
    }

    /// Moves the first task of `continuation` into `task`, and returns the level that it runs at.
    #[inline(always)]
    pub fn pop(&mut self, continuation: &mut Continuation, task: &mut Task<'m>) -> Option<Level> {
        let index = continuation.0;
        let frame = self.frames.get_mut(index as usize)?;
        let level = frame.level - 1;
        let rest = frame.rest;
        *continuation = rest;
        frame.holders -= 1;
        let is_free = frame.holders == 0;
        task.resume(&mut frame.task, is_free);
        if is_free {
            frame.rest = Continuation(std::mem::replace(&mut self.free, index));
        } else {
            self.share(rest);
        }
        Some(level)
    }

    #[inline(always)]
    pub fn share(&mut self, continuation: Continuation) -> Continuation {
        if let Some(frame) = self.frames.get_mut(continuation.0 as usize) {
            frame.holders += 1;
        }
        continuation
    }

    #[inline(always)]
    pub fn release(&mut self, mut continuation: Continuation) {
        while let Some(frame) = self.frames.get_mut(continuation.0 as usize) {
            debug_assert!(frame.holders > 0, "each continuation is released once");
            frame.holders -= 1;
            if frame.holders > 0 {
                return;
            }
            let next_free = Continuation(std::mem::replace(&mut self.free, continuation.0));
            continuation = std::mem::replace(&mut frame.rest, next_free);
            if let Code::Shared(_) = frame.task.code {
                frame.task.take();
            }
        }
    }

    /// The tasks of `continuation`, the next first.
    pub fn tasks(&self, continuation: Continuation) -> impl Iterator<Item = &Task<'m>> {
        std::iter::successors(self.get(continuation), |frame| self.get(frame.rest))
            .map(|frame| &frame.task)
    }

    #[inline(always)]
    pub fn first(&self, continuation: Continuation) -> Option<&Task<'m>> {
        self.get(continuation).map(|frame| &frame.task)
    }

    /// Fills `found` with the frames of `lists` that were pushed after the floor `serial` was laid,
    /// each once, up to `most`. If one is opaque, returns the latest floor that is older than it.
    pub fn young(
        &self,
        lists: &mut dyn Iterator<Item = Continuation>,
        serial: u32,
        most: usize,
        found: &mut Vec<u32>,
    ) -> Result<(), u32> {
        let mut shared = FxHashSet::default();
        found.clear();
        for Continuation(mut index) in lists {
            while let Some(frame) = self.get(Continuation(index))
                && frame.born >= serial
                && found.len() < most
                && (frame.holders == 1 || shared.insert(index))
            {
                if frame.task.is_opaque() {
                    return Err(frame.born);
                }
                found.push(index);
                index = frame.rest.0;
            }
        }
        Ok(())
    }

    pub fn task_mut(&mut self, index: u32) -> &mut Task<'m> {
        &mut self.frames[index as usize].task
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.frames.as_slice())
    }
}
