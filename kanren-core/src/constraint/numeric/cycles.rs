//! Refutes a cycle such as `x < y; y < x`, which bounds alone would take 2⁶⁴ rounds to.

use super::Rule;
use crate::constraint::Store;
use crate::word::Word;
use rustc_hash::FxHashMap;

/// Past this many constraints, the search for a cycle would cost more than it could save.
const MOST_EDGES: usize = 4_000;

impl Store {
    /// Whether the differences `x - y <= c` that are linked to `constraint` add up to `0 < 0`:
    /// Bellman and Ford's test for a negative cycle.
    pub(super) fn has_impossible_cycle(&mut self, constraint: Word) -> bool {
        let variables: Vec<Word> = self.heap.reader().variables(constraint).collect();
        let (mut edges, mut summands) = (Vec::new(), Vec::new());
        for linked in self.linked_propagators(&variables).into_iter().take(MOST_EDGES) {
            let signs: &[i128] = match Rule::of(linked) {
                Rule::Zero => &[1, -1],
                Rule::NonPositive => &[1],
                _ => continue,
            };
            let Some(constant) = self.read_sum(linked, &mut summands) else { return false };
            if let [(1, plus), (-1, minus)] | [(-1, minus), (1, plus)] = summands[..] {
                let edge = |&sign: &i128| {
                    if sign > 0 { (minus, plus, -constant) } else { (plus, minus, constant) }
                };
                edges.extend(signs.iter().map(edge));
            }
        }
        let mut distances: FxHashMap<Word, i128> = FxHashMap::default();
        let mut relax = |&(from, to, length): &(Word, Word, i128)| {
            let through = distances.get(&from).unwrap_or(&0).saturating_add(length);
            let known = distances.entry(to).or_insert(0);
            std::mem::replace(known, through.min(*known)) > through
        };
        (0..=edges.len()).all(|_| edges.iter().filter(|edge| relax(edge)).count() > 0)
    }
}
