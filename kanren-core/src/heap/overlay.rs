//! The bindings that a branch has made to variables which other branches can see.

use crate::slab::Slab;
use crate::word::Word;

const LEAF_BITS: u32 = 3;
const FORK_BITS: u32 = 4;
/// Node 0 of each kind is all zeros, and stands for every empty subtree.
const EMPTY: u32 = 0;

/// One branch's map from a variable's ordinal to its value: the root of a persistent radix tree.
#[derive(Clone, Copy)]
pub(crate) struct Bindings {
    root: u32,
    /// The bit of an ordinal at which the root's index starts.
    shift: u32,
    /// No ordinal from here on has an entry.
    pub limit: u32,
}

impl Bindings {
    pub const NONE: Bindings = Bindings { root: EMPTY, shift: LEAF_BITS, limit: 0 };
}

/// Nodes of one kind. The counts stand apart so that sharing a node does not load it.
struct Nodes<T> {
    nodes: Slab<T>,
    holders: Vec<u32>,
}

impl<T> Nodes<T> {
    const fn new() -> Self {
        Nodes { nodes: Slab::new(), holders: Vec::new() }
    }

    #[inline(always)]
    fn insert(&mut self, node: T) -> u32 {
        let index = self.nodes.insert(node);
        match self.holders.get_mut(index as usize) {
            Some(holders) => *holders = 1,
            None => self.holders.push(1),
        }
        index
    }

    #[inline]
    fn is_private(&self, node: u32) -> bool {
        self.holders[node as usize] == 1 && node != EMPTY
    }

    /// Counts the empty node too, modulo 2³², which spares a test for each child.
    #[inline]
    fn hold(&mut self, node: u32) {
        let holders = &mut self.holders[node as usize];
        *holders = holders.wrapping_add(1);
    }

    /// Returns whether that freed the node.
    #[inline]
    fn release(&mut self, node: u32) -> bool {
        let holders = &mut self.holders[node as usize];
        debug_assert!(*holders > 0 || node == EMPTY, "each hold on a node is released once");
        *holders = holders.wrapping_sub(1);
        let freed = *holders == 0 && node != EMPTY;
        if freed {
            self.nodes.free(node);
        }
        freed
    }

    fn bytes(&self) -> usize {
        self.nodes.bytes() + size_of_val(self.holders.as_slice())
    }
}

/// The nodes of every branch's [`Bindings`], each the size of a cache line and copied on write.
pub(crate) struct Overlay {
    forks: Nodes<[u32; 1 << FORK_BITS]>,
    leaves: Nodes<[Word; 1 << LEAF_BITS]>,
}

type LeafAction<'a> = dyn FnMut(&mut Nodes<[Word; 1 << LEAF_BITS]>, &mut u32, u32) + 'a;

#[inline]
fn fork_slot(ordinal: u32, shift: u32) -> usize {
    (ordinal >> shift) as usize % (1 << FORK_BITS)
}

#[inline]
fn leaf_slot(ordinal: u32) -> usize {
    ordinal as usize % (1 << LEAF_BITS)
}

impl Overlay {
    pub const fn new() -> Overlay {
        Overlay { forks: Nodes::new(), leaves: Nodes::new() }
    }

    /// The entry for `ordinal`, or [`Word::NONE`].
    #[inline]
    pub fn get(&self, bindings: &Bindings, ordinal: u32) -> Word {
        if ordinal >= bindings.limit {
            return Word::NONE;
        }
        let mut node = bindings.root;
        let mut shift = bindings.shift;
        loop {
            node = self.forks.nodes[node][fork_slot(ordinal, shift)];
            if shift == LEAF_BITS {
                return self.leaves.nodes[node][leaf_slot(ordinal)];
            }
            shift -= FORK_BITS;
        }
    }

    /// Reads the root, to bring it into the cache.
    #[inline]
    pub fn peek_root(&self, bindings: &Bindings) -> u64 {
        let Some(root) = self.forks.nodes.get(bindings.root) else { return 0 };
        (root[0] ^ root[15] ^ self.forks.holders[bindings.root as usize]).into()
    }

    /// Reads the leaves under the newest fork, to bring them into the cache.
    #[inline]
    pub fn peek_leaves(&self, bindings: &Bindings) -> u64 {
        let Some(newest) = bindings.limit.checked_sub(1) else { return 0 };
        let mut fork = bindings.root;
        let mut shift = bindings.shift;
        while shift > LEAF_BITS {
            fork = self.forks.nodes[fork][fork_slot(newest, shift)];
            shift -= FORK_BITS;
        }
        let read = |&leaf: &u32| {
            let words = &self.leaves.nodes[leaf];
            words[0].bits() ^ words[7].bits() ^ u64::from(self.leaves.holders[leaf as usize])
        };
        self.forks.nodes[fork][..=fork_slot(newest, shift)]
            .iter()
            .map(read)
            .fold(0, |sum, bits| sum ^ bits)
    }

