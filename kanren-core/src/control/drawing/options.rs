//! What a decision has still to try, and how the next is taken.

use crate::constraint::numeric::Ranges;
use crate::random::Random;
use rustc_hash::FxHashMap;

/// Where a pick comes from.
pub(super) enum Source<'a> {
    Chance(&'a mut Random),
    /// This one if it is open, and otherwise a simple one.
    Wanted(i128),
}

pub(super) enum Options {
    /// Sets of clauses. Those that went against the decision's wish are tried last.
    Clauses {
        untried: u32,
        deferred: u32,
    },
    /// `taken..count` of a Fisher–Yates shuffle, which stores only the places that have changed.
    Indices {
        taken: u64,
        count: u64,
        moved: FxHashMap<u64, u64>,
    },
    /// With `scale`, small magnitudes are as likely as those of up to that many bits.
    Numbers {
        open: Ranges,
        scale: Option<u32>,
    },
    /// A few codes, for a type whose values cannot all be tried.
    Guesses {
        left: u32,
    },
    Spent,
}

impl Options {
    pub fn indices(count: u64) -> Options {
        Options::Indices { taken: 0, count, moved: FxHashMap::default() }
    }

    /// `weights` are those of the clauses, or empty if all are equal.
    pub fn take(&mut self, source: Source<'_>, weights: &[u32]) -> Option<i128> {
        match self {
            Options::Clauses { untried: 0, .. } | Options::Spent => None,
            Options::Clauses { untried, .. } => {
                let clause = clause_among(*untried, weights, source);
                *untried &= !(1 << clause);
                Some(clause.into())
            }
            Options::Indices { taken, count, .. } if taken == count => None,
            Options::Indices { taken, count, moved } => {
                let place = match source {
                    Source::Chance(random) => *taken + random.below(*count - *taken),
                    Source::Wanted(index) => {
                        index.clamp((*taken).into(), (*count - 1).into()) as u64
                    }
                };
                let first = moved.remove(taken).unwrap_or(*taken);
                let is_first = place == *taken;
                *taken += 1;
                Some(
                    if is_first { first } else { moved.insert(place, first).unwrap_or(place) }
                        .into(),
                )
            }
            Options::Numbers { open, scale } => {
                let number = match source {
                    Source::Chance(random) => number_among(open, *scale, random),
                    Source::Wanted(number) => nearest(open, number),
                }?;
                remove(open, number);
                Some(number)
            }
            Options::Guesses { left } => {
                *left = left.checked_sub(1)?;
                Some(match source {
                    Source::Chance(random) => {
                        let bits = 1 + random.below(40);
                        random.below(1 << bits).into()
                    }
                    Source::Wanted(code) => code,
                })
            }
        }
    }
}

fn clause_among(set: u32, weights: &[u32], source: Source<'_>) -> u32 {
    const LAST: u32 = u32::BITS - 1;
    let rests = std::iter::successors(Some(set), |rest| Some(rest & rest.wrapping_sub(1)));
    let mut clauses = rests.take_while(|&rest| rest != 0).map(u32::trailing_zeros);
    let weight = |clause: u32| match weights.get(clause as usize..) {
        Some(rest @ [_, ..]) if clause == LAST => rest.iter().copied().map(u64::from).sum(),
        Some(&[weight, ..]) => u64::from(weight),
        _ => 1,
    };
    let found = match source {
        Source::Wanted(wanted) => clauses.find(|&clause| i128::from(clause) == wanted),
        Source::Chance(random) => {
            let point = random.below(clauses.clone().map(weight).sum());
            let mut sum = 0;
            clauses.find(|&clause| {
                sum += weight(clause);
                sum > point
            })
        }
    };
    found.unwrap_or(set.trailing_zeros())
}

fn nearest(open: &Ranges, number: i128) -> Option<i128> {
    let closest = open.0.iter().map(|&(min, max)| number.clamp(min, max));
    closest.min_by_key(|value| value.abs_diff(number))
}

fn remove(open: &mut Ranges, number: i128) {
    let index = open.0.partition_point(|&(_, max)| max < number);
    let (min, max) = open.0[index];
    let below = (min < number).then(|| (min, number - 1));
    let above = (number < max).then(|| (number + 1, max));
    open.0.splice(index..=index, below.into_iter().chain(above));
}

fn number_among(open: &Ranges, scale: Option<u32>, random: &mut Random) -> Option<i128> {
    let Some(most_bits) = scale else { return uniform(open.0.iter().copied(), random) };
    let centre = nearest(open, 0)?;
    let reach = centre.abs_diff(open.0.first()?.0).max(centre.abs_diff(open.0.last()?.1));
    let most_bits = most_bits.min(u128::BITS - reach.leading_zeros());
    // A quarter of the draws are from the whole range.
    let bits = random.below(u64::from(most_bits + most_bits / 3) + 1).min(most_bits.into());
    let radius = i128::MAX >> (i128::BITS as u64 - 1).saturating_sub(bits);
    let low = centre.saturating_sub(radius);
    let high = centre.saturating_add(radius);
    let near = open.0.iter().map(|&(min, max)| (min.max(low), max.min(high)));
    uniform(near.filter(|(min, max)| min <= max), random)
}

fn uniform(
    ranges: impl Iterator<Item = (i128, i128)> + Clone,
    random: &mut Random,
) -> Option<i128> {
    let size = |(min, max): (i128, i128)| max.abs_diff(min).saturating_add(1);
    let total = ranges.clone().map(size).fold(0, u128::saturating_add);
    let mut place = match u64::try_from(total) {
        Ok(total) => random.below(total).into(),
        Err(_) => (u128::from(random.next()) << 64 | u128::from(random.next())) % total,
    };
    for range in ranges {
        match place.checked_sub(size(range)) {
            Some(later) => place = later,
            None => return range.0.checked_add_unsigned(place),
        }
    }
    None
}
