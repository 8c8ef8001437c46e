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

#[derive(Logic, Clone, Copy, Debug, PartialEq)]
enum Event {
    Login(u8, i16),
    Logout(u8),
    Reboot,
}

type Entry = (Event, Vec<u8>, String, i16);

fn random_entry(random: &mut fastrand::Rng) -> Entry {
    let event = match random.u8(..5) {
        0 => Event::Reboot,
        1 => Event::Logout(random.u8(..3)),
        _ => Event::Login(random.u8(..3), random.i16(-20..20)),
    };
    let list = (0..random.u8(..4)).map(|_| random.u8(..2)).collect();
    (event, list, "long text ".repeat(random.usize(..3)), random.i16(-50..50))
}

fn compare_with_model(table: &Facts<Entry>, model: &[Entry], random: &mut fastrand::Rng) -> usize {
    let user = random.u8(..3);
    let first = random.u8(..2);
    let text = "long text ".repeat(random.usize(..3));
    let low = random.i16(-25..25);
    let high = low + random.i16(1..8);
    let is_login = |event: Event, times: std::ops::Range<i16>| matches!(event, Event::Login(by, time) if by == user && times.contains(&time));
    let shape = random.u8(..9);
    let matches = |(event, list, words, number): &&Entry| match shape {
        0 => is_login(*event, -20..20),
        1 => matches!(event, Event::Logout(_)) && *words == text,
        2 => list.len() > 1 && list[1] == first,
        3 => (low..high).contains(number),
        4 => is_login(*event, low..high) && list.first() == Some(&first),
        5 => *words == text && [low, high, 49].contains(number),
        6 => *words > text,
        7 => *words <= text && is_login(*event, low..50),
        _ => matches!(event, Event::Login(_, time) if time == number),
    };
    let query = run!(|event, list, words, number| {
        matche!(shape {
            0 => event == Event::Login(user, _),
            1 => { event == Event::Logout(_); words == text },
            2 => list == [_, first, ..],
            3 => { low <= number; number < high },
            4 => fresh!(|time| { time in low..high; event == Event::Login(user, time); list == [first, ..] }),
            5 => { words == text; number in [low, high, 49] },
            6 => words > text,
            7 => fresh!(|time| { words <= text; time >= low; event == Event::Login(user, time) }),
            8 => event == Event::Login(_, number),
        });
        table(event, list, words, number)
    });
    let query = if random.bool() { query.reordering() } else { query };
    let expected: Vec<Entry> = model.iter().filter(matches).cloned().collect();
    assert_eq!(query.to_vec().unwrap(), expected, "shape {shape}");
    expected.len()
}

#[test]
fn tables_and_their_snapshots_equal_a_list_of_rows() {
    let mut found = 0;
    for seed in 0..12 {
        let random = &mut fastrand::Rng::with_seed(seed);
        let mut versions = vec![(Facts::<Entry>::new(), Vec::new())];
        for round in 0..400 {
            let chosen = if random.bool() { 0 } else { random.usize(..versions.len()) };
            let (table, model) = &mut versions[chosen];
            let count = if round == 0 || random.u8(..40) == 0 { random.usize(..500) } else { 1 };
            if round > 0 && random.u8(..3) == 0 {
                for _ in 0..count.min(model.len()) {
                    let row = model.remove(random.usize(..model.len()));
                    assert!(table.contains(&row) && table.remove(&row) && !table.remove(&row));
                    if random.u8(..4) == 0 {
                        assert!(table.insert(row.clone()) && !table.insert(row.clone()));
                        model.push(row);
                    }
                }
            } else {
                let rows: Vec<Entry> = (0..count).map(|_| random_entry(random)).collect();
                table.extend(rows.clone());
                for row in rows {
                    model.extend((!model.contains(&row)).then_some(row));
                }
            }
            assert_eq!(table.len(), model.len());
            found += compare_with_model(table, model, random);
            if random.u8(..6) == 0 {
                let snapshot = versions[chosen].clone();
                versions.truncate(random.usize(1..8));
                versions.push(snapshot);
            }
        }
        for (table, model) in &versions {
            assert_eq!(&table.iter().collect::<Vec<_>>(), model, "seed {seed}");
        }
    }
    assert!(found > 20_000, "the look-ups are too dull: {found} answers");
}