    pub fn set(&mut self, bindings: &mut Bindings, ordinal: u32, value: Word) {
        if ordinal >= bindings.limit {
            self.widen(bindings, ordinal);
        }
        let mut shift = bindings.shift;
        bindings.root = self.private_fork(bindings.root, shift);
        let mut fork = bindings.root;
        while shift > LEAF_BITS {
            let slot = fork_slot(ordinal, shift);
            shift -= FORK_BITS;
            let child = self.private_fork(self.forks.nodes[fork][slot], shift);
            self.forks.nodes[fork][slot] = child;
            fork = child;
        }
        let leaf = &mut self.forks.nodes[fork][fork_slot(ordinal, shift)];
        if !self.leaves.is_private(*leaf) {
            self.leaves.release(*leaf);
            *leaf = self.leaves.insert(self.leaves.nodes[*leaf]);
        }
        self.leaves.nodes[*leaf][leaf_slot(ordinal)] = value;
    }

    fn widen(&mut self, bindings: &mut Bindings, ordinal: u32) {
        if self.forks.holders.is_empty() {
            self.forks.insert([EMPTY; 1 << FORK_BITS]);
            self.leaves.insert([Word::NONE; 1 << LEAF_BITS]);
        }
        while ordinal >> bindings.shift >= 1 << FORK_BITS {
            let mut children = [EMPTY; 1 << FORK_BITS];
            children[0] = bindings.root;
            bindings.root = self.forks.insert(children);
            bindings.shift += FORK_BITS;
        }
        bindings.limit = ordinal + 1;
    }

    /// `fork` if its caller is its only holder, and otherwise a copy in its place.
    #[inline]
    fn private_fork(&mut self, fork: u32, shift: u32) -> u32 {
        if self.forks.is_private(fork) {
            return fork;
        }
        let children = self.forks.nodes[fork];
        if shift == LEAF_BITS {
            for &child in &children {
                self.leaves.hold(child);
            }
        } else {
            for &child in &children {
                self.forks.hold(child);
            }
        }
        self.forks.release(fork);
        self.forks.insert(children)
    }

    #[inline]
    pub fn share(&mut self, bindings: Bindings) -> Bindings {
        if bindings.root != EMPTY {
            self.forks.hold(bindings.root);
        }
        bindings
    }

    #[inline]
    pub fn release(&mut self, bindings: Bindings) {
        if bindings.root != EMPTY && self.forks.release(bindings.root) {
            self.release_children(bindings.root, bindings.shift);
        }
    }

    fn release_children(&mut self, fork: u32, shift: u32) {
        let children = self.forks.nodes[fork];
        if shift == LEAF_BITS {
            for &child in &children {
                self.leaves.release(child);
            }
            return;
        }
        for &child in &children {
            if self.forks.release(child) {
                self.release_children(child, shift - FORK_BITS);
            }
        }
    }

    /// Shows `visit` the entries below the ordinal `end` that no other branch shares.
    pub fn visit_own(&mut self, bindings: Bindings, end: u32, visit: &mut dyn FnMut(&mut Word)) {
        self.for_own_leaves(bindings.root, bindings.shift, 0, &mut |leaves, leaf, first| {
            let count = end.saturating_sub(first) as usize;
            leaves.nodes[*leaf].iter_mut().take(count).for_each(&mut *visit);
        });
    }

    /// Drops the entries from the ordinal `end` on, none of which another branch shares.
    pub fn truncate(&mut self, bindings: &mut Bindings, end: u32) {
        self.for_own_leaves(bindings.root, bindings.shift, 0, &mut |leaves, leaf, first| match end
            .checked_sub(first + 1)
        {
            Some(last) => {
                let dropped = leaves.nodes[*leaf].iter_mut().skip(last as usize + 1);
                dropped.for_each(|entry| *entry = Word::NONE);
            }
            None => {
                leaves.release(std::mem::replace(leaf, EMPTY));
            }
        });
        bindings.limit = bindings.limit.min(end);
    }

    /// Calls `act` on each leaf under `fork` that has one owner, with its first ordinal. Frees the
    /// forks that this leaves empty.
    fn for_own_leaves(&mut self, fork: u32, shift: u32, first: u32, act: &mut LeafAction<'_>) {
        if fork == EMPTY || !self.forks.is_private(fork) {
            return;
        }
        let mut children = self.forks.nodes[fork];
        for (slot, child) in (0..).zip(&mut children).filter(|(_, child)| **child != EMPTY) {
            let first = first + (slot << shift);
            if shift > LEAF_BITS {
                self.for_own_leaves(*child, shift - FORK_BITS, first, act);
                if self.forks.nodes[*child] == [EMPTY; 1 << FORK_BITS] {
                    self.forks.release(std::mem::replace(child, EMPTY));
                }
            } else if self.leaves.is_private(*child) {
                act(&mut self.leaves, child, first);
            }
        }
        self.forks.nodes[fork] = children;
    }

    pub fn bytes(&self) -> usize {
        self.forks.bytes() + self.leaves.bytes()
    }
}
