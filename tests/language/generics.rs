//! Generic parameters of every kind. `Logic` is needed only of those that are terms.

use crate::{membero, printed};
use kanren::prelude::*;
use std::fmt::Debug;
use std::hash::Hash;
use std::marker::PhantomData;
use std::net::Ipv4Addr;

trait Language {
    type Name;
}

struct English;

impl Language for English {
    type Name = String;
}

trait Stock {
    fn count(&self) -> u8;
}

struct Shelf<'a>(&'a [u8]);

impl Stock for Shelf<'_> {
    fn count(&self) -> u8 {
        self.0.iter().sum()
    }
}

#[test]
fn a_parameter_may_only_lend_an_associated_type() {
    #[derive(Logic)]
    enum Expr<L: Language> {
        Name(L::Name),
        Both(Box<Expr<L>>, Vec<<L as Language>::Name>),
    }

    #[derive(Logic)]
    struct Statement<L: Language>(Expr<L>)
    where
        L::Name: Logic;

    defrel! {
        fn first_name<L: Language>(expr: Expr<L>, name: L::Name) {
            matche!(expr { Expr::Name({name}) => {}, Expr::Both(left, _) => first_name(left, name) })
        }
        fn is_named<L>(statement: Statement<L>) where L: Language, L::Name: Logic {
            statement == Statement(Expr::Name(_))
        }
    }
    let names = run!(|name| first_name::<English>(Expr::Both(Expr::Name("a"), ["b"]), name));
    assert_eq!(names.to_vec().unwrap(), ["a"]);
    assert_eq!(printed(run!(|s: Statement<English>| is_named(s))), ["Statement(Expr::Name(_0))"]);
}

