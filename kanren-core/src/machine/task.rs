//! A pending goal as data: some code, a place in it, and its arguments.

use super::{Flow, Machine};
use crate::word::Word;
use std::rc::Rc;

/// How many words a task holds. Compiled code puts any more in the heap.
pub const TASK_WORDS: usize = 6;

/// Code that needs nothing but its task's words.
pub type Step = for<'m> fn(&mut Machine<'m>) -> Flow;

/// Code that holds Rust values.
pub(crate) trait Program {
    fn step<'m>(&self, machine: &mut Machine<'m>, children: &[Shared<'m>]) -> Flow
    where
        Self: 'm;
}

struct Node<'a, P: ?Sized> {
    /// The goals that the program runs. They stand outside it so that they can be dropped in a loop.
    children: Vec<Shared<'a>>,
    program: P,
}

/// A program, and the programs under it.
#[derive(Clone)]
pub(crate) struct Shared<'a>(Rc<Node<'a, dyn Program + 'a>>);

impl<'a> Shared<'a> {
    pub fn new(program: impl Program + 'a, children: Vec<Shared<'a>>) -> Shared<'a> {
        Shared(Rc::new(Node { children, program }))
    }

    pub(super) fn step(&self, machine: &mut Machine<'a>) -> Flow {
        self.0.program.step(machine, &self.0.children)
    }

    fn take_children(&mut self) -> Vec<Shared<'a>> {
        Rc::get_mut(&mut self.0).map(|node| std::mem::take(&mut node.children)).unwrap_or_default()
    }
}

impl Drop for Shared<'_> {
    #[inline(never)]
    fn drop(&mut self) {
        let mut orphans = self.take_children();
        while let Some(mut orphan) = orphans.pop() {
            orphans.append(&mut orphan.take_children());
        }
    }
}

#[derive(Clone)]
pub(crate) enum Code<'m> {
    Static(Step),
    Shared(Shared<'m>),
}

#[derive(Clone)]
pub(crate) struct Task<'m> {
    pub code: Code<'m>,
    /// Where in its code the task starts; 0 is the beginning.
    pub label: u32,
    /// What is left to try there: a set of clauses, or an index.
    pub remaining: u32,
    pub words: [Word; TASK_WORDS],
}

impl<'m> Task<'m> {
    #[inline(always)]
    pub fn new<const N: usize>(
        code: Code<'m>,
        label: u32,
        remaining: u32,
        words: [Word; N],
    ) -> Self {
        const { assert!(N <= TASK_WORDS) };
        let words = std::array::from_fn(|index| words.get(index).copied().unwrap_or(Word::NONE));
        Task { code, label, remaining, words }
    }

    #[inline(always)]
    pub fn failing() -> Self {
        Task::new(Code::Static(|_| Flow::Fail), 0, 0, [])
    }

    #[inline(always)]
    pub fn take(&mut self) -> Self {
        let code = std::mem::replace(&mut self.code, Code::Static(|_| Flow::Fail));
        Task { code, ..*self }
    }
}
