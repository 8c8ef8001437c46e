//! A pending goal as data: some code, a place in it, and its arguments.

use super::{Flow, KeptHeap, Machine};
use crate::disposal::dispose;
use crate::error::Location;
use crate::footprint::{ALLOCATION_BYTES, count_goal};
use crate::heap::{Heap, Tracer};
use crate::logic::Shape;
use crate::site::Site;
use crate::word::Word;
use std::any::Any;
use std::rc::Rc;

/// How many words a task holds. Compiled code puts any more in the heap.
pub const TASK_WORDS: usize = 6;

/// Code that needs nothing but its task's words.
pub type Step = for<'m> fn(&mut Machine<'m>) -> Flow;

/// Shows a tracer those of a task's words that refer to the heap.
type Trace = fn(&mut [Word], &mut Tracer);

/// The types of a relation's parameters that are terms.
pub type ParameterShapes = &'static [fn() -> &'static Shape];

/// Whose steps some code takes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Relation,
    /// Work of the engine's own that can take many steps. Its site is its name.
    Work,
    /// Work that looks up facts, and so is a goal like any other.
    LookUp,
    /// It fills or reads the table that is its first word.
    Table,
    /// It only joins other goals, and is charged with nothing.
    Glue,
}

/// A relation, or some code of the engine's own.
pub struct Definition {
    pub(crate) site: Site,
    pub(crate) role: Role,
    pub(crate) parameters: ParameterShapes,
    /// Whether it has a plain parameter by value, which could hold a term that no task's words do.
    pub(crate) may_hold_terms: bool,
    /// Whether its steps run none of the user's Rust, and keep nothing outside their branch.
    pub(crate) is_pure: bool,
    pub(super) step: Step,
    /// For code of the engine's own. Without it, no cell that its tasks may refer to can move.
    trace: Option<Trace>,
}

impl Definition {
    /// `step` is never run for a relation with plain parameters, whose code is a program.
    pub const fn new(site: &'static str, parameters: ParameterShapes, step: Step) -> Definition {
        Definition { site: Site(site), parameters, ..Definition::own(Role::Relation, step) }
    }

    /// A relation that has a plain parameter by value.
    pub const fn by_value(self) -> Definition {
        Definition { may_hold_terms: true, ..self }
    }

    /// Says whether its steps may run ahead of their turn.
    pub const fn pure(self, is_pure: bool) -> Definition {
        Definition { is_pure, ..self }
    }

    pub(crate) const fn own(role: Role, step: Step) -> Definition {
        Definition {
            site: Site(""),
            role,
            parameters: &[],
            may_hold_terms: false,
            is_pure: false,
            step,
            trace: None,
        }
    }

    pub(crate) const fn traced(self, trace: Trace) -> Definition {
        Definition { trace: Some(trace), ..self }
    }

    pub(crate) const fn work(name: &'static str, step: Step) -> Definition {
        Definition { site: Site(name), ..Definition::own(Role::Work, step) }
    }

    pub(crate) const fn look_up(name: &'static str) -> Definition {
        Definition { role: Role::LookUp, ..Definition::work(name, |_| Flow::Fail) }
    }

    pub(crate) fn name(&self) -> &'static str {
        self.site.text()
    }

    pub(crate) fn location(&self) -> Location {
        self.site.location()
    }
}

/// The code for a [`Step`] of the engine's own, which is glue unless it is given a role.
macro_rules! code {
    ($step:expr) => {
        $crate::machine::code!(Glue, $step)
    };
    (pure, $step:expr) => {
        $crate::machine::Code::Static(
            &const { $crate::machine::Definition::own($crate::machine::Role::Glue, $step).pure(true) },
        )
    };
    ($role:ident, $step:expr) => {
        $crate::machine::Code::Static(
            &const { $crate::machine::Definition::own($crate::machine::Role::$role, $step) },
        )
    };
}
pub(crate) use code;

