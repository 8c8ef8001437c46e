//! The linear facts that follow from a product, a quotient, a remainder, `abs`, `min` or `max`.

use super::reading::Reading;
use super::row::Row;
use super::system::Facts;
use crate::constraint::numeric::{INFINITY, Operator, Solver};
use crate::word::Word;

/// A bound of a factor becomes a coefficient, and large ones soon overflow.
const LARGEST_CORNER: i128 = 1 << 16;

impl Reading {
    pub fn operation(
        &mut self,
        solver: &mut Solver<'_>,
        operator: Operator,
        [left, right, result]: [Word; 3],
    ) -> Option<()> {
        let x = self.term(solver, left)?;
        let y = self.term(solver, right)?;
        let z = self.term(solver, result)?;
        let commutes = matches!(operator, Operator::Mul | Operator::Min | Operator::Max);
        let is_swapped = commutes && left.bits() > right.bits();
        let (first, second) = if is_swapped { (right, left) } else { (left, right) };
        if let Some(same) = self.results.get(&(operator as u8, first, second)) {
            self.facts.zero.push(z.combined(1, -1, same)?);
            return Some(());
        }
        self.results.insert((operator as u8, first, second), z.clone());
        match (operator, x.as_number(), y.as_number()) {
            (Operator::Max, ..) => self.extreme(1, [&x, &y], &z),
            (Operator::Min, ..) => self.extreme(-1, [&x, &y], &z),
            (Operator::Abs, ..) => self.extreme(1, [&x, &Row::sum(0, &[(-1, &x)])?], &z),
            (Operator::Mul, Some(factor), _) => self.equal(&z, &[(factor, &y)]),
            (Operator::Mul, _, Some(factor)) => self.equal(&z, &[(factor, &x)]),
            (Operator::Mul, ..) if left == right => {
                self.at_most(0, &[(1, &x), (-1, &z)])?;
                self.at_most(0, &[(-1, &x), (-1, &z)])?;
                self.product(&x, &y, &z)
            }
            (Operator::Mul, ..) => self.product(&x, &y, &z),
            (Operator::Div | Operator::Rem, _, Some(divisor)) if divisor != 0 => {
                let [quotient, remainder] = [Operator::Div, Operator::Rem].map(|part| {
                    let known = self.results.get(&(part as u8, left, right)).cloned();
                    let row = known.unwrap_or_else(|| self.fresh((-INFINITY, INFINITY)));
                    self.results.insert((part as u8, left, right), row.clone());
                    row
                });
                self.equal(&x, &[(divisor, &quotient), (1, &remainder)])?;
                self.remainder(&x, &y, &remainder)
            }
            (Operator::Rem, ..) => self.remainder(&x, &y, &z),
            (Operator::Div, ..) => self.by_sign(&x, |sign| {
                Some(vec![z.combined(1, -sign, &x)?, z.combined(-1, -sign, &x)?])
            }),
            _ => None,
        }
    }

    fn equal(&mut self, total: &Row, parts: &[(i128, &Row)]) -> Option<()> {
        self.facts.zero.push(Row::sum(0, parts)?.combined(1, -1, total)?);
        Some(())
    }

    fn at_most(&mut self, constant: i128, parts: &[(i128, &Row)]) -> Option<()> {
        self.facts.non_positive.push(Row::sum(constant, parts)?);
        Some(())
    }

    /// `result` is the greater of `operands`, or the lesser if `sign` is -1.
    fn extreme(&mut self, sign: i128, operands: [&Row; 2], result: &Row) -> Option<()> {
        let [first, second] = operands.map(|operand| operand.combined(sign, -sign, result));
        let excesses = [first?, second?];
        self.facts.non_positive.extend_from_slice(&excesses);
        self.choices.push(excesses.map(|row| Facts { zero: vec![row], ..Facts::default() }));
        Some(())
    }

    /// McCormick's envelope: at each corner `(a, b)` of the bounds, `(x - a) * (y - b)` has a sign.
    fn product(&mut self, x: &Row, y: &Row, z: &Row) -> Option<()> {
        let [first, second] = [x, y].map(|factor| self.bounds_of(factor));
        for (a, x_sign) in [(first.0, 1), (first.1, -1)] {
            for (b, y_sign) in [(second.0, 1), (second.1, -1)] {
                let sign = x_sign * y_sign;
                if a.abs().max(b.abs()) <= LARGEST_CORNER {
                    self.at_most(-sign * a * b, &[(-sign, z), (sign * b, x), (sign * a, y)])?;
                }
            }
        }
        Some(())
    }

    /// A remainder lies between 0 and the dividend, and is smaller in magnitude than the divisor.
    fn remainder(&mut self, dividend: &Row, divisor: &Row, remainder: &Row) -> Option<()> {
        self.by_sign(dividend, |sign| {
            Some(vec![
                Row::sum(0, &[(-sign, remainder)])?,
                remainder.combined(sign, -sign, dividend)?,
            ])
        })?;
        self.by_sign(divisor, |sign| {
            let within = |side| Row::sum(1, &[(side, remainder), (-sign, divisor)]);
            Some(vec![within(1)?, within(-1)?])
        })
    }

    /// Adds that the rows of `case(sign)` are at most 0, where `sign * term` is not negative.
    fn by_sign(&mut self, term: &Row, case: impl Fn(i128) -> Option<Vec<Row>>) -> Option<()> {
        let (min, max) = self.bounds_of(term);
        if min >= 0 || max <= 0 {
            self.facts.non_positive.extend(case(if min >= 0 { 1 } else { -1 })?);
            return Some(());
        }
        let [positive, negative] = [1, -1].map(|sign| {
            let mut non_positive = case(sign)?;
            non_positive.push(Row::sum((sign < 0).into(), &[(-sign, term)])?);
            Some(Facts { zero: Vec::new(), non_positive })
        });
        self.choices.push([positive?, negative?]);
        Some(())
    }
}
