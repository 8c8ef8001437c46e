//! The `serde` feature.

use kanren::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::{json, to_string, to_value};
use std::fmt::Debug;

#[derive(Logic)]
enum Nat {
    Z,
    S(Box<Nat>),
}

#[derive(Logic, Serialize)]
enum Shape {
    Dot,
    Circle(f32),
    Line(i8, u128),
    Label { text: String, font: Option<Symbol> },
}

#[derive(Logic, Serialize)]
struct Drawing {
    shapes: Vec<Shape>,
    checked: Result<(bool, char, ()), (i64,)>,
    failed: Result<u8, (i64,)>,
}

#[test]
fn a_ground_term_is_written_as_its_value_would_be() {
    let label = |font| Shape::Label { text: "a \"long\" label".into(), font };
    let shapes = vec![
        Shape::Dot,
        Shape::Circle(0.1),
        Shape::Line(-1, u128::MAX),
        label(None),
        label(Some("x".into())),
    ];
    let drawing = Drawing { shapes, checked: Ok((true, 'c', ())), failed: Err((i64::MIN,)) };
    let answer = run!(|x| x == drawing).next().unwrap().unwrap();
    assert_eq!(to_string(&answer.term()).unwrap(), to_string(&drawing).unwrap());
}

#[test]
fn unknowns_and_constraints_are_marked() {
    let answer =
        run!(|list, form| { list == [1, _, .._]; list != [1, 2]; form == sexp!((f "s" #t 2.5)) })
            .next();
    let expected = json!({
        "term": [{ "$items": [1, { "$unknown": 0 }], "$tail": { "$unknown": 1 } }, [{ "$symbol": "f" }, "s", true, 2.5]],
        "constraints": ["(_0, _1) != (2, [])"],
    });
    assert_eq!(to_value(answer.unwrap().unwrap()).unwrap(), expected);
}

#[test]
fn a_deep_answer_is_refused() {
    let deep = (0..200).fold(Nat::Z, |inner, _| Nat::S(Box::new(inner)));
    let error = to_string(&run!(|n| n == deep).next().unwrap().unwrap()).unwrap_err();
    assert!(error.to_string().contains("nested more than 128 deep"), "{error}");
}

#[test]
fn symbols_and_sexps_round_trip_as_text() {
    let text = r#"["name","(a . 1)"]"#;
    let pair = (Symbol::new("name"), sexp!((a.1)));
    assert_eq!(to_string(&pair).unwrap(), text);
    assert_eq!(serde_json::from_str::<(Symbol, Sexp)>(text).unwrap(), pair);
}

fn only<T: Logic>(mut query: Query<'_, T>) -> Answer<T> {
    query.next().unwrap().unwrap()
}

fn answer_of<T: Logic>(value: &T) -> Answer<T> {
    only(run!(|x: T| x == { *value }))
}

fn json_of<T: Logic>(value: &T) -> String {
    to_string(&answer_of(value).term()).unwrap()
}

fn constraints<T: Logic>(query: Query<'_, T>) -> serde_json::Value {
    to_value(only(query)).unwrap()["constraints"].take()
}

#[derive(Logic, Serialize, Deserialize, Clone, Debug, PartialEq, Eq, Hash)]
struct User {
    name: String,
    #[serde(default, skip)]
    password: String,
}

fn ann() -> User {
    User { name: "ann".into(), password: "secret".into() }
}

#[derive(Logic, Serialize, Deserialize, Debug, PartialEq)]
struct Chain<T> {
    item: T,
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<Box<Chain<T>>>,
}

#[derive(Logic, Serialize, Deserialize, Debug, PartialEq)]
enum Event {
    Opened(#[serde(skip)] u8),
    Moved(u8, #[cfg_attr(all(), serde(skip_serializing))] u8),
    Noted {
        #[serde(skip_serializing_if = "is_private")]
        note: String,
    },
    #[serde(skip)]
    Internal(String),
    Closed,
    Reopened,
}

fn is_private(note: &str) -> bool {
    note.starts_with("secret")
}

#[test]
fn what_serde_skips_is_left_out() {
    fn check<T: Logic + Serialize>(value: T) {
        assert_eq!(json_of(&value), to_string(&value).unwrap());
    }
    check(vec![Some(ann())]);
    check(Chain { item: 1, next: Some(Box::new(Chain { item: 2, next: None })) });
    check(Event::Opened(1));
    check(Event::Moved(1, 2));
    check(Event::Noted { note: "secret".into() });
    check(Event::Noted { note: "public".into() });
    let error = to_string(&answer_of(&Event::Internal("secret".into()))).unwrap_err();
    assert_eq!(error.to_string(), "serde skips `Event::Internal`, so it cannot be serialised");
}

#[test]
fn a_skip_from_macro_rules_is_seen() {
    macro_rules! define {
        ($whole:meta, $option:meta) => {
            #[derive(Logic, Serialize)]
            struct Notes(u8, #[$whole] String, #[serde($option)] String);
        };
    }
    define!(serde(skip), skip_serializing_if = "is_private");
    assert_eq!(json_of(&Notes(1, "secret".into(), "secret".into())), "[1]");
}

#[test]
fn a_field_whose_test_cannot_run_is_withheld() {
    fn is_null<T: Serialize>(value: &T) -> bool {
        to_value(value).unwrap().is_null()
    }
    #[derive(Logic, Serialize)]
    struct Slot<T> {
        #[serde(skip_serializing_if = "is_null")]
        content: T,
    }
    assert_eq!(json_of(&Slot { content: 1 }), r#"{"content":{"$withheld":true}}"#);
    let open = only(run!(|x: Chain<u8>| x == Chain { item: 1, next: _ }));
    assert_eq!(to_string(&open.term()).unwrap(), r#"{"item":1,"next":{"$withheld":true}}"#);
}

#[test]
fn a_deep_field_with_a_test_is_refused() {
    let link = |next, item| Chain { item, next: Some(Box::new(next)) };
    let deep = (0..100).fold(Chain { item: 0, next: None }, link);
    let error = to_string(&answer_of(&deep)).unwrap_err();
    assert!(error.to_string().contains("nested more than 128 deep"), "{error}");
}

#[derive(Logic, Serialize, Clone, Debug, PartialEq, Eq, Hash)]
#[logic(atom)]
struct Token {
    #[serde(skip)]
    key: &'static str,
}

#[test]
fn an_atom_does_not_show_what_serde_skips() {
    #[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
    #[logic(atom)]
    struct Team(Vec<User>, Option<Box<Team>>);
    #[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
    #[logic(atom)]
    struct Port(u16, [u8; 1], Option<Box<Port>>);
    #[derive(Logic)]
    struct Login(#[logic(atom)] User, Box<Token>, Team, Port, #[logic(atom)] [u8; 1]);

    let token = Box::new(Token { key: "secret" });
    let login = Login(ann(), token, Team(vec![ann()], None), Port(80, [1], None), [2]);
    let withheld = json!({ "$withheld": true });
    let expected = json!([withheld, withheld, withheld, "Port(80, [1], None)", "[2]"]);
    assert_eq!(to_value(answer_of(&login).term()).unwrap(), expected);
}

#[derive(Logic, Serialize, Clone, Debug, PartialEq, Eq, Hash)]
struct Key(u8, #[serde(skip)] u8);

const KEY: Key = Key(1, 2);

/// Whether a value is withheld, which must be the same in an atom field and in an atom type.
macro_rules! is_withheld {
    ($of:ty, $value:expr) => {{
        #[derive(Logic)]
        struct InField(#[logic(atom)] $of, u8);
        #[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
        #[logic(atom)]
        struct InType($of);
        let in_field = json_of(&InField($value, 0)).contains("$withheld");
        assert_eq!(json_of(&InType($value)).contains("$withheld"), in_field);
        in_field
    }};
}

#[test]
fn every_type_that_is_spelt_in_an_atom_counts() {
    use std::collections::{BTreeMap, VecDeque};
    use std::sync::Arc;
    use std::time::Duration;
    type Keys = Vec<Key>;

    assert!(is_withheld!([Key; 1], [KEY]));
    assert!(is_withheld!(BTreeMap<u8, Key>, [(1, KEY)].into()));
    assert!(is_withheld!(VecDeque<Key>, [KEY].into()));
    assert!(is_withheld!((Key, Duration), (KEY, Duration::ZERO)));
    assert!(is_withheld!(&'static [Key], &[KEY]));
    assert!(is_withheld!(Arc<[Option<Keys>]>, [Some(vec![KEY])].into()));
    assert!(is_withheld!(Atom<Key>, Atom(KEY)));
    assert!(!is_withheld!(BTreeMap<u8, [Arc<str>; 1]>, [(1, ["a".into()])].into()));
}

#[test]
fn an_atom_may_spell_constants_lifetimes_and_unsized_types() {
    use std::borrow::Cow;
    use std::marker::PhantomData;
    #[derive(Clone, Debug, PartialEq, Eq, Hash)]
    struct Buffer<T, const N: usize>([T; N]);
    trait Reads<'a, T> {}
    const ONE: usize = 1;
    type K = Key;

    assert!(is_withheld!(Buffer<K, 1>, Buffer([KEY])));
    assert!(is_withheld!(Buffer<Key, ONE>, Buffer([KEY])));
    assert!(!is_withheld!(Buffer<u8, ONE>, Buffer([1])));
    assert!(!is_withheld!(Buffer<u8, { ONE + 1 }>, Buffer([1, 2])));
    assert!(!is_withheld!(Cow<'static, std::path::Path>, Cow::Owned("a".into())));
    assert!(!is_withheld!(PhantomData<for<'a> fn(Cow<'a, str>, &Key)>, PhantomData));
    assert!(!is_withheld!(PhantomData<dyn Fn(Cow<'_, str>) -> &str + Send + Sync>, PhantomData));
    assert!(is_withheld!(
        PhantomData<dyn for<'a> Reads<'a, Option<&'a Key>> + Send + Sync>,
        PhantomData
    ));

    #[derive(Logic, Clone, Debug, PartialEq, Eq, Hash)]
    #[logic(atom)]
    struct Generic<'a, T, const N: usize>(Buffer<T, N>, Option<&'a Key>, Vec<Self>);
    assert_eq!(json_of(&Generic(Buffer([1]), None, Vec::new())), r#"{"$withheld":true}"#);
}

#[test]
fn an_atom_may_spell_a_type_that_shares_its_name() {
    #[allow(unused_imports)]
    use std::str;
    #[allow(dead_code)]
    struct U;
    {
        #[derive(Logic, Serialize, Clone, Debug, PartialEq, Eq, Hash)]
        struct U(u8, #[serde(skip)] u8);
        assert!(is_withheld!(std::collections::VecDeque<U>, [U(1, 2)].into()));
        assert!(!is_withheld!(std::borrow::Cow<'static, str>, "a".into()));
    }
}

#[test]
fn a_constraint_does_not_show_what_serde_skips() {
    #[derive(Logic, Serialize)]
    struct Card(i64, #[serde(skip)] i64);
    let withheld = json!(["$withheld"]);
    let token = Token { key: "secret" };
    assert_eq!(constraints(run!(|x: User| x != { ann() })), withheld);
    assert_eq!(constraints(run!(|x: Token| x != token)), withheld);
    assert_eq!(constraints(run!(|x: Event| x != Event::Internal("secret"))), withheld);
    assert_eq!(constraints(run!(|x: Vec<User>| absento({ ann() }, x))), withheld);
    assert_eq!(
        constraints(run!(|x: User| {
            x == User { .. };
            x != { ann() }
        })),
        withheld
    );
    let card = run!(|x| fresh!(|id, pin| {
        x == Card(id, pin);
        id >= 1;
        pin >= 4
    }));
    assert_eq!(constraints(card), json!(["_0 >= 1", "$withheld"]));
}

#[test]
fn names_and_tags_are_those_of_the_definition() {
    #[derive(Logic, Serialize)]
    #[serde(tag = "kind", rename_all = "lowercase")]
    enum Tagged {
        Only {
            #[serde(rename = "n")]
            number: u8,
        },
    }
    let value = Tagged::Only { number: 1 };
    assert_eq!(json_of(&value), r#"{"Only":{"number":1}}"#);
    assert!(bytes_of(&answer_of(&value)).is_err());
}

fn bytes_of<T>(answer: &Answer<T>) -> postcard::Result<Vec<u8>> {
    postcard::to_allocvec(&answer.term())
}

#[test]
fn a_binary_format_gets_the_bytes_of_the_value() {
    fn check<T: Logic + Serialize + DeserializeOwned + PartialEq + Debug>(value: T) {
        let bytes = bytes_of(&answer_of(&value)).unwrap();
        assert_eq!(bytes, postcard::to_allocvec(&value).unwrap(), "{value:?}");
        assert_eq!(postcard::from_bytes(&bytes), Ok(value));
    }
    #[derive(Logic, Serialize, Deserialize, Debug, PartialEq)]
    enum Every {
        Unit,
        Newtype(Wrapper),
        Tuple(Empty, Both),
        Named { first: u8, second: Option<char> },
    }
    #[derive(Logic, Serialize, Deserialize, Debug, PartialEq)]
    struct Empty;
    #[derive(Logic, Serialize, Deserialize, Debug, PartialEq)]
    struct Wrapper(u16);
    #[derive(Logic, Serialize, Deserialize, Debug, PartialEq)]
    struct Both(i8, String);

    check((-1i8, -2i16, -3i32, i64::MIN, -5i128, -6isize));
    check((200u8, 2u16, 3u32, u64::MAX, 5u128, u128::MAX, 6usize));
    check((0.1f32, 0.1f64, 'é', true, (), (1u8,), Symbol::new("name")));
    check(vec![Ok(Some(1u8)), Ok(None), Err("text".to_owned())]);
    check(vec![sexp!((a 1 "s" . b)), sexp!(()), sexp!(1)]);
    check(vec![
        Every::Unit,
        Every::Newtype(Wrapper(300)),
        Every::Tuple(Empty, Both(-1, "b".into())),
        Every::Named { first: 1, second: Some('c') },
    ]);
    check(User { password: String::new(), ..ann() });
    check(vec![Event::Opened(0), Event::Noted { note: "public".into() }]);
}

#[test]
fn a_binary_format_refuses_what_it_would_misread() {
    assert!(bytes_of(&only(run!(|x: (u8, u8)| x == (1, _)))).is_err());
    assert!(bytes_of(&only(run!(|x: Vec<u8>| x == [1, .._]))).is_err());
    assert!(bytes_of(&only(run!(|x| x == sexp!((a, _))))).is_err());
    assert!(bytes_of(&answer_of(&Atom(7u8))).is_err());
    for event in [Event::Moved(1, 2), Event::Noted { note: "secret".into() }, Event::Closed] {
        assert!(bytes_of(&answer_of(&event)).is_err(), "{event:?}");
    }
}

#[test]
fn a_table_is_serialised_as_its_rows() {
    let table: Facts<(String, u8)> = serde_json::from_str(r#"[["b",2],["a",1],["b",2]]"#).unwrap();
    assert_eq!(serde_json::to_string(&table).unwrap(), r#"[["b",2],["a",1]]"#);
    let bytes = postcard::to_allocvec(&table).unwrap();
    assert!(postcard::from_bytes::<Facts<(String, u8)>>(&bytes).unwrap().iter().eq(&table));
    assert!(serde_json::from_str::<Facts<(String, u8)>>(r#"[["a",300]]"#).is_err());
}

#[test]
fn an_answer_that_unfolds_past_the_memory_limit_is_refused() {
    defrel! {
        fn doubled(times: u32) -> Sexp {
            conda!(times == 0 => sexp!(()), _ => fresh!(|half| { half == doubled(times - 1); sexp!((,half . ,half)) }))
        }
    }
    let answer = run!(|tree| tree == doubled(60)).next().unwrap().unwrap();
    for outcome in [to_string(&answer), to_string(&answer.term())] {
        assert!(outcome.unwrap_err().to_string().contains("memory limit"));
    }
}
