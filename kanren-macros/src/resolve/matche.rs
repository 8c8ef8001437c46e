//! Lowers `matche!` to a disjunction of unifications.

use super::Resolver;
use crate::core_goal::{Goal, Origin, Variable};
use crate::name;
use crate::syntax::Arm;
use crate::term::{Term, TermKind, Var};

impl Resolver {
    pub(super) fn matche(&mut self, subject: Term, arms: Vec<Arm>) -> Goal {
        // A tuple that every arm takes apart is never built, and each of its terms gets a guard.
        let width = match &subject.kind {
            TermKind::Tuple(terms) => Some(terms.len()).filter(|&width| {
                arms.iter().flat_map(|arm| &arm.patterns).all(|pattern| match &pattern.kind {
                    TermKind::Tuple(parts) => parts.len() == width,
                    kind => matches!(kind, TermKind::Wildcard),
                })
            }),
            _ => None,
        };
        let subject = self.term(subject);
        let (mut temporaries, mut goals) = (Vec::new(), Vec::new());
        let name_once = |term: Term| {
            if term.as_variable().is_some() {
                return term;
            }
            let (var, at) = (self.temporary(), term.at);
            temporaries.push(var);
            goals.push(Goal::Unify(self.variable_term(var, at), term));
            self.variable_term(var, at)
        };
        let subjects: Vec<Term> = columns(subject, width).into_iter().map(name_once).collect();
        let arms = arms.into_iter().map(|arm| self.arm(&subjects, width, arm)).collect();
        goals.push(Goal::Any(arms));
        Goal::Fresh(temporaries, Box::new(Goal::All(goals)))
    }

    fn arm(&mut self, subjects: &[Term], width: Option<usize>, mut arm: Arm) -> Goal {
        let mut vars = Vec::new();
        arm.patterns.iter_mut().for_each(|pattern| self.pattern(pattern, &mut vars));
        let alternatives = arm.patterns.into_iter().map(|pattern| {
            let pairs = subjects.iter().cloned().zip(columns(pattern, width));
            Goal::All(pairs.map(|(subject, part)| Goal::Unify(subject, part)).collect())
        });
        let mut alternatives: Vec<Goal> = alternatives.collect();
        let head =
            if alternatives.len() == 1 { alternatives.remove(0) } else { Goal::Any(alternatives) };
        let body = self.goal(arm.goal);
        self.leave(&vars);
        Goal::Fresh(vars, Box::new(Goal::All(vec![head, body])))
    }

    /// Resolves a pattern, in which a lower-case name is a new variable.
    fn pattern(&mut self, pattern: &mut Term, vars: &mut Vec<Var>) {
        match &pattern.kind {
            TermKind::Name(name) if !name::is_capitalised(name) && !name::is_keyword(name) => match self.lookup(name) {
                Some(var) if vars.contains(&var) => {}
                Some(_) => self.error(name.span(), format!("this pattern hides the variable `{name}`; write `{{{name}}}` to match its value, or choose a new name")),
                None => {
                    let name = name.clone();
                    vars.push(self.add(Variable { name, declared_type: None, origin: Origin::Pattern, uses: 0 }));
                }
            },
            TermKind::Name(_) | TermKind::Rust(_) | TermKind::Call { .. } => {}
            _ => return pattern.children_mut().into_iter().for_each(|part| self.pattern(part, vars)),
        }
        self.resolve_in_place(pattern);
    }
}

/// The parts of a tuple if the match is by columns, and otherwise the whole.
fn columns(term: Term, width: Option<usize>) -> Vec<Term> {
    match (width, term.kind) {
        (Some(_), TermKind::Tuple(parts)) => parts,
        (Some(_), _) => Vec::new(),
        (None, kind) => vec![Term { kind, ..term }],
    }
}
