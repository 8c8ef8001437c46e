//! Domains over enums, characters and number structs, and conversions to integers.

use super::*;
use kanren::fd;

#[derive(Logic, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Day {
    Mon,
    Tue,
    Wed,
    Thu,
    Fri,
    Sat,
    Sun,
}

const DAYS: [Day; 7] = [Day::Mon, Day::Tue, Day::Wed, Day::Thu, Day::Fri, Day::Sat, Day::Sun];

#[derive(Logic, Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[logic(number)]
struct Minutes(u8);

type Amount = i64;

#[derive(Logic, Clone, Copy, Debug, PartialEq)]
#[logic(number)]
struct Money {
    cents: Amount,
}

defrel! {
    fn widened<T: fd::Integer>(n: u8) -> T {
        n as T
    }

    fn after_break(start: Minutes) -> Minutes {
        start + 15
    }
}

#[test]
fn enums_characters_and_bools_have_domains() {
    assert_eq!(run!(|day| day in [Day::Sun, Day::Tue]).to_vec(), Ok(vec![Day::Tue, Day::Sun]));
    assert_eq!(run!(|day| day in Day::Mon..=Day::Fri).to_vec(), Ok(DAYS[..5].to_vec()));
    assert_eq!(run!(|day| { day in DAYS; day >= Day::Sat }).to_vec(), Ok(DAYS[5..].to_vec()));
    assert_eq!(run!(|c| { c in 'a'..'e'; c != 'b' }).to_vec(), Ok(vec!['a', 'c', 'd']));
    assert_eq!(run!(|b| b in false..=true).to_vec(), Ok(vec![false, true]));
}

#[test]
fn an_enum_is_ordered_as_it_is_declared() {
    #[derive(Logic, Debug, PartialEq)]
    enum Level {
        Low = 9,
        High = 1,
    }
    let query =
        run!(|a, b| { a in Level::Low..=Level::High; b in [Level::Low, Level::High]; a < b });
    assert_eq!(query.to_vec(), Ok(vec![(Level::Low, Level::High)]));
}

#[test]
fn integers_convert_both_ways_and_never_wrap() {
    assert_eq!(
        run!(|n| fresh!(|x: i32| {
            x == 200;
            n == x as u8
        }))
        .to_vec(),
        Ok(vec![200])
    );
    assert_eq!(run!(|x: i32| x as u8 == 200).to_vec(), Ok(vec![200]));
    assert_eq!(
        printed(run!(|n| fresh!(|x: i32| {
            n == x as u8;
            x == 256
        }))),
        NONE
    );
    assert_eq!(printed(run!(|x: u8| x as i32 == -1)), NONE);
    assert_eq!(run!(|x: i32| { x in -2..=1; x as u8 == _ }).to_vec(), Ok(vec![0, 1]));
    assert_eq!(run!(|x: u64| x as u128 as Amount == { i64::MAX }).to_vec(), Ok(vec![u64::MAX / 2]));
    assert_eq!(run!(|n: i16| n == widened(255)).to_vec(), Ok(vec![255]));
    assert_eq!(
        run!(|x: u8, n: i64| {
            n == x as _;
            x == 7
        })
        .to_vec(),
        Ok(vec![(7, 7)])
    );
}

#[test]
fn a_cast_binds_as_it_does_in_rust() {
    assert_eq!(run!(|x: u8| x as i32 * 100 == 20_000).to_vec(), Ok(vec![200]));
    assert_eq!(run!(|x: i8| -x as u8 == 5).to_vec(), Ok(vec![-5]));
    assert_eq!(run!(|x: i8| { (x + 1) as u8 == 0 }).to_vec(), Ok(vec![-1]));
    assert_eq!(run!(|b: bool| !b as u8 == 1).to_vec(), Ok(vec![false]));
    let query = run!(|n| count!(|day| day in DAYS) as i8 - 10 == n);
    assert_eq!(query.to_vec(), Ok(vec![-3]));
}

#[test]
fn other_discrete_types_convert_to_integers() {
    assert_eq!(run!(|b: bool| b as u8 == 1).to_vec(), Ok(vec![true]));
    assert_eq!(run!(|c: char| c as u32 == 'a' as u32 + 2).to_vec(), Ok(vec!['c']));
    assert_eq!(printed(run!(|c: char| c as u32 == 0xD800)), NONE);
    assert_eq!(run!(|day: Day| day as usize == 2).to_vec(), Ok(vec![Day::Wed]));
    assert_eq!(printed(run!(|day: Day| day as usize == 7)), NONE);
    assert_eq!(run!(|time: Minutes| time as i64 == 9).to_vec(), Ok(vec![Minutes(9)]));
}

#[test]
fn the_cast_of_a_rust_value_is_rusts() {
    fn wrapped(&n: &i32, x: Term<u8>) -> impl Goal + use<> {
        goal! { x == n as u8 }
    }
    fn shifted(&n: &i32, x: Term<i64>) -> impl Goal + use<> {
        goal! { x == -n as i64 + (n >> 8) as i64 + (n as f64).sqrt() as i64 }
    }
    let n = 300;
    assert_eq!(run!(|x| x == n as u8).to_vec(), Ok(vec![44]));
    assert_eq!(run!(|x| x == (n + 1) as u8).to_vec(), Ok(vec![45]));
    assert_eq!(run!(|x| wrapped(&n, x)).to_vec(), Ok(vec![44]));
    assert_eq!(run!(|x| shifted(&n, x)).to_vec(), Ok(vec![-282]));
    let query = run!(|x| fresh!(|y: i32| {
        y == 300;
        project!(|y| x == y as u8)
    }));
    assert_eq!(query.to_vec(), Ok(vec![44]));
}