#[test]
fn known_parts_and_bounds_take_few_steps() {
    type Row = (Option<(u32, u32)>, Vec<u32>, u32, char);
    let table: Facts<Row> = (0..20_000)
        .map(|n| {
            let letter = if n == 19_000 { 'q' } else { 'a' };
            ((n != 77).then_some((n, n % 2)), vec![n % 2, n, 0], 20_000 - n, letter)
        })
        .collect();
    macro_rules! assert_found {
        ($query:expr, $expected:expr) => {
            assert_eq!($query.max_steps(40).to_vec(), Ok($expected.to_vec()))
        };
    }
    assert_found!(run!(|n| table(Some((19_000, _)), _, n, _)), [1000]);
    assert_found!(run!(|n| table(None, _, n, _)), [19_923]);
    assert_found!(run!(|n| table(_, [_, 19_000, ..], n, _)), [1000]);
    assert_found!(
        run!(|n| {
            10 <= n;
            n < 14;
            table(_, _, n, _)
        }),
        [13, 12, 11, 10]
    );
    assert_found!(run!(|n| { n in 10..14; table(_, [1, ..], n, _) }), [13, 11]);
    assert_found!(run!(|n| { n in [5, 19_000]; table(Some((n, _)), _, _, _) }), [5, 19_000]);
    assert_found!(
        run!(|c| {
            c > 'b';
            table(_, _, _, c)
        }),
        ['q']
    );
    assert_found!(
        run!(1, |n| {
            n > 10_000;
            table(_, _, n, _)
        }),
        [20_000]
    );
    // The limit is one that a scan passes.
    assert!(run!(|n| table(Some((n, n)), _, n, _)).max_steps(40).to_vec().is_err());
    assert!(run!(|n| table(_, _, n, _)).max_steps(40).to_vec().is_err());
}

/// Compares look-ups between two of `values` with the same tests made after a scan, for a table of
/// several segments with removed rows. Returns the number of answers.
macro_rules! compare_bounds_with_scan {
    ($of:ty, $values:expr) => {{
        let values: Vec<$of> = $values.into_iter().collect();
        let random = &mut fastrand::Rng::with_seed(1);
        let mut table = Facts::<(u16, bool, Option<$of>)>::new();
        let mut found = 0;
        for round in 0..120 {
            let mut value = || values[random.usize(..values.len())].clone();
            let added = if round == 0 { 0..400 } else { 400 + round..401 + round };
            table.extend(added.map(|id| (id, id % 3 == 0, (id % 7 > 0).then(&mut value))));
            let [low, high] = [value(), value()];
            let removed = table.iter().nth(random.usize(..table.len())).unwrap();
            assert!(table.remove(&removed));
            let shape = random.u8(..5);
            let flag = random.bool();
            let bounds = |x: Term<$of>| {
                let (low, high) = (&low, &high);
                goal! {
                    matche!(shape {
                        0 => { low < x; x < high },
                        1 => { x >= low; high >= x },
                        2 => { x > low; x > high; x != low },
                        3 => fresh!(|y, z| { y <= z; y == x; z == high }),
                        4 => { low <= x; x <= low },
                    })
                }
            };
            let scanned = run!(|id| fresh!(|x| {
                table(id, flag, Some(x));
                bounds(x)
            }));
            let bounded = run!(|id| fresh!(|x| {
                bounds(x);
                table(id, flag, Some(x))
            }));
            let expected = scanned.to_vec().unwrap();
            assert!(expected.is_sorted());
            assert_eq!(
                bounded.to_vec().as_ref(),
                Ok(&expected),
                "shape {shape}, {low:?}, {high:?}"
            );
            found += expected.len();
        }
        found
    }};
}

#[test]
fn bounds_on_every_ordered_type_equal_a_scan() {
    let floats = [f64::NAN, 0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, f64::MIN_POSITIVE, -0.1];
    let floats = || floats.into_iter().chain((-4..4).map(|n| f64::from(n) * 0.3));
    let texts = ["", "\0", "z", "a", "é", "ab", "Z", "a long text", "a long text too", "a longer"];
    let wide = || (0..8).map(|n| (1_i128 << (17 * n)) + 1);
    // These integers differ, though they round to one float.
    let integers = [0, -1, 1 << 53, (1 << 53) + 1, i64::MAX - 1, i64::MAX].map(Sexp::from);
    let mixed = (floats().chain([(1_u64 << 53) as f64]).map(Sexp::from))
        .chain(integers)
        .chain(texts.map(|text| Sexp::from(text.to_owned())))
        .chain([sexp!(a), sexp!(m), sexp!(()), sexp!((1 2))]);
    let found = [
        compare_bounds_with_scan!(f64, floats()),
        compare_bounds_with_scan!(f32, floats().map(|float| float as f32)),
        compare_bounds_with_scan!(String, texts.map(String::from)),
        compare_bounds_with_scan!(Symbol, texts.map(Symbol::from)),
        compare_bounds_with_scan!(u128, wide().map(i128::unsigned_abs)),
        compare_bounds_with_scan!(i128, wide().flat_map(|n| [n, -n])),
        compare_bounds_with_scan!(Sexp, mixed),
    ];
    assert!(found.iter().all(|&count| count > 500), "the look-ups are too dull: {found:?}");
}

