//! Goals made of other goals, at run time.

use super::boxed::Children;
use super::{BoxedGoal, Goal, Variables, program};
use crate::control;
use crate::machine::{Flow, Keep, Machine, PUT_OFF};
use crate::word::Word;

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
        if !machine.is_plain() {
            return match machine.is_drawing() {
                true => any_drawn(machine, &goals),
                false => any_reordered(machine, &goals),
            };
        }
        let index = machine.label();
        match (goals.len() as u32).checked_sub(index + 1) {
            None => return Flow::Fail,
            Some(0) => {}
            Some(_) => machine.or(index + 1, 1, []),
        }
        goals.start(index as usize, machine)
    })
}

fn any_drawn<'m>(machine: &mut Machine<'m>, goals: &Children<'_, 'm, '_>) -> Flow {
    const REDRAW: u32 = 1;
    let drawn = control::drawing::draw_index(machine, REDRAW, [], goals.len() as u64, 0);
    drawn.map_or(Flow::Fail, |index| goals.start(index as usize, machine))
}

/// [`any`] as compiled code has it: sets of up to 32 clauses, of which the last is all the others.
fn any_reordered<'m>(machine: &mut Machine<'m>, goals: &Children<'_, 'm, '_>) -> Flow {
    const NEXT_SET: u32 = 1;
    const CHOOSE: u32 = 2;
    const MOST: usize = u32::BITS as usize;
    let first = if machine.label() == 0 { 0 } else { machine.word(0).bits() as usize };
    let count = goals.len() - first;
    let all = ((1_u64 << count.min(MOST)) - 1) as u32;
    let clauses = if machine.label() == CHOOSE { machine.remaining() } else { all };
    match machine.choose(CHOOSE, clauses, [Word::from_bits(first as u64)]) as usize {
        MOST => Flow::Fail,
        clause if clause == PUT_OFF as usize => control::put_off_clauses(machine, all, &[]),
        clause if clause == MOST - 1 && count > MOST => {
            machine.pause(NEXT_SET, [Word::from_bits((first + clause) as u64)])
        }
        clause => goals.start(first + clause, machine),
    }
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
        if machine.is_reordering() {
            return control::in_written_order(machine);
        }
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
        if machine.is_reordering() {
            return control::in_written_order(machine);
        }
        let index = machine.label();
        if index == 0 {
            machine.otherwise(2, []);
            machine.then(1, 1, []);
            control::commit_after(machine, Keep::All);
        }
        goals.start(index as usize, machine)
    })
}

/// `goal`, which reordering must leave in its place.
pub(crate) fn in_written_order(goal: BoxedGoal<'_>) -> BoxedGoal<'_> {
    program([goal], |machine, goal| match machine.is_reordering() {
        true => control::in_written_order(machine),
        false => goal.run(0, machine),
    })
}
