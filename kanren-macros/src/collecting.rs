//! A `collect` that is quick to compile.

pub trait CollectVec: Iterator + Sized {
    /// The same as `collect`, which gives an unoptimised build some fifteen functions for each use.
    fn collect_vec(mut self) -> Vec<Self::Item> {
        let mut items = Vec::new();
        loop {
            let Some(item) = self.next() else { return items };
            items.push(item);
        }
    }
}

impl<I: Iterator> CollectVec for I {}