#[test]
fn bounds_on_every_ordered_type_take_few_steps() {
    macro_rules! assert_found {
        ($value:expr, |$x:ident| $bounds:tt, $expected:expr) => {
            let table: Facts<(u32, _)> = (0..20_000_u32).rev().map(|n| (n, $value(n))).collect();
            let query = run!(|n| fresh!(|$x| {
                $bounds;
                table(n, $x)
            }));
            assert_eq!(query.max_steps(40).to_vec(), Ok($expected.to_vec()));
            let scan = run!(|n| fresh!(|$x| {
                table(n, $x);
                $bounds
            }));
            assert!(scan.max_steps(40).to_vec().is_err());
        };
    }
    assert_found!(
        f64::from,
        |x| {
            9.5 < x;
            x <= 12.0
        },
        [12, 11, 10]
    );
    assert_found!(
        |n| n as f32,
        |x| {
            fresh!(|y| {
                x < y + 0.5;
                y == 1.0
            })
        },
        [1, 0]
    );
    let mostly_zero = |n| if n == 9 { 1.0 } else { [0.0, -0.0, f64::NAN][n as usize % 3] };
    assert_found!(mostly_zero, |x| { x > -0.0 }, [9]);
    let name = |n| format!("number {n:05}");
    assert_found!(
        name,
        |x| {
            x > "number 00007";
            x < "number 0001"
        },
        [9, 8]
    );
    assert_found!(|n| Symbol::new(&name(n)), |x| { x <= "number 00001" }, [1, 0]);
    assert_found!(|n| Sexp::from(i64::from(n)), |x| { x < sexp!(1.5) }, [1, 0]);
    assert_found!(|n| u128::from(n) << 100, |x| { x < { 2_u128 << 100 } }, [1, 0]);
}

#[test]
fn a_bound_passes_over_integers_too_wide_for_a_domain() {
    let table = Facts::from_iter([u128::MAX, 1]);
    assert_eq!(
        run!(|n| {
            n < 5;
            table(n)
        })
        .to_vec(),
        Ok(vec![1])
    );
    assert_eq!(
        run!(|n| {
            n > 5;
            table(n)
        })
        .to_vec(),
        Ok(vec![u128::MAX])
    );
    let table = Facts::from_iter([i128::MIN, 1, i128::MAX]);
    assert_eq!(
        run!(|n| {
            -5 < n;
            n < 5;
            table(n)
        })
        .to_vec(),
        Ok(vec![1])
    );
}

#[test]
fn reordering_counts_the_rows_in_bounds() {
    let wide: Facts<(u32, u32)> = (0..20_000).map(|n| (n, n)).collect();
    let narrow: Facts<(u32, u32)> = (0..2000).map(|n| (n, n + 1)).collect();
    let query = run!(|next| fresh!(|key, value| {
        value in 10..13;
        narrow(key, next);
        wide(key, value)
    }));
    assert_eq!(query.reordering().max_steps(200).to_vec(), Ok(vec![11, 12, 13]));
    let wide: Facts<(u32, f64)> = (0..20_000).map(|n| (n, n.into())).collect();
    let query = run!(|next| fresh!(|key, value| {
        value < 2.0;
        narrow(key, next);
        wide(key, value)
    }));
    assert_eq!(query.reordering().max_steps(200).to_vec(), Ok(vec![1, 2]));
}

#[test]
fn calls_of_more_shapes_than_there_are_indexes_are_answered() {
    defrel! {
        fn has_ones(ones: Vec<u8>, list: Vec<u8>) {
            matche!((ones, list) {
                ([], _) => {},
                ([0, ..more], [_, ..rest]) => has_ones(more, rest),
                ([1, ..more], [1, ..rest]) => has_ones(more, rest),
            })
        }
    }
    let bits = |n: u8| (0..7).map(|bit| n >> bit & 1).collect::<Vec<_>>();
    let table: Facts<(Vec<u8>, u8)> = (0..128).map(|n| (bits(n), n)).collect();
    for mask in 0..128 {
        let ones = bits(mask);
        let query = run!(|n| fresh!(|list| {
            has_ones(ones, list);
            table(list, n)
        }));
        assert_eq!(query.to_vec(), Ok((0..128).filter(|n| n & mask == mask).collect()));
    }
}

#[test]
fn deep_and_opaque_values_are_rows() {
    let long: Vec<u32> = (0..100_000).collect();
    let rows = [(long.clone(), Atom(1_u8), u128::MAX), (vec![0], Atom(2), 7)];
    let mut table = Facts::from_iter(rows.clone());
    assert_eq!(run!(|atom| table(long, atom, _)).to_vec(), Ok(vec![Atom(1)]));
    assert_eq!(run!(|n| table([0, ..], { Atom(1) }, n)).to_vec(), Ok(vec![u128::MAX]));
    assert!((&table).into_iter().eq(rows.clone()));
    assert!(table.remove(&rows[0]) && !table.contains(&rows[0]) && table.contains(&rows[1]));
}
