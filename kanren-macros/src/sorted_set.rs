//! A sorted `Vec` is quick enough for one macro call, and a fraction of a `BTreeSet` to compile.

#[derive(Clone)]
pub struct SortedSet<T>(Vec<T>);

impl<T> Default for SortedSet<T> {
    fn default() -> Self {
        SortedSet(Vec::new())
    }
}

impl<T: Copy + Ord> SortedSet<T> {
    /// Where `item` is, or else where it belongs.
    pub fn position(&self, item: T) -> Result<usize, usize> {
        self.0.binary_search(&item)
    }

    pub fn contains(&self, item: T) -> bool {
        self.position(item).is_ok()
    }

    /// Returns whether `item` is new.
    pub fn insert(&mut self, item: T) -> bool {
        let Err(index) = self.position(item) else { return false };
        self.0.insert(index, item);
        true
    }

    pub fn union(mut self, other: &Self) -> Self {
        for &item in &other.0 {
            self.insert(item);
        }
        self
    }

    pub fn intersection(mut self, other: &Self) -> Self {
        self.0.retain(|&item| other.contains(item));
        self
    }

    pub fn as_slice(&self) -> &[T] {
        &self.0
    }

    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T: Copy + Ord> FromIterator<T> for SortedSet<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let mut set = Self::default();
        for item in items {
            set.insert(item);
        }
        set
    }
}
