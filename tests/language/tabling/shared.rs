//! Tables that outlive their queries.

use super::*;
use kanren::SharedTables;
use std::sync::RwLock;

#[derive(Clone, Default, Hash)]
struct World {
    roads: Edges,
    closed: Facts<u8>,
    names: Facts<(u8, Atom<String>)>,
    toll: u32,
}

defrel! {
    #[tabled]
    fn linked(world: &World, from: u8, to: u8) { path(&world.roads, from, to) }

    #[tabled]
    fn open(world: &World, from: u8, to: u8) {
        linked(world, from, to);
        predicate!(|to| !world.closed.contains(&to))
    }

    #[tabled(min)]
    fn price(world: &World, from: u8, to: u8) -> u32 {
        conde!({ to == from; 0 }, fresh!(|via, so_far| { price(world, from, via, so_far); world.roads(via, to); so_far + { world.toll } }))
    }

    #[tabled]
    fn named(world: &World, from: u8, stop: (Atom<String>, Vec<u8>)) {
        fresh!(|to, name| { open(world, from, to); world.names(to, name); stop == (name, [from, to]) })
    }

    /// Its rows have constraints.
    #[tabled]
    fn elsewhere(world: &World, from: u8, place: (u8, bool)) {
        fresh!(|to| { linked(world, from, to); place != (to, true) })
    }

    #[tabled]
    fn cut_off(world: &World, from: u8, to: u8) { one_of!(to, 0..6); not!(open(world, from, to)) }
}

fn change(world: &mut World, random: &mut fastrand::Rng) {
    let place = random.u8(..6);
    let road = (place, random.u8(..6));
    match random.u8(..8) {
        0..3 => _ = world.roads.remove(&road) || world.roads.insert(road),
        3..5 => _ = world.closed.remove(&place) || world.closed.insert(place),
        5..7 => _ = world.names.insert((place, Atom(format!("stop {}", road.1)))),
        _ => world.toll = random.u32(..3),
    }
}

fn ask(
    world: &World,
    question: u8,
    place: u8,
    strategy: u64,
    tables: Option<&SharedTables>,
) -> Vec<String> {
    fn answer<T: Logic>(
        query: Query<'_, T>,
        strategy: u64,
        tables: Option<&SharedTables>,
    ) -> Vec<String> {
        printed(tables.into_iter().fold(with_strategy(query, strategy), Query::share_tables))
    }
    let second = Atom("stop 2".to_owned());
    match question {
        0 => answer(run!(|from, to| open(world, from, to)), strategy, tables),
        1 => answer(run!(|to| open(world, place, to)), strategy, tables),
        2 => answer(run!(|| open(world, place, 3)), strategy, tables),
        3 => answer(run!(|to, cost| price(world, place, to, cost)), strategy, tables),
        4 => answer(run!(|cost| price(world, 1, place, cost)), strategy, tables),
        5 => answer(run!(|from, stop| named(world, from, stop)), strategy, tables),
        6 => answer(run!(|stops| named(world, place, (second, stops))), strategy, tables),
        7 => answer(run!(|other| elsewhere(world, place, other)), strategy, tables),
        _ => answer(run!(|to| cut_off(world, place, to)), strategy, tables),
    }
}

#[test]
fn shared_tables_agree_with_fresh_ones_under_changes_from_several_threads() {
    for max_bytes in [1 << 20, 3000] {
        let tables = &SharedTables::new(max_bytes);
        let current = &RwLock::new(World::default());
        let work = move |seed| {
            let mut random = fastrand::Rng::with_seed(seed);
            let mut snapshot = World::default();
            for _ in 0..600 {
                match random.u8(..20) {
                    0 => change(&mut current.write().unwrap(), &mut random),
                    1 => change(&mut snapshot, &mut random),
                    2..5 => snapshot = current.read().unwrap().clone(),
                    _ => {}
                }
                let [question, place] = [random.u8(..9), random.u8(..6)];
                let strategy = random.u64(..STRATEGIES);
                let ask = |tables| ask(&snapshot, question, place, strategy, tables);
                assert_eq!(ask(Some(tables)), ask(None), "question {question}, seed {seed}");
                assert!(tables.bytes() <= max_bytes);
            }
        };
        std::thread::scope(|scope| (0..3).for_each(|seed| _ = scope.spawn(move || work(seed))));
        assert!(!tables.is_empty());
    }
}

