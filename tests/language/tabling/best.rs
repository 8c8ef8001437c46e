//! Tables that keep the least, the greatest or the join.

use super::*;
use std::cmp::Ordering;
use std::collections::BTreeMap;

type Roads = Facts<(u8, u8, u32)>;

defrel! {
    #[tabled(min)]
    fn outward(road: &Roads, from: u8, to: u8) -> u32 {
        conde!(
            road(from, to),
            fresh!(|via, so_far, last| { so_far == outward(road, from, via); road(via, to, last); so_far + last }),
        )
    }

    #[tabled(min)]
    fn inward(road: &Roads, from: u8, to: u8) -> u32 {
        conde!(road(from, to), fresh!(|via, first| { road(from, via, first); first + inward(road, via, to) }))
    }

    #[tabled(min)]
    fn halves(road: &Roads, from: u8, to: u8) -> u32 {
        conde!(road(from, to), fresh!(|via| halves(road, from, via) + halves(road, via, to)))
    }

    /// Its recursion goes through a table that keeps every value.
    #[tabled(min)]
    fn indirect(road: &Roads, from: u8, to: u8) -> u32 { candidate(road, from, to) }

    #[tabled]
    fn candidate(road: &Roads, from: u8, to: u8) -> u32 {
        conde!(
            road(from, to),
            fresh!(|via, so_far, last| { so_far == indirect(road, from, via); road(via, to, last); so_far + last }),
        )
    }

    #[tabled(max)]
    fn widest(road: &Roads, from: u8, to: u8) -> u32 {
        conde!(
            road(from, to),
            fresh!(|via, so_far, last| { so_far == widest(road, from, via); road(via, to, last); min(so_far, last) }),
        )
    }

    #[tabled(join = |a, b| a | b)]
    fn marks(road: &Roads, from: u8, to: u8) -> u32 {
        conde!(road(from, to), fresh!(|via| conde!({ marks(road, from, via, _); road(via, to) }, { road(via, to, _); marks(road, from, via) })))
    }
}

type Best = BTreeMap<(u8, u8), u32>;

fn fixpoint(
    roads: &[(u8, u8, u32)],
    extend: fn(u32, u32) -> u32,
    join: fn(u32, u32) -> u32,
) -> Best {
    let mut best = Best::new();
    loop {
        let before = best.clone();
        let longer = before.iter().flat_map(|(&(from, via), &so_far)| {
            let next = roads.iter().filter(move |road| road.0 == via);
            next.map(move |&(_, to, last)| (from, to, extend(so_far, last)))
        });
        for (from, to, value) in roads.iter().copied().chain(longer) {
            best.entry((from, to)).and_modify(|old| *old = join(*old, value)).or_insert(value);
        }
        if best == before {
            return best;
        }
    }
}

fn rows(best: &Best) -> Vec<(u8, u8, u32)> {
    best.iter().map(|(&(from, to), &value)| (from, to, value)).collect()
}

#[test]
fn the_best_values_equal_a_naive_fixpoint() {
    for seed in 0..300 {
        let mut random = fastrand::Rng::with_seed(seed);
        let roads: Vec<_> = (0..random.u8(..14))
            .map(|_| (random.u8(..6), random.u8(..6), random.u32(..20)))
            .collect();
        let road = &Roads::from_iter(roads.clone());
        let all = |query| sorted(with_strategy(query, seed));
        let shortest = fixpoint(&roads, |a, b| a + b, u32::min);
        assert_eq!(all(run!(|a, b, d| outward(road, a, b, d))), rows(&shortest), "seed {seed}");
        assert_eq!(all(run!(|a, b, d| inward(road, a, b, d))), rows(&shortest), "seed {seed}");
        assert_eq!(all(run!(|a, b, d| halves(road, a, b, d))), rows(&shortest), "seed {seed}");
        assert_eq!(all(run!(|a, b, d| indirect(road, a, b, d))), rows(&shortest), "seed {seed}");
        let each = run!(|a, b, d| {
            one_of!(a, 0..6);
            one_of!(b, 0..6);
            inward(road, a, b, d)
        });
        assert_eq!(all(each), rows(&shortest), "seed {seed}");
        assert_eq!(
            all(run!(|a, b, d| widest(road, a, b, d))),
            rows(&fixpoint(&roads, u32::min, u32::max)),
            "seed {seed}"
        );
        assert_eq!(
            all(run!(|a, b, d| marks(road, a, b, d))),
            rows(&fixpoint(&roads, |a, b| a | b, |a, b| a | b)),
            "seed {seed}"
        );

        let mut candidates = BTreeSet::from_iter(roads.clone());
        for (&(from, via), so_far) in &shortest {
            candidates.extend(
                roads
                    .iter()
                    .filter(|road| road.0 == via)
                    .map(|road| (from, road.1, so_far + road.2)),
            );
        }
        assert_eq!(
            all(run!(|a, b, d| candidate(road, a, b, d))),
            Vec::from_iter(candidates),
            "seed {seed}"
        );
    }
}