#[test]
fn a_parameter_may_be_an_atom() {
    #[derive(Logic, Debug, PartialEq)]
    struct Tagged<T, V>(#[logic(atom)] T, V);

    #[derive(Logic)]
    struct Id<M>(u8, #[logic(atom)] PhantomData<M>);

    defrel! {
        fn tag<T: Clone + Eq + Hash + Debug + Send + Sync>(tagged: Tagged<T, u8>, tag: Atom<T>) {
            tagged == Tagged(tag, 1)
        }
        fn of_text(tagged: Tagged<&'static str, u8>) { tag(tagged, { Atom("a") }) }
        fn of_shared(tagged: Tagged<std::sync::Arc<str>, u8>) { tag(tagged, _) }
    }
    let home = Ipv4Addr::LOCALHOST;
    assert_eq!(run!(|tagged| tag(tagged, { Atom(home) })).to_vec(), Ok(vec![Tagged(home, 1)]));
    assert_eq!(run!(|tagged| of_text(tagged)).to_vec(), Ok(vec![Tagged("a", 1)]));
    assert_eq!(printed(run!(|tagged| of_shared(tagged))), ["Tagged(_0, 1)"]);
    assert_eq!(printed(run!(|id: Id<English>| id == Id(1, _))), ["Id(1, _0)"]);
}

#[test]
fn the_type_of_a_plain_parameter_need_not_be_logic() {
    trait Limit {
        const MOST: u8;
    }
    impl Limit for English {
        const MOST: u8 = 26;
    }
    defrel! {
        fn stocked<S: Stock + ?Sized>(stock: &S, n: u8) { n == { stock.count() } }
        fn one_more<S>(stock: &S, n: u8) where S: Stock { fresh!(|m| { stocked(stock, m); n == m + 1 }) }
        fn size<T>(items: &[T], n: usize) { n == { items.len() } }
        fn most<L: Limit>(n: u8) { n == L::MOST }
    }
    let counts = vec![1, 2];
    let shelf = Shelf(&counts);
    let erased: &dyn Stock = &shelf;
    assert_eq!(run!(|n| stocked(erased, n)).to_vec(), Ok(vec![3]));
    assert_eq!(run!(|n| one_more(&shelf, n)).to_vec(), Ok(vec![4]));
    assert_eq!(run!(|n| size(&[English, English], n)).to_vec(), Ok(vec![2]));
    assert_eq!(run!(|n| most::<English>(n)).to_vec(), Ok(vec![26]));
}

#[test]
fn a_type_that_only_the_body_makes_a_term_is_logic() {
    defrel! {
        fn has_rows<T>(table: &Facts<(T,)>) { table(_) }
        fn is_satisfiable<T>(test: impl Relation<(T,)>) { test(_) }
        fn has_items<T: Clone>(items: &[T]) { membero(_, items) }
        fn are_equal<T: std::fmt::Display>(first: &T, second: &T) { first == second }
        fn has_default<T: Default>() { fresh!(|_x: T| _x == { T::default() }) }
    }
    let table = Facts::from_iter([(1,)]);
    let query = run!(|| {
        has_rows(&table);
        is_satisfiable(|n: u8| n == 1);
        has_items(&[1u8]);
        are_equal(&'a', &'a');
        has_default::<u8>()
    });
    assert_eq!(query.holds(), Ok(true));
}

#[test]
fn a_type_with_bounds_of_its_own_is_logic_where_it_may_be_inferred() {
    trait Sample: Sized {
        fn sample() -> Self;
    }
    impl Sample for u8 {
        fn sample() -> u8 {
            1
        }
    }
    struct Graph<T: Logic>(Vec<T>);
    fn one<T: Logic>(_: &T) -> u8 {
        1
    }
    defrel! {
        fn made<T: Sample>() { fresh!(|_x| _x == { T::sample() }) }
        fn listed<T: Sample>(items: &[T]) { membero(_, items) }
        fn first_caller<T: Sample>(items: &[T]) { second_caller(items) }
        fn second_caller<T: Sample>(items: &[T]) { listed(items) }
        fn by_path<T: Sample>() { made::<T>() }
        fn returned<T: Sample, F: Fn() -> T>(make: F) { fresh!(|_x| _x == { make() }) }
        fn handed_over<T: Sample>(value: &T, n: u8) { n == { one(value) } }
        fn required<T>(graph: &Graph<T>, n: usize) { n == { graph.0.len() } }
    }
    let items = vec![1u8];
    let graph = Graph(vec![1u8]);
    let query = run!(|| {
        first_caller::<u8>(&items);
        by_path::<u8>();
        returned({ || 1u8 });
        handed_over(&1u8, 1);
        required(&graph, 1)
    });
    assert_eq!(query.holds(), Ok(true));
}

#[test]
fn an_argument_with_the_bounds_of_an_atom_is_still_logic() {
    #[derive(Logic)]
    struct Tree<T>(T, Vec<Tree<T>>);

    #[derive(Logic)]
    struct Forest<T: Clone + Eq + Hash + Debug + Send + Sync>(Vec<Tree<T>>, Atom<T>);

    defrel! {
        fn is_leaf<T: Hash + Send + Sync>(tree: Tree<T>) { tree == Tree(_, []) }
    }
    let forests = run!(|f: Forest<u8>| fresh!(|tree| {
        f == Forest([tree], _);
        is_leaf(tree)
    }));
    assert_eq!(printed(forests), ["Forest([Tree(_0, [])], _1)"]);
}

#[test]
fn a_signature_can_say_that_a_type_is_no_term() {
    #[derive(Logic)]
    struct Tagged<T>(#[logic(atom)] T, u8);

    fn count(stock: &(impl Stock + ?Sized)) -> u8 {
        stock.count()
    }
    defrel! {
        fn is_first<T>(tagged: Tagged<T>)
        where
            T: Clone + Eq + Hash + Debug + Send + Sync,
            Atom<T>: Logic,
        {
            tagged == Tagged(_, 1)
        }
        fn counted<S: Stock + ?Sized>(stock: &S, n: u8) { membero(n, [{ count(stock) }]) }
        fn counted_too(stock: &impl Stock, n: u8) { membero(n, [{ count(stock) }]) }
    }
    let shelf = Shelf(&[1, 2]);
    assert_eq!(printed(run!(|tagged: Tagged<Ipv4Addr>| is_first(tagged))), ["Tagged(_0, 1)"]);
    assert_eq!(
        run!(|n| conde!(counted(&shelf, n), counted_too(&shelf, n))).to_vec(),
        Ok(vec![3, 3])
    );
}

#[test]
fn lifetimes_may_be_named_anonymous_or_higher_ranked() {
    struct View<'a>(&'a u8);
    defrel! {
        fn anonymous(table: &'_ Facts<u8>, view: &View<'_>, x: u8) { table(x); x == { *view.0 } }
        fn named<'a, 'b>(first: &'a u8, second: &'b &'static str, x: u8) where 'b: 'a {
            x == { first + second.len() as u8 }
        }
        fn ranked<F>(read: F, x: u8) where F: for<'r> Fn(&'r u8) -> &'r u8 { x == { *read(&2) } }
    }
    let table = Facts::from_iter([1, 2]);
    let view = View(&2);
    let query = run!(|x| {
        anonymous(&table, &view, x);
        named(&1, &"a", x);
        ranked({ |n| n }, x)
    });
    assert_eq!(query.to_vec(), Ok(vec![2]));
}

#[test]
fn a_users_types_may_have_the_names_of_others() {
    mod graph {
        use kanren::Logic;

        #[derive(Logic, Debug, PartialEq)]
        pub struct Arc<N>(pub N, pub N);

        #[derive(Logic, Debug, PartialEq)]
        pub struct Box<N>(pub N);

        #[derive(Logic, Debug, PartialEq)]
        pub struct Term<N>(pub std::boxed::Box<N>);

        pub type Rc<N> = (N, N);
    }
    use graph::{Arc, Box, Rc, Term};

    #[derive(Logic, Debug, PartialEq)]
    struct Graph<N>(Vec<Arc<N>>, std::sync::Arc<Box<N>>);

    defrel! {
        fn looped<N>(arc: graph::Arc<N>, node: std::boxed::Box<N>) { arc == Arc(node, node) }
        fn wrapped(term: Term<u8>, pair: Rc<u8>) -> Box<u8> { fresh!(|n| { term == Term(n); pair == (n, _); Box(n) }) }
    }
    assert_eq!(run!(|n| looped(Arc(1, n), _)).to_vec(), Ok(vec![1]));
    assert_eq!(run!(|b: Box<u8>| b == wrapped(Term(1), _)).to_vec(), Ok(vec![Box(1)]));
    let graph = run!(|g| g == Graph([Arc(1, 2)], Box(3))).to_vec();
    assert_eq!(graph, Ok(vec![Graph(vec![Arc(1, 2)], Box(3).into())]));
}

#[test]
fn a_packed_struct_is_copied_field_by_field() {
    #[derive(Logic, Clone, Copy, Debug, PartialEq)]
    #[repr(C, packed(2))]
    struct Header<T: Copy> {
        kind: u8,
        size: Option<T>,
        #[logic(atom)]
        wait: std::time::Duration,
    }
    let header = Header { kind: 1, size: Some(7u64), wait: std::time::Duration::ZERO };
    assert_eq!(run!(|x| x == header).to_vec(), Ok(vec![header]));
    assert_eq!(run!(|size| header == Header { size, .. }).to_vec(), Ok(vec![Some(7)]));
}

#[test]
fn an_aligned_field_of_a_packed_struct_need_not_be_copy() {
    #[derive(Logic)]
    enum Switch {
        On,
    }

    #[derive(Logic)]
    #[repr(C, packed)]
    struct Flags(Switch, u8);

    #[derive(Logic)]
    #[repr(C, packed(8))]
    struct Row<T>(Vec<T>, #[logic(atom)] String, #[logic(atom)] &'static u8);

    #[derive(Logic)]
    #[repr(C, packed(8))]
    struct Chain(Option<Box<Chain>>);

    let flags = Flags(Switch::On, 1);
    assert_eq!(printed(run!(|x| x == flags)), ["Flags(Switch::On, 1)"]);
    let row = Row(vec![1u8], "a".to_owned(), &2);
    assert_eq!(printed(run!(|x| x == row)), [r#"Row([1], "a", 2)"#]);
    let chain = (0..100_000).fold(Chain(None), |rest, _| Chain(Some(Box::new(rest))));
    assert_eq!(run!(|| chain == Chain(Some(_))).holds(), Ok(true));
    // Dropping it would recurse.
    std::mem::forget(chain);
}
