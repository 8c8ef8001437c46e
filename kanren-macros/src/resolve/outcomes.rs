//! Lowers the operators of *Outcome-Oriented Programming* to three primitives: sequential
//! disjunction, committed choice and `forget!`.

use super::Resolver;
use super::goals::succeed;
use crate::core_goal::Goal;
use crate::syntax;
use crate::term::Term;
use proc_macro2::Ident;

fn first_or_else(test: Goal, then: Goal, otherwise: Goal) -> Goal {
    Goal::FirstOf { first_only: true, clauses: vec![(test, then)], otherwise: Box::new(otherwise) }
}

fn fails(goal: Goal) -> Goal {
    first_or_else(goal, Goal::Any(Vec::new()), succeed())
}

fn peek(goal: Goal) -> Goal {
    fails(fails(goal))
}

impl Resolver {
    pub(super) fn operator(
        &mut self,
        form: &Ident,
        goals: Vec<syntax::Goal>,
        result: Option<&Term>,
    ) -> Goal {
        let name = form.to_string();
        if name == "in_order" {
            return Goal::InOrder(self.goals(goals, result));
        }
        if result.is_some() && !name.starts_with("branch") {
            self.expected_value(form.span());
        }
        if name == "each_once" {
            let mut each = Vec::new();
            for goal in goals {
                each.push(Goal::Once(Box::new(self.goal(goal))));
            }
            return Goal::All(each);
        }
        let mut goals = goals.into_iter();
        let mut next = |this: &mut Self, result| {
            goals.next().map_or_else(succeed, |goal| this.goal_for(goal, result))
        };
        let test = next(self, None);
        let then = next(self, result);
        let otherwise = next(self, result);
        match name.as_str() {
            "fails" => fails(test),
            "forget" => Goal::Forget(Box::new(test)),
            "peek" => peek(test),
            "branch" => Goal::InOrder(vec![Goal::All(vec![test, then]), otherwise]),
            "branch_forget" => {
                Goal::InOrder(vec![Goal::All(vec![Goal::Forget(Box::new(test)), then]), otherwise])
            }
            "branch_once" => first_or_else(test, then, otherwise),
            _ => first_or_else(peek(test), then, otherwise),
        }
    }
}
