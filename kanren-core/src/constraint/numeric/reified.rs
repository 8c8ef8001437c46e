//! The truth of a comparison as a term, and the same number as a term of another type.
//!
//! A truth is a value or a variable within `0..=1`, of `bool` or of an integer type.

use super::extremes::Extreme;
use super::linear::{Sum, floor_div, is_divisible, multiply};
use super::short_sums::Difference;
use super::{Comparison, Operator, Rule, Solver};
use crate::collecting::CollectVec;
use crate::constraint::TypeIndex;
use crate::heap::Heap;
use crate::word::Word;

#[inline(always)]
pub(crate) fn known_truth(heap: &Heap, truth: Word) -> Option<bool> {
    let truth = heap.walk(truth);
    (!truth.is_variable()).then(|| truth == Word::unit(1) || truth == Word::small_integer(1))
}

/// What a propagator now says. Once a truth is known, that is its sum or the negation.
#[inline]
pub(super) fn in_force(heap: &Heap, constraint: Word) -> Word {
    if Rule::of(constraint) != Rule::Reified {
        return constraint;
    }
    let [truth, sum, negation] = heap.cells(constraint.cell());
    known_truth(heap, truth).map_or(constraint, |holds| if holds { sum } else { negation })
}

impl Solver<'_> {
    pub fn set_truth(&mut self, truth: Word, holds: bool) -> bool {
        self.narrow(truth, holds.into(), holds.into())
    }

    /// Posts that `truth` is whether two expressions over a discrete type compare in this way. That
    /// is false where one divides by zero.
    pub fn reify(
        &mut self,
        comparison: Comparison,
        sides: [Word; 2],
        of: TypeIndex,
        truth: Word,
    ) -> Option<()> {
        let [left, right] = sides;
        if known_truth(self.heap, truth) == Some(true) {
            return self.compare(comparison, left, right, of).then_some(());
        }
        if let Some(inner) = self.inner_type(of) {
            let sides = [self.unwrap(left)?, self.unwrap(right)?];
            return self.reify(comparison, sides, inner, truth);
        }
        if let Some(extreme) = Extreme::new(self.heap, comparison, sides) {
            return self.post_extreme(extreme, of, Some(truth)).then_some(());
        }
        let mut zeros = Vec::new();
        let sides =
            [self.made_total(left, of, &mut zeros)?, self.made_total(right, of, &mut zeros)?];
        let (rule, sum) = self.as_sum(comparison, sides, of)?;
        if zeros.is_empty() {
            return self.reify_sum(rule, sum, truth);
        }
        let if_defined = self.intermediate_truth();
        self.reify_sum(rule, sum, if_defined)?;
        let mut terms = zeros.into_iter().map(|is_zero| (1, is_zero)).collect_vec();
        terms.push((-1, if_defined));
        self.reify_sum(Rule::NonPositive, Sum { constant: 1, terms }, truth)
    }

    /// Posts that `truth` is whether at least this many of `truths` hold.
    pub fn reify_at_least(&mut self, least: i128, truths: &[Word], truth: Word) -> Option<()> {
        let terms = truths.iter().map(|&term| (-1, term)).collect_vec();
        self.reify_sum(Rule::NonPositive, Sum { constant: least, terms }, truth)
    }

    fn intermediate_truth(&mut self) -> Word {
        let truth = self.intermediate();
        self.narrow(truth, 0, 1);
        truth
    }

    /// `expression`, with 1 for each divisor that is 0. Adds to `zeros` the truth that it is.
    fn made_total(
        &mut self,
        expression: Word,
        of: TypeIndex,
        zeros: &mut Vec<Word>,
    ) -> Option<Word> {
        let node = self.heap.walk(expression);
        let Some(operator) = Operator::of(node) else { return Some(node) };
        let [left, right] = self.heap.cells(node.cell());
        let left = self.made_total(left, of, zeros)?;
        let mut right = self.made_total(right, of, zeros)?;
        if matches!(operator, Operator::Div | Operator::Rem) {
            right = self.single_term(right, of)?;
            if self.admits(right, 0) {
                let is_zero = self.intermediate_truth();
                self.reify_sum(Rule::Zero, Sum { constant: 0, terms: vec![(1, right)] }, is_zero)?;
                zeros.push(is_zero);
                right = self.heap.compound(Operator::Add.functor(), &[right, is_zero]);
            }
        }
        Some(self.heap.compound(operator.functor(), &[left, right]))
    }

    fn reify_sum(&mut self, rule: Rule, sum: Sum, truth: Word) -> Option<()> {
        let sum = self.simplify(sum)?;
        let negation = match rule {
            Rule::NonPositive => Sum {
                constant: self.checked(1_i128.checked_sub(sum.constant))?,
                terms: sum
                    .terms
                    .iter()
                    .map(|&(coefficient, term)| (-coefficient, term))
                    .collect_vec(),
            },
            _ => Sum { constant: sum.constant, terms: sum.terms.clone() },
        };
        let holds = match (known_truth(self.heap, truth), self.truth_of_sum(rule, &sum)) {
            (Some(true), _) => self.post_sum(rule, sum),
            (Some(false), _) => self.post_sum(rule.negated(), negation),
            (None, Some(holds)) => self.set_truth(truth, holds),
            (None, None) => {
                let sum = self.write_sum(rule, sum.constant, &sum.terms);
                let negation = self.write_sum(rule.negated(), negation.constant, &negation.terms);
                self.post(Rule::Reified, &[truth, sum, negation]);
                true
            }
        };
        holds.then_some(())
    }

    #[inline]
    pub(super) fn propagate_reified(&mut self, constraint: Word) -> bool {
        let [truth, sum, negation] = self.heap.cells(constraint.cell());
        let rule = Rule::of(sum);
        if let Some(holds) = known_truth(self.heap, truth) {
            let (rule, sum) = if holds { (rule, sum) } else { (rule.negated(), negation) };
            return self.propagate_sum(rule, sum);
        }
        let holds = match Difference::read(self.heap, sum) {
            Some(difference) if rule == Rule::NonPositive => difference.truth(self.heap),
            _ => self.truth_of_constraint(rule, sum),
        };
        holds.map_or(self.fault.is_none(), |holds| self.set_truth(truth, holds))
    }

    fn truth_of_constraint(&mut self, rule: Rule, constraint: Word) -> Option<bool> {
        if let Some(extreme) = Extreme::of_sum(self.heap, rule, constraint) {
            return self.truth_of_extreme(extreme);
        }
        let workspace = self.state.workspace();
        workspace.spend(constraint.functor().arity());
        let mut sum = Sum { constant: 0, terms: std::mem::take(&mut workspace.summands) };
        let holds = self.read_sum(constraint, &mut sum.terms).and_then(|constant| {
            sum.constant = constant;
            self.truth_of_sum(rule, &sum)
        });
        self.state.workspace().summands = sum.terms;
        holds
    }

    /// Whether a simplified sum keeps to `rule`, if the domains decide that.
    fn truth_of_sum(&mut self, rule: Rule, sum: &Sum) -> Option<bool> {
        if rule != Rule::NonPositive {
            let is_zero = if sum.terms.is_empty() {
                sum.constant == 0
            } else {
                (!self.can_be_zero(sum)).then_some(false)?
            };
            return Some(is_zero == (rule == Rule::Zero));
        }
        if self.least_of_sum(1, sum).is_some_and(|least| least > 0) {
            return Some(false);
        }
        self.least_of_sum(-1, sum).filter(|&least| least >= 0).map(|_| true)
    }

    fn can_be_zero(&mut self, sum: &Sum) -> bool {
        match sum.terms[..] {
            [(coefficient, variable)] => {
                let root = floor_div(-sum.constant, coefficient);
                multiply(root, coefficient) == Some(-sum.constant) && self.admits(variable, root)
            }
            [(first, left), (second, right)] if sum.constant == 0 && first == -second => {
                self.ranges(left).meets(&self.ranges(right))
            }
            _ => {
                is_divisible(sum.constant, &sum.terms)
                    && [1, -1].iter().all(|&sign| self.least_of_sum(sign, sum) <= Some(0))
            }
        }
    }

    /// The least value of `sign * sum`, unless it has none.
    fn least_of_sum(&mut self, sign: i128, sum: &Sum) -> Option<i128> {
        sum.terms.iter().try_fold(sign * sum.constant, |total, &(coefficient, variable)| {
            total.checked_add(self.least(sign * coefficient, variable)?)
        })
    }

    /// Posts that two operands, whose types differ, stand for the same number.
    pub fn convert(&mut self, from: Word, to: Word) -> bool {
        if !self.share_values(from, to) {
            return false;
        }
        if self.heap.walk(from).is_variable() {
            let constraint = self.write_sum(Rule::Conversion, 0, &[(1, from), (-1, to)]);
            self.repost(constraint);
        }
        true
    }

    pub(super) fn propagate_conversion(&mut self, constraint: Word) -> bool {
        let [_, _, from, _, to] = self.heap.cells(constraint.cell());
        self.share_values(from, to)
    }

    fn share_values(&mut self, from: Word, to: Word) -> bool {
        let shared = self.ranges(from).intersection(&self.ranges(to));
        self.restrict(from, &shared) && self.restrict(to, &shared)
    }
}
