//! A pool of equal-sized items, named by small indices.

use std::ops::{Index, IndexMut};

/// A freed slot keeps its item until it is reused, so dropping the pool walks no structure.
pub(crate) struct Slab<T> {
    items: Vec<T>,
    free: Vec<u32>,
    #[cfg(debug_assertions)]
    is_in_use: Vec<bool>,
}

impl<T> Slab<T> {
    pub const fn new() -> Self {
        Slab {
            items: Vec::new(),
            free: Vec::new(),
            #[cfg(debug_assertions)]
            is_in_use: Vec::new(),
        }
    }

    #[cfg(debug_assertions)]
    fn set_in_use(&mut self, index: usize, is_in_use: bool) {
        self.is_in_use.resize(self.items.len(), false);
        let was_in_use = std::mem::replace(&mut self.is_in_use[index], is_in_use);
        debug_assert!(was_in_use != is_in_use, "each item is freed exactly once");
    }

    #[cfg(not(debug_assertions))]
    fn set_in_use(&mut self, _index: usize, _is_in_use: bool) {}

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn insert(&mut self, item: T) -> u32 {
        if let Some(index) = self.free.pop() {
            self.items[index as usize] = item;
            self.set_in_use(index as usize, true);
            return index;
        }
        self.items.push(item);
        self.set_in_use(self.items.len() - 1, true);
        (self.items.len() - 1) as u32
    }

    #[inline]
    pub fn free(&mut self, index: u32) {
        self.set_in_use(index as usize, false);
        self.free.push(index);
    }

    #[inline]
    pub fn get(&self, index: u32) -> Option<&T> {
        self.items.get(index as usize)
    }

    #[inline]
    pub fn get_mut(&mut self, index: u32) -> Option<&mut T> {
        self.items.get_mut(index as usize)
    }

    /// The number of items in use.
    #[inline]
    pub fn len(&self) -> usize {
        self.items.len() - self.free.len()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.items.as_slice()) + size_of_val(self.free.as_slice())
    }
}

impl<T> Index<u32> for Slab<T> {
    type Output = T;

    #[inline]
    fn index(&self, index: u32) -> &T {
        &self.items[index as usize]
    }
}

impl<T> IndexMut<u32> for Slab<T> {
    #[inline]
    fn index_mut(&mut self, index: u32) -> &mut T {
        &mut self.items[index as usize]
    }
}
