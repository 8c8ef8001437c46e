//! Lowers `matche!` to a disjunction of unifications.

use super::Resolver;
use crate::core_goal::{Goal, Origin, Variable};
use crate::name;
use crate::syntax::Arm;
use crate::term::{Term, TermKind, Var};

impl Resolver {
    pub(super) fn matche(&mut self, subject: Term, arms: Vec<Arm>, result: Option<&Term>) -> Goal {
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
        let (subject, flattened) = self.flattening(|resolver| resolver.term(subject));
        let (mut temporaries, mut goals) = (flattened.temporaries, flattened.steps);
        let name_once = |term: Term| {
            if let Some(var) = term.as_variable() {
                return Term { text: self.variable_term(var, term.at).text, ..term };
            }
            let (var, at, text) = (self.temporary(), term.at, term.text.clone());
            temporaries.push(var);
            goals.push(Goal::Unify(self.variable_term(var, at), term));
            Term { text, ..self.variable_term(var, at) }
        };
        let subjects: Vec<Term> = columns(subject, width).into_iter().map(name_once).collect();
        let arms = arms.into_iter().map(|arm| self.arm(&subjects, width, arm, result)).collect();
        goals.push(Goal::Any(arms));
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
        arm.patterns.iter().for_each(|pattern| self.declare_pattern(pattern, &mut vars));
        let alternatives = arm.patterns.into_iter().map(|pattern| {
            let (pattern, flattened) = self.flattening(|resolver| resolver.term(pattern));
            let pairs = subjects.iter().cloned().zip(columns(pattern, width));
            flattened
                .after(Goal::All(pairs.map(|(subject, part)| Goal::Unify(subject, part)).collect()))
        });
        let mut alternatives: Vec<Goal> = alternatives.collect();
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
            _ => pattern.children().into_iter().for_each(|part| self.declare_pattern(part, vars)),
        }
    }
}

/// The parts of a tuple if the match is by columns, and otherwise the whole.
fn columns(term: Term, width: Option<usize>) -> Vec<Term> {
    match (width, term.kind) {
        (Some(_), TermKind::Tuple(parts)) => {
            let text = |index: usize| format!("{}.{index}", term.text);
            parts
                .into_iter()
                .enumerate()
                .map(|(index, part)| Term { text: text(index), ..part })
                .collect()
        }
        (Some(_), _) => Vec::new(),
        (None, kind) => vec![Term { kind, ..term }],
    }
}
