//! Lowers the operators of *Outcome-Oriented Programming* to three primitives: sequential
//! disjunction, committed choice and `forget!`.

use super::Resolver;
use super::goals::succeed;
use crate::collecting::CollectVec;
use crate::core_goal::Goal;
use crate::operators::{Branch, Probe};
use crate::syntax;
use crate::term::Term;
use proc_macro2::Span;

fn first_or_else(test: Goal, then: Goal, otherwise: Goal) -> Goal {
    Goal::FirstOf { first_only: true, clauses: vec![(test, then)], otherwise: Box::new(otherwise) }
}

fn fails(goal: Goal) -> Goal {
    first_or_else(goal, Goal::Any(Vec::new()), succeed())
}

fn peek(goal: Goal) -> Goal {
    fails(fails(goal))
}

impl Resolver<'_> {
    pub(super) fn each_once(&mut self, goals: Vec<syntax::Goal>) -> Goal {
        Goal::All(goals.into_iter().map(|goal| Goal::Once(Box::new(self.goal(goal)))).collect_vec())
    }

    pub(super) fn probe(&mut self, probe: Probe, at: Span, goal: syntax::Goal) -> Goal {
        let goal = self.goal(goal);
        match probe {
            Probe::Fails => first_or_else(goal, Goal::Fail("fails!(…)", at), succeed()),
            Probe::Forget => Goal::Forget(Box::new(goal)),
            Probe::Peek => peek(goal),
        }
    }

    pub(super) fn branch(
        &mut self,
        branch: Branch,
        [test, then, otherwise]: [syntax::Goal; 3],
        result: Option<&Term>,
    ) -> Goal {
        let test = self.goal(test);
        let then = self.goal_for(then, result);
        let otherwise = self.goal_for(otherwise, result);
        match branch {
            Branch::EveryAnswer => Goal::InOrder(vec![Goal::All(vec![test, then]), otherwise]),
            Branch::Forget => {
                Goal::InOrder(vec![Goal::All(vec![Goal::Forget(Box::new(test)), then]), otherwise])
            }
            Branch::Once => first_or_else(test, then, otherwise),
            Branch::Peek => first_or_else(peek(test), then, otherwise),
        }
    }
}
