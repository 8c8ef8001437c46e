//! Lowers `conda!` and `condu!`.

use super::Resolver;
use crate::core_goal::Goal;
use crate::syntax::Clause;
use crate::term::Term;

impl Resolver<'_> {
    pub(super) fn committed(
        &mut self,
        first_only: bool,
        written: Vec<Clause>,
        result: Option<&Term>,
    ) -> Goal {
        let mut clauses = Vec::new();
        let mut otherwise = None;
        for Clause { at, test, goal } in written {
            if otherwise.is_some() {
                self.error(at, "this clause is never tried, because the test before it always holds; move it up, or remove it");
                break;
            }
            let test = test.map(|test| self.goal(test));
            let goal = self.goal_for(goal, result);
            match test.filter(|test| !always_holds(test) || self.diagnostics.has_errors()) {
                Some(test) => clauses.push((test, goal)),
                None => otherwise = Some(goal),
            }
        }
        // With nothing to fall back on, the last clause is a plain conjunction.
        let otherwise = otherwise.unwrap_or_else(|| match clauses.pop() {
            Some((test, goal)) if first_only => Goal::All(vec![Goal::Once(Box::new(test)), goal]),
            Some((test, goal)) => Goal::All(vec![test, goal]),
            None => Goal::All(Vec::new()),
        });
        Goal::FirstOf { first_only, clauses, otherwise: Box::new(otherwise) }
    }
}

fn always_holds(test: &Goal) -> bool {
    matches!(test, Goal::Immediate(call) if call.relation.last == "succeed" && call.arguments.is_empty())
}
