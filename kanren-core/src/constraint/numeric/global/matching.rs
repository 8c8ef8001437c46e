//! Whether some variables can each have a value of its own, by augmenting paths.

use crate::collecting::CollectVec;
use crate::constraint::numeric::domain::Values;
use crate::constraint::numeric::{Domain, Ranges};
use crate::heap::Heap;
use crate::sorting;
use rustc_hash::FxHashMap;
use std::collections::VecDeque;

/// Also returns the work that it took to find out.
pub(super) fn exists(heap: &Heap, mut domains: Vec<Domain>) -> (bool, usize) {
    let work = domains.len();
    // A variable with more values than it has rivals can be given one last.
    loop {
        let count = domains.len();
        domains.retain(|domain| domain.size(heap) < count as u128);
        if domains.len() > count / 2 || domains.is_empty() {
            break;
        }
    }
    let ends = domains.iter().map(|domain| domain.bounds(heap));
    let Some((min, max)) = ends.reduce(|all, own| (all.0.min(own.0), all.1.max(own.1))) else {
        return (true, work);
    };
    if max.abs_diff(min) < u128::BITS.into() {
        let sets: Vec<u128> =
            domains.iter().map(|&domain| as_bits(heap, domain, min)).collect_vec();
        let mut matching = NarrowMatching { sets: &sets, taken: 0, holders: [0; 128] };
        return ((0..sets.len()).all(|variable| matching.extend(variable, &mut 0)), work);
    }
    sorting::sort_by_key(&mut domains, |domain| domain.size(heap));
    let choices: Vec<Ranges> = domains.iter().map(|domain| domain.ranges(heap)).collect_vec();
    let mut matching = Matching::new(&choices);
    ((0..choices.len()).all(|variable| matching.extend(variable)), work + matching.work)
}

fn as_bits(heap: &Heap, domain: Domain, least: i128) -> u128 {
    if let Values::Bits { base, bits } = domain.values {
        let lowest = bits.trailing_zeros();
        return u128::from(bits >> lowest) << (i128::from(base) + i128::from(lowest) - least);
    }
    let mut bits = 0;
    domain.for_each_range(heap, |min, max| {
        bits |= u128::MAX >> (127 - (max - min)) << (min - least);
    });
    bits
}

/// A [`Matching`] whose values are the positions of bits.
struct NarrowMatching<'a> {
    sets: &'a [u128],
    taken: u128,
    holders: [u32; 128],
}

impl NarrowMatching<'_> {
    /// Each call marks a value as `tried`, so it recurses at most 128 times.
    fn extend(&mut self, variable: usize, tried: &mut u128) -> bool {
        let free = self.sets[variable] & !self.taken;
        if free != 0 {
            self.taken |= 1 << free.trailing_zeros();
            self.holders[free.trailing_zeros() as usize] = variable as u32;
            return true;
        }
        while self.sets[variable] & !*tried != 0 {
            let value = (self.sets[variable] & !*tried).trailing_zeros() as usize;
            *tried |= 1 << value;
            if self.extend(self.holders[value] as usize, tried) {
                self.holders[value] = variable as u32;
                return true;
            }
        }
        false
    }
}

/// Gives variables, by their positions, values of their own.
struct Matching<'a> {
    choices: &'a [Ranges],
    values: Vec<Option<i128>>,
    holders: FxHashMap<i128, usize>,
    work: usize,
}

impl<'a> Matching<'a> {
    /// Past this much work it is taken to exist, so that one step stays short.
    const MOST_WORK: usize = 1 << 20;

    fn new(choices: &'a [Ranges]) -> Self {
        let values = vec![None; choices.len()];
        Matching { choices, values, holders: FxHashMap::default(), work: 0 }
    }

    /// Finds a value for `first`, by the shortest chain of variables that each give up theirs.
    fn extend(&mut self, first: usize) -> bool {
        let mut displaced_by = FxHashMap::default();
        let mut pending = VecDeque::from([first]);
        while let Some(variable) = pending.pop_front() {
            if self.work > Self::MOST_WORK {
                return true;
            }
            let mut taken = 0;
            let choices = &self.choices[variable];
            let free = choices.values().find(|value| {
                taken += 1;
                !self.holders.contains_key(value)
            });
            self.work += taken;
            if let Some(free) = free {
                self.pass_along(variable, free, &displaced_by);
                return true;
            }
            for value in choices.values() {
                let holder = self.holders[&value];
                displaced_by.entry(holder).or_insert_with(|| {
                    pending.push_back(holder);
                    variable
                });
            }
        }
        false
    }

    fn pass_along(
        &mut self,
        mut variable: usize,
        mut value: i128,
        displaced_by: &FxHashMap<usize, usize>,
    ) {
        loop {
            self.holders.insert(value, variable);
            let Some(given_up) = self.values[variable].replace(value) else { return };
            value = given_up;
            variable = displaced_by[&variable];
        }
    }
}
