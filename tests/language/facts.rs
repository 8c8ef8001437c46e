//! Tables of facts.

use super::*;

#[derive(Logic, Clone, Debug, PartialEq)]
struct Person {
    name: String,
    age: u8,
}

#[test]
fn look_ups_equal_a_scan_while_the_table_changes() {
    defrel! {
        fn given<T>(known: Option<T>, x: T) { matche!(known { None | Some({x}) => {} }) }
    }
    let mut found = 0;
    for seed in 0..100 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut table = Facts::<(u8, Vec<u8>, u8)>::new();
        let mut rows = Vec::new();
        for _ in 0..150 {
            let row = (random.u8(..4), vec![random.u8(..2); random.usize(..3)], random.u8(..4));
            let place = rows.iter().position(|other| *other == row);
            if random.u8(..3) == 0 {
                assert_eq!(table.remove(&row), place.map(|place| rows.remove(place)).is_some());
            } else {
                assert_eq!(table.insert(row.clone()), place.is_none());
                rows.extend(place.is_none().then(|| row.clone()));
            }
            let x = random.bool().then_some(row.0);
            let y = random.bool().then_some(row.1);
            let z = random.bool().then_some(row.2);
            let is_twice = random.u8(..4) == 0;
            let scan = rows.iter().filter(|(a, b, c)| {
                x.is_none_or(|x| x == *a)
                    && y.as_ref().is_none_or(|y| y == b)
                    && z.is_none_or(|z| z == *c)
                    && (!is_twice || a == c)
            });
            let query = run!(|a, b, c| {
                given(x, a);
                given(y, b);
                given(z, c);
                conda!(is_twice == true => a == c, _ => {});
                table(a, b, c)
            });
            let answers = query.to_vec().unwrap();
            assert_eq!(answers, scan.cloned().collect::<Vec<_>>(), "seed {seed}");
            found += answers.len();
        }
    }
    assert!(found > 50_000, "the look-ups are too dull: {found} answers");
}

#[test]
fn a_look_up_on_any_column_takes_few_steps() {
    let squares: Facts<(u64, u64)> = (0..50_000).map(|n| (n, n * n)).collect();
    assert_eq!(run!(|n| squares(n, 144)).max_steps(10).to_vec(), Ok(vec![12]));
    assert_eq!(run!(|square| squares(12, square)).max_steps(10).to_vec(), Ok(vec![144]));
}

#[test]
fn rows_may_be_structs_and_feed_aggregates() {
    let people: Facts<Person> = [("ann", 30), ("bo", 12), ("cy", 30)]
        .into_iter()
        .map(|(name, age)| Person { name: name.into(), age })
        .collect();
    assert_eq!(printed(run!(|name| people(Person { name, age: 30 }))), ["\"ann\"", "\"cy\""]);
    assert_eq!(
        printed(run!(|ages| ages == sorted_set!(|age| people(Person { age, .. })))),
        ["[12, 30]"]
    );
}

#[test]
fn threads_share_a_table_and_a_running_query_sees_no_change() {
    let mut edges: Facts<(u32, u32)> = (0..1000).map(|n| (n, n % 10)).collect();
    std::thread::scope(|scope| {
        for _ in 0..4 {
            scope.spawn(|| assert_eq!(run!(|n| edges(n, 3)).count(), 100));
        }
    });
    let before = edges.clone();
    let running = run!(|n| before(n, 3));
    edges.insert((5000, 3));
    assert_eq!((running.count(), run!(|n| edges(n, 3)).count()), (100, 101));
}
