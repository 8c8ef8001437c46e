//! Successors that lead through every place, and then back to the first.

use super::require;
use crate::collecting::CollectVec;
use crate::constraint::numeric::{Ranges, Solver};
use crate::word::Word;

impl Solver<'_> {
    /// The domains are within the places.
    pub(super) fn propagate_circuit(&mut self, successors: &[Word]) -> Option<()> {
        let choices: Vec<Ranges> = successors.iter().map(|&term| self.ranges(term)).collect_vec();
        let roads: u128 = choices.iter().map(Ranges::size).sum();
        self.state.workspace().spend(roads as usize);
        require(is_strongly_connected(&choices))?;
        let fixed: Vec<Option<usize>> = (choices.iter())
            .map(|places| places.bounds().filter(|(min, max)| min == max).map(|it| it.0 as usize))
            .collect_vec();
        let mut is_entered = vec![false; fixed.len()];
        for &place in fixed.iter().flatten() {
            require(!std::mem::replace(&mut is_entered[place], true))?;
        }
        // A path that lacks some place must not close. None can loop, as no place is entered twice.
        for first in (0..fixed.len()).filter(|&place| !is_entered[place]) {
            let path = std::iter::successors(Some(first), |&place| fixed[place]);
            let (steps, last) = path.enumerate().last()?;
            require(steps + 1 == fixed.len() || self.remove(successors[last], first as i128))?;
        }
        Some(())
    }
}

fn is_strongly_connected(choices: &[Ranges]) -> bool {
    let mut forwards = vec![Vec::new(); choices.len()];
    let mut backwards = forwards.clone();
    for (from, places) in choices.iter().enumerate() {
        for to in places.values() {
            forwards[from].push(to as usize);
            backwards[to as usize].push(from);
        }
    }
    reaches_all(&forwards) && reaches_all(&backwards)
}

fn reaches_all(roads: &[Vec<usize>]) -> bool {
    let mut is_reached = vec![false; roads.len()];
    let mut pending: Vec<usize> = roads.first().cloned().unwrap_or_default();
    while let Some(place) = pending.pop() {
        if !std::mem::replace(&mut is_reached[place], true) {
            pending.extend(&roads[place]);
        }
    }
    !is_reached.contains(&false)
}
