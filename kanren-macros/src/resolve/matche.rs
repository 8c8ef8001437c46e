//! Lowers `matche!` to a disjunction of unifications.

use super::Resolver;
use crate::core_goal::{Goal, Origin, Variable};
use crate::name;
use crate::syntax::{Arm, Weighted};
use crate::term::{Term, TermKind, Var};

impl Resolver<'_> {
    pub(super) fn matche(
        &mut self,
        subject: Term,
        arms: Vec<Weighted<Arm>>,
        result: Option<&Term>,
    ) -> Goal {
        // A tuple that every arm takes apart is never built, and each of its terms gets a guard.
        let width = match &subject.kind {
            TermKind::Tuple(terms) if arms.iter().all(|(_, arm)| has_columns(arm, terms.len())) => {
                Some(terms.len())
            }
            _ => None,
        };
        let (subject, flattened) = self.flattening(|resolver| resolver.term(subject));
        let mut temporaries = flattened.temporaries;
        let mut goals = flattened.steps;
        let mut subjects = Vec::new();
        for term in columns(subject, width) {
            if let Some(var) = term.as_variable() {
                subjects.push(Term { text: self.variable_term(var, term.at).text, ..term });
                continue;
            }
            let var = self.temporary();
            let at = term.at;
            let text = term.text.clone();
            temporaries.push(var);
            goals.push(Goal::Unify(self.variable_term(var, at), term));
            subjects.push(Term { text, ..self.variable_term(var, at) });
        }
        let mut clauses = Vec::new();
        for (weight, arm) in arms {
            clauses.push((weight, self.arm(&subjects, width, arm, result)));
        }
        goals.push(Goal::any(clauses));
        Goal::Fresh(temporaries, Box::new(Goal::All(goals)))
    }

    fn arm(
        &mut self,
        subjects: &[Term],
        width: Option<usize>,
        arm: Arm,
        result: Option<&Term>,
    ) -> Goal {
        let mut vars = Vec::new();
        for pattern in &arm.patterns {
            self.declare_pattern(pattern, &mut vars);
        }
        let mut alternatives = Vec::new();
        for pattern in arm.patterns {
            let (pattern, flattened) = self.flattening(|resolver| resolver.term(pattern));
            let mut goals = Vec::new();
            for part in columns(pattern, width) {
                goals.push(Goal::Unify(subjects[goals.len()].clone(), part));
            }
            alternatives.push(flattened.after(Goal::All(goals)));
        }
        let head =
            if alternatives.len() == 1 { alternatives.remove(0) } else { Goal::Any(alternatives) };
        let body = self.goal_for(arm.goal, result);
        self.leave(&vars);
        Goal::Fresh(vars, Box::new(Goal::All(vec![head, body])))
    }

    /// Declares the variables of a pattern: its lower-case names.
    fn declare_pattern(&mut self, pattern: &Term, vars: &mut Vec<Var>) {
        match &pattern.kind {
            TermKind::Name(name) if !name::is_capitalised(name) && !name::is_keyword(name) => match self.lookup(name) {
                Some(var) if vars.contains(&var) => {}
                Some(_) => self.error(name.span(), format!("this pattern hides the variable `{name}`; write `{{{name}}}` to match its value, or choose a new name")),
                None => {
                    let name = name.clone();
                    vars.push(self.add(Variable { name, declared_type: None, origin: Origin::Pattern, uses: 0 }));
                }
            },
            _ => {
                for part in pattern.children() {
                    self.declare_pattern(part, vars);
                }
            }
        }
    }
}

fn has_columns(arm: &Arm, width: usize) -> bool {
    arm.patterns.iter().all(|pattern| match &pattern.kind {
        TermKind::Tuple(parts) => parts.len() == width,
        kind => matches!(kind, TermKind::Wildcard),
    })
}

/// The parts of a tuple if the match is by columns, and otherwise the whole.
fn columns(term: Term, width: Option<usize>) -> Vec<Term> {
    match (width, term.kind) {
        (Some(_), TermKind::Tuple(mut parts)) => {
            for (index, part) in parts.iter_mut().enumerate() {
                part.text = format!("{}.{index}", term.text);
            }
            parts
        }
        (Some(_), _) => Vec::new(),
        (None, kind) => vec![Term { kind, ..term }],
    }
}