#[test]
fn a_goal_macro_leaves_the_comparison_of_values_to_rust() {
    #[repr(C, packed)]
    struct Header {
        kind: u8,
        length: u32,
    }
    fn score(x: Term<u8>) -> impl Goal {
        let header = Header { kind: 0, length: 7 };
        let entry = (String::from("fig"), f64::NAN, x);
        let name = "fig";
        let nan = f64::NAN;
        goal! {
            x == (header.length > 3) as u8 + (header.kind != 0) as u8 + (name == entry.0) as u8
                + (entry.1 == nan) as u8 + (entry.2 > 9) as u8;
            x in 0..=9
        }
    }
    assert_eq!(run!(|x| score(x)).to_vec(), Ok(vec![2]));
}

#[test]
fn an_outer_term_converts() {
    fn narrowed(wide: Term<i32>, narrow: Term<u8>) -> impl Goal {
        goal! { narrow == wide as u8 }
    }
    fn is_next(days: [Term<Day>; 2]) -> impl Goal {
        goal! { days[0] as i32 + 1 == days[1] as u8 as i32 }
    }
    fn is_small(wide: Term<i32>) -> impl Goal {
        goal! { membero(wide as u8, [1, 2]) }
    }
    assert_eq!(run!(|wide| is_small(wide)).to_vec(), Ok(vec![1, 2]));
    assert_eq!(run!(|wide| narrowed(wide, 44)).to_vec(), Ok(vec![44]));
    assert_eq!(printed(run!(|narrow| narrowed(300, narrow))), NONE);
    fn follows(first: Term<Day>, second: Term<Day>) -> impl Goal {
        is_next([first, second])
    }
    assert_eq!(run!(|day| follows(day, Day::Sun)).to_vec(), Ok(vec![Day::Sat]));
}

#[test]
fn a_number_struct_has_arithmetic_and_order() {
    assert_eq!(run!(|a| Minutes(3) + a == Minutes(10)).to_vec(), Ok(vec![Minutes(7)]));
    let query = run!(|a| { a in Minutes(0)..=Minutes(9); a > Minutes(7) });
    assert_eq!(query.to_vec(), Ok(vec![Minutes(8), Minutes(9)]));
    assert_eq!(printed(run!(|a| Minutes(200) + Minutes(100) == a)), NONE);
    let query = run!(|cents| -Money { cents } == Money { cents: 5 });
    assert_eq!(query.to_vec(), Ok(vec![-5]));
}

#[test]
fn a_literal_stands_for_a_number_struct() {
    assert_eq!(run!(|a| after_break(a) == Minutes(20)).to_vec(), Ok(vec![Minutes(5)]));
    assert_eq!(run!(|a| 2 * a == Minutes(8)).to_vec(), Ok(vec![Minutes(4)]));
    assert_eq!(run!(|a: Minutes| { a in 0..=9; 8 < a }).to_vec(), Ok(vec![Minutes(9)]));
    assert_eq!(run!(|a: Minutes| a == 2 + 3).to_vec(), Ok(vec![Minutes(5)]));
    assert_eq!(
        run!(|| fresh!(|a| {
            a == Minutes(5);
            a == 2 + 3
        }))
        .holds(),
        Ok(true)
    );
    let query = run!(|b| fresh!(|a: Minutes| {
        a == 2 * 3;
        b == Some(a)
    }));
    assert_eq!(query.to_vec(), Ok(vec![Some(Minutes(6))]));
    let query = run!(|a: Minutes| { a in 0..=9; fd::require(a + 1 in 3..=4 || a > 8) });
    assert_eq!(query.to_vec(), Ok(vec![Minutes(2), Minutes(3), Minutes(9)]));
}

#[test]
fn mixed_types_agree_with_brute_force() {
    let mut random = fastrand::Rng::with_seed(16);
    for _ in 0..150 {
        let [first, last, other] = [(); 3].map(|()| DAYS[random.usize(..7)]);
        let least = Minutes(random.u8(..6));
        let offset = random.i32(-6..=6);
        let query = run!(|day, time: Minutes, n: i32| {
            day in first..=last; time in 0..=5; n in -3..=8;
            fd::implies(day != other, time + 1 > least);
            n as u8 == time as u8 + (day < other) as u8;
            day as i32 + offset >= n
        });
        let mut found = query.to_vec().unwrap();
        found.sort();
        let pairs = DAYS.into_iter().flat_map(|day| (0..=5).map(move |time| (day, time)));
        let expected = pairs
            .filter(|&(day, time)| {
                (first..=last).contains(&day) && (day == other || time + 1 > least.0)
            })
            .map(|(day, time)| (day, Minutes(time), i32::from(time) + i32::from(day < other)))
            .filter(|&(day, _, n)| day as i32 + offset >= n);
        assert_eq!(
            found,
            Vec::from_iter(expected),
            "{first:?} {last:?} {other:?} {least:?} {offset}"
        );
    }
}
