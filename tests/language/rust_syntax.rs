//! Rust's attributes, qualifiers, paths, casts and fragments inside the macros.

use crate::{membero, printed};
use kanren::prelude::*;

#[test]
fn cfg_attr_decides_our_attributes() {
    defrel! {
        #[cfg_attr(test, tabled, inline)]
        fn tabled(x: u8) { conde!(x == 1, x == 1) }

        #[cfg_attr(not(test), tabled)]
        fn plain(x: u8) { conde!(x == 1, x == 1) }

        #[cfg_attr(test, cfg_attr(any(unix, not(unix)), lazy))]
        #[cfg_attr(not(test), tabled)]
        fn from(n: u8) -> Vec<u8> { [n, ..from(n + 1)] }
    }
    assert_eq!(run!(|x| tabled(x)).to_vec(), Ok(vec![1]));
    assert_eq!(run!(|x| plain(x)).to_vec(), Ok(vec![1, 1]));
    assert_eq!(run!(|x| from(5) == [_, x, ..]).to_vec(), Ok(vec![6]));
}

#[test]
#[deny(unused_variables)]
fn parameters_and_bodies_take_attributes() {
    defrel! {
        fn configured<#[cfg(not(test))] T>(
            #[cfg(not(test))] x: T,
            #[cfg(test)] x: u8,
            #[cfg_attr(test, allow(unused_variables))] spare: u8,
        ) {
            x == 1
        }

        fn inside(spare: u8) {
            //! Always holds.
            #![allow(unused_variables)]
        }
    }
    assert_eq!(
        run!(|x| {
            configured(x, _);
            inside(_)
        })
        .to_vec(),
        Ok(vec![1])
    );
}

#[test]
fn a_relation_can_be_const_or_take_self() {
    struct Road(Facts<(u8, u8)>);

    impl Road {
        defrel! {
            #[tabled]
            fn leads(&self, from: u8, to: u8) {
                conde!(Self::step(self, from, to), fresh!(|via| { self.leads(from, via); Self::step(self, via, to) }))
            }
            fn step(&self, from: u8, to: u8) { self.0(from, to) }
        }
    }
    defrel! { const fn one(x: u8) { x == 1 } }

    let road = Road(Facts::from_iter([(1, 2), (2, 3)]));
    let query = run!(|to| fresh!(|from| {
        one(from);
        Road::leads(&road, from, to)
    }));
    assert_eq!(query.to_vec(), Ok(vec![2, 3]));
}

#[test]
fn a_cast_takes_any_type() {
    trait Wider<T> {
        type Type;
    }
    impl<T> Wider<T> for u8 {
        type Type = i32;
    }
    type Second<A, B> = <A as Wider<B>>::Type;
    type Whole = i32;

    let n = 3u8;
    let null = std::ptr::null::<u16>();
    let query = run!(|x: i32| {
        x == n as std::ffi::c_int;
        x == n as ::core::primitive::u64 as i32;
        x == n as <u8 as Wider<()>>::Type;
        x == n as Second<u8, Vec<u8>> + 0;
        x == null as *const u8 as i32 + 3;
        n as Whole < x + 1;
        conde!(n as i32 < x, x > 2)
    });
    assert_eq!(query.to_vec(), Ok(vec![3]));
}

#[test]
fn a_count_may_have_generic_arguments() {
    let query = run!(size_of::<Result<u8, u8>>(), |x| membero(x, [1, 2, 3]));
    assert_eq!(query.to_vec(), Ok(vec![1, 2]));
}

#[test]
fn a_path_fragment_may_have_generic_arguments() {
    #[derive(Logic, Debug, PartialEq)]
    struct Wrapper<T> {
        inner: T,
    }
    macro_rules! check {
        ($relation:path, $variant:path, $record:path) => {
            assert_eq!(run!(|x| $relation(x, [1])).to_vec(), Ok(vec![1]));
            assert_eq!(run!(|x| x == $variant(1)).to_vec(), Ok(vec![Some(1)]));
            assert_eq!(
                run!(|x| x == $record { inner: 1 }).to_vec(),
                Ok(vec![Wrapper { inner: 1 }])
            );
        };
    }
    check!(kanren::lists::membero::<u8>, Option::<u8>::Some, Wrapper::<u8>);
    check!(membero<u8>, Option<u8>::Some, Wrapper<u8>);
}

#[test]
fn items_closures_and_patterns_may_be_fragments() {
    macro_rules! relations {
        ($($item:item)*) => { defrel! { $($item)* } };
    }
    macro_rules! with {
        ($($form:ident)::+, $closure:expr) => { $($form)::+!($closure) };
    }
    macro_rules! matching {
        ($pattern:pat) => { run!(|x: Option<u8>| matche!(x { $pattern => {} })) };
    }
    relations! {
        /// A list of one.
        pub(crate) fn single<T>(x: T) -> Vec<T> { [x] }
        fn one(x: u8) { single(x) == [1] }
    }
    assert_eq!(with!(run, move |x| one(x)).to_vec(), Ok(vec![1]));
    assert_eq!(run!(|| with!(fresh, |x: u8| x == x + 0)).holds(), Ok(true));
    assert_eq!(printed(matching!(None | Some(1))), ["None", "Some(1)"]);
}

#[test]
fn fragments_keep_their_meaning_inside_types() {
    trait Named {
        fn name(&self) -> char;
    }
    impl Named for u8 {
        fn name(&self) -> char {
            'b'
        }
    }
    #[derive(Logic)]
    struct Size<const N: usize>;

    macro_rules! define {
        ($e:expr, $object:ty) => {
            #[derive(Logic)]
            struct Holder(Size<{ $e * 2 }>, #[logic(atom)] [u8; $e * 2]);

            defrel! {
                fn sized(array: &[u8; $e * 2], named: &$object, size: Size<{ ($e * 2) + 0 }>, x: (usize, char)) {
                    size == size;
                    x == { (array.len(), named.name()) }
                }
            }
        };
    }
    define!(1 + 2, dyn Named + Send);

    let holder = Holder(Size::<6>, [0; 6]);
    let query = run!(|x| fresh!(|size| {
        holder == Holder(size, _);
        sized(&[0; 6], &1u8, size, x)
    }));
    assert_eq!(query.to_vec(), Ok(vec![(6, 'b')]));
}

#[test]
fn a_projected_variable_can_be_projected_again() {
    let query = run!(|x: i32, y| {
        membero(x, [-1, 2]);
        project!(|x| {
            predicate!(|x| x > 0);
            project!(|x| y == { format!("{x}") })
        })
    });
    assert_eq!(query.to_vec(), Ok(vec![(2, "2".to_owned())]));
}
