//! Tables in fields, and the methods that are written the same way.

use super::*;
use kanren::goal::{BoxedGoal, eq};
use std::sync::Arc;

#[derive(Logic, Clone, Debug, PartialEq)]
struct Person {
    name: Symbol,
    boss: Option<Box<Person>>,
}

type Scored = (Vec<u8>, (u8, f32));

#[derive(Hash)]
struct Db {
    ages: Facts<(String, u8)>,
    lists: Arc<Facts<Scored>>,
    people: Facts<Person>,
    both: Facts<u8>,
}

struct Ends {
    low: Term<u8>,
    high: u8,
}

impl Db {
    defrel! {
        fn adult(&self, name: String) { fresh!(|age| { self.ages(name, age); age >= 18 }) }
        fn age(&self, name: String) -> u8 { self.ages(name) }
    }

    fn both(&self, x: Term<u8>) -> impl Goal + use<> {
        goal! { x == 2 }
    }

    fn length(&self, text: &str, extra: Option<u8>, x: Term<usize>) -> impl Goal + use<> {
        eq(x, text.len() + usize::from(extra.unwrap_or(0)))
    }

    fn ends(&self, Ends { low, high }: Ends, steps: &[u8]) -> impl Goal + use<> {
        eq(low, high - steps.iter().sum::<u8>())
    }

    fn twice<T: Logic>(&self, x: Term<T>) -> [Term<T>; 2] {
        [x, x]
    }

    fn shared(self: &Arc<Self>, x: Term<usize>) -> impl Goal + use<> {
        eq(x, Arc::strong_count(self))
    }
}

fn db() -> Db {
    let ann = Person { name: "ann".into(), boss: None };
    let bo = Person { name: "bo".into(), boss: Some(Box::new(ann.clone())) };
    Db {
        ages: Facts::from_iter([("ann".to_owned(), 30), ("bo".to_owned(), 12)]),
        lists: Arc::new(Facts::from_iter([(vec![], (0, 0.5)), (vec![1, 2], (3, 1.5))])),
        people: Facts::from_iter([ann, bo]),
        both: Facts::from_iter([1]),
    }
}

#[test]
fn a_table_in_a_field_takes_any_term() {
    let db = db();
    let key = "bo".to_owned();
    assert_eq!(printed(run!(|age| db.ages("ann", age))), ["30"]);
    assert_eq!(printed(run!(|age| db.ages(key, age))), ["12"]);
    assert_eq!(printed(run!(|age| db.ages(&key, age + 1))), ["11"]);
    assert_eq!(printed(run!(|age| db.ages(key.replace("bo", "ann"), age))), ["30"]);
    assert_eq!(printed(run!(|x| db.lists([], (x, 0.5)))), ["0"]);
    assert_eq!(printed(run!(|x| db.lists([1, x], _))), ["2"]);
    assert_eq!(printed(run!(|x| db.lists([_, ..x], (min!(|y: u8| y in 2..5) + 1, _)))), ["[2]"]);
    assert_eq!(printed(run!(|name| db.people(Person { boss: None, name }))), ["\"ann\""]);
    let bosses = run!(|name| db.people(Person { name: "bo", boss: Some(Person { name, .. }) }));
    assert_eq!(printed(bosses), ["\"ann\""]);
    assert_eq!(printed(run!(|name| db.adult(name))), ["\"ann\""]);
}

#[test]
fn a_table_is_reached_through_fields_and_pointers() {
    fn underling(db: Arc<Db>, name: Term<Symbol>) -> impl Goal {
        goal! { db.people(Person { name, boss: Some(_) }) }
    }
    defrel! {
        fn aged(pair: &(Facts<u8>, Box<Db>), name: String) {
            fresh!(|age| { pair.0(age); pair.1.ages(name, age) })
        }
    }
    let shared = Arc::new(db());
    let pair = &(Facts::from_iter([12]), Box::new(db()));
    assert_eq!(printed(run!(|name| aged(pair, name))), ["\"bo\""]);
    assert_eq!(printed(run!(|name| underling(shared, name))), ["\"bo\""]);
    assert_eq!(run!(|| pair.0(12)).holds(), Ok(true));
    let all = [db()];
    let query = run!(|age| fresh!(|i: usize| {
        i == 0;
        project!(|i| all[i].ages(_, age))
    }));
    assert_eq!(printed(query), ["30", "12"]);
}

