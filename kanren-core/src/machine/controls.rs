//! The one way in which a control form enters the machine.
//!
//! A control form is code that pushes frames and choices, as a relation's does. For what must last
//! longer than a branch it has a [`State`] of its own, which the machine keeps but cannot read. The
//! machine calls back at three points, through [`Hooks`].

use super::stored::Programs;
use super::{Code, Flow, Machine, Task};
use crate::constraint::Store;
use rustc_hash::FxHashMap;
use std::any::{Any, TypeId};

pub(crate) struct Hooks {
    /// Runs after a step inside a fence or under reordering, or one that has woken goals, and may change its flow.
    pub after_step: fn(&mut Machine<'_>, Flow) -> Flow,
    /// Sets the task of a branch that has obligations and nothing left to run. That must end in
    /// [`Event::Answer`](super::Event::Answer) or fail.
    pub before_answer: fn(&mut Machine<'_>),
    /// Takes one of a task's remaining clauses by chance, given their weights if they have any.
    pub draw_clause: for<'m> fn(&mut Machine<'m>, Task<'m>, &[u32]) -> u32,
}

/// What one control form keeps for a whole query. It is made when it is first needed.
pub(crate) trait State: Any {
    fn bytes(&self) -> usize;

    /// Whether it may have the word of an atom, which must then not be freed.
    fn may_hold_atoms(&self) -> bool {
        false
    }
}

/// Code by a number, which a heap cell or a [`State`] can hold.
#[derive(Clone, Copy)]
pub(crate) struct CodeIndex(pub usize);

#[derive(Default)]
pub(super) struct Controls<'m> {
    states: Vec<(TypeId, Box<dyn State>)>,
    codes: Vec<Code<'m>>,
    by_address: FxHashMap<usize, CodeIndex>,
    pub programs: Programs<'m>,
}

impl Controls<'_> {
    pub fn may_hold_atoms(&self) -> bool {
        self.states.iter().any(|(_, state)| state.may_hold_atoms())
    }

    pub fn bytes(&self) -> usize {
        /// The place of a code in these tables. A program counts itself.
        const CODE_BYTES: usize = 48;
        (self.codes.len() + self.programs.len()) * CODE_BYTES
            + self.states.iter().map(|(_, state)| state.bytes()).sum::<usize>()
    }
}

#[cold]
fn add<S: State + Default>(states: &mut Vec<(TypeId, Box<dyn State>)>) -> &mut dyn Any {
    let index = states.len();
    states.push((TypeId::of::<S>(), Box::new(S::default())));
    &mut *states[index].1
}

impl<'m> Machine<'m> {
    #[inline]
    pub(crate) fn state<S: State + Default>(&mut self) -> &mut S {
        self.state_and_store().0
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn state_and_store<S: State + Default>(&mut self) -> (&mut S, &mut Store) {
        let (state, store, _) = self.state_store_and_task();
        (state, store)
    }

    #[inline(always)]
    pub(crate) fn state_store_and_task<S: State + Default>(
        &mut self,
    ) -> (&mut S, &mut Store, &Task<'m>) {
        let states = &mut self.controls.get_or_insert_default().states;
        let known = states.iter().position(|(of, _)| *of == TypeId::of::<S>());
        let state: &mut dyn Any = match known {
            Some(index) => &mut *states[index].1,
            None => add::<S>(states),
        };
        (
            state.downcast_mut().expect("a state is kept under its own type"),
            &mut self.store,
            &self.task,
        )
    }

    /// The state, if it has been made.
    #[inline]
    pub(crate) fn existing_state<S: State>(&mut self) -> Option<&mut S> {
        let states = &mut self.controls.as_mut()?.states;
        let (_, state) = states.iter_mut().find(|(of, _)| *of == TypeId::of::<S>())?;
        (&mut **state as &mut dyn Any).downcast_mut()
    }

    /// Keeps `code` for as long as the query lives.
    pub(crate) fn keep_code(&mut self, code: &Code<'m>) -> CodeIndex {
        let Controls { codes, by_address, .. } = &mut **self.controls.get_or_insert_default();
        *by_address.entry(code.address()).or_insert_with(|| {
            codes.push(code.clone());
            CodeIndex(codes.len() - 1)
        })
    }

    pub(crate) fn kept_code(&mut self, index: CodeIndex) -> Code<'m> {
        self.controls.get_or_insert_default().codes[index.0].clone()
    }
}
