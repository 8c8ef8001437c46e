//! One list comes before another of the same length, as words do in a dictionary.

use super::require;
use crate::collecting::CollectVec;
use crate::constraint::numeric::linear::Sum;
use crate::constraint::numeric::{INFINITY, Rule, Solver};
use crate::word::Word;

impl Solver<'_> {
    pub(super) fn propagate_lexicographic(
        &mut self,
        terms: &[Word],
        is_strict: bool,
    ) -> Option<()> {
        let (lesser, greater) = terms.split_at(terms.len() / 2);
        let pairs = lesser.iter().copied().zip(greater.iter().copied());
        let open = pairs.filter(|&(left, right)| !self.heap.identical(left, right)).collect_vec();
        let Some((&(left, right), later)) = open.split_first() else { return require(!is_strict) };
        let gap = i128::from(!self.can_be_in_order(later, is_strict)?);
        let least = self.bounds(left)?.0;
        let most = self.bounds(right)?.1;
        let shifted = |end: i128, by| if end.abs() == INFINITY { end } else { end + by };
        require(
            self.narrow(right, shifted(least, gap), INFINITY)
                && self.narrow(left, -INFINITY, shifted(most, -gap)),
        )
    }

    /// Whether the bounds allow these pairs to put the lists in order, if the earlier ones tie.
    fn can_be_in_order(&mut self, pairs: &[(Word, Word)], is_strict: bool) -> Option<bool> {
        for &(left, right) in pairs {
            let least = self.bounds(left)?.0;
            let most = self.bounds(right)?.1;
            if least != most {
                return Some(least < most);
            }
        }
        Some(!is_strict)
    }

    /// Posts what the first terms of two ordered lists must keep to, in a form that the search for
    /// cycles can read.
    pub fn post_in_order(&mut self, lesser: Word, greater: Word, is_strict: bool) -> bool {
        let sum = Sum { constant: is_strict.into(), terms: vec![(1, lesser), (-1, greater)] };
        self.post_sum(Rule::NonPositive, sum)
    }
}
