//! Random search. Every test has a fixed seed.

mod choices;
mod control;
mod ending;
mod filling;
mod generators;
#[cfg(feature = "proptest")]
mod shrinking;
#[path = "../../examples/generators/terms.rs"]
mod terms;
#[path = "../../examples/generators/trees.rs"]
mod trees;

use kanren::prelude::*;
use std::collections::BTreeSet;
use std::ops::RangeInclusive;

fn drawn<T: Logic>(count: usize, sizes: RangeInclusive<usize>, query: Query<'_, T>) -> Vec<T> {
    let values = query.random(1, sizes).values().take(count);
    let values: Vec<T> = values.collect::<Result<_, _>>().unwrap();
    assert_eq!(values.len(), count);
    values
}

/// The different answers among some hundreds, in rising order.
fn seen<T: Logic + Ord>(query: Query<'_, T>) -> Vec<T> {
    Vec::from_iter(BTreeSet::from_iter(drawn(300, 0..=10, query)))
}
