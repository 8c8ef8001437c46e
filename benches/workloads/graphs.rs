//! The inputs of the Datalog workloads, which the peer in `benches/peers/ascent` shares.

/// The minimal standard generator of Park and Miller.
fn numbers(mut state: u64) -> impl FnMut() -> u32 {
    move || {
        state = state * 48_271 % 2_147_483_647;
        state as u32
    }
}

/// Each place has two edges, and reaches every other.
pub fn ring(size: u32) -> impl Iterator<Item = (u32, u32)> {
    (0..size).flat_map(move |n| [(n, (n + 1) % size), (n, (n * 7 + 3) % size)])
}

/// A ring with three more roads from each place, all of random lengths.
pub fn roads(size: u32) -> impl Iterator<Item = (u32, u32, u32)> {
    let mut next = numbers(5);
    (0..4 * size).map(move |road| {
        let from = road / 4;
        let to = if road % 4 == 0 { from + 1 } else { next() };
        (from, to % size, 1 + next() % 100)
    })
}

/// The statements that take an address, assign, load and store. Each pairs two variables within one
/// block of 100.
pub fn statements(variables: u32) -> [impl Iterator<Item = (u32, u32)>; 4] {
    [(1, 40), (2, 60), (3, 12), (4, 12)].map(|(seed, percent)| {
        let mut next = numbers(seed);
        (0..variables / 100 * percent).map(move |_| {
            let from = next() % variables;
            (from, from / 100 * 100 + next() % 100)
        })
    })
}

/// Each child and its parent, in a tree where a parent has three.
pub fn parents(size: u32) -> impl Iterator<Item = (u32, u32)> {
    (1..size).map(|child| (child, (child - 1) / 3))
}
