//! A `collect` that is quick to compile.

pub(crate) trait CollectVec: Iterator + Sized {
    #[cfg(not(debug_assertions))]
    fn collect_vec(self) -> Vec<Self::Item> {
        self.collect()
    }

    /// `collect` would give a debug build some fifteen functions for each use.
    #[cfg(debug_assertions)]
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        loop {
            let Some(item) = self.next() else { return items };
            items.push(item);
        }
    }
}

impl<I: Iterator> CollectVec for I {}
