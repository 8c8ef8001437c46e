//! A priority queue in the heap. It is a leftist tree that is never changed, so branches share it.

use crate::constraint::pending::Pending;
use crate::heap::Heap;
use crate::word::Word;

/// The cell of its root, whose cells are a key, a goal, two queues and the length of the right spine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Queue(u32);

#[derive(Clone, Copy)]
struct Node {
    key: u64,
    goal: Pending,
    children: [Queue; 2],
}

impl Queue {
    pub const EMPTY: Queue = Queue(0);

    pub fn to_word(self) -> Word {
        Word::from_bits(self.0.into())
    }

    pub fn from_word(word: Word) -> Queue {
        Queue(word.bits() as u32)
    }

    pub fn push(&mut self, heap: &mut Heap, key: u64, goal: Pending) {
        let only = Queue::of(heap, Node { key, goal, children: [Queue::EMPTY; 2] });
        *self = self.merge(heap, only);
    }

    /// Takes the goal with the least key, passing over those that have been taken elsewhere.
    pub fn pop(&mut self, heap: &mut Heap) -> Option<(u64, [Word; 2])> {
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
            let [key, goal, children] = heap.cells(self.0 as usize).map(Word::bits);
            let goal = Pending(Word::from_bits(goal % (1 << 32)));
            Node { key, goal, children: [Queue(children as u32), Queue((children >> 32) as u32)] }
        })
    }

    #[inline]
    fn spine(self, heap: &Heap) -> u64 {
        if self == Queue::EMPTY { 0 } else { heap.cell(self.0 as usize + 1).bits() >> 32 }
    }

    #[inline]
    fn of(heap: &mut Heap, Node { key, goal, children: [first, second] }: Node) -> Queue {
        let is_leftist = first.spine(heap) >= second.spine(heap);
        let [left, right] = if is_leftist { [first, second] } else { [second, first] };
        let goal = (right.spine(heap) + 1) << 32 | goal.0.bits();
        let children = u64::from(right.0) << 32 | u64::from(left.0);
        Queue(heap.store(&[key, goal, children].map(Word::from_bits)) as u32)
    }

    /// It recurses only down the right spines, whose length is logarithmic.
    fn merge(self, heap: &mut Heap, other: Queue) -> Queue {
        let (Some(own), Some(others)) = (self.root(heap), other.root(heap)) else {
            return if self == Queue::EMPTY { other } else { self };
        };
        let (mut least, rest) = if own.key <= others.key { (own, other) } else { (others, self) };
        least.children[1] = least.children[1].merge(heap, rest);
        Queue::of(heap, least)
    }
}
