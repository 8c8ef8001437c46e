//! Lowers the goals that search inside themselves, or that hand values to Rust.

use super::Resolver;
use super::calls::RuntimeGoal;
use super::goals::succeed;
use crate::collecting::CollectVec;
use crate::core_goal::{Gather, Goal, Origin, Site};
use crate::operators::Aggregate;
use crate::syntax::{self, Binder, Inspection};
use crate::term::{Term, TermKind, Var};
use proc_macro2::Span;

impl Resolver<'_> {
    fn logic_variables(&self, goal: &Goal, first_inner: usize) -> Vec<Var> {
        let mut outer = Vec::new();
        for &var in goal.outer_variables(first_inner).as_slice() {
            if !self.variables[var.0].is_plain() {
                outer.push(var);
            }
        }
        outer
    }

    /// An inner search that is written as `text`, whose goal `resolve` gives for the template.
    fn inner(
        &mut self,
        gather: Gather,
        at: Span,
        text: String,
        result: Var,
        resolve: impl FnOnce(&mut Self, Var) -> Goal,
    ) -> Goal {
        let template = self.temporary();
        let goal = resolve(self, template);
        let mut variables = self.logic_variables(&goal, template.0);
        variables.retain(|var| self.variables[var.0].origin != Origin::Temporary);
        let site = Site { text, at, variables };
        let inner = Goal::Inner { gather, site, template, result, goal: Box::new(goal) };
        Goal::Fresh(vec![template], Box::new(inner))
    }

    pub(super) fn not(
        &mut self,
        at: Span,
        text: String,
        resolve: impl FnOnce(&mut Self) -> Goal,
    ) -> Goal {
        let unused = self.temporary();
        let negation = self.inner(Gather::Not, at, text, unused, |this, _| {
            let goal = resolve(this);
            this.quantify(at, goal)
        });
        Goal::Fresh(vec![unused], Box::new(negation))
    }

    /// If `goal` declares variables of the user's, makes it tell the debugger of them.
    fn quantify(&self, at: Span, goal: Goal) -> Goal {
        let Goal::Fresh(declared, body) = goal else { return goal };
        let is_shown = |var: &Var| {
            let variable = &self.variables[var.0];
            variable.origin == Origin::Fresh && variable.uses > 0
        };
        let variables: Vec<Var> = declared.iter().copied().filter(is_shown).collect_vec();
        if variables.is_empty() {
            return Goal::Fresh(declared, body);
        }
        let mut goals = vec![Goal::Quantify(Site { text: String::new(), at, variables })];
        match *body {
            Goal::All(conjuncts) => goals.extend(conjuncts),
            body => goals.push(body),
        }
        Goal::Fresh(declared, Box::new(Goal::All(goals)))
    }

    pub(super) fn for_all(
        &mut self,
        at: Span,
        text: String,
        variables: Vec<Binder>,
        condition: syntax::Goal,
        goal: syntax::Goal,
    ) -> Goal {
        self.not(at, text.clone(), |this| {
            this.fresh(variables, Origin::Fresh, |this, _| {
                Goal::All(vec![this.goal(condition), this.not(at, text, |this| this.goal(goal))])
            })
        })
    }

    pub(super) fn aggregate(
        &mut self,
        aggregate: Aggregate,
        at: Span,
        variables: Vec<Binder>,
        goal: syntax::Goal,
        result: &Term,
    ) -> Goal {
        let Some(result) = result.as_variable() else { return succeed() };
        let text = format!("{}!", aggregate.name());
        let takes_first = aggregate.takes_first_variable();
        self.inner(Gather::Aggregate(aggregate), at, text, result, |this, template| {
            let at = at.into();
            this.fresh(variables, Origin::Answer, |this, vars| {
                let shown = if takes_first { &vars[..vars.len().min(1)] } else { vars };
                let mut terms = Vec::new();
                for &var in shown {
                    terms.push(this.variable_term(var, at));
                }
                let shown = match terms.len() {
                    1 => terms.remove(0),
                    _ => this.term_at(at, TermKind::Tuple(terms)),
                };
                Goal::All(vec![
                    Goal::Unify(this.variable_term(template, at), shown),
                    this.goal(goal),
                ])
            })
        })
    }

    pub(super) fn inspect(
        &mut self,
        at: Span,
        binders: Vec<Binder>,
        inspection: Inspection,
        result: Option<&Term>,
    ) -> Goal {
        if !matches!(inspection, Inspection::Project(_)) {
            self.refuse_value(at, result);
        }
        // Each name may be a Rust `Term`, so a variable of the same name takes its place.
        let (outer, flattened) = self.flattening(|this| {
            let mut outer = Vec::new();
            for binder in &binders {
                let written =
                    this.term_at(binder.name.span().into(), TermKind::Name(binder.name.clone()));
                let term = this.term(written.clone());
                let stand_in = this.stand_in(&written);
                this.flattened.steps.push(Goal::Unify(stand_in.clone(), term));
                outer.push(stand_in);
            }
            outer
        });
        flattened.before(self.fresh(binders, Origin::Inspected, |this, vars| {
            let mut goals = Vec::new();
            for outer in outer {
                goals.push(Goal::Unify(this.variable_term(vars[goals.len()], outer.at), outer));
            }
            let site = |text: &str| Site { text: text.to_owned(), at, variables: vars.to_vec() };
            this.projected.extend(vars);
            goals.push(match inspection {
                Inspection::Trace { title } => Goal::Trace(site(&title)),
                Inspection::Project(goal) => {
                    Goal::Project(site("project!"), Box::new(this.goal_for(*goal, result)))
                }
                Inspection::Predicate(mut condition, at) => {
                    this.find_mentions(&mut condition);
                    Goal::Project(site("predicate!"), Box::new(Goal::Test(condition, at)))
                }
            });
            this.projected.truncate(this.projected.len() - vars.len());
            Goal::All(goals)
        }))
    }

    pub(super) fn eigen(
        &mut self,
        constants: &[Var],
        goal: syntax::Goal,
        result: Option<&Term>,
    ) -> Goal {
        self.eigens.extend(constants);
        let goal = self.goal_for(goal, result);
        self.eigens.truncate(self.eigens.len() - constants.len());
        let outer = self.logic_variables(&goal, constants.first().map_or(0, |first| first.0));
        let mut goals = Vec::new();
        for &constant in constants {
            goals.push(Goal::Eigen(constant));
        }
        for &constant in constants {
            for &var in &outer {
                goals.push(self.hide(constant, var));
            }
        }
        goals.push(goal);
        Goal::All(goals)
    }

    fn hide(&mut self, constant: Var, var: Var) -> Goal {
        let at = self.variables[constant.0].name.span().into();
        RuntimeGoal::Hide
            .immediate(at, vec![self.variable_term(constant, at), self.variable_term(var, at)])
    }

    /// Names a Rust value, which may be a term from outside, and hides each constant from it.
    pub(super) fn keep_from_eigens(&mut self, term: &mut Term) {
        *term = self.as_variable(term.clone());
        let Some(var) = term.as_variable() else { return };
        for &constant in &self.eigens.clone() {
            let hidden = self.hide(constant, var);
            self.flattened.steps.push(hidden);
        }
    }
}
