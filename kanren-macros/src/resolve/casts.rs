//! Tells the conversion of a term, which is exact, from Rust's cast of a value, which may wrap.

use super::Resolver;
use super::calls::RuntimeGoal;
use super::goals::succeed;
use super::terms::lone_name;
use crate::core_goal::Goal;
use crate::diagnostics::Diagnostics;
use crate::extent::Extent;
use crate::program::Host;
use crate::syntax::member::{is_mark, is_place, late_term, leading_path};
use crate::syntax::{Cast, Nested, Tables, Test};
use crate::term::{Role, Rust, Term, TermKind};
use crate::{name, outer_casts, types};
use proc_macro2::TokenStream;
use quote::ToTokens;

impl Resolver<'_> {
    /// `cast` as Rust code, unless it converts a term of this macro.
    pub(super) fn cast_in_rust(&self, cast: &Cast) -> Option<TermKind> {
        if self.is_beyond_rust(&cast.operand, &self.tables) {
            return None;
        }
        let open = if self.host == Host::Macro { self.open_cast(cast) } else { None };
        Some(match open {
            Some(code) => TermKind::Rust(Rust::new(code, Role::Value)),
            None => cast.in_rust.clone(),
        })
    }

    /// The goal that the resolved `result` is the conversion at `at`.
    pub(super) fn convert(&mut self, cast: Cast, at: Extent, result: Term) -> Goal {
        let target = match cast.integer_type() {
            Ok(target) => target,
            Err((at, message)) => {
                self.error(at, message);
                self.term(cast.operand);
                return succeed();
            }
        };
        let is_integer = types::is_primitive_integer(&target);
        let declared = Some(target).filter(|target| !types::is_placeholder(target));
        let converted = self.declared_stand_in(at, declared);
        self.flattened.steps.push(Goal::Unify(result, converted.clone()));
        if is_integer && let Some(truth) = self.take_truth(&cast.operand) {
            return self.counted_truth(truth, cast.operand.at, converted);
        }
        let arguments = vec![self.term(cast.operand), converted];
        if is_integer {
            return RuntimeGoal::Convert.immediate(arguments[0].at, arguments);
        }
        RuntimeGoal::ConvertToNamed.immediate(Extent::of(&cast.target), arguments)
    }

    /// Whether `code` is a term with a truth or a cast that has no meaning in Rust.
    pub(super) fn has_truth_or_conversion(&self, code: &TokenStream) -> bool {
        if !self.has_unknown(code, false) {
            return false;
        }
        let mut tables = Tables::default();
        let mut mistakes = Diagnostics::default();
        let term = late_term(code, &mut tables, &mut mistakes);
        let mut pending = vec![&term];
        while let Some(part) = pending.pop().filter(|_| !mistakes.has_errors()) {
            match tables.nested_in(part) {
                Some(Nested::Truth(_) | Nested::Cast(_)) if self.is_beyond_rust(part, &tables) => {
                    return true;
                }
                _ => pending.extend(part.children()),
            }
        }
        false
    }

    /// Whether an unresolved term has a part that Rust cannot compute.
    fn is_beyond_rust(&self, term: &Term, tables: &Tables) -> bool {
        let is_beyond = |part: &Term| self.is_beyond_rust(part, tables);
        if let Some(name) = lone_name(&term.kind) {
            return self.is_unknown(&name);
        }
        match (&term.kind, tables.nested_in(term)) {
            (TermKind::Wildcard, _) => true,
            (TermKind::Rust(rust), _) => self.table_function(rust).is_some(),
            (_, Some(Nested::Cast(cast))) => is_beyond(&cast.operand),
            (_, Some(Nested::Truth(truth))) => {
                matches!(truth.test, Test::InRange { .. } | Test::InList)
                    || truth.operands.iter().any(is_beyond)
            }
            (_, Some(nested)) => !matches!(nested, Nested::Closure { .. }),
            (_, None) => term.children().into_iter().any(is_beyond),
        }
    }

    /// Code that leaves the choice to rustc, if the operand may be, or compare, an outer `Term`.
    fn open_cast(&self, cast: &Cast) -> Option<TokenStream> {
        let Cast { operand, target, .. } = cast;
        cast.integer_type().ok().filter(|target| types::lone_name(target).is_some())?;
        match self.tables.nested_in(operand) {
            Some(Nested::Cast(inner)) => {
                Some(outer_casts::of_value(&self.open_cast(inner)?, operand.at, target))
            }
            Some(Nested::Truth(truth)) => {
                let Test::Compare(comparison) = truth.test else { return None };
                let may_be_term = |side: &Term| self.outer_place(side).is_some();
                let is_open = truth.operands.iter().any(may_be_term)
                    && truth.operands.iter().all(has_own_type);
                let written = truth.written.as_ref().filter(|_| is_open)?;
                Some(outer_casts::of_comparison(comparison, written, operand.at, target))
            }
            _ => Some(outer_casts::of_value(&self.outer_place(operand)?, operand.at, target)),
        }
    }

    /// The tokens of `term`, if it is a Rust variable or a part of one.
    fn outer_place(&self, term: &Term) -> Option<TokenStream> {
        let tokens = match &term.kind {
            TermKind::Name(name) => name.to_token_stream(),
            TermKind::Rust(rust) if rust.role == Role::Value => rust.tokens.clone(),
            _ => return None,
        };
        let place = tokens.clone().into_iter().skip_while(|token| is_mark(token, "*")).collect();
        let is_no_term = |name: &_| name::is_capitalised(name) || self.is_logic_variable(name);
        let is_outer = is_place(&place) && !name::occurs(leading_path(&place), &is_no_term);
        (is_outer && !tokens.to_string().contains('?')).then_some(tokens)
    }
}

/// Whether rustc can tell that a side is no `Term` without the other side, as it cannot of a call.
fn has_own_type(side: &Term) -> bool {
    match &side.kind {
        TermKind::Name(_) | TermKind::Integer(..) | TermKind::Text(_) => true,
        TermKind::Constructor { .. } => side.children().into_iter().all(has_own_type),
        TermKind::Rust(Rust { role: Role::Constant | Role::Literal, .. }) => true,
        TermKind::Rust(Rust { tokens, .. }) => {
            let place = tokens.clone().into_iter().skip_while(|token| is_mark(token, "*"));
            is_place(&place.collect()) && !tokens.to_string().contains('?')
        }
        _ => false,
    }
}
