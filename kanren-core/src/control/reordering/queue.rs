//! A priority queue in the heap. It is a leftist tree that is never changed, so branches share it.

use crate::constraint::pending::Pending;
use crate::heap::Heap;
use crate::word::{Functor, Word};

/// Its root: a compound of a goal's rank with the length of the right spine, the goal's age, the
/// goal and two queues.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Queue(Word);

const NODE: Functor = Functor::pack(0, 5);
const SPINE_BITS: u32 = 8;

/// A goal's place in the queue. Of two with one rank, the one whose variable is older is first.
#[derive(Clone, Copy)]
pub(super) struct Key {
    pub rank: u64,
    pub age: Word,
}

#[derive(Clone, Copy)]
struct Node {
    key: Key,
    goal: Pending,
    children: [Queue; 2],
}

impl Queue {
    pub const EMPTY: Queue = Queue(Word::NIL);

    pub fn to_word(self) -> Word {
        self.0
    }

    pub fn from_word(word: Word) -> Queue {
        Queue(word)
    }

    pub fn push(&mut self, heap: &mut Heap, key: Key, goal: Pending) {
        // Goals that always run from the agenda would otherwise pile up here.
        while let Some(Node { goal, children: [left, right], .. }) = self.root(heap)
            && goal.is_taken(heap)
        {
            *self = left.merge(heap, right);
        }
        let only = Queue::of(heap, Node { key, goal, children: [Queue::EMPTY; 2] });
        *self = self.merge(heap, only);
    }

    /// Takes the goal with the least key, passing over those that have been taken elsewhere.
    pub fn pop(&mut self, heap: &mut Heap) -> Option<(Key, [Word; 2])> {
        loop {
            let Node { key, goal, children: [left, right] } = self.root(heap)?;
            *self = left.merge(heap, right);
            if let Some(goal) = goal.take(heap) {
                return Some((key, goal));
            }
        }
    }

    /// Takes all its goals, in no order.
    pub fn take_all(self, heap: &mut Heap) -> Vec<[Word; 2]> {
        let mut goals = Vec::new();
        let mut open = vec![self];
        while let Some(queue) = open.pop() {
            if let Some(Node { goal, children, .. }) = queue.root(heap) {
                goals.extend(goal.take(heap));
                open.extend(children);
            }
        }
        goals
    }

    #[inline]
    fn root(self, heap: &Heap) -> Option<Node> {
        (self != Queue::EMPTY).then(|| {
            let [_, age, goal, left, right] = heap.cells(self.0.cell());
            let key = Key { rank: self.rank_and_spine(heap) >> SPINE_BITS, age };
            Node { key, goal: Pending(goal), children: [Queue(left), Queue(right)] }
        })
    }

    #[inline]
    fn rank_and_spine(self, heap: &Heap) -> u64 {
        heap.cell(self.0.cell()).bits() >> 2
    }

    #[inline]
    fn spine(self, heap: &Heap) -> u64 {
        if self == Queue::EMPTY { 0 } else { self.rank_and_spine(heap) % (1 << SPINE_BITS) }
    }

    #[inline]
    fn of(heap: &mut Heap, Node { key, goal, children: [first, second] }: Node) -> Queue {
        let is_leftist = first.spine(heap) >= second.spine(heap);
        let [left, right] = if is_leftist { [first, second] } else { [second, first] };
        let first = Word::small_integer((key.rank << SPINE_BITS | (right.spine(heap) + 1)) as i64);
        Queue(Word::compound(NODE, heap.store(&[first, key.age, goal.0, left.0, right.0]), false))
    }

    /// It recurses only down the right spines, whose length is logarithmic.
    fn merge(self, heap: &mut Heap, other: Queue) -> Queue {
        let (Some(own), Some(others)) = (self.root(heap), other.root(heap)) else {
            return if self == Queue::EMPTY { other } else { self };
        };
        let place = |node: Node| (node.key.rank, node.key.age.ordinal());
        let (mut least, rest) =
            if place(own) <= place(others) { (own, other) } else { (others, self) };
        least.children[1] = least.children[1].merge(heap, rest);
        Queue::of(heap, least)
    }
}
