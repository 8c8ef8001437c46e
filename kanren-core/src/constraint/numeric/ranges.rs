//! Sets of integers.

use crate::collecting::CollectVec;
use crate::sorting::sorted_indices;

/// Stands for "no bound". Real values that the solver handles are smaller in magnitude.
pub(crate) const INFINITY: i128 = i128::MAX;

/// Inclusive ranges, ascending, with gaps between them.
#[derive(Clone, Default, PartialEq, Eq)]
pub(crate) struct Ranges(pub Vec<(i128, i128)>);

impl Ranges {
    pub fn between(min: i128, max: i128) -> Ranges {
        Ranges(if min <= max { vec![(min, max)] } else { Vec::new() })
    }

    pub fn of_values(values: impl IntoIterator<Item = i128>) -> Ranges {
        Ranges::union(&Vec::from_iter(values.into_iter().map(|value| (value, value))))
    }

    pub fn union(ranges: &[(i128, i128)]) -> Ranges {
        let mut union = Ranges::default();
        for &index in
            &sorted_indices(ranges.len(), &|left, right| ranges[left].0.cmp(&ranges[right].0))
        {
            union.push(ranges[index]);
        }
        union
    }

    /// Adds a range that starts no lower than the last one does. An empty one adds nothing.
    pub fn push(&mut self, (min, max): (i128, i128)) {
        match self.0.last_mut() {
            _ if min > max => {}
            Some(last) if min <= last.1.saturating_add(1) => last.1 = last.1.max(max),
            _ => self.0.push((min, max)),
        }
    }

    pub fn all_but(value: i128) -> Ranges {
        Ranges(vec![(-INFINITY, value - 1), (value + 1, INFINITY)])
    }

    pub fn bounds(&self) -> Option<(i128, i128)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    pub fn size(&self) -> u128 {
        let mut size = 0_u128;
        for &(min, max) in &self.0 {
            size = size.saturating_add(max.abs_diff(min)).saturating_add(1);
        }
        size
    }

    pub fn contains(&self, value: i128) -> bool {
        self.0
            .get(self.0.partition_point(|range| range.1 < value))
            .is_some_and(|range| range.0 <= value)
    }

    pub fn values(&self) -> impl Iterator<Item = i128> {
        self.0.iter().flat_map(|&(min, max)| min..=max)
    }

    /// The integers between its bounds that it lacks.
    pub fn gaps(&self) -> Ranges {
        Ranges(self.0.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1)).collect_vec())
    }

    /// All the integers that it lacks. Its own bounds are finite.
    pub fn complement(&self) -> Ranges {
        let Some((min, max)) = self.bounds() else { return Ranges::between(-INFINITY, INFINITY) };
        Ranges([&[(-INFINITY, min - 1)], &self.gaps().0[..], &[(max + 1, INFINITY)]].concat())
    }

    pub fn meets(&self, other: &Ranges) -> bool {
        !self.intersection(other).0.is_empty()
    }

    pub fn is_within(&self, other: &Ranges) -> bool {
        self.intersection(other) == *self
    }

    pub fn intersection(&self, other: &Ranges) -> Ranges {
        let mut left = &self.0[..];
        let mut right = &other.0[..];
        let mut common = Ranges::default();
        while let ([first, left_rest @ ..], [second, right_rest @ ..]) = (left, right) {
            common.push((first.0.max(second.0), first.1.min(second.1)));
            if first.1 < second.1 {
                left = left_rest;
            } else {
                right = right_rest;
            }
        }
        common
    }
}
