//! Goals that hold Rust values.

use super::Goal;
use crate::logic::Handle;
use crate::machine::{Definition, Flow, Machine, Program, Role, Shared, Sighting};
use crate::site::Site;
use std::fmt;
use std::marker::PhantomData;
use std::mem::needs_drop;

/// A goal of any type, which may borrow for `'a`. It is cheap to clone.
///
/// This is what the goal macros give outside a relation, so goals can be stored in collections
/// and joined with [`all`](super::all) and [`any`](super::any).
#[derive(Clone)]
#[must_use = "a goal does nothing until a query runs it"]
pub struct BoxedGoal<'a>(pub(super) Shared<'a>);

impl<'a> BoxedGoal<'a> {
    pub(crate) fn of_program(program: Shared<'a>) -> Self {
        BoxedGoal(program)
    }

    pub(crate) fn into_program(self) -> Shared<'a> {
        self.0
    }
}

#[diagnostic::do_not_recommend]
impl Goal for BoxedGoal<'_> {
    fn start<'m>(&self, machine: &mut Machine<'m>) -> Flow
    where
        Self: 'm,
    {
        machine.enter(self.0.clone())
    }

    fn start_at<'m>(&self, machine: &mut Machine<'m>, site: &'static str) -> Flow
    where
        Self: 'm,
    {
        let flow = self.start(machine);
        machine.observe(|_| Sighting::Written(Site(site)));
        flow
    }

    fn boxed<'a>(self) -> BoxedGoal<'a>
    where
        Self: 'a,
    {
        self
    }
}

impl fmt::Debug for BoxedGoal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("BoxedGoal")
    }
}

/// The goals that a program was given. Its type also tells the program that what lives for `'a`
/// outlives the machine.
pub struct Children<'s, 'm, 'a> {
    goals: &'s [Shared<'m>],
    outlives: PhantomData<&'m &'a ()>,
}

impl<'m> Children<'_, 'm, '_> {
    /// Starts the goal at `index`.
    pub fn start(&self, index: usize, machine: &mut Machine<'m>) -> Flow {
        machine.enter(self.goals[index].clone())
    }

    /// Takes the first step of the goal at `index`, as part of this one.
    pub(crate) fn run(&self, index: usize, machine: &mut Machine<'m>) -> Flow {
        let _ = self.start(index, machine);
        self.goals[index].step(machine)
    }

    pub(crate) fn get(&self, index: usize) -> &Shared<'m> {
        &self.goals[index]
    }

    pub(super) fn len(&self) -> usize {
        self.goals.len()
    }
}

pub(super) struct Closure<'a, F> {
    step: F,
    definition: Option<&'static Definition>,
    is_pure: bool,
    /// Whether it is the goal of a query, whose terms are all older than the search.
    is_query: bool,
    lives: PhantomData<&'a ()>,
}

impl<'a, F> Closure<'a, F>
where
    F: for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>) -> Flow + 'a,
{
    pub fn share(
        definition: Option<&'static Definition>,
        children: Vec<Shared<'a>>,
        step: F,
    ) -> Shared<'a> {
        let is_pure = definition.is_some_and(|definition| definition.is_pure);
        Shared::new(
            Closure { step, definition, is_pure, is_query: false, lives: PhantomData },
            children,
        )
    }
}

impl<'a, F> Program for Closure<'a, F>
where
    F: for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>) -> Flow,
{
    fn definition(&self) -> Option<&'static Definition> {
        self.definition
    }

    fn is_pure(&self) -> bool {
        self.is_pure
    }

    /// What a relation borrows is older than the search, and a small value has no room for a term.
    fn is_opaque(&self, _label: u32) -> bool {
        let has_room = const { size_of::<F>() >= size_of::<Handle>() || needs_drop::<F>() };
        match self.definition {
            Some(it) if it.role == Role::Relation => it.may_hold_terms && has_room,
            _ => !self.is_query,
        }
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, goals: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        (self.step)(machine, Children { goals, outlives: PhantomData })
    }
}

/// The goal whose code is `step`.
pub fn program<'a>(
    children: impl IntoIterator<Item = BoxedGoal<'a>>,
    step: impl for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>) -> Flow + 'a,
) -> BoxedGoal<'a> {
    let mut shared = Vec::new();
    for child in children {
        shared.push(child.0);
    }
    BoxedGoal(Closure::share(None, shared, step))
}

/// The [`program`] of a whole query.
#[inline(always)]
pub(crate) fn query_program<'a>(
    is_pure: bool,
    step: impl for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>) -> Flow + 'a,
) -> BoxedGoal<'a> {
    let closure = Closure { step, definition: None, is_pure, is_query: true, lives: PhantomData };
    BoxedGoal(Shared::new(closure, Vec::new()))
}

/// A [`program`] without children, whose steps are charged to `work`.
pub(crate) fn working<'a>(
    work: &'static Definition,
    step: impl for<'m> Fn(&mut Machine<'m>, Children<'_, 'm, 'a>) -> Flow + 'a,
) -> BoxedGoal<'a> {
    BoxedGoal(Closure::share(Some(work), Vec::new(), step))
}
