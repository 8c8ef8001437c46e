//! Arithmetic expressions: their operators, and how they become propagators.

use super::discrete::count_variants;
use super::domain::Notes;
use super::extremes::Extreme;
use super::linear::Sum;
use super::{INFINITY, Rule, Solver};
use crate::constraint::TypeIndex;
use crate::logic::Form;
use crate::word::{Functor, Word};
use std::cmp::Ordering;

/// An operator. `-x` is `0 - x` for integers, but not for floats.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[allow(missing_docs, reason = "named as in `std::ops`")]
pub enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Min,
    Max,
    Neg,
    Abs,
}

/// How two expressions must compare.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Comparison {
    /// `==`
    Equal,
    /// `!=`
    Unequal,
    /// `<`
    Less,
    /// `<=`
    AtMost,
}

impl Comparison {
    pub(crate) const ALL: [Comparison; 4] =
        [Comparison::Equal, Comparison::Unequal, Comparison::Less, Comparison::AtMost];

    /// Its rule and constant, for the terms of `left - right`.
    #[inline]
    pub(super) fn as_empty_sum(self, capacity: usize) -> (Rule, Sum) {
        let rule = match self {
            Comparison::Equal => Rule::Zero,
            Comparison::Unequal => Rule::NonZero,
            Comparison::Less | Comparison::AtMost => Rule::NonPositive,
        };
        let constant = (self == Comparison::Less).into();
        (rule, Sum { constant, terms: Vec::with_capacity(capacity) })
    }

    #[inline(always)]
    pub(crate) fn accepts(self, ordering: Ordering) -> bool {
        match self {
            Comparison::Equal => ordering.is_eq(),
            Comparison::Unequal => ordering.is_ne(),
            Comparison::Less => ordering.is_lt(),
            Comparison::AtMost => ordering.is_le(),
        }
    }
}

impl Operator {
    pub(super) const ALL: [Operator; 9] = {
        use Operator::{Abs, Add, Div, Max, Min, Mul, Neg, Rem, Sub};
        [Add, Sub, Mul, Div, Rem, Min, Max, Neg, Abs]
    };

    /// The functor of a node of an expression. A unary one has 0 as its second operand.
    #[inline(always)]
    pub(crate) const fn functor(self) -> Functor {
        Functor::pack(Functor::FIRST_OPERATOR + self as usize, 2)
    }

    pub(crate) fn of(node: Word) -> Option<Operator> {
        let index = node.functor().variant().checked_sub(Functor::FIRST_OPERATOR)?;
        Operator::ALL.get(index).copied().filter(|_| node.is_compound())
    }

    /// The result for two walked words, if all three are small integers; otherwise [`Word::NONE`].
    #[inline(always)]
    pub fn quickly(self, left: Word, right: Word) -> Word {
        let (Some(left), Some(right)) = (left.as_small_integer(), right.as_small_integer()) else {
            return Word::NONE;
        };
        let result = match self {
            Operator::Add => Some(left + right),
            Operator::Sub => Some(left - right),
            Operator::Mul => left.checked_mul(right),
            Operator::Div => left.checked_div(right),
            Operator::Rem => left.checked_rem(right),
            Operator::Min => Some(left.min(right)),
            Operator::Max => Some(left.max(right)),
            Operator::Neg => Some(-left),
            Operator::Abs => Some(left.abs()),
        };
        const LARGEST: i64 = Word::SMALL_INTEGERS as i64 - 1;
        result
            .filter(|value| (-LARGEST..=LARGEST).contains(value))
            .map_or(Word::NONE, Word::small_integer)
    }
}

