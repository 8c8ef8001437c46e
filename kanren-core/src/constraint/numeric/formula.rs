//! Computes expressions forwards, exactly, on every type that has arithmetic or an order.

use super::{Comparison, Operator, Rule, Solver};
use crate::constraint::TypeIndex;
use crate::error::Error;
use crate::heap::{Heap, Reader, Wide};
use crate::logic::Form;
use crate::symbol::Symbol;
use crate::word::Word;
use std::cmp::Ordering;

/// The fields of a [`Rule::Formula`].
pub(in crate::constraint) struct Formula {
    pub comparison: Comparison,
    pub left: Word,
    pub right: Word,
    pub of: TypeIndex,
}

impl Formula {
    pub fn read(heap: &Heap, formula: Word) -> Formula {
        let [comparison, of, left, right] = heap.cells(formula.cell());
        let comparison = Comparison::ALL[comparison.as_small_integer().unwrap_or(0) as usize];
        Formula { comparison, left, right, of: TypeIndex::from_word(of) }
    }

    /// The fields of a propagator, if it is a formula.
    pub fn of(heap: &Heap, constraint: Word) -> Option<Formula> {
        (Rule::of(constraint) == Rule::Formula).then(|| Formula::read(heap, constraint))
    }
}

/// A value of a type that has an order.
pub(crate) enum Value {
    Integer(Wide),
    Float(f64),
    Text(String),
}

/// Why an expression has no value.
pub(super) enum Gap {
    Unknown,
    /// A division by zero, or a `Sexp` that is not a number.
    Undefined,
    /// An integer beyond 2¹²⁸.
    Overflow,
}

impl Wide {
    fn signed(negative: bool, magnitude: u128) -> Wide {
        Wide { negative: negative && magnitude != 0, magnitude }
    }

    pub(crate) fn order(self, other: Wide) -> Ordering {
        let by_magnitude = self.magnitude.cmp(&other.magnitude);
        other.negative.cmp(&self.negative).then(if self.negative {
            by_magnitude.reverse()
        } else {
            by_magnitude
        })
    }

    pub(super) fn to_float(self) -> f64 {
        if self.negative { -(self.magnitude as f64) } else { self.magnitude as f64 }
    }

    pub(super) fn fits(self, form: Form) -> bool {
        let (min, max) = if let Form::Integer { min, max } = form {
            (min, max)
        } else {
            (i64::MIN.into(), i64::MAX as u128)
        };
        self.magnitude <= if self.negative { min.unsigned_abs() } else { max }
    }

    pub(super) fn apply(self, operator: Operator, other: Wide) -> Result<Wide, Gap> {
        let left = self.magnitude;
        let right = other.magnitude;
        let opposite = self.negative != other.negative;
        Ok(match operator {
            Operator::Add if opposite => {
                Wide::signed(self.negative != (right > left), left.abs_diff(right))
            }
            Operator::Add => {
                Wide::signed(self.negative, left.checked_add(right).ok_or(Gap::Overflow)?)
            }
            Operator::Sub => {
                return self.apply(Operator::Add, Wide::signed(!other.negative, right));
            }
            Operator::Mul => Wide::signed(opposite, left.checked_mul(right).ok_or(Gap::Overflow)?),
            Operator::Div => Wide::signed(opposite, left.checked_div(right).ok_or(Gap::Undefined)?),
            Operator::Rem => {
                Wide::signed(self.negative, left.checked_rem(right).ok_or(Gap::Undefined)?)
            }
            Operator::Min => std::cmp::min_by(self, other, |a, b| a.order(*b)),
            Operator::Max => std::cmp::max_by(self, other, |a, b| a.order(*b)),
            Operator::Neg => Wide::signed(!self.negative, left),
            Operator::Abs => Wide::signed(false, left),
        })
    }
}

fn apply_to_floats(operator: Operator, left: f64, right: f64) -> f64 {
    match operator {
        Operator::Add => left + right,
        Operator::Sub => left - right,
        Operator::Mul => left * right,
        Operator::Div => left / right,
        Operator::Rem => left % right,
        Operator::Min => left.min(right),
        Operator::Max => left.max(right),
        Operator::Neg => -left,
        Operator::Abs => left.abs(),
    }
}

fn apply(operator: Operator, left: Value, right: Value, form: Form) -> Result<Value, Gap> {
    if let (&Value::Integer(left), &Value::Integer(right)) = (&left, &right) {
        return left.apply(operator, right).map(Value::Integer);
    }
    let (left, right) = left.to_float().zip(right.to_float()).ok_or(Gap::Undefined)?;
    let result = apply_to_floats(operator, left, right);
    Ok(Value::Float(if let Form::Single = form { (result as f32).into() } else { result }))
}

