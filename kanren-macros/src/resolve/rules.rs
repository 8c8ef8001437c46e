//! Gives a variable that is declared as an array its length, and keeps a `NonZero` one from 0.

use super::Resolver;
use crate::collecting::CollectVec;
use crate::core_goal::{Call, Goal};
use crate::extent::Extent;
use crate::term::{Path, Var};
use crate::types;
use proc_macro2::Ident;
use quote::quote;

impl Resolver<'_> {
    /// `goal`, after what the types of `vars` ask of them.
    pub(super) fn under_rules(&mut self, vars: &[Var], goal: Goal) -> Goal {
        let mut goals: Vec<Goal> = vars.iter().filter_map(|&var| self.rule(var)).collect_vec();
        if goals.is_empty() {
            return goal;
        }
        goals.push(goal);
        Goal::All(goals)
    }

    fn rule(&mut self, var: Var) -> Option<Goal> {
        let declared =
            self.variables[var.0].declared_type.as_ref().filter(|of| types::has_rule(of))?;
        let at = Extent::of(declared);
        let tokens = at.placed(quote!(__k::of_its_type::<#declared>));
        let relation = Path { tokens, last: Ident::new("of_its_type", at.first), is_single: false };
        let arguments = vec![self.variable_term(var, at)];
        Some(Goal::Immediate(Call { at, relation, callee: None, arguments }))
    }
}
