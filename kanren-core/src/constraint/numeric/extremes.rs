//! Plain comparisons with the values of `u128` and `i128` that the solver cannot compute with.
//!
//! In a domain, [`INFINITY`] stands for every value from there on, and likewise its negative. A
//! comparison with such a value stays a sum of two terms, one of which is that value. It narrows the
//! domain as far as that can go, and is decided exactly once both terms are known.

use super::domain::{Domain, Notes};
use super::linear::Sum;
use super::records::propagators_on;
use super::{Comparison, INFINITY, Operator, Rule, Solver};
use crate::constraint::TypeIndex;
use crate::heap::{Heap, Wide};
use crate::logic::Form;
use crate::word::{Functor, Word};

/// The greatest value that a domain holds as itself. No narrowing goes past it, since a domain has
/// at least two values.
pub(crate) const LAST_EXACT: i128 = INFINITY - 1;

/// Whether a domain with these bounds has nothing but extreme values.
#[inline(always)]
pub(crate) fn is_extreme_range((min, max): (i128, i128)) -> bool {
    min >= LAST_EXACT || max <= -LAST_EXACT
}

/// Whether a walked word is an integer next to which the solver has no room.
#[inline(always)]
pub(crate) fn is_extreme(heap: &Heap, word: Word) -> bool {
    word.functor() == Functor::WIDE_INTEGER
        && heap.reader().integer(word).is_some_and(|it| it.magnitude >= LAST_EXACT as u128)
}

impl Wide {
    /// The value that stands for it in a domain.
    pub(super) fn saturated(self) -> i128 {
        let magnitude = self.magnitude.min(INFINITY as u128) as i128;
        if self.negative { -magnitude } else { magnitude }
    }

    pub(crate) fn plus(self, step: i128) -> Option<Wide> {
        self.apply(Operator::Add, step.into()).ok()
    }
}

/// A comparison of two walked terms, of which at least one is extreme.
#[derive(Clone, Copy)]
pub(super) struct Extreme {
    pub comparison: Comparison,
    pub sides: [Word; 2],
}

impl Extreme {
    #[inline(always)]
    pub fn new(heap: &Heap, comparison: Comparison, sides: [Word; 2]) -> Option<Extreme> {
        let sides = sides.map(|side| heap.walk(side));
        let is_plain = |&side: &Word| {
            Operator::of(side).is_none()
                && !Domain::resolve(heap, side).1.is_some_and(Domain::is_intermediate)
        };
        (sides.iter().any(|&side| is_extreme(heap, side)) && sides.iter().all(is_plain))
            .then_some(Extreme { comparison, sides })
    }

    /// What a propagator says under `rule`, if it has become such a comparison.
    #[inline]
    pub fn of_sum(heap: &Heap, rule: Rule, sum: Word) -> Option<Extreme> {
        if sum.functor().arity() != 5 {
            return None;
        }
        let [constant, first, left, second, right] = heap.cells(sum.cell());
        let sides = match (first.as_small_integer()?, second.as_small_integer()?) {
            (1, -1) => [left, right],
            (-1, 1) => [right, left],
            _ => return None,
        };
        let comparison = match (rule, constant.as_small_integer()?) {
            (Rule::Zero, 0) => Comparison::Equal,
            (Rule::NonZero, 0) => Comparison::Unequal,
            (Rule::NonPositive, 0) => Comparison::AtMost,
            (Rule::NonPositive, 1) => Comparison::Less,
            _ => return None,
        };
        Extreme::new(heap, comparison, sides)
    }

    fn negated(self) -> Extreme {
        use Comparison::{AtMost, Equal, Less, Unequal};
        let [left, right] = self.sides;
        let comparison = [Unequal, Equal, AtMost, Less][self.comparison as usize];
        Extreme { comparison, sides: [right, left] }
    }

    /// The part of `min..=max` that an order leaves to its unknown side; `None` if that is empty.
    fn within(self, heap: &Heap, [min, max]: [Wide; 2]) -> Option<[Wide; 2]> {
        let gap = match self.comparison {
            Comparison::Less => 1,
            Comparison::AtMost => 0,
            _ => return Some([min, max]),
        };
        let order = |a: &Wide, b: &Wide| a.order(*b);
        let [min, max] = match self.sides.map(|side| heap.reader().integer(side)) {
            [Some(least), _] => [std::cmp::max_by(min, least.plus(gap)?, order), max],
            [_, most] => [min, std::cmp::min_by(max, most?.plus(-gap)?, order)],
        };
        min.order(max).is_le().then_some([min, max])
    }