impl Value {
    /// That of a walked word, if it is a number, a character, a text or a symbol.
    pub fn read(reader: Reader<'_>, word: Word) -> Option<Value> {
        let name = || Symbol::from_word(word).map(|symbol| symbol.as_str().to_owned());
        (reader.integer(word).map(Value::Integer))
            .or_else(|| reader.float(word).map(Value::Float))
            .or_else(|| name().or_else(|| reader.text(word)).map(Value::Text))
    }

    fn to_float(&self) -> Option<f64> {
        match *self {
            Value::Integer(value) => Some(value.to_float()),
            Value::Float(value) => Some(value),
            Value::Text(_) => None,
        }
    }

    pub fn order(&self, other: &Value) -> Option<Ordering> {
        match (self, other) {
            (Value::Integer(left), Value::Integer(right)) => Some(left.order(*right)),
            (Value::Text(left), Value::Text(right)) => Some(left.cmp(right)),
            _ => self.to_float()?.partial_cmp(&other.to_float()?),
        }
    }
}

impl Solver<'_> {
    pub(super) fn compute(&self, expression: Word, form: Form) -> Result<Value, Gap> {
        let node = self.heap.walk(expression);
        let reader = self.heap.reader();
        if node.is_variable() {
            return Err(Gap::Unknown);
        }
        let Some(operator) = Operator::of(node) else {
            return Value::read(reader, node).ok_or(Gap::Undefined);
        };
        // Sums nest to the left, so the right side is the quicker to show an unknown.
        let operand = |index| match self.compute(reader.field(node, index), form) {
            Err(Gap::Unknown) => Err(Gap::Unknown),
            known => Ok(known),
        };
        let right = operand(1)?;
        let left = operand(0)?;
        apply(operator, left?, right?, form)
    }

    /// `None` if the value is not of the type.
    fn word_of(&mut self, value: &Value, form: Form) -> Option<Word> {
        match *value {
            Value::Integer(value) => value.fits(form).then(|| self.heap.integer(value)),
            Value::Float(value) => Some(self.heap.float(value)),
            Value::Text(_) => None,
        }
    }

    /// Whether the comparison holds, if that can be computed. Binds a lone variable that must
    /// equal a known expression.
    pub(super) fn decide(
        &mut self,
        comparison: Comparison,
        left: Word,
        right: Word,
        of: TypeIndex,
    ) -> Option<bool> {
        let form = self.types.shape(of).form;
        let is_lone = |side: Word| {
            comparison == Comparison::Equal && Operator::of(self.heap.walk(side)).is_none()
        };
        let (left, right) = if is_lone(left) { (right, left) } else { (left, right) };
        let is_assignment = is_lone(right);
        Some(match (self.compute(left, form), self.compute(right, form)) {
            (Err(Gap::Undefined), _) | (_, Err(Gap::Undefined)) => false,
            (Ok(value), _) if is_assignment => {
                self.word_of(&value, form).is_some_and(|word| self.heap.unify(right, word))
            }
            (Err(Gap::Unknown), _) | (_, Err(Gap::Unknown)) => return None,
            (Ok(Value::Float(left)), Ok(Value::Float(right)))
                if matches!(comparison, Comparison::Equal | Comparison::Unequal) =>
            {
                let is_same =
                    left.to_bits() == right.to_bits() || (left.is_nan() && right.is_nan());
                is_same == (comparison == Comparison::Equal)
            }
            (Ok(left), Ok(right)) => {
                left.order(&right).is_some_and(|ordering| comparison.accepts(ordering))
            }
            (Err(Gap::Overflow), _) if is_assignment && self.has_known_operands(left, form) => {
                false
            }
            _ => self.raise(Error::Overflow),
        })
    }

    /// If so, an overflow is the expression's own value, which no type holds.
    fn has_known_operands(&self, expression: Word, form: Form) -> bool {
        let node = self.heap.walk(expression);
        let is_known = |index| self.compute(self.heap.reader().field(node, index), form).is_ok();
        is_known(0) && is_known(1)
    }

    pub(super) fn propagate_formula(&mut self, constraint: Word) -> bool {
        let Formula { comparison, left, right, of } = Formula::read(self.heap, constraint);
        let is_less_than_itself =
            comparison == Comparison::Less && self.heap.identical(left, right);
        !is_less_than_itself && self.decide(comparison, left, right, of).unwrap_or(true)
    }
}