impl Solver<'_> {
    /// Posts that two expressions over the type `of` compare in this way.
    pub fn compare(
        &mut self,
        comparison: Comparison,
        left: Word,
        right: Word,
        of: TypeIndex,
    ) -> bool {
        if let Some(inner) = self.inner_type(of) {
            let sides = self.unwrap(left).zip(self.unwrap(right));
            return sides.is_some_and(|(left, right)| self.compare(comparison, left, right, inner));
        }
        let form = self.types.shape(of).form;
        let left = self.heap.walk(left);
        let right = self.heap.walk(right);
        if matches!(form, Form::Integer { .. })
            && matches!(comparison, Comparison::Less | Comparison::AtMost)
        {
            let gap = i128::from(comparison == Comparison::Less);
            match (
                left.as_small_integer().map(i128::from),
                right.as_small_integer().map(i128::from),
            ) {
                (Some(min), None) if right.is_variable() => {
                    return self.state_bounds(right, of, (min + gap, INFINITY), Notes::STATED_MIN);
                }
                (None, Some(max)) if left.is_variable() => {
                    return self.state_bounds(left, of, (-INFINITY, max - gap), Notes::STATED_MAX);
                }
                _ => {}
            }
        }
        if count_variants(form).is_none() {
            if let Some(holds) = self.decide(comparison, left, right, of) {
                return holds;
            }
            if !matches!(form, Form::Integer { .. } | Form::Char) {
                let comparison = Word::small_integer(comparison as i64);
                self.post(Rule::Formula, &[comparison, of.to_word(), left, right]);
                return true;
            }
        }
        if let Some(extreme) = Extreme::new(self.heap, comparison, [left, right]) {
            return self.post_extreme(extreme, of, None);
        }
        let sum = self.as_sum(comparison, [left, right], of);
        sum.is_some_and(|(rule, sum)| self.post_sum(rule, sum))
    }

    #[inline]
    fn state_bounds(
        &mut self,
        variable: Word,
        of: TypeIndex,
        (min, max): (i128, i128),
        notes: Notes,
    ) -> bool {
        self.give_domain(variable, of)
            && self.narrow_as(variable, min, max, notes)
            && self.recheck_matchings(variable)
    }

    /// The sum that says how two expressions compare. `None` means failure.
    pub(super) fn as_sum(
        &mut self,
        comparison: Comparison,
        [left, right]: [Word; 2],
        of: TypeIndex,
    ) -> Option<(Rule, Sum)> {
        let (rule, mut sum) = comparison.as_empty_sum(16);
        self.add_to(&mut sum, 1, left, of)?;
        self.add_to(&mut sum, -1, right, of)?;
        Some((rule, sum))
    }

    /// Adds `factor * expression` to `sum`. It recurses only as deep as the source text nests.
    /// `None` means failure.
    fn add_to(
        &mut self,
        sum: &mut Sum,
        factor: i128,
        expression: Word,
        of: TypeIndex,
    ) -> Option<()> {
        let node = self.heap.walk(expression);
        let Some(operator) = Operator::of(node) else {
            self.give_domain(node, of).then_some(())?;
            sum.terms.push((factor, node));
            return Some(());
        };
        let [left, right] = self.heap.cells(node.cell());
        match operator {
            Operator::Add | Operator::Sub => {
                self.add_to(sum, factor, left, of)?;
                self.add_to(
                    sum,
                    if operator == Operator::Add { factor } else { -factor },
                    right,
                    of,
                )
            }
            Operator::Neg => self.add_to(sum, -factor, left, of),
            _ => {
                if let (Operator::Mul, Some((scale, other))) =
                    (operator, self.scaled(factor, left, right))
                {
                    return self.add_to(sum, scale, other, of);
                }
                let left = self.single_term(left, of)?;
                let right =
                    if operator == Operator::Abs { left } else { self.single_term(right, of)? };
                let result = self.intermediate();
                self.post(
                    Rule::Operation,
                    &[Word::small_integer(operator as i64), left, right, result],
                );
                sum.terms.push((factor, result));
                Some(())
            }
        }
    }

    /// `factor * left * right` as a coefficient and one expression, if the other is a small number.
    fn scaled(&self, factor: i128, left: Word, right: Word) -> Option<(i128, Word)> {
        let scale = |number: Word, other: Word| {
            let scale = factor.checked_mul(self.heap.walk(number).as_small_integer()?.into())?;
            (scale.unsigned_abs() < Word::SMALL_INTEGERS.into()).then_some((scale, other))
        };
        scale(left, right).or_else(|| scale(right, left))
    }

    /// A number or a variable that equals `expression`.
    pub(super) fn single_term(&mut self, expression: Word, of: TypeIndex) -> Option<Word> {
        let mut sum = Sum::default();
        self.add_to(&mut sum, 1, expression, of)?;
        if let [(1, term)] = sum.terms[..] {
            return Some(term);
        }
        let result = self.intermediate();
        sum.terms.push((-1, result));
        self.post_sum(Rule::Zero, sum).then_some(result)
    }
}
