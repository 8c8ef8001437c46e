//! Lowers a truth to constraints on its result, which make no choice.

use super::Resolver;
use super::calls::RuntimeGoal;
use super::goals::succeed;
use crate::collecting::CollectVec;
use crate::core_goal::{Goal, Reified};
use crate::extent::Extent;
use crate::operators::{Comparison, Operator};
use crate::program::Host;
use crate::syntax::{Nested, Test, Truth};
use crate::term::{Role, Rust, Term, TermKind};
use quote::quote;
use syn::Type;

impl Resolver<'_> {
    pub(super) fn take_truth(&mut self, term: &Term) -> Option<Truth> {
        let Nested::Truth(_) = self.tables.nested_in(term)? else { return None };
        let Nested::Truth(truth) = self.tables.take_nested(term)? else { return None };
        Some(truth)
    }

    /// A comparison in parentheses where a goal belongs, which is that goal.
    pub(super) fn truth_as_goal(&mut self, truth: Truth) -> Goal {
        match truth.into_goal() {
            Ok(goal) => self.goal(goal),
            Err((at, message)) => {
                self.error(at, message);
                succeed()
            }
        }
    }

    /// `truth` as Rust code, if it has only Rust values. In a stand-alone macro any may be a `Term`.
    pub(super) fn truth_in_rust(&self, truth: &Truth) -> Option<TermKind> {
        (self.host != Host::Macro && self.is_plain_truth(truth))
            .then(|| TermKind::Rust(Rust::new(truth.tokens.clone(), Role::Value)))
    }

    fn is_plain_truth(&self, Truth { test, operands, .. }: &Truth) -> bool {
        !matches!(test, Test::InRange { .. } | Test::InList)
            && operands.iter().all(|operand| self.is_plain(operand))
    }

    /// Whether Rust reads an unresolved term as the language does, and finds no unknown in it.
    fn is_plain(&self, term: &Term) -> bool {
        match (&term.kind, self.tables.nested_in(term)) {
            (TermKind::Name(name), _) => !self.is_unknown(name),
            (TermKind::Integer(..), _) => true,
            (TermKind::Rust(rust), _) => !self.has_unknown(&rust.tokens, true),
            (TermKind::Operation(Operator::Abs | Operator::Min | Operator::Max, _), _) => false,
            (TermKind::Operation(_, operands), _) => {
                operands.iter().all(|term| self.is_plain(term))
            }
            (_, Some(Nested::Truth(truth))) => self.is_plain_truth(truth),
            (_, Some(Nested::Cast(cast))) => self.cast_in_rust(cast).is_some(),
            _ => false,
        }
    }

    /// The goal that the resolved `result` is the truth that is written `at` some place.
    pub(super) fn truth(&mut self, truth: Truth, at: Extent, result: Term) -> Goal {
        let holds = self.new_truth(at);
        self.flattened.steps.push(Goal::Unify(result, holds.clone()));
        self.decide(truth, holds)
    }

    /// The goal that the variable `count` is 1 if `truth` holds, and otherwise 0.
    pub(super) fn counted_truth(&mut self, truth: Truth, at: Extent, count: Term) -> Goal {
        if let Test::Compare(comparison) = truth.test {
            return Goal::Truth(Box::new(self.reified(comparison, truth, count)));
        }
        let holds = self.new_truth(at);
        let decided = self.decide(truth, holds.clone());
        self.flattened.steps.push(decided);
        RuntimeGoal::Convert.immediate(at, vec![holds, count])
    }

    fn new_truth(&mut self, at: Extent) -> Term {
        let bool = Type::Verbatim(at.placed(quote!(::core::primitive::bool)));
        self.declared_stand_in(at, Some(bool))
    }

    fn reified(&mut self, comparison: Comparison, truth: Truth, result: Term) -> Reified {
        let terms = counted(truth.operands).map(|operand| self.expression(operand));
        Reified { comparison, terms, result, text: truth.tokens.to_string() }
    }

    /// The goal that the variable `holds` is `truth`.
    fn decide(&mut self, truth: Truth, holds: Term) -> Goal {
        let connective = match truth.test {
            Test::Compare(comparison) => {
                return Goal::Truth(Box::new(self.reified(comparison, truth, holds)));
            }
            Test::InRange { is_inclusive } => {
                let text = truth.tokens.to_string();
                return self.truth_of_range(counted(truth.operands), is_inclusive, &text, holds);
            }
            Test::InList => {
                let text = truth.tokens.to_string();
                return self.truth_of_list(counted(truth.operands), &text, holds);
            }
            Test::Both => RuntimeGoal::Both,
            Test::Either => RuntimeGoal::Either,
            Test::Not => RuntimeGoal::Negation,
        };
        let mut arguments = truth.operands.into_iter().map(|term| self.term(term)).collect_vec();
        let at = holds.at;
        arguments.push(holds);
        connective.immediate(at, arguments)
    }

    fn truth_of_range(
        &mut self,
        [term, low, high]: [Term; 3],
        is_inclusive: bool,
        text: &str,
        result: Term,
    ) -> Goal {
        let term = self.repeatable(term);
        let again = self.repeated(&term);
        let low = self.expression(low);
        let high = self.expression(high);
        let upper = if is_inclusive { Comparison::AtMost } else { Comparison::Less };
        let above = self.named_truth(Comparison::AtMost, [low, term], text, result.at);
        let below = self.named_truth(upper, [again, high], text, result.at);
        RuntimeGoal::Both.immediate(result.at, vec![above, below, result])
    }

    fn truth_of_list(&mut self, [term, list]: [Term; 2], text: &str, result: Term) -> Goal {
        let at = result.at;
        match list.kind {
            // An argument would be held to its type, and `x - y in [1]` could not be false below 0.
            TermKind::List { items, rest: None }
                if matches!(term.kind, TermKind::Operation(..)) && !items.is_empty() =>
            {
                let term = self.repeatable(term);
                let mut any: Option<Term> = None;
                for item in items {
                    let terms = [self.repeated(&term), self.expression(item)];
                    let is_item = self.named_truth(Comparison::Equal, terms, text, at);
                    any = Some(match any {
                        Some(earlier) => self.named_either(earlier, is_item),
                        None => is_item,
                    });
                }
                Goal::All(any.into_iter().map(|any| Goal::Unify(result.clone(), any)).collect_vec())
            }
            _ => {
                let function = RuntimeGoal::TruthOfAmong.path(term.at);
                self.call_for(function, vec![term, list], Some(result), at)
            }
        }
    }

    /// Adds the step that compares two resolved expressions, and returns its truth.
    fn named_truth(
        &mut self,
        comparison: Comparison,
        terms: [Term; 2],
        text: &str,
        at: Extent,
    ) -> Term {
        let result = self.new_truth(at);
        let text = text.to_owned();
        let truth = Reified { comparison, terms, result: result.clone(), text };
        self.flattened.steps.push(Goal::Truth(Box::new(truth)));
        result
    }

    fn named_either(&mut self, left: Term, right: Term) -> Term {
        let result = self.new_truth(left.at);
        let step = RuntimeGoal::Either.immediate(left.at, vec![left, right, result.clone()]);
        self.flattened.steps.push(step);
        result
    }

    /// Resolves an expression so that its leaves mean the same each time that it is written.
    fn repeatable(&mut self, term: Term) -> Term {
        let resolved = self.expression(term);
        self.with_named_leaves(resolved)
    }

    fn with_named_leaves(&mut self, mut term: Term) -> Term {
        match &mut term.kind {
            TermKind::Operation(_, operands) => {
                for operand in std::mem::take(operands) {
                    operands.push(self.with_named_leaves(operand));
                }
                term
            }
            TermKind::Integer(..) => term,
            _ => self.as_variable(term),
        }
    }

    /// A [`Self::repeatable`] expression, under an id of its own.
    fn repeated(&mut self, term: &Term) -> Term {
        self.term_at(term.at, term.kind.clone())
    }
}

fn counted<const N: usize>(operands: Vec<Term>) -> [Term; N] {
    operands.try_into().unwrap_or_else(|_| unreachable!("a test has all its operands"))
}