#[test]
fn a_table_in_a_field_is_a_function() {
    let db = &db();
    assert_eq!(printed(run!(|name| 12 == db.ages(name))), ["\"bo\""]);
    assert_eq!(printed(run!(|name| db.ages(name) + 1 > 20)), ["\"ann\""]);
    assert_eq!(printed(run!(|age| age == (db.ages)("bo"))), ["12"]);
    assert_eq!(printed(run!(|age| Db::age(db, "ann", age))), ["30"]);
}

#[test]
fn a_method_wins_and_takes_rust_values() {
    let db = Arc::new(db());
    let text = "four".to_owned();
    let borrowed = &text;
    assert_eq!(printed(run!(|x| db.both(x))), ["2"]);
    assert_eq!(printed(run!(|x| (db.both)(x))), ["1"]);
    assert_eq!(printed(run!(|x| db.shared(x))), ["1"]);
    assert_eq!(printed(run!(|x| db.length("abc", Some(1), x))), ["4"]);
    assert_eq!(printed(run!(|x| db.length(borrowed, None, x))), ["4"]);
    assert_eq!(
        printed(run!(|x| db.length(&format!("{text}!"), text.find('z').map(|_| 1), x))),
        ["5"]
    );
    assert_eq!(printed(run!(|x| db.length(&text.repeat("2".parse::<usize>()?), None, x))), ["8"]);
    assert_eq!(printed(run!(|low| db.ends(Ends { low, high: 9 }, &[1, 2]))), ["6"]);
    assert_eq!(printed(run!(|x: u8| [1, _] == db.twice(x))), ["1"]);
    assert_eq!(printed(run!(|x: String| x == text.repeat(2))), ["\"fourfour\""]);
    let projected = run!(|x| fresh!(|s: String| {
        s == "ab";
        project!(|s| db.length(&s, None, x))
    }));
    assert_eq!(printed(projected), ["2"]);
    let closures = (|n: u8, x: Term<u8>| eq(x, n + 1),);
    assert_eq!(printed(run!(|x| closures.0(3, x))), ["4"]);
}

/// A receiver that is not `Copy`.
struct Tally(Vec<u8>);

#[derive(Clone, Copy)]
struct Scaled(Term<u8>, u8);

impl std::ops::Mul<u8> for Scaled {
    type Output = Scaled;

    fn mul(self, factor: u8) -> Scaled {
        Scaled(self.0, self.1 * factor)
    }
}

const EMPTY: Tally = Tally(Vec::new());

impl Tally {
    const NEW: Tally = EMPTY;

    fn consumed(self, x: Term<usize>) -> impl Goal + use<> {
        eq(x, self.0.len())
    }

    fn doubled(self, x: Term<u8>) -> [Term<u8>; 2] {
        [x, x]
    }

    fn is<T: Logic>(&self, value: T, x: Term<T>) -> impl Goal + use<T> {
        eq(x, value)
    }

    fn same<T>(&self, value: T) -> T {
        value
    }

    fn scaled(&self, Scaled(x, factor): Scaled) -> impl Goal + use<> {
        eq(x, factor)
    }

    fn trimmed(&self, trim: impl Fn(&str) -> &str, x: Term<usize>) -> BoxedGoal<'static> {
        eq(x, trim(" a ").len()).boxed()
    }

    fn ends(&self, [range]: [std::ops::RangeTo<u8>; 1], x: Term<u8>) -> impl Goal + use<> {
        eq(x, range.end)
    }
}