    fn unknown(self) -> Option<Word> {
        self.sides.into_iter().find(|side| side.is_variable())
    }
}

impl Solver<'_> {
    /// Posts that `extreme` holds, or else that `truth` is whether it does.
    #[cold]
    pub(super) fn post_extreme(
        &mut self,
        extreme: Extreme,
        of: TypeIndex,
        truth: Option<Word>,
    ) -> bool {
        if !extreme.sides.iter().all(|&side| self.give_domain(side, of)) {
            return false;
        }
        let extreme = Extreme { sides: extreme.sides.map(|side| self.heap.walk(side)), ..extreme };
        match (self.truth_of_extreme(extreme), truth) {
            (Some(holds), None) => return holds,
            (Some(holds), Some(truth)) => return self.set_truth(truth, holds),
            (None, None) => {
                let sum = self.write_extreme(extreme);
                self.repost(sum);
                return self.propagate_extreme(extreme);
            }
            (None, Some(truth)) => {
                let [sum, negation] = [extreme, extreme.negated()].map(|it| self.write_extreme(it));
                self.post(Rule::Reified, &[truth, sum, negation]);
            }
        }
        true
    }

    fn write_extreme(&mut self, Extreme { comparison, sides: [left, right] }: Extreme) -> Word {
        let (rule, Sum { constant, .. }) = comparison.as_empty_sum(0);
        self.write_sum(rule, constant, &[(1, left), (-1, right)])
    }

    /// Whether it holds, if the values or the domain decide that.
    #[cold]
    pub(super) fn truth_of_extreme(&self, extreme: Extreme) -> Option<bool> {
        let [left, right] = extreme.sides.map(|side| self.heap.reader().integer(side));
        let Some(variable) = extreme.unknown() else {
            let ordering = left.zip(right).map(|(left, right)| left.order(right));
            return Some(ordering.is_some_and(|it| extreme.comparison.accepts(it)));
        };
        let ends = self.ends_of_domain(variable)?;
        match extreme.comparison {
            Comparison::Less | Comparison::AtMost => match extreme.within(self.heap, ends) {
                None => Some(false),
                Some(kept) => (kept == ends).then_some(true),
            },
            comparison => {
                let value = left.or(right)?.saturated();
                let is_possible = Domain::on(self.heap, variable)?.contains(self.heap, value);
                (!is_possible).then_some(comparison == Comparison::Unequal)
            }
        }
    }

    #[cold]
    pub(super) fn propagate_extreme(&mut self, extreme: Extreme) -> bool {
        if let Some(holds) = self.truth_of_extreme(extreme) {
            return holds;
        }
        let [left, right] = extreme.sides;
        let Some(variable) = extreme.unknown() else { return true };
        match extreme.comparison {
            Comparison::Equal => return self.heap.unify(left, right),
            Comparison::Unequal => return true,
            _ => {}
        }
        let Some([min, max]) = self.exact_bounds(variable) else { return false };
        if min == max {
            let value = self.heap.integer(min);
            return self.heap.unify(variable, value);
        }
        let (min, max) = (min.saturated().min(LAST_EXACT), max.saturated().max(-LAST_EXACT));
        // A bound that the domain cannot hold is shown by the propagator.
        let notes = match (variable == left, max < INFINITY, min > -INFINITY) {
            _ if is_extreme_range((min, max)) => Notes::NONE,
            (true, true, _) => Notes::STATED_MAX,
            (false, _, true) => Notes::STATED_MIN,
            _ => Notes::NONE,
        };
        self.narrow_as(variable, min, max, notes)
    }

    /// The bounds of a variable's domain, with those of its type in place of [`INFINITY`].
    fn ends_of_domain(&self, variable: Word) -> Option<[Wide; 2]> {
        let domain = Domain::on(self.heap, variable)?;
        let Form::Integer { min, max } = self.types.shape(domain.type_index()).form else {
            return None;
        };
        let (least, most) = domain.bounds(self.heap);
        Some([
            if least == -INFINITY { min } else { least }.into(),
            if most == INFINITY { Wide { negative: false, magnitude: max } } else { most.into() },
        ])
    }

    /// The bounds that an unbound variable has from its domain and from extreme values, unless they
    /// leave it no value.
    pub fn exact_bounds(&self, variable: Word) -> Option<[Wide; 2]> {
        propagators_on(self.heap, variable)
            .filter_map(|sum| Extreme::of_sum(self.heap, Rule::of(sum), sum))
            .try_fold(self.ends_of_domain(variable)?, |ends, it| it.within(self.heap, ends))
    }
}
