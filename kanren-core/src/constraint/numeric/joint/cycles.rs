//! Refutes a cycle of differences such as `x < y; y + d <= x`, by Bellman and Ford's method. It
//! sees less than elimination does, but reaches further, as it makes no new rows.

use super::fuel::Fuel;
use super::reading::Reading;
use super::row::Row;
use crate::constraint::numeric::INFINITY;
use crate::constraint::numeric::linear::multiply;
use crate::constraint::numeric::nonlinear::Bounds;
use std::collections::VecDeque;

/// `(from, to, length)` for `to - from <= length`, if `sign * row <= 0` has two such variables.
/// They are its widest of each sign, and the others stand at the bound that allows most.
fn difference(sign: i128, row: &Row, bounds: &[Bounds]) -> Option<(usize, usize, i128)> {
    let widest = |wanted: i128| {
        let variables = row.terms.iter().filter(|term| term.1 == wanted).map(|term| term.0);
        variables.max_by_key(|&variable| bounds[variable].1.abs_diff(bounds[variable].0))
    };
    let from = widest(-sign)?;
    let to = widest(sign)?;
    let mut length = -sign * row.constant;
    for &(variable, coefficient) in row.terms.iter().filter(|term| ![from, to].contains(&term.0)) {
        let (min, max) = bounds[variable];
        let end = if sign * coefficient > 0 { min } else { max };
        let least = multiply(sign * coefficient, end).filter(|_| end.abs() != INFINITY)?;
        length = length.checked_sub(least)?;
    }
    Some((from, to, length))
}

pub(super) fn has_negative_cycle(reading: &Reading, fuel: &mut Fuel) -> bool {
    let count = reading.variables.len();
    let mut edges = vec![Vec::new(); count];
    let equations = reading.facts.zero.iter().flat_map(|row| [(1, row), (-1, row)]);
    for (sign, row) in reading.facts.non_positive.iter().map(|row| (1, row)).chain(equations) {
        if let Some((from, to, length)) = difference(sign, row, &reading.bounds) {
            edges[from].push((to, length));
        }
    }
    let mut distances = vec![0_i128; count];
    let mut parents = vec![None; count];
    let mut queue: VecDeque<usize> = (0..count).collect();
    let mut is_queued = vec![true; count];
    let mut visits = 0;
    while let Some(from) = queue.pop_front()
        && fuel.spend(1 + edges[from].len())
    {
        is_queued[from] = false;
        for &(to, length) in &edges[from] {
            let Some(through) = distances[from].checked_add(length) else { return false };
            if through < distances[to] {
                distances[to] = through;
                parents[to] = Some(from);
                if !std::mem::replace(&mut is_queued[to], true) {
                    queue.push_back(to);
                }
            }
        }
        // A cycle among the edges that last shortened a distance is negative, and shows early.
        visits += 1;
        if visits % count == 0 && has_cycle(&parents) {
            return true;
        }
    }
    false
}

fn has_cycle(parents: &[Option<usize>]) -> bool {
    let mut reached_from = vec![None; parents.len()];
    (0..parents.len()).any(|start| {
        let mut next = Some(start);
        while let Some(node) = next {
            if let Some(earlier) = reached_from[node] {
                return earlier == start;
            }
            reached_from[node] = Some(start);
            next = parents[node];
        }
        false
    })
}