trait Counted {
    fn counted(&self, x: Term<usize>) -> BoxedGoal<'static>;
}

impl Counted for [u8] {
    fn counted(&self, x: Term<usize>) -> BoxedGoal<'static> {
        eq(x, self.len()).boxed()
    }
}

#[test]
fn a_method_may_consume_or_change_a_constant() {
    trait Growing {
        fn grown(&mut self, x: Term<usize>) -> BoxedGoal<'static>;
    }
    impl Growing for Tally {
        fn grown(&mut self, x: Term<usize>) -> BoxedGoal<'static> {
            self.0.push(0);
            self.0.counted(x)
        }
    }
    macro_rules! consumed {
        ($receiver:expr) => {
            run!(|x| $receiver.consumed(x))
        };
    }
    assert_eq!(
        printed(run!(|x| {
            EMPTY.consumed(x);
            Tally::NEW.consumed(x)
        })),
        ["0"]
    );
    assert_eq!(printed(consumed!(EMPTY)), ["0"]);
    assert_eq!(printed(run!(|x| [1, _] == EMPTY.doubled(x))), ["1"]);
    #[allow(const_item_mutation)]
    let grown = run!(|x| EMPTY.grown(x));
    assert_eq!(printed(grown), ["1"]);
}

#[test]
fn a_table_in_a_static_is_called_in_parentheses() {
    static DB: std::sync::LazyLock<Db> = std::sync::LazyLock::new(db);
    assert_eq!(printed(run!(|name| (DB.ages)(name, 12))), ["\"bo\""]);
    assert_eq!(printed(run!(|name| DB.adult(name))), ["\"ann\""]);
}

#[test]
#[deny(unused)]
fn a_method_of_a_slice_is_found_on_an_array() {
    let array = [1, 2];
    let boxed = &Box::new(array);
    let vector = Arc::new(vec![3, 4]);
    assert_eq!(
        printed(run!(|x| {
            array.counted(x);
            boxed.counted(x);
            vector.counted(x)
        })),
        ["2"]
    );
    macro_rules! twice {
        ($receiver:ident, $method:ident, $x:ident) => {
            run!(|$x| fresh!(|x| {
                $receiver.$method($x);
                $receiver.$method(x);
                x == 2
            }))
        };
    }
    assert_eq!(printed(twice!(array, counted, x)), ["2"]);
}

#[test]
fn a_method_may_return_the_type_of_its_argument() {
    let tally = &EMPTY;
    assert_eq!(printed(run!(|x: u8| tally.same(eq(x, 1)))), ["1"]);
    assert_eq!(printed(run!(|x: u8| tally.same(conde!(x == 1, x == 2)))), ["1", "2"]);
    assert_eq!(printed(run!(|x: u8| [3] == tally.same([x]))), ["3"]);
    assert_eq!(printed(run!(|x| tally.is::<u8>(4, x))), ["4"]);
}

#[test]
fn arguments_that_only_look_like_terms_are_rusts() {
    macro_rules! trim {
        () => {
            |text| text.trim()
        };
    }
    let tally = &EMPTY;
    assert_eq!(printed(run!(|x| tally.scaled(Scaled(x, 2) * 3))), ["6"]);
    assert_eq!(printed(run!(|x| tally.scaled(*Box::new(Scaled(x, 2))))), ["2"]);
    assert_eq!(printed(run!(|x| tally.is(1 + u8::from(matches!((1, 2), (1, _))), x))), ["2"]);
    assert_eq!(printed(run!(|x| tally.is(sexp!((x _)), x))), ["(x _)"]);
    assert_eq!(printed(run!(|x| tally.ends([..3], x))), ["3"]);
    assert_eq!(printed(run!(|x| tally.trimmed(trim!(), x))), ["1"]);
    // Only a value that `run!` reads at once can change a variable.
    let mut stack = vec![5_u8, 6];
    assert_eq!(printed(run!(|x: u8| x == stack.remove(matches!((1, 2), (1, _)).into()))), ["6"]);
}

