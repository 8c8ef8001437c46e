//! Calls that are answered from the table of a more general one.

use super::*;
use std::cell::Cell;

defrel! {
    #[tabled]
    fn counted(edge: &Facts<((u8, Option<u8>), u8)>, starts: &Cell<u32>, key: (u8, Option<u8>), value: u8) {
        predicate!(|| { starts.set(starts.get() + 1); true });
        edge(key, value)
    }

    #[tabled]
    fn closure(edge: &Edges, starts: &Cell<u32>, from: u8, to: u8) {
        predicate!(|| { starts.set(starts.get() + 1); true });
        conde!(edge(from, to), fresh!(|via| { closure(edge, starts, from, via); closure(edge, starts, via, to) }))
    }
}

#[test]
fn an_instance_of_a_complete_table_is_read_through_an_index() {
    let rows = (0..200).flat_map(|n| [((n, None), n), ((n, Some(n / 2)), 7)]);
    let edge = &Facts::from_iter(rows);
    let starts = &Cell::new(0);
    let mut query = run!(|whole, part, nested, repeated| {
        count!(|key, value| counted(edge, starts, key, value)) == 400;
        whole == findall!(|value| counted(edge, starts, (9, None), value));
        part == findall!(|value| counted(edge, starts, (9, _), value));
        nested == findall!(|n| counted(edge, starts, (n, Some(4)), _));
        repeated == findall!(|n| counted(edge, starts, (n, Some(_)), n))
    });
    assert_eq!(query.next().unwrap().unwrap().to_string(), "([9], [9, 7], [8, 9], [7])");
    assert_eq!(starts.get(), 1);
    assert!(query.steps() < 1800, "400 rows are found and counted, and no more: {}", query.steps());
}

#[test]
fn a_join_of_a_table_with_itself_sees_each_pair_of_rows_once() {
    let edge = &Edges::from_iter((0..30).map(|n| (n, (n + 1) % 30)));
    let starts = &Cell::new(0);
    let taken = steps(run!(|from, to| closure(edge, starts, from, to)));
    assert_eq!(starts.get(), 1);
    assert!((30 * 30 * 30..30 * 30 * 40).contains(&taken), "{taken}");
}

#[test]
fn a_committed_choice_gives_an_instance_its_own_answers() {
    defrel! {
        #[tabled]
        fn kind(n: u8, name: Symbol) { conda!(n == 1 => name == "one", _ => name == "other") }

        /// The choice is found only after instances have read rows.
        #[tabled]
        fn late(n: u8, m: u8) {
            conde!(
                (n, m) == (0, 0),
                { n == 5; late(0, _); late(2, m) },
                { late(0, _); conda!(n == 1 => m == 1, _ => m == 3) },
            )
        }
        #[tabled]
        fn through(n: u8, name: Symbol) { kind(n, name) }
    }
    assert_eq!(
        run!(|name| {
            kind(_, _);
            kind(2, name)
        })
        .to_vec()
        .unwrap(),
        ["other"]
    );
    assert_eq!(
        run!(|name| {
            through(_, _);
            through(2, name)
        })
        .to_vec()
        .unwrap(),
        ["other"]
    );
    assert_eq!(run!(|n, m| late(n, m)).to_vec(), Ok(vec![(0, 0), (1, 1), (5, 3)]));
}

#[test]
fn rows_with_unknowns_do_not_answer_an_instance_twice() {
    defrel! {
        #[tabled]
        fn any(n: u8, m: u8) { conde!({ n == 1; m == 2 }, { any(1, m); n == 3 }, { any(3, 2); m == 2 }) }
    }
    assert_eq!(printed(run!(|n, m| any(n, m))), ["(1, 2)", "(3, 2)", "(_0, 2)"]);
    assert_eq!(
        run!(|m| {
            once!(any(_, _));
            any(1, m)
        })
        .to_vec(),
        Ok(vec![2])
    );
}

#[test]
fn a_negated_instance_is_solved_by_itself() {
    defrel! {
        #[tabled]
        fn even(n: u8) { conde!(n == 0, { one_of!(n, 1..7); not!(even(n - 1)) }) }
    }
    assert_eq!(run!(|n| even(n)).to_vec(), Ok(vec![0, 2, 4, 6]));
}

#[test]
fn compound_rows_rise_in_every_table() {
    defrel! {
        #[tabled]
        fn listed(rows: &Facts<(Option<u8>, Vec<i64>, String)>, tag: Option<u8>, items: Vec<i64>, text: String) {
            rows(tag, items, text)
        }
    }
    let mut random = fastrand::Rng::with_seed(3);
    let row = |_| {
        let items = (0..random.usize(..3)).map(|_| random.i64(-2..2) << 62).collect();
        let text = (0..random.usize(..12)).map(|_| random.char('a'..='b')).collect::<String>();
        (random.bool().then(|| random.u8(..2)), items, text)
    };
    let expected: BTreeSet<(Option<u8>, Vec<i64>, String)> = (0..600).map(row).collect();
    let rows = &Facts::from_iter(expected.iter().rev().cloned());
    assert_eq!(
        run!(|tag, items, text| listed(rows, tag, items, text)).to_vec(),
        Ok(Vec::from_iter(expected))
    );
    let alone = run!(|items, text| listed(rows, Some(1), items, text)).to_vec();
    assert_eq!(
        run!(|items, text| {
            once!(listed(rows, _, _, _));
            listed(rows, Some(1), items, text)
        })
        .to_vec(),
        alone
    );
}
