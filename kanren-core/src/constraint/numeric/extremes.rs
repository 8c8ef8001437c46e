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
use std::cmp::{Ordering, max_by, min_by};

/// The greatest value that a domain holds as itself. No narrowing goes past it, since a domain has
/// at least two values.
pub(crate) const LAST_EXACT: i128 = INFINITY - 1;

/// Whether a domain with these bounds has nothing but extreme values.
#[inline(always)]
pub(crate) fn is_extreme_range((min, max): (i128, i128)) -> bool {
    min >= LAST_EXACT || max <= -LAST_EXACT
}

fn order(left: &Wide, right: &Wide) -> Ordering {
    left.order(*right)
}

#[inline(always)]
fn is_wide(word: Word) -> bool {
    word.functor() == Functor::WIDE_INTEGER
}

/// Whether a walked word is an integer next to which the solver has no room.
#[inline(always)]
pub(crate) fn is_extreme(heap: &Heap, word: Word) -> bool {
    is_wide(word)
        && heap.reader().integer(word).is_some_and(|it| it.magnitude >= LAST_EXACT as u128)
}

impl Domain {
    /// Whether it has an end that stands for several values, so that its size is too small.
    #[inline]
    pub(crate) fn is_saturated(self, heap: &Heap) -> bool {
        let (min, max) = self.bounds(heap);
        min == -INFINITY || max == INFINITY
    }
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

/// A comparison of two walked terms, of which one is extreme, or whose difference may be.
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
        let is_beyond_solver = sides.into_iter().any(is_wide)
            && (sides.into_iter().all(Word::is_number)
                || sides.iter().any(|&side| is_extreme(heap, side)) && sides.iter().all(is_plain));
        is_beyond_solver.then_some(Extreme { comparison, sides })
    }

    /// What a propagator says under `rule`, if it has become such a comparison.
    #[inline]
    pub fn of_sum(heap: &Heap, rule: Rule, sum: Word) -> Option<Extreme> {
        if sum.functor().arity() == 3 {
            return Extreme::of_bound(heap, rule, sum);
        }
        let Extreme { comparison, sides } = Extreme::of_difference(heap, rule, sum)?;
        Extreme::new(heap, comparison, sides)
    }

    /// What a propagator says, if it compares two terms of any size.
    #[inline]
    fn of_difference(heap: &Heap, rule: Rule, sum: Word) -> Option<Extreme> {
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
        Some(Extreme { comparison, sides })
    }

    /// A comparison with a constant keeps only its other term. Once that is known, and if either is
    /// wide, it is read as a comparison of the sum's sign with 0.
    fn of_bound(heap: &Heap, rule: Rule, sum: Word) -> Option<Extreme> {
        let [constant, coefficient, term] = heap.cells(sum.cell());
        let term = Some(heap.walk(term)).filter(|&term| is_wide(term) || is_wide(constant))?;
        let [constant, coefficient, term] =
            [constant, coefficient, term].map(|word| heap.reader().integer(word));
        let product = coefficient?.apply(Operator::Mul, term?).ok()?;
        let sign = product.order(constant?.apply(Operator::Neg, 0.into()).ok()?);
        let comparison = match rule {
            Rule::Zero => Comparison::Equal,
            Rule::NonZero => Comparison::Unequal,
            Rule::NonPositive => Comparison::AtMost,
            _ => return None,
        };
        Some(Extreme { comparison, sides: [sign as i64, 0].map(Word::small_integer) })
    }

    fn negated(self) -> Extreme {
        use Comparison::{AtMost, Equal, Less, Unequal};
        let [left, right] = self.sides;
        let comparison = [Unequal, Equal, AtMost, Less][self.comparison as usize];
        Extreme { comparison, sides: [right, left] }
    }

    /// The part of `min..=max` that an order leaves to its unknown side; `None` if that is empty.
    fn within(self, heap: &Heap, [min, max]: [Wide; 2]) -> Option<[Wide; 2]> {
        let Some(gap) = self.gap() else { return Some([min, max]) };
        let [min, max] = match self.sides.map(|side| heap.reader().integer(side)) {
            [Some(least), _] => [max_by(min, least.plus(gap)?, order), max],
            [_, most] => [min, min_by(max, most?.plus(-gap)?, order)],
        };
        min.order(max).is_le().then_some([min, max])
    }

    /// How much the right side must exceed the left, if it is an order.
    fn gap(self) -> Option<i128> {
        match self.comparison {
            Comparison::Less => Some(1),
            Comparison::AtMost => Some(0),
            _ => None,
        }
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

    /// The size of the domain of an unbound variable, with its extreme values told apart.
    pub fn exact_size(&self, variable: Word) -> Option<u128> {
        let domain = Domain::on(self.heap, variable)?;
        let ends = domain.is_saturated(self.heap).then(|| self.exact_bounds(variable)).flatten();
        let beyond = |end: Wide| end.magnitude.saturating_sub(INFINITY as u128);
        let extremes = ends.map_or(0, |[min, max]| match min.negative {
            true => beyond(min) + beyond(max),
            false => beyond(max) - beyond(min),
        });
        Some(domain.size(self.heap).saturating_add(extremes))
    }

    /// The bounds that an unbound variable has from its domain, from extreme values and from the
    /// variables that it is ordered with, unless they leave it no value.
    pub fn exact_bounds(&self, variable: Word) -> Option<[Wide; 2]> {
        let (variables, orders) = self.ordered_with(variable);
        let mut ends: Vec<_> =
            variables.iter().map(|&it| self.own_bounds(it)).collect::<Option<_>>()?;
        for _ in 0..=variables.len() {
            let before = ends.clone();
            for &([lower, upper], gap) in &orders {
                ends[upper][0] = max_by(ends[upper][0], ends[lower][0].plus(gap)?, order);
                ends[lower][1] = min_by(ends[lower][1], ends[upper][1].plus(-gap)?, order);
            }
            if ends == before {
                return ends.iter().all(|[min, max]| min.order(*max).is_le()).then_some(ends[0]);
            }
        }
        // Only a cycle with a `<` in it moves bounds for more rounds than there are variables.
        None
    }

    /// `variable` and those that orders link it to; and the orders, by places in that list and gaps.
    fn ordered_with(&self, variable: Word) -> (Vec<Word>, Vec<([usize; 2], i128)>) {
        const MOST_LINKED: usize = 64;
        let is_unknown = |side: Word| {
            side.is_variable() && !self.is_intermediate(side) && self.ends_of_domain(side).is_some()
        };
        let mut variables = vec![variable];
        let mut orders = Vec::new();
        for next in 0..MOST_LINKED {
            let Some(&variable) = variables.get(next) else { break };
            for sum in propagators_on(self.heap, variable) {
                let Some(it) = Extreme::of_difference(self.heap, Rule::of(sum), sum) else {
                    continue;
                };
                let sides = it.sides.map(|side| self.heap.walk(side));
                let has_room = variables.len() < MOST_LINKED;
                let fits = |side| variables.contains(&side) || has_room && is_unknown(side);
                let Some(gap) = it.gap().filter(|_| sides.into_iter().all(fits)) else { continue };
                let places = sides.map(|side| {
                    variables.iter().position(|&it| it == side).unwrap_or_else(|| {
                        variables.push(side);
                        variables.len() - 1
                    })
                });
                orders.push((places, gap));
            }
        }
        (variables, orders)
    }

    fn own_bounds(&self, variable: Word) -> Option<[Wide; 2]> {
        propagators_on(self.heap, variable)
            .filter_map(|sum| Extreme::of_sum(self.heap, Rule::of(sum), sum))
            .try_fold(self.ends_of_domain(variable)?, |ends, it| it.within(self.heap, ends))
    }
}