#[test]
fn a_field_as_an_argument_is_copied_or_borrowed() {
    #[repr(C, packed)]
    struct Packed(u8, u32);
    let packed = Packed(30, 7);
    let names = ("bo".to_owned(),);
    let db = db();
    let tally = &EMPTY;
    assert_eq!(printed(run!(|x| tally.is(packed.1, x))), ["7"]);
    assert_eq!(printed(run!(|x| db.ages(x, packed.0))), ["\"ann\""]);
    assert_eq!(printed(run!(|x| db.ages(names.0, x))), ["12"]);
}

#[test]
fn unknowns_in_arithmetic_and_in_data_are_terms() {
    let tables = (Facts::from_iter([8_i8]), Facts::from_iter([sexp!((x (1 2)))]));
    assert_eq!(printed(run!(|x| tables.0(2 * (x + 1)))), ["3"]);
    assert_eq!(printed(run!(|x| tables.0(-x))), ["-8"]);
    assert_eq!(printed(run!(|x| tables.1(sexp!((x (,x ,_)))))), ["1"]);
}

#[test]
fn why_not_names_the_table() {
    let db = db();
    let report = run!(|age| db.ages("cy", age)).why_not().unwrap().unwrap()[0].to_string();
    assert!(report.contains("the facts `db.ages`"), "{report}");
}

#[test]
fn a_method_is_found_as_rust_finds_it() {
    use kanren::goal::eq;
    use kanren::{BoxedGoal, ToTerm};
    use std::sync::LazyLock;

    trait Source {
        fn ages(&self, name: Term<String>, age: Term<u8>) -> BoxedGoal<'static>;
    }
    struct Outer(Db);
    impl std::ops::Deref for Outer {
        type Target = Db;
        fn deref(&self) -> &Db {
            &self.0
        }
    }
    impl Source for Outer {
        fn ages(&self, name: Term<String>, age: Term<u8>) -> BoxedGoal<'static> {
            eq(name, "cy").and(eq(age, 1))
        }
    }
    #[derive(Clone, Copy)]
    struct Limit(u8);
    impl Limit {
        fn is(self, x: impl ToTerm<u8>) -> impl Goal {
            eq(x, self.0)
        }
        fn either<'a>(self, first: impl Goal + 'a, second: impl Goal + 'a) -> BoxedGoal<'a> {
            first.or(second)
        }
    }
    defrel! {
        fn from_any(source: &dyn Source, age: u8) { source.ages(_, age) }
        fn holds_of(test: impl Relation<(u8,)>, x: u8) { test(x) }
        fn in_closure(db: &Db, age: u8) { holds_of(|x| { db.ages("bo", x) }, age); holds_of(|x| (db.ages)(_, x), age) }
    }
    macro_rules! ages {
        ($db:expr, $name:expr) => {
            printed(run!(|age| $db.ages($name, age)))
        };
    }
    static OUTER: LazyLock<Outer> = LazyLock::new(|| Outer(db()));

    let outer = &*OUTER;
    let limit = Limit(7);
    assert_eq!(printed(run!(|age| OUTER.ages(_, age))), ["1"]);
    assert_eq!(printed(run!(|age| from_any(outer, age))), ["1"]);
    assert_eq!(printed(run!(|age| in_closure(outer, age))), ["12"]);
    assert_eq!(printed(run!(|x| OUTER.both(x))), ["2"]);
    assert_eq!(printed(run!(|x| OUTER.lists([1, x], _))), ["2"]);
    assert_eq!(ages!(outer.0, "bo"), ["12"]);
    assert_eq!(run!(|| limit.is(3 + 4)).holds(), Ok(true));
    assert_eq!(printed(run!(|x| limit.either(limit.is(x), goal! { x == 1 }))), ["7", "1"]);
}