/// Code that holds Rust values.
pub(crate) trait Program {
    /// The relation that it is a call of, or the work that it does.
    fn definition(&self) -> Option<&'static Definition> {
        None
    }

    /// See [`Definition::pure`].
    fn is_pure(&self) -> bool {
        false
    }

    /// Whether its own Rust values may hold terms that the search has made, or its task at `label`
    /// has words that a tracer cannot read.
    fn is_opaque(&self, _label: u32) -> bool {
        true
    }

    /// The label at which its frame takes over a branch that is [interrupted](Machine::interrupt).
    fn handler(&self) -> Option<u32> {
        None
    }

    /// Itself, if the goals that run inside its frame have business with it.
    fn as_any(&self) -> Option<&dyn Any> {
        None
    }

    /// The oldest heap that it may give the branch, if it can take bindings back.
    fn oldest_heap(&self) -> Option<&Rc<KeptHeap>> {
        None
    }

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
        let shared = Shared(Rc::new(Node { children, program }));
        count_goal(shared.bytes());
        shared
    }

    /// With its place among its parent's children, but not what its values own.
    #[inline]
    fn bytes(&self) -> isize {
        (size_of_val(&*self.0) + size_of::<Self>() + ALLOCATION_BYTES) as isize
    }

    #[inline(never)]
    fn share(&self) -> Shared<'a> {
        self.clone()
    }

    pub fn step(&self, machine: &mut Machine<'a>) -> Flow {
        self.0.program.step(machine, &self.0.children)
    }

    /// Drops what the last handle holds, of which any number of programs may panic.
    #[inline(never)]
    fn release(&mut self) {
        count_goal(-self.bytes());
        let last = LastHandle(self);
        if !last.0.0.children.is_empty() {
            last.0.drop_children();
        }
    }

    fn drop_children(&mut self) {
        let mut orphans = self.take_children();
        while let Some(mut orphan) = orphans.pop() {
            orphans.append(&mut orphan.take_children());
        }
    }

    fn take_children(&mut self) -> Vec<Shared<'a>> {
        Rc::get_mut(&mut self.0).map(|node| std::mem::take(&mut node.children)).unwrap_or_default()
    }
}

impl Drop for Shared<'_> {
    #[inline]
    fn drop(&mut self) {
        if Rc::strong_count(&self.0) == 1 {
            self.release();
        }
    }
}

/// Takes the program out of a handle during a panic, when a second one would abort.
struct LastHandle<'s, 'a>(&'s mut Shared<'a>);

impl Drop for LastHandle<'_, '_> {
    fn drop(&mut self) {
        if std::thread::panicking() {
            let spent = Rc::new(Node { children: Vec::new(), program: Spent });
            dispose(std::mem::replace(&mut self.0.0, spent));
        }
    }
}

struct Spent;

impl Program for Spent {
    fn step<'m>(&self, _: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        Flow::Fail
    }
}

pub(crate) enum Code<'m> {
    Static(&'static Definition),
    Shared(Shared<'m>),
}

// A derived clone reads both words at once, which stalls just after they have been written singly.
impl Clone for Code<'_> {
    #[inline(always)]
    fn clone(&self) -> Self {
        match self {
            Code::Static(definition) => Code::Static(definition),
            Code::Shared(shared) => Code::Shared(shared.share()),
        }
    }
}

impl<'m> Code<'m> {
    /// Becomes `code`. Going from one definition to another takes a single write.
    #[inline(always)]
    pub fn set(&mut self, code: Code<'m>) {
        match (self, code) {
            (Code::Static(old), Code::Static(new)) => *old = new,
            (old, new) => old.replace(new),
        }
    }

    #[inline(never)]
    fn replace(&mut self, code: Code<'m>) {
        *self = code;
    }

    pub fn definition(&self) -> Option<&'static Definition> {
        match self {
            Code::Static(definition) => Some(definition),
            Code::Shared(shared) => shared.0.program.definition(),
        }
    }

    /// The relation that this is the code of.
    pub fn relation(&self) -> Option<&'static Definition> {
        self.definition().filter(|definition| definition.role == Role::Relation)
    }

    #[inline(always)]
    pub(super) fn is_pure(&self) -> bool {
        match self {
            Code::Static(definition) => definition.is_pure,
            Code::Shared(shared) => shared.0.program.is_pure(),
        }
    }

    pub(super) fn handler(&self) -> Option<u32> {
        let Code::Shared(shared) = self else { return None };
        shared.0.program.handler()
    }

    pub fn as_any(&self) -> Option<&dyn Any> {
        let Code::Shared(shared) = self else { return None };
        shared.0.program.as_any()
    }

    pub(super) fn oldest_heap(&self) -> Option<&Rc<KeptHeap>> {
        let Code::Shared(shared) = self else { return None };
        shared.0.program.oldest_heap()
    }

    /// Equal for two codes only if they are the same.
    #[inline(always)]
    pub fn address(&self) -> usize {
        match self {
            Code::Static(definition) => std::ptr::from_ref(*definition).addr(),
            Code::Shared(shared) => Rc::as_ptr(&shared.0).addr(),
        }
    }
}

