//! Lowers the goals that search inside themselves, or that hand values to Rust.

use super::Resolver;
use super::calls::immediate;
use super::goals::succeed;
use crate::core_goal::{Goal, Origin, Site};
use crate::syntax::{self, Binder};
use crate::term::{Term, TermKind, Var};
use proc_macro2::{Ident, Span};

impl Resolver {
    fn logic_variables(&self, goal: &Goal, first_inner: usize) -> Vec<Var> {
        let mut outer = goal.outer_variables(first_inner);
        outer.retain(|var| !self.variables[var.0].is_plain());
        outer
    }

    /// An inner search, whose goal `resolve` gives for the template.
    fn inner(
        &mut self,
        form: &Ident,
        gather: &str,
        result: Var,
        resolve: impl FnOnce(&mut Self, Var) -> Goal,
    ) -> Goal {
        let template = self.temporary();
        let goal = resolve(self, template);
        let mut variables = self.logic_variables(&goal, template.0);
        variables.retain(|var| self.variables[var.0].origin != Origin::Temporary);
        let site = Site { text: format!("{form}!"), at: form.span(), variables };
        let inner = Goal::Inner {
            gather: Ident::new(gather, form.span()),
            site,
            template,
            result,
            goal: Box::new(goal),
        };
        Goal::Fresh(vec![template], Box::new(inner))
    }

    pub(super) fn not(&mut self, form: &Ident, resolve: impl FnOnce(&mut Self) -> Goal) -> Goal {
        let unused = self.temporary();
        Goal::Fresh(
            vec![unused],
            Box::new(self.inner(form, "not", unused, |this, _| resolve(this))),
        )
    }

    pub(super) fn for_all(
        &mut self,
        at: Span,
        variables: Vec<Binder>,
        condition: syntax::Goal,
        goal: syntax::Goal,
    ) -> Goal {
        let form = Ident::new("forall", at);
        self.not(&form, |this| {
            this.fresh(variables, Origin::Fresh, |this, _| {
                Goal::All(vec![this.goal(condition), this.not(&form, |this| this.goal(goal))])
            })
        })
    }

    /// `sum!`, `min!` and `max!` take the first variable, and the others a tuple of all.
    pub(super) fn aggregate(
        &mut self,
        form: &Ident,
        variables: Vec<Binder>,
        goal: syntax::Goal,
        result: &Term,
    ) -> Goal {
        let (Some(result), at) = (result.as_variable(), form.span().into()) else {
            return succeed();
        };
        let takes_first = ["sum", "min", "max"].iter().any(|name| form == name);
        self.inner(form, &form.to_string(), result, |this, template| {
            this.fresh(variables, Origin::Query, |this, vars| {
                let shown = if takes_first { &vars[..vars.len().min(1)] } else { vars };
                let mut terms: Vec<Term> =
                    shown.iter().map(|&var| this.variable_term(var, at)).collect();
                let shown = match terms.len() {
                    1 => terms.remove(0),
                    _ => this.parser.term_at(at, TermKind::Tuple(terms)),
                };
                Goal::All(vec![
                    Goal::Unify(this.variable_term(template, at), shown),
                    this.goal(goal),
                ])
            })
        })
    }

    /// `project!`, `predicate!`, `trace_vars!` or `eigen!`.
    pub(super) fn over(
        &mut self,
        form: &Ident,
        text: String,
        binders: Vec<Binder>,
        goal: syntax::Goal,
        result: Option<&Term>,
    ) -> Goal {
        if form == "eigen" {
            return self.fresh(binders, Origin::Parameter, |this, constants| {
                this.eigen(constants, goal, result)
            });
        }
        if result.is_some() && form != "project" {
            self.expected_value(form.span());
        }
        // Each name may be a Rust `Term`, so a variable of the same name takes its place.
        let (outer, flattened) = self.flattening(|this| {
            let outer_term = |binder: &Binder| {
                let written = this
                    .parser
                    .term_at(binder.name.span().into(), TermKind::Name(binder.name.clone()));
                let (term, stand_in) = (this.term(written.clone()), this.stand_in(&written));
                this.flattened.steps.push(Goal::Unify(stand_in.clone(), term));
                stand_in
            };
            binders.iter().map(outer_term).collect::<Vec<Term>>()
        });
        flattened.before(self.fresh(binders, Origin::Query, |this, vars| {
            let same =
                |(&var, outer): (&Var, Term)| Goal::Unify(this.variable_term(var, outer.at), outer);
            let mut goals: Vec<Goal> = vars.iter().zip(outer).map(same).collect();
            let site = Site { text, at: form.span(), variables: vars.to_vec() };
            if form == "trace_vars" {
                goals.push(Goal::Trace(site));
            } else {
                this.projected.extend(vars);
                let goal = this.goal_for(goal, result.filter(|_| form == "project"));
                this.projected.truncate(this.projected.len() - vars.len());
                goals.push(Goal::Project(site, Box::new(goal)));
            }
            Goal::All(goals)
        }))
    }

    fn eigen(&mut self, constants: &[Var], goal: syntax::Goal, result: Option<&Term>) -> Goal {
        self.eigens.extend(constants);
        let goal = self.goal_for(goal, result);
        self.eigens.truncate(self.eigens.len() - constants.len());
        let outer = self.logic_variables(&goal, constants.first().map_or(0, |first| first.0));
        let mut goals: Vec<Goal> = constants.iter().copied().map(Goal::Eigen).collect();
        for &constant in constants {
            goals.extend(outer.iter().map(|&var| self.hide(constant, var)));
        }
        Goal::All(goals.into_iter().chain([goal]).collect())
    }

    fn hide(&mut self, constant: Var, var: Var) -> Goal {
        let at = self.variables[constant.0].name.span().into();
        immediate("hide", at, [constant, var].map(|var| self.variable_term(var, at)).into())
    }

    /// Names a Rust value, which may be a term from outside, and hides each constant from it.
    pub(super) fn keep_from_eigens(&mut self, term: &mut Term) {
        *term = self.as_variable(term.clone());
        for (constant, var) in
            self.eigens.clone().into_iter().zip(std::iter::repeat(term.as_variable()).flatten())
        {
            let hidden = self.hide(constant, var);
            self.flattened.steps.push(hidden);
        }
    }
}
