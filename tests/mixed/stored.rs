//! Facts that have come to their rows through snapshots, insertions and removals.

use fastrand::Rng;
use kanren::{Facts, Logic};

#[derive(Clone)]
pub struct Stored<T: Logic> {
    pub facts: Facts<T>,
    /// The same rows, so that the oracle need not ask the engine.
    pub rows: Vec<T>,
    /// The first snapshot. While it is held, changes must go beside the rows that it shares.
    earlier: Facts<T>,
    earlier_rows: Vec<T>,
}

impl<T: Logic + Clone + PartialEq> Stored<T> {
    /// About half of the `candidates`.
    pub fn random(mut candidates: Vec<T>, rng: &mut Rng) -> Self {
        rng.shuffle(&mut candidates);
        let earlier_rows: Vec<T> = candidates.iter().filter(|_| rng.bool()).cloned().collect();
        let earlier: Facts<T> = earlier_rows.iter().cloned().collect();
        let mut facts = earlier.clone();
        let mut rows = earlier_rows.clone();
        let mut snapshots = Vec::new();
        for _ in 0..rng.usize(..candidates.len()) {
            let row = &candidates[rng.usize(..candidates.len())];
            if let Some(place) = rows.iter().position(|other| other == row) {
                assert!(facts.remove(&rows.remove(place)));
            } else {
                rows.push(row.clone());
                assert!(facts.insert(row.clone()));
            }
            snapshots.extend((rng.u8(..4) == 0).then(|| facts.clone()));
        }
        Stored { facts, rows, earlier, earlier_rows }
    }

    /// As it was before any change.
    pub fn rewound(&self) -> Self {
        Stored { facts: self.earlier.clone(), rows: self.earlier_rows.clone(), ..self.clone() }
    }
}
