//! Sets of integers.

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
        Ranges::union(values.into_iter().map(|value| (value, value)))
    }

    pub fn union(ranges: impl IntoIterator<Item = (i128, i128)>) -> Ranges {
        let mut ranges: Vec<_> = ranges.into_iter().collect();
        ranges.sort_unstable();
        ranges.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        Ranges(ranges)
    }

    pub fn all_but(value: i128) -> Ranges {
        Ranges(vec![(-INFINITY, value - 1), (value + 1, INFINITY)])
    }

    pub fn bounds(&self) -> Option<(i128, i128)> {
        Some((self.0.first()?.0, self.0.last()?.1))
    }

    pub fn size(&self) -> u128 {
        self.0
            .iter()
            .fold(0, |size, (min, max)| size.saturating_add(max.abs_diff(*min)).saturating_add(1))
    }

    pub fn contains(&self, value: i128) -> bool {
        self.0
            .get(self.0.partition_point(|range| range.1 < value))
            .is_some_and(|range| range.0 <= value)
    }

    pub fn intersection(&self, other: &Ranges) -> Ranges {
        let (mut left, mut right, mut common) = (&self.0[..], &other.0[..], Vec::new());
        while let ([first, left_rest @ ..], [second, right_rest @ ..]) = (left, right) {
            let (min, max) = (first.0.max(second.0), first.1.min(second.1));
            common.extend((min <= max).then_some((min, max)));
            if first.1 < second.1 {
                left = left_rest;
            } else {
                right = right_rest;
            }
        }
        Ranges(common)
    }
}
