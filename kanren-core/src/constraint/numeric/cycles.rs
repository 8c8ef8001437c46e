//! Refutes a cycle such as `x < y; y < x`, which bounds alone would take 2⁶⁴ rounds to.

use super::records::linked_propagators;
use super::{Rule, Solver};
use crate::word::Word;
use rustc_hash::FxHashMap;

/// Past this many constraints, the search for a cycle would cost more than it could save.
const MOST_EDGES: usize = 4_000;

impl Solver<'_> {
    /// Whether the differences `x - y <= c` that are linked to `constraint` add up to `0 < 0`:
    /// Bellman and Ford's test for a negative cycle.
    pub(super) fn has_impossible_cycle(&mut self, constraint: Word) -> bool {
        let linked = linked_propagators(self.heap, self.heap.reader().all_variables(constraint));
        let mut edges = Vec::new();
        let mut summands = Vec::new();
        let mut indices = FxHashMap::default();
        let mut index_of = |variable: Word| {
            let next = indices.len();
            *indices.entry(variable).or_insert(next)
        };
        for &linked in &linked[..linked.len().min(MOST_EDGES)] {
            let rule = Rule::of(linked);
            if !matches!(rule, Rule::Zero | Rule::NonPositive) {
                continue;
            }
            let Some(constant) = self.read_sum(linked, &mut summands) else { return false };
            if let [(1, plus), (-1, minus)] | [(-1, minus), (1, plus)] = summands[..] {
                let plus = index_of(plus);
                let minus = index_of(minus);
                edges.push((minus, plus, -constant));
                if rule == Rule::Zero {
                    edges.push((plus, minus, constant));
                }
            }
        }
        let mut distances = vec![0_i128; indices.len()];
        for _ in 0..edges.len() + 1 {
            let mut is_settled = true;
            for &(from, to, length) in &edges {
                let through = distances[from].saturating_add(length);
                if through < distances[to] {
                    distances[to] = through;
                    is_settled = false;
                }
            }
            if is_settled {
                return false;
            }
        }
        true
    }
}