fn ring() -> World {
    World { roads: (0..40).map(|n| (n, (n + 1) % 40)).collect(), ..World::default() }
}

#[test]
fn a_change_spares_the_tables_that_did_not_read_it() {
    let tables = &SharedTables::new(1 << 20);
    let is_kept = |world: &World| {
        let linked = steps(run!(|| linked(world, 0, 39)).share_tables(tables));
        [linked, steps(run!(|| open(world, 0, 39)).share_tables(tables))].map(|steps| steps <= 2)
    };
    let mut world = ring();
    assert_eq!(is_kept(&world), [false, false]);
    assert_eq!(is_kept(&world.clone()), [true, true]);
    world.names.insert((1, Atom("one".into())));
    assert_eq!(is_kept(&world), [true, true]);
    world.closed.insert(5);
    assert_eq!(is_kept(&world), [true, false]);
    let earlier = world.clone();
    world.roads.remove(&(39, 0));
    assert_eq!(is_kept(&world), [false, false]);
    assert_eq!(is_kept(&earlier), [true, true]);
    tables.clear();
    assert_eq!(is_kept(&earlier), [false, false]);
}

#[test]
fn an_instance_reads_a_shared_table_through_an_index() {
    let tables = &SharedTables::new(1 << 20);
    let world = &ring();
    assert_eq!(run!(|from, to| linked(world, from, to)).share_tables(tables).count(), 1600);
    let count = tables.len();
    assert!(steps(run!(|from| linked(world, from, 7)).share_tables(tables)) < 50);
    assert!(steps(run!(|| linked(world, 3, 7)).share_tables(tables)) < 5);
    assert_eq!(tables.len(), count);
}

#[test]
fn a_table_that_depends_on_the_strategy_is_not_used_under_another() {
    defrel! {
        fn slow(n: u8) { n == 1 }
        #[tabled]
        fn first(n: u8) { once!(conde!(slow(n), n == 2)) }
    }
    let tables = &SharedTables::new(1 << 20);
    assert_eq!(run!(|n| first(n)).share_tables(tables).to_vec(), Ok(vec![2]));
    assert_eq!(run!(|n| first(n)).depth_first().share_tables(tables).to_vec(), Ok(vec![1]));
}

#[test]
fn facts_that_no_argument_holds_keep_a_table_from_being_shared() {
    static ROADS: RwLock<Option<Edges>> = RwLock::new(None);
    fn count() -> usize {
        let roads = ROADS.read().unwrap();
        roads.iter().map(|roads| run!(|from, to| roads(from, to)).count()).sum()
    }
    defrel! {
        #[tabled]
        fn size(n: usize) { n == { count() } }
    }
    let tables = &SharedTables::new(1 << 20);
    for rows in 1..3 {
        *ROADS.write().unwrap() = Some((0..rows).map(|n| (n, n)).collect());
        assert_eq!(run!(|n| size(n)).share_tables(tables).to_vec(), Ok(vec![rows.into()]));
    }
}

#[test]
fn what_was_read_before_a_limit_still_counts() {
    for limit in 1..40 {
        let tables = &SharedTables::new(1 << 20);
        let mut world = World { roads: Edges::from_iter([(0, 1), (1, 2)]), ..World::default() };
        let before = &world;
        let mut query = run!(|to| open(before, 0, to)).share_tables(tables).max_steps(limit);
        query.by_ref().for_each(drop);
        query.max_steps(1000).for_each(drop);
        world.closed.insert(1);
        let after = &world;
        assert_eq!(run!(|to| open(after, 0, to)).share_tables(tables).to_vec(), Ok(vec![2]));
    }
}

#[test]
fn a_parameter_that_is_not_hash_is_named() {
    struct Opaque(u8);
    defrel! {
        #[tabled]
        fn held(holder: &Opaque, n: u8) { n == { holder.0 } }
    }
    let error = run!(|n| held(&Opaque(1), n))
        .share_tables(&SharedTables::new(1 << 20))
        .to_vec()
        .unwrap_err();
    assert!(
        matches!(error, Error::NotShareable { relation: "held", parameter: "holder", .. }),
        "{error}"
    );
}
