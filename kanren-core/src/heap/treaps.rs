//! Maps and sets as terms.
//!
//! A map is nil or a node `[left, key, value, right]`, and a set is a map to `()`. Keys are ground,
//! and rise from left to right. Each node outranks those below it, by the hash of its key and then
//! by coming first. So a set of keys has one tree, of logarithmic depth on average, and unifying
//! two trees is the equality of maps. Only a value or a whole map is ever unknown, never a subtree.

use super::{Heap, Reader};
use crate::sorting::sorted_indices;
use crate::word::{Functor, Word};
use std::cmp::Ordering;

const NODE: Functor = Functor::new(1, 4);
const LEFT: usize = 0;
const KEY: usize = 1;
const VALUE: usize = 2;
const RIGHT: usize = 3;

/// A key and its value.
pub(crate) type Entry = [Word; 2];

/// Nodes from the top down, each with the side on which the way went on.
type Path = Vec<(Word, usize)>;

impl Reader<'_> {
    fn entry(self, node: Word) -> Entry {
        [self.field(node, KEY), self.field(node, VALUE)]
    }

    /// The entries of a map, by rising key.
    pub fn entries(self, map: Word) -> impl Iterator<Item = Entry> {
        let mut next = self.walk(map);
        let mut above = Vec::new();
        std::iter::from_fn(move || {
            while next.is_compound() {
                above.push(next);
                next = self.field(next, LEFT);
            }
            let node = above.pop()?;
            next = self.field(node, RIGHT);
            Some(self.entry(node))
        })
    }

    /// The node of `key`, if there is one. `pass` is given each step on the way.
    fn descend(self, map: Word, key: Word, mut pass: impl FnMut((Word, usize))) -> Option<Word> {
        let mut node = self.walk(map);
        while node.is_compound() {
            let side = match self.compare_keys(key, self.field(node, KEY)) {
                Ordering::Less => LEFT,
                Ordering::Equal => return Some(node),
                Ordering::Greater => RIGHT,
            };
            pass((node, side));
            node = self.field(node, side);
        }
        None
    }

    /// The value of a ground `key`.
    pub fn look_up(self, map: Word, key: Word) -> Option<Word> {
        self.descend(map, key, drop).map(|node| self.field(node, VALUE))
    }

    fn priority(self, node: Word) -> u64 {
        self.hash_key(self.field(node, KEY))
    }
}

impl Heap {
    /// The map of `entries`, whose keys are ground. Of those with one key, the last counts.
    pub fn map(&mut self, entries: &[Entry]) -> Word {
        let reader = self.reader();
        let compare = |a: usize, b: usize| reader.compare_keys(entries[a][0], entries[b][0]);
        let mut order = sorted_indices(entries.len(), &|a, b| compare(a, b).then(b.cmp(&a)));
        order.dedup_by(|a, b| compare(*a, *b).is_eq());
        // The right edge of the tree so far: each node's priority, left subtree and entry.
        let mut edge: Vec<(u64, Word, Entry)> = Vec::new();
        for entry in order.into_iter().map(|index| entries[index]) {
            let priority = self.reader().hash_key(entry[0]);
            let mut below = Word::NIL;
            while let Some((_, left, outranked)) = edge.pop_if(|last| last.0 < priority) {
                below = self.node(left, outranked, below);
            }
            edge.push((priority, below, entry));
        }
        edge.into_iter().rfold(Word::NIL, |right, (_, left, entry)| self.node(left, entry, right))
    }

    /// `map` with this entry, in place of any that has its key.
    pub fn with_entry(&mut self, map: Word, entry @ [key, value]: Entry) -> Word {
        let mut path = Path::new();
        if let Some(node) = self.reader().descend(map, key, |step| path.push(step)) {
            path.push((node, VALUE));
            return self.rebuild(path, value);
        }
        let priority = self.reader().hash_key(key);
        let mut left = Word::NIL;
        let mut right = Word::NIL;
        while let Some((node, side)) = path.pop_if(|&mut (node, side)| {
            let other = self.reader().priority(node);
            other < priority || (other == priority && side == LEFT)
        }) {
            let half = if side == LEFT { &mut right } else { &mut left };
            *half = self.with_field(node, side, *half);
        }
        let node = self.node(left, entry, right);
        self.rebuild(path, node)
    }

    /// `map` without a ground `key`, if it has that.
    pub fn without_key(&mut self, map: Word, key: Word) -> Option<Word> {
        let reader = self.reader();
        let mut path = Path::new();
        let node = reader.descend(map, key, |step| path.push(step))?;
        let mut left = reader.field(node, LEFT);
        let mut right = reader.field(node, RIGHT);
        while left.is_compound() && right.is_compound() {
            let is_left_above = reader.priority(left) >= reader.priority(right);
            let (half, side) = if is_left_above { (&mut left, RIGHT) } else { (&mut right, LEFT) };
            path.push((*half, side));
            *half = reader.field(*half, side);
        }
        Some(self.rebuild(path, if left.is_compound() { left } else { right }))
    }

    /// Takes the first entry off `pending`, a list of maps, and returns it with what is left.
    pub fn next_entry(&mut self, pending: Word) -> Option<(Entry, Word)> {
        let [mut node, mut rest] = pending.is_compound().then(|| self.cells(pending.cell()))?;
        if !node.is_compound() {
            return None;
        }
        while self.reader().field(node, LEFT).is_compound() {
            let later = self.with_field(node, LEFT, Word::NIL);
            rest = self.cons(later, rest);
            node = self.reader().field(node, LEFT);
        }
        let right = self.reader().field(node, RIGHT);
        if right.is_compound() {
            rest = self.cons(right, rest);
        }
        Some((self.reader().entry(node), rest))
    }

    fn node(&mut self, left: Word, [key, value]: Entry, right: Word) -> Word {
        self.compound(NODE, &[left, key, value, right])
    }

    fn with_field(&mut self, node: Word, index: usize, field: Word) -> Word {
        let mut fields: [Word; 4] = self.cells(node.cell());
        fields[index] = field;
        self.compound(NODE, &fields)
    }

    /// A copy of `path` that leads to `end`.
    fn rebuild(&mut self, path: Path, end: Word) -> Word {
        path.into_iter().rfold(end, |below, (node, index)| self.with_field(node, index, below))
    }
}
