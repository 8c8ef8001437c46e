//! Goals made of other goals, at run time.

use super::{BoxedGoal, Goal, Variables, program};
use crate::control;
use crate::machine::{Flow, Keep};

/// All of `goals`, as in `{ a; b; c }`. With none, it succeeds.
pub fn all<'a>(goals: impl IntoIterator<Item: Goal + 'a>) -> BoxedGoal<'a> {
    program(goals.into_iter().map(Goal::boxed), |machine, goals| {
        let index = machine.label();
        match (goals.len() as u32).checked_sub(index + 1) {
            None => return Flow::Succeed,
            Some(0) => {}
            Some(later) => machine.then(index + 1, later, []),
        }
        goals.start(index as usize, machine)
    })
}

/// Any of `goals`, interleaved as in `conde!(a, b, c)`. With none, it fails.
pub fn any<'a>(goals: impl IntoIterator<Item: Goal + 'a>) -> BoxedGoal<'a> {
    program(goals.into_iter().map(Goal::boxed), |machine, goals| {
        let index = machine.label();
        match (goals.len() as u32).checked_sub(index + 1) {
            None => return Flow::Fail,
            Some(0) => {}
            Some(_) => machine.or(index + 1, 1, []),
        }
        goals.start(index as usize, machine)
    })
}

/// The goal that `body` builds from new variables: one [`Term`](crate::Term), or a tuple of them.
pub fn fresh<'a, V: Variables, G: Goal + 'a>(body: impl Fn(V) -> G + 'a) -> BoxedGoal<'a> {
    program([], move |machine, _| body(V::fresh(machine)).start(machine))
}

/// The goal that `body` builds, as a thunk: other branches get a turn before it is built.
///
/// This is what a call of a `defrel!` relation does, and what keeps recursion fair.
pub fn delay<'a, G: Goal + 'a>(body: impl Fn() -> G + 'a) -> BoxedGoal<'a> {
    let body = program([], move |machine, _| body().start(machine));
    program([body], |machine, body| {
        let _ = body.start(0, machine);
        Flow::Call
    })
}

/// The first answer of `goal` alone, as in `once!`.
pub fn once<'a>(goal: impl Goal + 'a) -> BoxedGoal<'a> {
    program([goal.boxed()], |machine, goal| {
        control::first_only(machine);
        goal.start(0, machine)
    })
}

/// `conda!(test => then, _ => otherwise)`. Wrap the test in [`once`] for `condu!`.
pub fn if_else<'a>(
    test: impl Goal + 'a,
    then: impl Goal + 'a,
    otherwise: impl Goal + 'a,
) -> BoxedGoal<'a> {
    program([test.boxed(), then.boxed(), otherwise.boxed()], |machine, goals| {
        let index = machine.label();
        if index == 0 {
            machine.otherwise(2, []);
            machine.then(1, 1, []);
            control::commit_after(machine, Keep::All);
        }
        goals.start(index as usize, machine)
    })
}
