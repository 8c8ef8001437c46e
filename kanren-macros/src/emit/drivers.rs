//! Which terms a disjunction's recursion takes apart, which tells `reordering()` when it is ready.

use crate::collecting::CollectVec;
use crate::core_goal::{Call, Goal};
use crate::name;
use crate::operators::Comparison;
use crate::term::{Term, TermKind, Var};
use crate::var_map::VarSet;
use proc_macro2::Ident;

/// The scheduler watches only so many, and those that drive the most clauses are kept.
const MOST_DRIVERS: usize = 4;

/// The relation that a disjunction is in.
pub struct Enclosing<'a> {
    name: &'a Ident,
    /// The variables that its patterns take from inside other terms.
    parts: VarSet,
}

impl<'a> Enclosing<'a> {
    pub fn new(name: &'a Ident, parameters: &[Var], body: &Goal) -> Enclosing<'a> {
        let mut parts = VarSet::default();
        let mut pending = vec![body];
        while let Some(goal) = pending.pop() {
            pending.extend(goal.subgoals());
            let Goal::Unify(left, right) = goal else { continue };
            for part in [left, right].into_iter().flat_map(Term::children) {
                part.visit_variables(&mut |var| {
                    if !parameters.contains(&var) {
                        parts.insert(var);
                    }
                });
            }
        }
        Enclosing { name, parts }
    }

    /// Whether `goal` seems to call the relation. Another may have the same name.
    pub fn is_called_in(&self, goal: &Goal) -> bool {
        Uses::of(std::slice::from_ref(goal), Some(self)).calls_itself
    }
}

/// Sets of clauses are bits.
pub struct Drivers {
    /// The clauses that call their own relation; if none does, any that calls at all, since the
    /// recursion may be mutual.
    pub recursive: u32,
    /// Each variable, after the set of those clauses that look into it and do not pass it on whole,
    /// or that recur on it as a part of something larger.
    pub terms: Vec<(u32, Var)>,
}

impl Drivers {
    /// `exists` says which variables are from outside the `clauses`.
    pub fn of(
        clauses: &[&[Goal]],
        relation: Option<&Enclosing<'_>>,
        exists: &dyn Fn(Var) -> bool,
    ) -> Drivers {
        let uses: Vec<Uses> = clauses.iter().map(|clause| Uses::of(clause, relation)).collect_vec();
        let recurs_itself = uses.iter().any(|uses| uses.calls_itself);
        let mut drivers = Drivers { recursive: 0, terms: Vec::new() };
        for (index, uses) in uses.iter().enumerate() {
            if !(if recurs_itself { uses.calls_itself } else { uses.calls }) {
                continue;
            }
            drivers.recursive |= 1 << index;
            for &var in uses.inspected.as_slice() {
                if exists(var) && !uses.passed_on.contains(var) {
                    drivers.add(1 << index, var);
                }
            }
        }
        drivers.terms.sort_by_key(|(clauses, _)| clauses.count_zeros());
        drivers.terms.truncate(MOST_DRIVERS);
        drivers
    }

    fn add(&mut self, clause: u32, var: Var) {
        match self.terms.iter_mut().find(|(_, known)| *known == var) {
            Some((clauses, _)) => *clauses |= clause,
            None => self.terms.push((clause, var)),
        }
    }
}

#[derive(Default)]
struct Uses {
    calls: bool,
    calls_itself: bool,
    inspected: VarSet,
    /// What a recursive call is given as it is.
    passed_on: VarSet,
}

impl Uses {
    fn of(clause: &[Goal], relation: Option<&Enclosing<'_>>) -> Uses {
        let mut uses = Uses::default();
        let mut pending: Vec<&Goal> = clause.iter().collect_vec();
        while let Some(goal) = pending.pop() {
            uses.add(goal, relation);
            pending.extend(goal.subgoals());
        }
        uses
    }

    fn add(&mut self, goal: &Goal, relation: Option<&Enclosing<'_>>) {
        match goal {
            Goal::Unify(left, right) => {
                self.match_against(left, right);
                self.match_against(right, left);
            }
            // An equation only computes its unknown side, which bounds nothing.
            Goal::Compare { comparison: Comparison::Equal, terms: [left, right], .. } => {
                self.match_against(left, right);
                self.match_against(right, left);
            }
            Goal::Compare { .. } | Goal::Truth(_) | Goal::Immediate(_) => {
                goal.visit_variables(&mut |var| _ = self.inspected.insert(var))
            }
            Goal::Call(Call { relation: callee, arguments, .. }) => {
                self.calls = true;
                let Some(own) = relation.filter(|own| name::is_same(own.name, &callee.last)) else {
                    return;
                };
                self.calls_itself = true;
                for var in arguments.iter().filter_map(Term::as_variable) {
                    if own.parts.contains(var) { &mut self.inspected } else { &mut self.passed_on }
                        .insert(var);
                }
            }
            Goal::Member(_) | Goal::Rust(..) | Goal::Child(_) => self.calls = true,
            _ => {}
        }
    }

    fn match_against(&mut self, subject: &Term, pattern: &Term) {
        if let Some(var) = subject.as_variable()
            && !matches!(pattern.kind, TermKind::Variable(..) | TermKind::Wildcard)
        {
            self.inspected.insert(var);
        }
    }
}
