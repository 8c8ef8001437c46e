//! A Rust value among a call's arguments becomes what its parameter needs.

use crate::membero;
use kanren::goal::{Invocation, eq};
use kanren::prelude::*;
use std::fmt::Display;
use std::path::{Path, PathBuf};
use std::rc::Rc;

defrel! {
    fn length(text: &str, n: usize) { n == { text.len() } }
    fn total(items: &[u8], n: u8) { n == { items.iter().sum::<u8>() } }
    fn shown(value: &dyn Display, text: String) { text == { value.to_string() } }
}

#[test]
fn text_serves_as_a_reference_and_as_a_term() {
    defrel! {
        fn both(text: &str, n: usize, copy: String) {
            conde!(length(text, n), length("seven", n));
            membero(copy, [text]);
            membero(text, [copy])
        }
    }
    let owned = String::from("fig");
    let text: &str = &owned;
    assert_eq!(run!(|n| length(text, n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|n| length("plum", n)).to_vec(), Ok(vec![4]));
    assert_eq!(run!(|n| length(owned.as_str(), n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|n| both(text, n, _)).to_vec(), Ok(vec![3, 5]));
    assert_eq!(Query::new(|n: Term<usize>| goal!(length(text, n))).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|x: String| eq(x, text)).to_vec().unwrap(), ["fig"]);
    assert_eq!(run!(|x: String| eq(x, "fig")).to_vec().unwrap(), ["fig"]);
}

#[test]
fn references_coerce_as_in_rust() {
    defrel! {
        fn depth(path: &Path, n: usize) { n == { path.components().count() } }
        fn passes_on(items: &Rc<Vec<u8>>, n: u8, text: String) { total(items, n); shown(&items[0], text) }
    }
    let shared = Rc::new(String::from("fig"));
    let twice = &&shared;
    let items = Rc::new(vec![1, 2]);
    let array = [3, 4];
    let unique = &mut vec![5, 6];
    let path = PathBuf::from("a/b");
    assert_eq!(run!(|n| length(&shared, n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|n| length(twice, n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|n| total(&array, n)).to_vec(), Ok(vec![7]));
    assert_eq!(run!(|n| total(&array[1..], n)).to_vec(), Ok(vec![4]));
    assert_eq!(run!(|n| total(unique, n)).to_vec(), Ok(vec![11]));
    assert_eq!(run!(|n| depth(&path, n)).to_vec(), Ok(vec![2]));
    assert_eq!(run!(|text| shown(&1.5, text)).to_vec().unwrap(), ["1.5"]);
    assert_eq!(run!(|n, text| passes_on(&items, n, text)).to_vec(), Ok(vec![(3, "1".to_owned())]));
}

#[test]
fn a_reference_is_borrowed_as_its_parameter() {
    struct Name(&'static str);
    impl std::borrow::Borrow<str> for Name {
        fn borrow(&self) -> &str {
            self.0
        }
    }
    // `Borrow` comes first.
    impl std::ops::Deref for Name {
        type Target = str;
        fn deref(&self) -> &str {
            ""
        }
    }
    defrel! {
        fn passes_on(name: &Name, n: usize) { length(name, n) }
        fn is<T>(value: &T, x: T) { x == value }
    }
    let name = Name("fig");
    let shared = Rc::new(1u8);
    assert_eq!(run!(|n| length(&name, n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|n| passes_on(&name, n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|x: u8| is(&shared, x)).to_vec(), Ok(vec![1]));
}

#[test]
fn a_referent_that_nothing_else_decides_is_the_arguments_own() {
    defrel! {
        fn size<T: ?Sized>(value: &T, n: usize) { n == { size_of_val(value) } }
        fn spelt(text: impl AsRef<str>, n: usize) { n == { text.as_ref().len() } }
    }
    let text = String::from("fig");
    assert_eq!(run!(|n| size(&text, n)).to_vec(), Ok(vec![size_of::<String>()]));
    assert_eq!(run!(|n| spelt(&text, n)).to_vec(), Ok(vec![3]));
}

#[test]
fn a_generic_parameter_takes_a_reference_as_it_is() {
    defrel! {
        fn spelt(text: impl AsRef<str>, n: usize) { n == { text.as_ref().len() } }
        fn applied(function: impl Fn(u8) -> u8, n: u8) { n == { function(1) } }
    }
    let text = "fig";
    let double = |n| n * 2;
    assert_eq!(run!(|n| conde!(spelt(text, n), spelt("plum", n))).to_vec(), Ok(vec![3, 4]));
    assert_eq!(run!(|n| applied(&double, n)).to_vec(), Ok(vec![2]));
}

#[test]
fn a_query_does_not_borrow_what_became_a_term() {
    fn members(items: &[u8]) -> Query<'static, u8> {
        let doubled = [items, items].concat();
        run!(|x| conde!(membero(x, items), membero(x, &doubled)))
    }
    assert_eq!(members(&[1]).to_vec(), Ok(vec![1, 1, 1]));
}

#[test]
fn a_goals_type_has_the_types_of_its_parameters() {
    fn parameters<P, R, const N: usize>(_goal: Invocation<P, R, N>) -> &'static str {
        std::any::type_name::<P>()
    }
    let query = Query::new(|list: Term<Vec<u8>>| {
        let goal = crate::appendo(list, list, list);
        assert_eq!(parameters(goal), std::any::type_name::<(Vec<u8>, Vec<u8>, Vec<u8>)>());
        goal
    });
    assert_eq!(query.first(), Ok(Some(vec![])));
}