#[test]
fn a_value_that_is_not_the_best_is_no_answer() {
    let road = &Roads::from_iter([(1, 2, 4), (2, 1, 1), (2, 3, 2), (1, 3, 9)]);
    assert_eq!(run!(|| outward(road, 1, 3, 9)).holds(), Ok(false));
    assert_eq!(run!(|to| outward(road, 1, to, 6)).to_vec(), Ok(vec![3]));
}

#[test]
fn a_call_that_is_not_in_the_cycle_sees_only_the_final_value() {
    defrel! {
        #[tabled(min)]
        fn cost(item: u8) -> i32 {
            conde!({ item == 1; conde!(9, cost(1) / 2 + 1) }, { item == 2; 100 - cost(1) })
        }
    }
    assert_eq!(run!(|item, value| cost(item, value)).to_vec(), Ok(vec![(1, 2), (2, 98)]));
}

#[test]
fn the_longest_path_in_an_acyclic_graph_takes_few_steps() {
    defrel! {
        #[tabled(max)]
        fn longest(road: &Facts<(u8, u8, u64)>, to: u8) -> u64 {
            conde!({ to == 0; 0 }, fresh!(|via, so_far, last| { longest(road, via, so_far); road(via, to, last); so_far + last }))
        }
    }
    // Taking the best first would improve the last place 2⁴⁰ times.
    let detour = |n: u8| {
        [(2 * n, 2 * n + 2, 1), (2 * n, 2 * n + 1, 0), (2 * n + 1, 2 * n + 2, 1 + (1 << (39 - n)))]
    };
    let road = &Facts::from_iter((0..40).flat_map(detour));
    assert_eq!(
        run!(|length| longest(road, 80, length)).max_steps(100_000).to_vec(),
        Ok(vec![(1 << 40) + 39])
    );
}

#[derive(Logic, Clone, Debug)]
struct Route {
    cost: u32,
    stops: Vec<u8>,
}

impl PartialEq for Route {
    fn eq(&self, other: &Route) -> bool {
        self.cost == other.cost
    }
}

impl PartialOrd for Route {
    fn partial_cmp(&self, other: &Route) -> Option<Ordering> {
        self.cost.partial_cmp(&other.cost)
    }
}

#[test]
fn a_tie_goes_to_the_smaller_value_whichever_came_first() {
    defrel! {
        #[tabled(min)]
        fn route(road: &Roads, to: u8) -> Route {
            conde!(
                { to == 9; Route { cost: 0, stops: [] } },
                fresh!(|via, cost, stops, last| {
                    route(road, via, Route { cost, stops });
                    road(via, to, last);
                    Route { cost: cost + last, stops: [via, ..stops] }
                }),
            )
        }
    }
    let mut roads =
        vec![(9, 2, 1), (9, 1, 1), (1, 0, 0), (0, 1, 0), (1, 3, 1), (2, 3, 1), (0, 3, 1)];
    for _ in 0..2 {
        roads.reverse();
        let road = &Roads::from_iter(roads.clone());
        assert_eq!(
            run!(|stops| route(road, 3, Route { cost: 2, stops })).to_vec(),
            Ok(vec![vec![1, 9]])
        );
    }
}

#[test]
fn floats_are_compared_and_nan_is_passed_over() {
    defrel! {
        #[tabled(min)]
        fn least(values: Vec<f64>) -> f64 { fresh!(|value| { membero(value, values); value }) }
    }
    let values = vec![f64::NAN, 2.5, -1.5, 0.0];
    assert_eq!(run!(|value| least(values, value)).to_vec(), Ok(vec![-1.5]));
}

#[test]
fn an_answer_with_unknowns_is_an_error_that_shows_it() {
    defrel! {
        #[tabled(min)]
        fn distance(from: u8, to: u8) -> u32 { from == to; 0 }
    }
    let error = run!(|from, to, length| distance(from, to, length)).to_vec().unwrap_err();
    assert!(
        matches!(&error, Error::UnknownBest { relation: "distance", answer, .. } if answer == "distance(_0, _0) == 0"),
        "{error}"
    );
}

#[test]
fn a_proof_shows_how_the_best_value_came() {
    let road = &Roads::from_iter([(1, 3, 9), (1, 2, 4), (2, 3, 2)]);
    let (_, proofs) = run!(|length| outward(road, 1, 3, length)).why().unwrap().unwrap();
    let proof = proofs[0].to_string();
    assert!(
        proof.contains("(1, 2, 4)") && proof.contains("(2, 3, 2)") && !proof.contains("9)"),
        "{proof}"
    );
}