static SUCCEED: Definition =
    Definition::own(Role::Glue, |_| Flow::Succeed).pure(true).traced(|_, _| {});
static FAIL: Definition = Definition::own(Role::Glue, |_| Flow::Fail).pure(true).traced(|_, _| {});

#[derive(Clone)]
pub(crate) struct Task<'m> {
    pub code: Code<'m>,
    /// Where in its code the task starts; 0 is the beginning.
    pub label: u32,
    /// Not 0 if the task is the later alternatives of a choice. Its code reads from it which.
    pub remaining: u32,
    pub words: [Word; TASK_WORDS],
}

impl<'m> Task<'m> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn new<const N: usize>(
        code: Code<'m>,
        label: u32,
        remaining: u32,
        words: [Word; N],
    ) -> Self {
        const { assert!(N <= TASK_WORDS) };
        let mut task = Task { code, label, remaining, words: [Word::NONE; TASK_WORDS] };
        task.words[..N].copy_from_slice(&words);
        task
    }

    /// The start of `code`.
    #[inline(always)]
    pub fn start<const N: usize>(code: Code<'m>, words: [Word; N]) -> Self {
        Task::new(code, 0, 0, words)
    }

    #[inline(always)]
    pub fn succeeding() -> Self {
        Task::start(Code::Static(&SUCCEED), [])
    }

    #[inline(always)]
    pub fn failing() -> Self {
        Task::new(Code::Static(&FAIL), 0, 0, [])
    }

    /// Its arguments, if it is a call of `relation`.
    #[inline]
    pub fn arguments(&self, relation: &Definition, heap: &Heap) -> impl Iterator<Item = Word> {
        let count = relation.parameters.len();
        let spilled = if count > TASK_WORDS { count + 1 - TASK_WORDS } else { 0 };
        (0..count).map(move |index| match index.checked_sub(spilled) {
            Some(direct) => self.words[direct],
            None => heap.cell(self.words[TASK_WORDS - 1].cell() + index),
        })
    }

    /// Becomes a copy of `other`, which gives up any program if this `is_last` to use it.
    #[inline(always)]
    pub fn resume(&mut self, other: &mut Self, is_last: bool) {
        self.label = other.label;
        self.remaining = other.remaining;
        self.words = other.words;
        match other.code {
            Code::Static(definition) => self.code.set(Code::Static(definition)),
            _ if is_last => self.code = other.take().code,
            _ => self.code = other.code.clone(),
        }
    }

    /// Whether it may hold terms that [`Self::trace`] does not show.
    pub fn is_opaque(&self) -> bool {
        match &self.code {
            Code::Static(code) => code.role != Role::Relation && code.trace.is_none(),
            Code::Shared(shared) => shared.0.program.is_opaque(self.label),
        }
    }

    pub fn trace(&mut self, tracer: &mut Tracer) {
        self.clear_stale_words();
        match self.code {
            Code::Static(Definition { trace: Some(trace), .. }) => trace(&mut self.words, tracer),
            _ => self.words.iter_mut().for_each(|word| tracer.word(word)),
        }
    }

    /// Its words, without those beyond a call's arguments, which an earlier task has left there.
    pub fn live_words(&self) -> [Word; TASK_WORDS] {
        let mut words = self.words;
        if let Some(relation) = self.code.relation().filter(|_| self.label == 0) {
            words[relation.parameters.len().min(TASK_WORDS)..].fill(Word::NONE);
        }
        words
    }

    pub fn clear_stale_words(&mut self) {
        self.words = self.live_words();
    }

    #[inline(always)]
    pub fn take(&mut self) -> Self {
        let code = std::mem::replace(&mut self.code, code!(|_| Flow::Fail));
        Task { code, ..*self }
    }
}
