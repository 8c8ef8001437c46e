//! Text types are `String`s in a term, and sequences are `Vec`s.

use crate::printed;
use kanren::{lists::appendo, prelude::*};
use std::borrow::Cow;
use std::collections::VecDeque;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

#[derive(Logic, Debug, PartialEq)]
struct Package {
    name: Arc<str>,
    tags: Box<[Cow<'static, str>]>,
    home: PathBuf,
}

#[test]
fn fields_match_literals_and_lists() {
    let package =
        Package { name: "fig".into(), tags: ["a".into(), "b".into()].into(), home: "/srv".into() };
    let rest = run!(|rest| package == Package { name: "fig", tags: ["a", ..rest], home: "/srv" });
    assert_eq!(rest.to_vec().unwrap(), [vec!["b".to_owned()]]);
    let home = Path::new("/srv");
    let names = run!(|name: String| package == Package { name, home, .. });
    assert_eq!(names.to_vec().unwrap(), ["fig"]);
}

#[test]
fn each_variable_is_answered_as_it_is_declared() {
    let query = run!(|name: Rc<str>, size, boxed: Box<u8>| {
        name == "fig";
        size == 2;
        boxed == size
    });
    let answers: Vec<(Rc<str>, u8, u8)> = query.to_vec().unwrap();
    assert_eq!(answers, [("fig".into(), 2, 2)]);

    let splits = run!(|front: VecDeque<u8>, back: Box<[u8]>| appendo(front, back, [1]));
    assert_eq!(splits.to_vec().unwrap(), [([].into(), [1].into()), ([1].into(), [].into())]);

    let least =
        run!(|cost: u8, name: Box<str>| { cost in 3..=5; name == "fig" }).least_cost().solve();
    assert_eq!(least.unwrap().unwrap().value, "fig".into());
}

#[derive(Logic, Debug, PartialEq)]
struct Window<T, const N: usize> {
    seen: [T; N],
    waiting: VecDeque<Box<T>>,
    shared: Rc<[T]>,
}

#[test]
fn generic_sequences_infer_their_items() {
    let windows = run!(|window| window == Window { seen: [1], waiting: [2], shared: [] });
    let expected = Window { seen: [1], waiting: [Box::new(2)].into(), shared: [].into() };
    assert_eq!(windows.to_vec().unwrap(), [expected]);
}

#[derive(Logic)]
struct Id<T>(u32, PhantomData<T>);

#[test]
fn a_phantom_asks_nothing_of_its_type() {
    defrel! {
        fn numbered<T>(id: Id<T>, number: u32) where PhantomData<T>: Logic {
            id == Id(number, PhantomData)
        }
    }
    let ids = run!(|id: Id<std::fs::File>| numbered(id, 4));
    assert_eq!(printed(ids), ["Id(4, PhantomData)"]);
}

#[test]
fn static_text_comes_back_as_the_same_reference() {
    static NAME: &str = "a name that is not copied";
    let found = run!(|name: &'static str| name == NAME).first().unwrap().unwrap();
    assert!(std::ptr::eq(found, NAME));
    assert!(
        run!(|name: &'static str| {
            name == { "a" };
            name != { "b" }
        })
        .holds()
        .unwrap()
    );
}

#[test]
fn a_symbol_converts_from_owned_text() {
    let name = "fig".to_owned();
    let symbols: [Symbol; 4] =
        [(&name).into(), Box::<str>::from("fig").into(), Cow::from("fig").into(), name.into()];
    assert_eq!(symbols, [Symbol::new("fig"); 4]);
}

#[derive(Logic)]
enum Deep {
    End([u8; 1]),
    Wrong(Option<[u8; 1]>),
    Array(Box<[Deep; 1]>),
    Boxed(Box<[Deep]>),
    Counted(Rc<[Deep]>),
    Queue(VecDeque<Deep>),
    Pair(Box<Deep>, Box<Deep>),
}

const DEPTH: usize = 40_000;

/// Takes it apart in a loop, since its `Drop` would recurse.
fn depth_of(mut deep: Deep) -> usize {
    let take = |inner: &mut Deep| std::mem::replace(inner, Deep::End([0]));
    let mut depth = 0;
    loop {
        deep = match &mut deep {
            Deep::Array(items) => take(&mut items[0]),
            Deep::Boxed(items) => take(&mut items[0]),
            Deep::Counted(items) => take(&mut Rc::get_mut(items).unwrap()[0]),
            Deep::Queue(items) => take(&mut items[0]),
            _ => return depth,
        };
        depth += 1;
    }
}

#[test]
fn deep_values_do_not_overflow_the_stack() {
    let deep = (0..DEPTH).fold(Deep::End([0]), |inner, level| match level % 4 {
        0 => Deep::Array(Box::new([inner])),
        1 => Deep::Boxed([inner].into()),
        2 => Deep::Counted([inner].into()),
        _ => Deep::Queue([inner].into()),
    });
    assert_eq!(depth_of(run!(|x: Deep| x == deep).first().unwrap().unwrap()), DEPTH);
    let spoilt = run!(|x| x == Deep::Pair(deep, Deep::Wrong(Some([])))).first();
    assert!(matches!(spoilt, Err(kanren::Error::InvalidValue { .. })));
    assert_eq!(depth_of(deep), DEPTH);
}
